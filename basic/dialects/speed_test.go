package dialects_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"ninetty/basic"
	"ninetty/basic/dialects"
	"ninetty/basic/internal/dialecttest"
)

// run loads a program and runs it as ninetty run does, and returns what it prints.
func run(tb testing.TB, d *basic.Dialect, text string) string {
	tb.Helper()
	teletype := dialecttest.New(d, basic.Options{Batch: true})
	file, err := d.Read([]byte(text))
	if err == nil {
		err = teletype.Session.Load(file)
	}
	if err != nil {
		tb.Fatal(err)
	}
	paper := teletype.Type(tb, "")
	if why, failed := teletype.Session.Why(nil); failed {
		tb.Fatal(why.Message, why.Reasons)
	}
	return paper
}

func altair8K(tb testing.TB) *basic.Dialect {
	d, err := dialects.Find("altair-8k")
	if err != nil {
		tb.Fatal(err)
	}
	return d
}

// divisors works out a greatest common divisor by subtraction, for each of 90,000 pairs, in what all the dialects have
// in common. It counts the pairs whose divisor is 7.
const divisors = `10 LET C=0
20 LET I=1
30 LET J=1
40 LET A=I
50 LET B=J
60 IF A=B THEN 120
70 IF A>B THEN 100
80 LET B=B-A
90 GOTO 60
100 LET A=A-B
110 GOTO 60
120 IF A<>7 THEN 140
130 LET C=C+1
140 LET J=J+1
150 IF J<=300 THEN 40
160 LET I=I+1
170 IF I<=300 THEN 30
180 PRINT C
190 END
`

func TestEveryDialectRunsTheCommonProgram(t *testing.T) {
	for _, d := range dialects.All() {
		// 1,083 of the pairs up to 42 have no common divisor, and times 7 they are the pairs counted.
		if got := strings.Trim(run(t, d, divisors), " .\n"); got != "1083" {
			t.Errorf("%s prints %q", d.ID(), got)
		}
	}
}

func BenchmarkDialect(b *testing.B) {
	for _, d := range dialects.All() {
		b.Run(d.ID(), func(b *testing.B) {
			for b.Loop() {
				run(b, d, divisors)
			}
		})
	}
}

func BenchmarkKind(b *testing.B) {
	paths, _ := filepath.Glob("testdata/*.bas")
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			b.Fatal(err)
		}
		b.Run(strings.TrimSuffix(filepath.Base(path), ".bas"), func(b *testing.B) {
			for b.Loop() {
				run(b, altair8K(b), string(text))
			}
		})
	}
}

// BenchmarkLength types a program last line first and runs it, and loads it and runs it, at two lengths.
func BenchmarkLength(b *testing.B) {
	for _, length := range []int{2000, 20000} {
		var text strings.Builder
		fmt.Fprintln(&text, length+1, "END")
		for number := length; number > 0; number-- {
			fmt.Fprintf(&text, "%d A=A+%d:IF A>99 THEN A=0:GOTO %d\n", number, number%7, number+1)
		}
		b.Run(fmt.Sprint("type/", length), func(b *testing.B) {
			for b.Loop() {
				dialecttest.New(altair8K(b), basic.Options{}).Type(b, text.String()+"RUN\n")
			}
		})
		b.Run(fmt.Sprint("load/", length), func(b *testing.B) {
			for b.Loop() {
				run(b, altair8K(b), text.String())
			}
		})
	}
}
