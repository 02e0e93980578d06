package compiler

import (
	"fmt"
	"io/fs"
	"os"
	"strings"
	"testing"

	"ninetty/basic/rca/internal/syntax"
	"ninetty/machines"
	"ninetty/machines/cdp1802"
)

// A desk is a scripted terminal with a shelf of tapes.
type desk struct {
	keys  string
	paper []byte
	tapes map[string]string
}

func (d *desk) Print(text []byte)    { d.paper = append(d.paper, text...) }
func (d *desk) Full() bool           { return false }
func (d *desk) Glance() (byte, bool) { return 0, false }
func (d *desk) printed() string      { return strings.ReplaceAll(string(d.paper), "\r", "") }

func (d *desk) Key() (key byte, ok bool) {
	if ok = d.keys != ""; ok {
		key, d.keys = d.keys[0], d.keys[1:]
	}
	return key, ok
}

func (d *desk) Read(name string) ([]byte, error) {
	if text, ok := d.tapes[name]; ok {
		return []byte(text), nil
	}
	return nil, fs.ErrNotExist
}

func (d *desk) Write(name string, data []byte) error {
	d.tapes[name] = string(data)
	return nil
}

// lines numbers the lines of a program from 10 by tens, but for those that have a number.
func lines(source string) []Line {
	var program []Line
	for i, line := range strings.Split(source, "\n") {
		number, text, numbered := syntax.SplitNumber(line)
		if !numbered {
			number = 10 * (i + 1)
		}
		program = append(program, Line{number, text})
	}
	return program
}

func (d *desk) boot(t *testing.T, source []byte) {
	t.Helper()
	assembly := cdp1802.Model.Assemble(source)
	if err := assembly.Err(); err != nil {
		t.Fatal(err)
	}
	devices := machines.NewDevices(d)
	devices.Tapes = d
	cpu := cdp1802.New(devices)
	assembly.Image.CopyTo(cpu)
	if _, stop := devices.Run(cdp1802.Model, cpu, 100_000_000); stop != machines.Halted {
		t.Errorf("the program does not halt: stop %d", stop)
	}
}

var programs = map[string]struct{ source, keys, paper string }{
	"arithmetic": {"A=-7:B=2:C=#8000\nPR A/B;MOD(A,B);A*B;A-B,C;C/(B-3),ABS(A);SGN(A);SGN(0);SGN(B)\nEND", "", "-3-1-14-9       -32768-32768    7-101\n"},
	"logic":      {"A=#34\nPR HEX(OR(A,#1500)),HEX(AND(A),1),XOR(A),MAX(1,A,-9);MIN(A,-9,3)\nEND", "", "1534    4       0       52-9\n"},
	"text":       {"PR \"IT'S É..;\",1;\nEND", "", "IT'S É..;       1\n"},
	"transfers":  {"I=I+1:GOSUB 30+I*10\nIF I<2 THEN 10\nEND\nPR \"A\":RET\nPR \"B\":RET\n32001,40,-1\n32002,50,0", "", "A\nB\n"},
	"no table":   {"A=30:GOTO A\nPR 1\nPR 2:GOTO A+1", "", "2\n\n!7\a\n"},
	"no END":     {"PR 1", "", "1\n\n!3\a\n"},
	"no GOSUB":   {"RETURN", "", "\n!2\a\n"},
	"by zero":    {"NOUT:PR 1/A", "", "\n!13\a\n"},
	"bad range":  {"PR RND(0)", "", "\n!1001\a\n"},
	"input": {
		"INPUT A,B:IN \"MORE\" C:PR A,B,C\nEND", "\r-2*(3+#a)/4\ra-1 0,79\x7f\r",
		"? \n? -2*(3+#a)/4\n? a-1 0,799\nMORE-6  -16     7\n",
	},
	"cancel":         {"INPUT A:PR A\nEND", "1\x0323\b\r", "? 1\n? 23\b \b\n2\n"},
	"typed function": {"INPUT A", "ABS(1)\r", "? ABS(1)\n\n!10\a\n"},
	"typed overflow": {"INPUT A", "32768\r", "? 32768\n\n!11\a\n"},
	"memory": {
		"A=USR(#144,#3000,#88D5):LET @#3100=300\nPR USR(#3000,#107,#200),@#3100,HEX(USR(#116,#3000)),USR(#109,0,66);USR(#106)\nEND",
		"A", "519     44      88D5    B251A321\n",
	},
	"ports":    {"P=2:OUT P,65:OUT 9,66:OUT 0:PR INP(5);INP(300);INP(3)\nEND", "", "A00192\n"},
	"assembly": {"A=20:GOSUB 40\nPR A\nEND\nREM\n! SEP L;DC A.0(VA)\n!TWICE GLO AC;SHL;PLO AC\n! SEP S;DC A.0(VA);EXIT", "", "40\n"},
	"files": {
		"DOUT F:1:PR 8;:WEOF:DOUT:PR 9;\",\";10:CLOSE\nRFLN:DIN:NOUT:IN A,B,C:TOUT:PR A+B+C\nIN A", "NONE\rF:1\r",
		"READ? NONE\n NONE  .    F.N. NOT FOUND\n? F:1\n27\n?  00  LOG. EOF\n\n",
	},
	"name taken": {"WFLN:CLOSE:DOUT #TY:PR 1:DOUT F", "F\r", "WRITE? F\n1\nINVALID FILENAME - WRITE\n"},
	"not open":   {"DOUT:PR 1", "", " 00  FILE NOT OPENED\n\n"},
}

