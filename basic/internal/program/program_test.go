package program

import (
	"errors"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func TestEditsMatchAPlainModel(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	p, model := New(1<<20), map[int]string{}
	for range 3000 {
		first := random.IntN(60)
		last := first + random.IntN(3)*random.IntN(5)
		if random.IntN(3) > 0 {
			model[first] = strings.Repeat("X", random.IntN(9))
			if err := p.Set(Line{first, model[first]}); err != nil {
				t.Fatal(err)
			}
		} else {
			before := len(model)
			maps.DeleteFunc(model, func(n int, _ string) bool { return first <= n && n <= last })
			if got := p.Delete(first, last); got != before-len(model) {
				t.Fatalf("deleting %d to %d took %d lines", first, last, got)
			}
		}
		var want []Line
		size := 0
		for _, n := range slices.Sorted(maps.Keys(model)) {
			want = append(want, Line{n, model[n]})
			size += len(model[n]) + lineOverhead
		}
		if !slices.Equal(p.Lines(), want) || p.size != size {
			t.Fatalf("got %v of size %d, want %v of size %d", p.Lines(), p.size, want, size)
		}
	}
}

func TestFullProgramIsLeftAsItWas(t *testing.T) {
	p := New(20)
	if err := p.Set(Line{1, "END"}); err != nil {
		t.Fatal(err)
	}
	long, revision := Line{1, strings.Repeat("X", 20)}, p.Revision()
	for _, err := range []error{p.Set(long), p.Replace([]Line{long})} {
		if !errors.Is(err, ErrFull) || p.Revision() != revision || !slices.Equal(p.Lines(), []Line{{1, "END"}}) {
			t.Errorf("error %v left %v", err, p.Lines())
		}
	}
}
