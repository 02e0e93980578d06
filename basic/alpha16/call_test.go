package alpha16

import (
	"fmt"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"ninetty/basic"
	"ninetty/basic/internal/dialecttest"
	machine "ninetty/machines/alpha16"
)

func assemble(t *testing.T, source string) []byte {
	t.Helper()
	assembly := machine.Assemble([]byte(source))
	if err := assembly.Err(); err != nil {
		t.Fatal(err)
	}
	return assembly.Tape
}

// subroutine makes the source of ML1 from a body in which semicolons part lines, and a label starts with a point.
func subroutine(body string) string {
	const head = " NAM ML1; EXTR PSH:,POP:,VAC:,EVL:,PTT:,RTV:,STR:,STK:,RMV:,MOV:,MVB:,FIX:,FAD:,FSU:,FMU:,FDV:,ERR:,IOC:;" +
		" EXTR ACC1,ACC2,BCC1,CCC1,FROM,TO,NW,OPDEND; .ML1 ENT; JST PSH:; "
	return strings.ReplaceAll(strings.ReplaceAll(head+body, ";", "\n"), " .", "")
}

func linkedWith(t *testing.T, d *basic.Dialect, source string) *dialecttest.Teletype {
	t.Helper()
	teletype := dialecttest.New(d, basic.Options{})
	if _, err := teletype.Session.Link(assemble(t, source)); err != nil {
		t.Fatal(err)
	}
	return teletype
}

func TestManualSubroutineGivesItsRun(t *testing.T) {
	source, err := os.ReadFile("../../../shared/cpu/alpha16/appendix-b.asm")
	if err != nil {
		t.Skip("the manual's subroutine is not here")
	}
	for _, d := range Dialects()[1:] {
		paper := linkedWith(t, d, string(source)).Type(t, "1 INPUT P,Q\n2 CALL (2,P,Q,R,S,T(3),U)\n"+
			"3 PRINT \"RETURNED: \";P;Q;R;S;T(3);U\n4 CALL (2,P,Q,R,S,T,5)\nRUN\n2,4\n")
		wantIn(t, paper, "RETURNED:  2   4   6  -2   8   0.5  \n//ML")
	}
}

func TestWorkedExample(t *testing.T) {
	page, err := os.ReadFile("../../docs/alpha16-call.md")
	if err != nil {
		t.Fatal(err)
	}
	block := func(language string) string {
		_, rest, _ := strings.Cut(string(page), "```"+language+"\n")
		text, _, _ := strings.Cut(rest, "```")
		return text
	}
	paper := linkedWith(t, basic3(), block("asm")).Type(t, block("basic")+"RUN\n")
	wantIn(t, strings.ReplaceAll(paper, "  \n", "\n"), "RUN\n"+block("text")+"*")
}

// pointer pops the top operand and keeps its pointer at P.
const pointer = "JST EVL:; LDX OPDEND; LDA @1; STA P; "

