package cdp1802

import (
	"fmt"
	"strings"
	"testing"

	"ninetty/machines"
)

func code(image *machines.Image) string {
	var text strings.Builder
	for _, segment := range image.Segments {
		fmt.Fprintf(&text, " %X:", segment.Addr)
		for _, word := range segment.Words {
			fmt.Fprintf(&text, "%02X", word)
		}
	}
	return strings.TrimSpace(text.String())
}

func TestAssemble(t *testing.T) {
	for source, want := range map[string]string{
		" LDI 5;PLO RA;ghi 10;SEX E .. it's; a comment":          "0:F805AA9AEE",
		"PTR EQU R7\nN=3\n LDA PTR;OUT N;INP 7":                  "0:47636F",
		" ORG 1234H\nGO BR GO;LBR GO;LDI GO;BZ $":                "1234:3034C01234F834323B",
		" CALL SUB,1,A.0(SUB),SUB\nSUB: EXIT":                    "0:D4000701070007D5",
		" DC 9FH,005H,0000H,00064H,255,256,0001,-1":              "0:9F0500000064FF01000001FF",
		" DC 'A;B..''',T'C','D'+1,#1F,#001F,X'2A',101B":          "0:413B422E2E2743451F001F2A05",
		"K EQU 7\nW EQU 0007H\n DC K,W,A(K),A.1(300),F\nF EQU 1": "0:0700070007010001",
		",T'HI'\n SEP R4,A(*)":                                   "0:4849D40003",
		"LDI 1\nADD\nADD GLO R1\n CALL ADD\nCALL ADD":            "0:F801F481D40003D40003",
		" 5->R1.0->@R2->@-;@R3!->RA.1;R8.1->@R9;@!->R1.1":        "0:F805A1527343BA985972B1",
		" NOP;DS 2;NOP;PAGE;BGE 0;END\n junk":                    "0:C4 3:C4 100:3300",
	} {
		out := assemble([]byte(source))
		if got := code(&out.Image); out.Err() != nil || got != want {
			t.Errorf("%q gives %s (%v), want %s", source, got, out.Err(), want)
		}
	}
}

func TestAssemblyErrors(t *testing.T) {
	for source, want := range map[string]string{
		" NOP\n LBR FAR":             "line 2: FAR is not defined",
		" BR FAR\n ORG 256\nFAR NOP": "another page",
		" LDN R0":                    "IDL",
		" OUT 8":                     "a port must be from 1 to 7",
		" GLO 16":                    "a register must be",
		" MOV A,B":                   "MOV is not an instruction",
		" ADD 1":                     "takes no operand",
		" LDI":                       "missing",
		" DC 200+200":                "one-byte constant",
		" LBR 65536":                 "a value must be",
		"X NOP\nX NOP":               "already defined",
		" 1->2":                      "cannot take a byte",
	} {
		out := assemble([]byte(source))
		if err := out.Err(); err == nil || !strings.Contains(err.Error(), want) || out.Tape != nil {
			t.Errorf("%q gives %v, want %q", source, err, want)
		}
	}
}

func TestEveryOpcodeSurvivesDisassembly(t *testing.T) {
	for op := range 256 {
		bytes := []int{op, 0xA7, 0x0C}
		text, n := disassemble(func(addr int) int { return bytes[addr-0x12FF] }, 0x12FF)
		out := assemble([]byte(" ORG 12FFH\n " + text))
		want := "12FF:" + fmt.Sprintf("%02XA70C", op)[:2*n]
		if got := code(&out.Image); out.Err() != nil || got != want {
			t.Errorf("%02X is shown as %q, which gives %s (%v)", op, text, got, out.Err())
		}
	}
}

func FuzzAssemble(f *testing.F) {
	f.Add(string(monitorSource))
	f.Add("K=#1F\nGO: DC 'a',A.1(GO*2),X'0F';@R3!->RA.1\n END GO")
	f.Fuzz(func(t *testing.T, source string) {
		out := assemble([]byte(source))
		if out.Err() != nil || out.Image.Size() == 0 {
			return
		}
		if image, err := load(out.Tape, machines.NoAddress); err != nil || image.Size() != out.Image.Size() {
			t.Errorf("the tape does not load as it was assembled: %v", err)
		}
	})
}
