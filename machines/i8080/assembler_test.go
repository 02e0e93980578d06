package i8080

import (
	"fmt"
	"strings"
	"testing"

	"ninetty/machines"
	"ninetty/machines/internal/machinetest"
)

func dump(image *machines.Image) string {
	var text strings.Builder
	for _, s := range image.Segments {
		fmt.Fprintf(&text, " %X:", s.Addr)
		for _, word := range s.Words {
			fmt.Fprintf(&text, "%02X", word)
		}
	}
	return strings.TrimSpace(text.String())
}

func TestAssemble(t *testing.T) {
	for source, want := range map[string]string{
		"go: mvi a,';' ; comment\r\n jmp go":                  "0:3E3BC30000",
		"* remark\nHERE NOP\nTHERE\n JNZ THERE\nRET":          "0:00C20100C9",
		" ORG 100H\n LXI SP,TOP\n DS 2\nTOP: JMP $":           "100:310501 105:C30501",
		" DB 'IT''S, OK',0,'A'+80H,-1\n DW 'AB',-2":           "0:495427532C204F4B00C1FF4241FEFF",
		" DB 10,10D,10H,10Q,10O,10B,0x10":                     "0:0A0A1008080210",
		" DB 2+3*4,(2+3)*4,7 MOD 4,1 SHL 4 OR 1,NOT 0":        "0:0E140311FF",
		" DB HIGH 1234H,LOW(1234H)+1,1 LT 2,6/4 XOR 3":        "0:1235FF02",
		"N SET 1\n DB N\nN SET N+1\n DB N,K\n K EQU 9":        "0:010209",
		" IF 0\n DB 1\n IF X\n ENDIF\n ELSE\n DB 2\n ENDIF":   "0:02",
		"P EQU H\n PUSH P\n PUSH PSW\n MOV 7,M\n RST 3+4":     "0:E5F57EFF",
		"0010 GO$ON NOP\n0020 * remark\n0030  JMP GO$ON":      "0:00C30000",
		"$EJECT\n PAGE 60\n ASEG\nSPACE DB 1\nPAGE: DB SPACE": "0:0100",
		" PUSH B! MVI A,'!' ! X: RET ; no! more":              "0:C53E21C9",
		` DB "it's; ok",'"',1111$0000B ; "so"`:                "0:697427733B206F6B22F0",
		" MVI A,JMP\n CALL SUB\nSUB: DB (RET)":                "0:3EC3CD0500C9",
		" NOP\n END\n anything":                               "0:00",
	} {
		a := assemble([]byte(source))
		if got := dump(&a.Image); got != want || a.Err() != nil {
			t.Errorf("%q: got %s, %v; want %s", source, got, a.Err(), want)
		}
	}
}

func TestAssemblyErrors(t *testing.T) {
	for source, want := range map[string]string{
		" NOP\n JMP NOWHERE":               "line 2: NOWHERE is not defined",
		"X: NOP\nX: NOP":                   "line 2: X is already defined in line 1",
		" LDX 5":                           "line 1: LDX is not an instruction",
		" MOV A":                           "line 1: MOV takes two operands",
		" MOV M,M":                         "line 1: MOV cannot move from memory to memory",
		" PUSH SP":                         "line 1: PUSH takes one of B D H PSW here, not SP",
		" MVI A,256":                       "line 1: 256 does not fit in 8 bits",
		" DB 19Q":                          "line 1: 19Q is not a number",
		" DB 1/0":                          "line 1: division by zero",
		" DB (1":                           "line 1: a ) is missing",
		" DB 1 2":                          `line 1: "2" is not understood in the expression`,
		" DS N\nN EQU 2":                   "line 1: N must be defined before this line",
		" DB X\nX EQU Y\nY EQU 1":          "line 1: X is used before line 2 can give its value, which depends on a later symbol",
		" ORG 0FFFFH\n DW 0":               "line 2: the program runs past the end of memory",
		"B: NOP":                           "line 1: B cannot be a label",
		" IF 1":                            "line 1: an ENDIF is missing",
		" DB " + strings.Repeat("(", 900):  "line 1: the expression is nested more than 32 deep",
		" DB " + strings.Repeat("1", 2000): "line 1: the line is over 1024 characters long",
	} {
		if a := assemble([]byte(source)); a.Err() == nil || a.Err().Error() != want || a.Tape != nil {
			t.Errorf("%.40q: got %v, want %s", source, a.Err(), want)
		}
	}
}

func TestListing(t *testing.T) {
	const want = `    1  000D               CR      EQU 13
    2  0000  48 45 4C 4C  MSG:    DB 'HELLO',CR
       0004  4F 0D
    3  0006  C3 00 00             JMP X
*****  X is not defined

CR       000D    MSG      0000
`
	if got := assemble([]byte("CR\tEQU 13\nMSG:\tDB 'HELLO',CR\n\tJMP X\n")).Listing; got != want {
		t.Errorf("the listing is\n%s", got)
	}
}

func TestEveryOpcodeDisassemblesAndAssemblesBack(t *testing.T) {
	undocumented := 0
	for op := range 256 {
		code := []byte{byte(op), 0xB4, 0xA2}
		text, length := disassemble(func(addr int) int { return int(code[addr]) }, 0)
		a := assemble([]byte(" " + text))
		if got := dump(&a.Image); got != fmt.Sprintf("0:%X", code[:length]) || a.Err() != nil {
			t.Errorf("%02X is %q, which assembles to %s, %v", op, text, got, a.Err())
		}
		if strings.HasPrefix(text, "DB") {
			undocumented++
		}
	}
	if undocumented != 12 {
		t.Errorf("%d opcodes have no name, want 12", undocumented)
	}
}

func TestWorkedExample(t *testing.T) { machinetest.WorkedExample(t, Model, "i8080.md", "Hi\r") }

func FuzzAssemble(f *testing.F) {
	f.Add(string(cpmSource))
	f.Add("N SET 'A'+HIGH $\n IF N GT 3\n DW (N SHL 2) MOD 7\n ENDIF\n END N")
	f.Fuzz(func(t *testing.T, source string) {
		a := assemble([]byte(source))
		if a.Err() != nil || a.Image.Size() == 0 {
			return
		}
		image, err := load(a.Tape, machines.NoAddress)
		if err != nil || !strings.HasPrefix(dump(image), dump(&a.Image)) {
			t.Errorf("the tape does not load as it was assembled: %v", err)
		}
	})
}
