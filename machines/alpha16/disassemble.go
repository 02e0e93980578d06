package alpha16

import "fmt"

// disassemble gives the word at an address in BETA's syntax. Memory references are read as in word mode.
func disassemble(address, word uint16) string {
	in := instructions[rowOfWord()[word]]
	if in == instructions[0] {
		return fmt.Sprintf("DATA :%04X", word)
	}
	operand := word & in.form.operandBits()
	switch in.form {
	case memory:
		return in.name + " " + memoryOperand(address, word)
	case immediate:
		return fmt.Sprintf("%s :%02X", in.name, operand)
	case branch:
		return fmt.Sprintf("%s :%04X", in.name, branchTarget(address, word))
	case anyBranch:
		return fmt.Sprintf("%s :%02X,:%04X", in.name, operand>>7, branchTarget(address, word))
	case shortCount, longCount:
		return fmt.Sprintf("%s %d", in.name, operand+1)
	case function:
		return fmt.Sprintf("%s %d", in.name, operand)
	case device:
		return fmt.Sprintf("%s :%02X,%d", in.name, operand>>3, operand&7)
	}
	return in.name
}

func memoryOperand(address, word uint16) string {
	star, d := "", word&displacement
	if word&indirect != 0 {
		star = "*"
	}
	switch word & modeField {
	case ahead:
		return fmt.Sprintf("%s:%04X", star, (address+1+d)&addressMask)
	case behind:
		return fmt.Sprintf("%s:%04X", star, (address-d)&addressMask)
	case indexed:
		return fmt.Sprintf("%s@:%02X", star, d)
	}
	return fmt.Sprintf("%s:%02X", star, d)
}
