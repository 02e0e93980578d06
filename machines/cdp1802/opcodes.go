package cdp1802

import (
	"fmt"
	"strings"
	"sync"
)

// A form is the kind of operand that an instruction takes.
type form uint8

const (
	bare      form = iota
	register       // in the low four bits
	port           // 1 to 7, in the low three bits
	immediate      // one byte
	short          // an address in the same page, as one byte
	long           // an address, as two bytes
)

type instruction struct {
	name string
	code byte // with 0 for its register or port
	form form
}

// instructionRows lists the instructions. Those in one entry have successive codes.
var instructionRows = [...]struct {
	code  byte
	form  form
	names string
}{
	{0x00, bare, "IDL"}, {0x00, register, "LDN"}, {0x10, register, "INC"}, {0x20, register, "DEC"},
	{0x30, short, "BR BQ BZ BDF B1 B2 B3 B4"}, {0x38, bare, "SKP"}, {0x39, short, "BNQ BNZ BNF BN1 BN2 BN3 BN4"},
	{0x40, register, "LDA"}, {0x50, register, "STR"}, {0x60, bare, "IRX"}, {0x60, port, "OUT"}, {0x68, port, "INP"},
	{0x70, bare, "RET DIS LDXA STXD ADC SDB SHRC SMB SAV MARK REQ SEQ"},
	{0x7C, immediate, "ADCI SDBI"}, {0x7E, bare, "SHLC"}, {0x7F, immediate, "SMBI"},
	{0x80, register, "GLO"}, {0x90, register, "GHI"}, {0xA0, register, "PLO"}, {0xB0, register, "PHI"},
	{0xC0, long, "LBR LBQ LBZ LBDF"}, {0xC4, bare, "NOP LSNQ LSNZ LSNF LSKP"}, {0xC9, long, "LBNQ LBNZ LBNF"},
	{0xCC, bare, "LSIE LSQ LSZ LSDF"}, {0xD0, register, "SEP"}, {0xE0, register, "SEX"},
	{0xF0, bare, "LDX OR AND XOR ADD SD SHR SM"}, {0xF8, immediate, "LDI ORI ANI XRI ADI SDI"},
	{0xFE, bare, "SHL"}, {0xFF, immediate, "SMI"},

	// Other names, which the disassembler does not use.
	{0x33, short, "BPZ"}, {0x33, short, "BGE"}, {0x3B, short, "BM"}, {0x3B, short, "BL"}, {0x38, short, "NBR"},
	{0xC8, long, "NLBR"}, {0x76, bare, "RSHR"}, {0x7E, bare, "RSHL"}, {0xD4, long, "CALL"}, {0xD5, bare, "EXIT"},
}

type instructionSet struct {
	byName map[string]instruction
	byCode [256]instruction
}

var instructions = sync.OnceValue(func() *instructionSet {
	set := &instructionSet{byName: map[string]instruction{}}
	for _, row := range instructionRows {
		for i, name := range strings.Fields(row.names) {
			in := instruction{name, row.code + byte(i), row.form}
			set.byName[name] = in
			first, last := in.form.numbers()
			for n := first; n <= last; n++ {
				if known := &set.byCode[int(in.code)+n]; known.name == "" {
					*known = in
				}
			}
		}
	}
	return set
})

// numbers is the range of what may be added to an instruction's code.
func (f form) numbers() (first, last int) {
	switch f {
	case register:
		return 0, 15
	case port:
		return 1, 7
	}
	return 0, 0
}

func registerName(n byte) string { return "R" + string("0123456789ABCDEF"[n&15]) }

// hexLiteral writes a number as ASM8 reads it, with a 0 before a leading letter.
func hexLiteral(value, digits int) string {
	text := fmt.Sprintf("%0*XH", digits, value)
	if text[0] > '9' {
		return "0" + text
	}
	return text
}

func disassemble(examine func(addr int) int, addr int) (text string, words int) {
	code := byte(examine(addr))
	next := (addr + 1) % MemorySize
	in := instructions().byCode[code]
	switch {
	case in.name == "":
		return "DC " + hexLiteral(int(code), 2), 1
	case in.form == register:
		return in.name + " " + registerName(code), 1
	case in.form == port:
		return fmt.Sprintf("%s %d", in.name, code&7), 1
	case in.form == immediate:
		return in.name + " " + hexLiteral(examine(next), 2), 2
	case in.form == short:
		return in.name + " " + hexLiteral(next&0xFF00|examine(next), 4), 2
	case in.form == long:
		return in.name + " " + hexLiteral(examine(next)<<8|examine((next+1)%MemorySize), 4), 3
	}
	return in.name, 1
}
