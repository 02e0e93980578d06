package rca

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"ninetty/basic"
	"ninetty/basic/internal/dialecttest"
	"ninetty/basic/rca/compiler"
	"ninetty/machines"
	"ninetty/machines/cdp1802"
)

// An author writes random programs that end.
type author struct{ *rand.Rand }

func (a author) pick(choices ...string) string { return choices[a.IntN(len(choices))] }

// fill replaces each e in a pattern by an expression, v by a variable and r by a relation.
func (a author) fill(pattern string, depth int, functions bool) string {
	var text strings.Builder
	for _, c := range pattern {
		switch c {
		case 'e':
			text.WriteString(a.expression(depth, functions))
		case 'v':
			text.WriteString(a.pick("A", "B", "C", "M", "Y", "Z"))
		case 'r':
			text.WriteString(a.pick("=", "<", ">", "<=", ">=", "<>", "><"))
		default:
			text.WriteRune(c)
		}
	}
	return text.String()
}

func (a author) expression(depth int, functions bool) string {
	switch {
	case depth == 0 || a.IntN(5) == 0:
		return a.fill(a.pick("v", "v", "v", "1", "255", "256", "32767", "(#8000)", "(#FFFF)",
			fmt.Sprint(a.IntN(20)), fmt.Sprint(a.IntN(32768))), 0, false)
	case !functions:
		return a.fill(a.pick("e+e", "e-e", "e*e", "e/7", "(-e)", "(e)"), depth-1, false)
	}
	return a.fill(a.pick("e+e", "e-e", "e*e", "(e)/OR(e,1)", "e/(e+3)", "(-e)", "(e)", "MOD(e,OR(e,4))", "AND(e,e)",
		"OR(e,e)", "XOR(e,e)", "XOR(e)", "MAX(e,e,e)", "MIN(e,e)", "ABS(e)", "SGN(e)", "RND(-9,AND(e,9999))", "RND(77)",
		"(@#6000+AND(e,7))", "USR(#116,#6000+AND(e,7))", "USR(#144,#6002,e)", "USR(#6100,e,e)"), depth-1, true)
}

func (a author) statement() string {
	return a.fill(a.pick("v=e", "v=e", "LET v=e", "PR e", "PRINT e,e;", "PR \"T\",HEX(e);HEX(e,MOD(v,6)),", "PR",
		"LET @#6000+AND(e,7)=e", "IF (e)r(e) PR \"Y\";", "IF vrv THEN v=e", "INPUT v,v", "IN \"Q\" v",
		"DOUT:PR e;:WEOF", "NOUT:PR e;:TOUT"), 2, true)
}

func (a author) program() string {
	text := "1 A=USR(#144,#6100,#5288):A=USR(#144,#6102,#F3D5):DOUT F:PR 0:TOUT\n"
	for n := 10; n < 130; n += 10 {
		text += fmt.Sprintf("%d %s:%s%s\n", n, a.statement(), a.statement(), a.fill(a.pick(
			"", "", "", ":GOSUB 500", ":GOSUB 500+10*AND(e,1)", fmt.Sprintf(":IF vrv THEN %d", n+10)), 1, true))
	}
	return text + "130 L=L+1:IF L<3 GOTO 10\n140 CLOSE:DIN F:INPUT A:PR A:END\n" +
		"500 " + a.statement() + "\n510 " + a.statement() + "\n520 RETURN\n32001 ,500,510,0\n"
}

func (a author) replies() (keys string) {
	for range 150 {
		keys += a.fill(a.pick("e", "e, e", "", "e+\x7f"), 2, false) + "\n"
	}
	return keys
}

var whereItStopped = regexp.MustCompile(` AT #\d+`)

func TestCompiledProgramsPrintWhatInterpretedOnesDo(t *testing.T) {
	finished := 0
	const programs = 120
	for seed := range uint64(programs) {
		a := author{rand.New(rand.NewPCG(seed, 1802))}
		source, keys := a.program(), a.replies()
		want, wantTapes := interpret(t, source, keys)
		options := compiler.Defaults()
		if seed%2 == 1 {
			options = compiler.Options{Origin: 0x9000 + uint16(a.IntN(256)), Vars: 0x500 + uint16(a.IntN(256)), Stack: 0x2FFF}
		}
		got, gotTapes := compileAndRun(t, source, keys, options)
		if !strings.Contains(want, "\a") {
			finished++
		}
		if got != want || !maps.EqualFunc(gotTapes, wantTapes, func(a, b []byte) bool { return string(a) == string(b) }) {
			t.Fatalf("seed %d:\n%s\ncompiled:\n%s\n%q\ninterpreted:\n%s\n%q", seed, source, got, gotTapes, want, wantTapes)
		}
	}
	if finished < programs/2 {
		t.Errorf("only %d of the programs reach their END", finished)
	}
}

func interpret(t *testing.T, source, keys string) (paper string, tapes dialecttest.Shelf) {
	teletype := dialecttest.New(dialect, basic.Options{Period: true})
	if err := teletype.Session.SetText([]byte(source)); err != nil {
		t.Fatal(err)
	}
	paper = strings.TrimPrefix(teletype.Type(t, "RUN\n"), ":RUN\n")
	for reply := range strings.Lines(keys) {
		if teletype.Session.Running() {
			paper += teletype.Type(t, reply)
		}
	}
	return strings.TrimRight(whereItStopped.ReplaceAllString(paper, ""), "\n:"), teletype.Shelf
}

func compileAndRun(t *testing.T, source, keys string, options compiler.Options) (paper string, tapes dialecttest.Shelf) {
	var lines []compiler.Line
	for line := range strings.Lines(source) {
		var number int
		digits, text, _ := strings.Cut(strings.TrimSpace(line), " ")
		_, _ = fmt.Sscan(digits, &number)
		lines = append(lines, compiler.Line{Number: number, Text: text})
	}
	result, err := compiler.Compile(lines, options)
	if err != nil || result.Faults != nil || result.Object.Err() != nil {
		t.Fatalf("%s\n%v %v", source, err, result.Faults)
	}
	teletype := dialecttest.New(dialect, basic.Options{}) // only its keyboard, paper and shelf are used
	teletype.Queue(keys)
	devices := machines.NewDevices(teletype)
	devices.Tapes = teletype.Shelf
	cpu := cdp1802.New(devices)
	result.Object.Image.CopyTo(cpu)
	devices.Run(cdp1802.Model, cpu, 50_000_000)
	return strings.TrimRight(teletype.Paper(), "\n"), teletype.Shelf
}