func TestCompiledPrograms(t *testing.T) {
	for name, c := range programs {
		for _, options := range []Options{Defaults(), {Origin: 0x90F1, Vars: 0x4FA9, Stack: 0x2FFF}} {
			result, err := Compile(lines(c.source), options)
			if err != nil || result.Faults != nil {
				t.Fatalf("%s: %v %v", name, err, result.Faults)
			}
			d := &desk{keys: c.keys, tapes: map[string]string{}}
			if d.boot(t, result.Assembly); d.printed() != c.paper {
				t.Errorf("%s at %#x prints %q, want %q", name, options.Origin, d.printed(), c.paper)
			}
		}
	}
}

func TestFaults(t *testing.T) {
	result, _ := Compile(lines("STOP\nPR 1:\"X\"\nA=(1\nIF 1 PR\nINPUT 5\nA=MOD(1)\nEND\n32001,A"), Defaults())
	want := "[10..***BAD STATEMENT; LINE IGNORED 20..***BAD STATEMENT; LINE IGNORED " +
		"30..***RIGHT PARENTHESIS EXPECTED - CODE INCOMPLETE 40..***IF RELATION EXPECTED 50..***MISSING VARIABLE NAME " +
		"60..***BAD FUNCTION CALL 32001..***BAD STATEMENT; LINE IGNORED]"
	if got := fmt.Sprint(result.Faults); got != want {
		t.Errorf("the faults are %s", got)
	}
	d := &desk{}
	if d.boot(t, result.Assembly); d.printed() != "\n!9\a\n" {
		t.Errorf("the program prints %q", d.printed())
	}
}

func TestOnlyWhatIsUsedIsEmitted(t *testing.T) {
	result, _ := Compile(lines("Y=Y*Y\n!HERE NOP\nEND"), Options{Origin: 0x100, Vars: 0x3000, Stack: 0x2FFF})
	symbols := cdp1802.Model.Assemble(result.Assembly).Symbols
	for name, want := range map[string]bool{"L10": true, "L20": false, "HERE": true, "MPY": true, "RND": false, "INPUT": false, "VA": false} {
		if _, got := symbols[name]; got != want {
			t.Errorf("%s defined: %v", name, got)
		}
	}
	if symbols["VARS"] != 0x3052 || symbols["VY"] != 0x3054 || symbols["VZ"] != 0x3056 {
		t.Errorf("VARS, VY and VZ are at %X, %X and %X", symbols["VARS"], symbols["VY"], symbols["VZ"])
	}
	if !strings.Contains(string(result.Assembly), ".. 10   Y=Y*Y\nL10\n") {
		t.Errorf("line 10 is not shown as a comment above its label")
	}
}

func TestImpossibleLayouts(t *testing.T) {
	for _, options := range []Options{
		{Origin: 2, Vars: 46, Stack: 0x7FFF},
		{Origin: 100, Vars: 46, Stack: 0x7FFF},
		{Origin: 256, Vars: 0xFFF0, Stack: 0x7FFF},
		{Origin: 256, Vars: 46, Stack: 0x8100},
		{Origin: 256, Vars: 300, Stack: 0x7FFF},
		{Origin: 256, Vars: 46, Stack: 300},
	} {
		if _, err := Compile(lines("END"), options); err == nil {
			t.Errorf("%+v is accepted", options)
		}
	}
}

func FuzzCompile(f *testing.F) {
	for _, c := range programs {
		f.Add(c.source)
	}
	f.Fuzz(func(t *testing.T, source string) {
		result, err := Compile(lines(source), Defaults())
		if err == nil && !strings.HasSuffix(string(result.Assembly), " END\n") {
			t.Error("the output has no END")
		}
		sliced := compileInSlices(lines(source))
		if sliced.out.String() != string(result.Assembly) {
			t.Error("compiling in slices gives other output")
		}
	})
}

func TestDocumentedExample(t *testing.T) {
	page, err := os.ReadFile("../../../docs/rca-compiler.md")
	if err != nil {
		t.Fatal(err)
	}
	blocks := strings.Split(string(page), "```")
	program, err := Read([]byte(strings.TrimPrefix(blocks[1], "basic\n")))
	if err != nil {
		t.Fatal(err)
	}
	result, _ := Compile(program, Defaults())
	d := &desk{}
	if d.boot(t, result.Assembly); "text\n"+d.printed() != blocks[3] {
		t.Errorf("the example prints %q", d.printed())
	}
}