func TestRoutines(t *testing.T) {
	const store, data = "; LDA P; JST STR:; JMP POP:", "; .P DATA 0; .B RES 37"
	for name, c := range map[string]struct{ body, program, want string }{
		"RTV and FMU":    {pointer + "JST RTV:; JST FMU:" + store, "LET A=-3\n2 CALL (1,A)\n3 PRINT A", " 9  "},
		"STK and RMV":    {pointer + "JST EVL:; JST STK:; JST FAD:; JST RMV:" + store, "LET A=5\n2 CALL (1,7,A)\n3 PRINT A", " 5  "},
		"FSU and FDV":    {pointer + "JST EVL:; JST EVL:; JST EVL:; JST FSU:; JST FDV:" + store, "CALL (1,9,3,4,A)\n2 PRINT A", " 1.5  "},
		"next element":   {pointer + "TAX; SXI 2; TXA; JST RTV:" + store, "LET A(3,1)=8\n2 CALL (1,A(2,1))\n3 PRINT A(2,1)", " 8  "},
		"a huge array":   {pointer + "JST EVL:" + store, "DIM A(200,200)\n2 CALL (1,6,A(9,9))\n3 PRINT A(9,9)", " 6  "},
		"name and size":  {pointer + "TAX; LDA @0; STA B; DXR; LDA @0; ADD Z; STA B+1; LDA $+4; LXP 4; JST IOC:; JMP POP:; DATA B; .Z DATA ' 0'", "CALL (1,K7)", "K7 4"},
		"MOV overlaps":   {"LDA T; STA FROM; IAR; STA TO; LAP 2; STA NW; JST MOV:; LDA T; LXP 6; JST IOC:; JMP POP:; .T DATA $+1; TEXT 'ABCDEF'", "CALL (1)", "ABABCD"},
		"MVB to string":  {pointer + "SUB N; LLA 1; STA TO; LDA T; STA FROM; LAP 3; STA NW; JST MVB:; LDX P; SXI 3; LAP 99; STA @0; JMP POP:; .N DATA 5; .T BAC $+3; TEXT 'WXYZ'", "DIM S$(3)\n2 CALL (1,S$)\n3 PRINT S$;LEN(S$)", "XYZ 3"},
		"string value":   {"JST EVL:; LDA OPDEND; TAX; LDX @2; JST IOC:; JMP POP:", `CALL (1,"PA"+"X")`, "PAX"},
		"partial string": {"JST EVL:; LDX OPDEND; LDA @0; IOR Z; STA E; JST ERR:; .E DATA 0; .Z DATA '00'", "CALL (1,S$(3,10))", "//28"},
		"IOC input":      {"LDA T; LDX I; JST IOC:; TAX; LDA T; JST IOC:; JMP POP:; .T DATA B; .I DATA :40BE", "CALL (1)\nRUN\nHI  \n1 REM", ">HI  \nHI\n"},
		"own teletype":   {"RDA 7,1; IAR; WRA 7,1; JMP POP:", "CALL (1)\nRUN\na1 REM", "RUN\nB\n"},
		"static words":   {"IMS N; LDA N; WRA 7,1; RTN ML1; .N DATA '0'", "CALL (1)\n2 CALL (1)", "RUN\n12\n"},
		"VAC":            {"LAP 3; JST VAC:", "CALL (1,2)", "//FA"},
		"FIX":            {"JST EVL:; JST FIX:", "CALL (1,-32768)", "//NO"},
		"FDV by zero":    {"JST EVL:; JST EVL:; JST FDV:", "CALL (1,1,0)", "//DZ"},
		"FMU overflow":   {"JST EVL:; JST STK:; JST FMU:", "CALL (1,1E10)", "//OV"},
		"empty stack":    {"JST EVL:; JMP $-1", "CALL (1)", "//MO"},
		"endless PSH":    {"JMP $-1", "CALL (1)", "//WA"},
		"halt":           {"HLT", "CALL (1)", "//HL"},
		"unknown code":   {"DATA :C800", "CALL (1)", "//HL"},
		"no tape":        {"RDA 6,1", "CALL (1)", "//HL"},
		"not linked":     {"HLT", "CALL (2)", "//CA"},
	} {
		t.Run(name, func(t *testing.T) {
			source, keys := subroutine(c.body+data), "9 END\n1 "+c.program+"\nRUN\n"
			want := linkedWith(t, basic2(), source).Type(t, keys)
			wantIn(t, want, c.want)

			frozen := linkedWith(t, basic2(), source)
			frozen.Queue(keys)
			for !frozen.Run(6000) {
				frozen.Refreeze(t)
			}
			if got := frozen.Paper(); got != want {
				t.Errorf("frozen and thawed, the paper is\n%s\nand not\n%s", got, want)
			}
		})
	}
}

func TestASubroutineCanBeBrokenInto(t *testing.T) {
	for _, loop := range []string{"LDA *R; .R DATA *R", "JMP $", "RDA 7,1; JMP $-1"} {
		teletype := linkedWith(t, basic3(), subroutine(pointer+"JST EVL:; LDA P; JST STR:; "+loop+"; .P DATA 0"))
		teletype.Queue("1 CALL (1,4,A)\nRUN\n")
		teletype.Run(500_000)
		if teletype.Refreeze(t); !teletype.Session.Running() {
			t.Fatalf("%s has ended", loop)
		}
		teletype.BreakKey = true
		wantIn(t, teletype.Type(t, "PRINT A\n"), "*PRINT A\n 4")
	}
}

