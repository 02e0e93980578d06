package i8080

import (
	"fmt"
	"strings"
)

// clockStates holds the time of each opcode; for a conditional call or return, when it is not taken.
var clockStates = [256]byte{
	4, 10, 7, 5, 5, 5, 7, 4, 4, 10, 7, 5, 5, 5, 7, 4,
	4, 10, 7, 5, 5, 5, 7, 4, 4, 10, 7, 5, 5, 5, 7, 4,
	4, 10, 16, 5, 5, 5, 7, 4, 4, 10, 16, 5, 5, 5, 7, 4,
	4, 10, 13, 5, 10, 10, 10, 4, 4, 10, 13, 5, 5, 5, 7, 4,
	5, 5, 5, 5, 5, 5, 7, 5, 5, 5, 5, 5, 5, 5, 7, 5,
	5, 5, 5, 5, 5, 5, 7, 5, 5, 5, 5, 5, 5, 5, 7, 5,
	5, 5, 5, 5, 5, 5, 7, 5, 5, 5, 5, 5, 5, 5, 7, 5,
	7, 7, 7, 7, 7, 7, 7, 7, 5, 5, 5, 5, 5, 5, 7, 5,
	4, 4, 4, 4, 4, 4, 7, 4, 4, 4, 4, 4, 4, 4, 7, 4,
	4, 4, 4, 4, 4, 4, 7, 4, 4, 4, 4, 4, 4, 4, 7, 4,
	4, 4, 4, 4, 4, 4, 7, 4, 4, 4, 4, 4, 4, 4, 7, 4,
	4, 4, 4, 4, 4, 4, 7, 4, 4, 4, 4, 4, 4, 4, 7, 4,
	5, 10, 10, 10, 11, 11, 7, 11, 5, 10, 10, 10, 11, 17, 7, 11,
	5, 10, 10, 10, 11, 11, 7, 11, 5, 10, 10, 10, 11, 17, 7, 11,
	5, 10, 10, 18, 11, 11, 7, 11, 5, 5, 10, 4, 11, 17, 7, 11,
	5, 10, 10, 4, 11, 11, 7, 11, 5, 5, 10, 4, 11, 17, 7, 11,
}

// A field is an operand that is held in the opcode.
type field struct {
	shift int
	names []string // of its values, in order
}

var (
	source      = field{0, []string{"B", "C", "D", "E", "H", "L", "M", "A"}}
	destination = field{3, source.names}
	pairOrSP    = field{4, []string{"B", "D", "H", "SP"}}
	pairOrPSW   = field{4, []string{"B", "D", "H", "PSW"}}
	pointerPair = field{4, []string{"B", "D"}}
	restart     = field{3, []string{"0", "1", "2", "3", "4", "5", "6", "7"}}
)

// A form is a group of instructions with the same operands.
type form struct {
	fields  []field
	data    int // bytes after the opcode
	opcodes map[string]byte
}

// forms serves the assembler and the disassembler. HLT comes before MOV, whose M,M it is.
func forms() []form {
	return []form{
		{nil, 0, map[string]byte{
			"NOP": 0x00, "RLC": 0x07, "RRC": 0x0F, "RAL": 0x17, "RAR": 0x1F, "DAA": 0x27, "CMA": 0x2F, "STC": 0x37,
			"CMC": 0x3F, "HLT": 0x76, "RET": 0xC9, "XTHL": 0xE3, "PCHL": 0xE9, "XCHG": 0xEB, "DI": 0xF3, "SPHL": 0xF9,
			"EI": 0xFB, "RNZ": 0xC0, "RZ": 0xC8, "RNC": 0xD0, "RC": 0xD8, "RPO": 0xE0, "RPE": 0xE8, "RP": 0xF0, "RM": 0xF8,
		}},
		{nil, 1, map[string]byte{
			"ADI": 0xC6, "ACI": 0xCE, "SUI": 0xD6, "SBI": 0xDE, "ANI": 0xE6, "XRI": 0xEE, "ORI": 0xF6, "CPI": 0xFE,
			"OUT": 0xD3, "IN": 0xDB,
		}},
		{nil, 2, map[string]byte{
			"SHLD": 0x22, "LHLD": 0x2A, "STA": 0x32, "LDA": 0x3A, "JMP": 0xC3, "CALL": 0xCD,
			"JNZ": 0xC2, "JZ": 0xCA, "JNC": 0xD2, "JC": 0xDA, "JPO": 0xE2, "JPE": 0xEA, "JP": 0xF2, "JM": 0xFA,
			"CNZ": 0xC4, "CZ": 0xCC, "CNC": 0xD4, "CC": 0xDC, "CPO": 0xE4, "CPE": 0xEC, "CP": 0xF4, "CM": 0xFC,
		}},
		{[]field{source}, 0, map[string]byte{
			"ADD": 0x80, "ADC": 0x88, "SUB": 0x90, "SBB": 0x98, "ANA": 0xA0, "XRA": 0xA8, "ORA": 0xB0, "CMP": 0xB8,
		}},
		{[]field{destination, source}, 0, map[string]byte{"MOV": 0x40}},
		{[]field{destination}, 0, map[string]byte{"INR": 0x04, "DCR": 0x05}},
		{[]field{destination}, 1, map[string]byte{"MVI": 0x06}},
		{[]field{pairOrSP}, 0, map[string]byte{"INX": 0x03, "DAD": 0x09, "DCX": 0x0B}},
		{[]field{pairOrSP}, 2, map[string]byte{"LXI": 0x01}},
		{[]field{pairOrPSW}, 0, map[string]byte{"POP": 0xC1, "PUSH": 0xC5}},
		{[]field{pointerPair}, 0, map[string]byte{"STAX": 0x02, "LDAX": 0x0A}},
		{[]field{restart}, 0, map[string]byte{"RST": 0xC7}},
	}
}

func disassemble(examine func(addr int) int, addr int) (text string, words int) {
	op := examine(addr)
	for _, f := range forms() {
		base := op
		var operands []string
		for _, field := range f.fields {
			mask := len(field.names) - 1
			operands = append(operands, field.names[op>>field.shift&mask])
			base &^= mask << field.shift
		}
		switch f.data {
		case 1:
			operands = append(operands, hexConstant(examine(addr+1), 2))
		case 2:
			operands = append(operands, hexConstant(examine(addr+1)|examine(addr+2)<<8, 4))
		}
		for name, opcode := range f.opcodes {
			if int(opcode) == base {
				return strings.TrimSpace(fmt.Sprintf("%-4s %s", name, strings.Join(operands, ","))), 1 + f.data
			}
		}
	}
	return "DB   " + hexConstant(op, 2), 1 // an undocumented twin of NOP, JMP, RET or CALL
}

func hexConstant(value, digits int) string {
	text := fmt.Sprintf("%0*XH", digits, value)
	if text[0] > '9' {
		return "0" + text
	}
	return text
}
