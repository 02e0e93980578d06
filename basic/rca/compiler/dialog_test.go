package compiler

import (
	"fmt"
	"strings"
	"testing"

	"ninetty/timeslice"
)

func (d *desk) Line() (text string, end byte) {
	n := strings.IndexAny(d.keys, "\r\x03")
	if n < 0 {
		return "", 0
	}
	text, end, d.keys = d.keys[:n], d.keys[n], d.keys[n+1:]
	d.Print([]byte(text))
	if end == '\r' {
		d.Print([]byte("\r\n"))
	}
	return text, end
}

func hold(dialog *Dialog) timeslice.State {
	for {
		if state := dialog.Step(1).State; state != timeslice.Ready {
			return state
		}
	}
}

func TestDialog(t *testing.T) {
	d := &desk{
		tapes: map[string]string{"T.SRC": "10 PR 6*7\r\n20 LIST\r\n30 END\r\n32001 ,10,0\r\nEND\r\n\x13\r"},
		keys:  "BASIC1.LIB:1\rU\rT.SRC:1\rT.SRC\rX\x03T.ASM\r2\r\r\rten\r#200\r46\r#2FFF\r",
	}
	dialog := &Dialog{Console: d, Tapes: d}
	want := `SELECT UNITS:
LIBRARY? BASIC1.LIB:1
READ? U
 U     .    F.N. NOT FOUND
READ? T.SRC:1
WRITE? T.SRC
 T     .SRC DUP. F.N.
WRITE? X
WRITE? T.ASM
ORIGIN? 2
VARS? ` + `
STACK? ` + `
addresses 0 to 3 hold the jump to the origin
ORIGIN? ten
an address is from 0 to 65535, or #0 to #FFFF
ORIGIN? #200
VARS? 46
STACK? #2FFF

20..***BAD STATEMENT; LINE IGNORED
1 ERRORS
`
	if state := hold(dialog); state != timeslice.Done || dialog.Written != "T.ASM" || !strings.HasSuffix(d.printed(), want) {
		t.Fatalf("%v, having written %q, after\n%s", state, dialog.Written, d.printed())
	}
	d.paper = nil
	if d.boot(t, []byte(d.tapes["T.ASM"])); d.printed() != "42\n" {
		t.Errorf("the program prints %q", d.printed())
	}
}

func TestDialogWithTheWorkAreaAndALibraryOfOnesOwn(t *testing.T) {
	library := strings.Replace(builtInLibrary, "LDI ' ';CALL TYPE", "LDI '.';CALL TYPE", 1)
	d := &desk{tapes: map[string]string{"DOTS": library, "OUT": "old"}, keys: "DOTS\r\rOUT\r\r\r\r"}
	hold(&Dialog{Console: d, Tapes: d, WorkArea: []byte("1 PR 1,2\n2 END\n"), Replace: true})
	d.paper = nil
	if d.boot(t, []byte(d.tapes["OUT"])); d.printed() != "1.......2\n" {
		t.Errorf("the program prints %q", d.printed())
	}
}

func TestDialogIsLeftByTwoCancels(t *testing.T) {
	d := &desk{keys: "\x03"}
	dialog := &Dialog{Console: d, Tapes: d}
	if state := hold(dialog); state != timeslice.WaitKey {
		t.Errorf("after one Ctrl-C: %v", state)
	}
	d.keys = "\x03"
	if state := hold(dialog); state != timeslice.Done || dialog.Written != "" {
		t.Errorf("after two: %v", state)
	}
}

func compileInSlices(program []Line) *compilation {
	c := newCompilation(program, Defaults())
	for done := false; !done; {
		done = c.step()
	}
	return c
}

func TestMeasuringInSlicesAgreesWithTheAssembler(t *testing.T) {
	for _, p := range programs {
		whole, err := Compile(lines(p.source), Defaults())
		c := compileInSlices(lines(p.source))
		if want := whole.Object.Symbols[endLabel]; err != nil || c.end != want {
			t.Errorf("the code of\n%s\nends at %04X, not %04X (%v)", p.source, c.end, want, err)
		}
	}
}

func longProgram(length int) (text []byte) {
	for number := range length {
		text = fmt.Appendf(text, "%d A=A*B+C*D-E/F\n", number+1)
	}
	return text
}

func TestALongProgramTakesManySteps(t *testing.T) {
	d := &desk{keys: "\r\rOUT\r#F000\r\r\r"}
	dialog, steps := &Dialog{Console: d, Tapes: d, WorkArea: longProgram(200)}, 0
	for dialog.Step(timeslice.StepBudget).State == timeslice.Ready {
		steps++
	}
	if steps < 50 || !strings.HasSuffix(d.printed(), "runs past the end of memory at #FFFF\nORIGIN? ") {
		t.Errorf("%d steps gave\n%s", steps, d.printed())
	}
}

// BenchmarkCompileStep gives the mean time of a step.
func BenchmarkCompileStep(b *testing.B) {
	program := lines(string(longProgram(1000)))
	c := newCompilation(program, Defaults())
	for b.Loop() {
		if c.step() {
			c = newCompilation(program, Defaults())
		}
	}
}