func TestASubroutineReadsAndPunchesTheMountedTape(t *testing.T) {
	teletype := linkedWith(t, basic3(), subroutine(
		"LDA T; LDX I; JST IOC:; IOR O; TAX; LDA T; JST IOC:; JMP POP:; .T DATA B; .I DATA :C000; .O DATA :8000; .B RES 36"))
	teletype.Shelf["T"] = []byte("\x00\x00ONE \r\nTWO\n")
	teletype.Session.Mount("T")
	wantIn(t, teletype.Type(t, "1 CALL (1)\n2 GOTO 1\nRUN\n"), "//HL")
	if got := string(teletype.Shelf["T"]); got != "ONETWO" {
		t.Errorf("the tape is %q", got)
	}
}

func TestLinks(t *testing.T) {
	printing := func(entry, char string) []byte {
		return assemble(t, " NAM "+entry+"\n"+entry+" ENT\n LAP '"+char+"'\n WRA 7,1\n RTN "+entry)
	}
	first := dialecttest.New(basic3(), basic.Options{}).Session
	for _, tape := range [][]byte{printing("ML1", "A"), printing("ML20", "B"), printing("ML1", "C")} {
		if names, err := first.Link(tape); err != nil || len(names) != 1 {
			t.Fatal(names, err)
		}
	}
	links := first.Links()
	for want, tape := range map[string][]byte{
		"what ASSEMBLE makes":   []byte(" HLT\n"),
		"NAM ML1":               assemble(t, " HLT"),
		"NOWHERE is not":        assemble(t, " NAM ML1\n EXTR NOWHERE\nML1 JMP NOWHERE"),
		":00F4 is already":      assemble(t, " NAM ML1\n ORG :F4\nML1 ENT"),
		"FAD: is defined twice": assemble(t, " NAM FAD:\nFAD: ENT"),
	} {
		if _, err := first.Link(tape); err == nil || !strings.Contains(err.Error(), want) || string(first.Links()) != string(links) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	stored, err := os.ReadFile("testdata/format1.links")
	if err != nil {
		t.Fatal(err)
	}
	for _, links := range [][]byte{links, stored} {
		next := dialecttest.New(basic3(), basic.Options{})
		if next.Session.SetLinks(links[:len(links)-1]) == nil || next.Session.SetLinks(links) != nil {
			t.Fatal("damaged links were taken, or sound ones refused")
		}
		wantIn(t, next.Type(t, "CLEAR\n1 CALL (1)\n2 CALL (20.9)\n3 END\nRUN\n"), "RUN\nCB\n")
	}
}

func TestWildMachineCodeCostsOnlyItsRun(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 8))
	routines := strings.Fields("PSH: VAC: EVL: PTT: RTV: STR: STK: RMV: MOV: MVB: FIX: FAD: FDV: IOC:")
	cells := strings.Fields("FROM TO NW OPDEND ACC1 *OPDEND @0")
	for range 60 {
		var body strings.Builder
		for i := range 12 {
			fmt.Fprintf(&body, "LDA W%d; STA %s; LDX W%d; JST %s; JMP $+2; .W%[1]d DATA %[5]d; ",
				i, cells[random.IntN(len(cells))], random.IntN(12), routines[random.IntN(len(routines))], random.Uint32()>>16)
		}
		teletype := linkedWith(t, basic2(), subroutine(body.String()+"JMP POP:"))
		teletype.Queue("1 DIM S$(5)\n2 CALL (1,A,B(1),S$,S$(1,2),\"X\",1)\n3 END\nRUN\n")
		teletype.Run(200_000)
		teletype.BreakKey = true
		teletype.Type(t, "")
		wantIn(t, teletype.Type(t, "PRINT LEN(S$)<6;A=A\n"), "\n 1   1  \n")
	}
}

func TestMachineCodeKeepsItsOwnPace(t *testing.T) {
	teletype := linkedWith(t, basic3(), subroutine("IMS N; JMP $-1; JMP POP:; .N DATA -15000"))
	teletype.Type(t, "1 CALL (1)\n2 END\nRUN\n")
	if spent := teletype.Session.Spent(); spent < 150 || spent > 300 {
		t.Errorf("30,000 instructions count as %d units of half a millisecond", spent)
	}
}
