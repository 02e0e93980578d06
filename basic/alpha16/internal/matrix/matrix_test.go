package matrix

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func finish(t *Task) (steps int, err error) {
	for complete := false; !complete && err == nil; steps++ {
		_, complete, err = t.Step(1)
	}
	return steps, err
}

func TestInverseTimesMatrixIsIdentity(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 3))
	for n := 1; n <= 12; n++ {
		m := make([]float64, n*n)
		for i := range m {
			m[i] = float64(random.IntN(199)-99) + 0.5
		}
		inverse := &Task{Operation: Invert, Columns: n, Left: slices.Clone(m), Result: make([]float64, n*n)}
		if steps, err := finish(inverse); err != nil || steps != n*n {
			t.Fatalf("order %d: %d steps, %v", n, steps, err)
		}
		product := &Task{Operation: Multiply, Columns: n, Left: m, Right: inverse.Result, Result: make([]float64, n*n)}
		if _, err := finish(product); err != nil {
			t.Fatal(err)
		}
		for i, x := range product.Result {
			if i/n == i%n {
				x--
			}
			if math.Abs(x) > 1e-4 {
				t.Fatalf("order %d: element %d is off by %g", n, i, x)
			}
		}
	}
}

func TestNearlySingular(t *testing.T) {
	task := &Task{Operation: Invert, Columns: 2, Left: []float64{1, 1, 1, 1 + 0x1p-22}, Result: make([]float64, 4)}
	if _, err := finish(task); !errors.Is(err, ErrSingular) {
		t.Errorf("got %v", err)
	}
}
