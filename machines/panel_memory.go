package machines

import (
	"fmt"
	"slices"
	"strings"
)

// maxShown bounds the words of one EXAMINE or DISASSEMBLE.
const maxShown = 1024

// span reads the first and last address of a command.
func (m *Machine) span(args []string, usualLength int) (first, last int, err error) {
	if first, err = m.address(args, 0, m.processor.Register(PC)); err != nil {
		return 0, 0, err
	}
	last, err = m.address(args, 1, min(first+usualLength, m.model.Words)-1)
	switch {
	case err != nil:
	case last < first:
		err = fmt.Errorf("the last address, %s, comes before the first", m.model.Address(last))
	case last-first >= maxShown:
		err = fmt.Errorf("at most %d words are shown at a time: from here, up to %s", maxShown, m.model.Address(first+maxShown-1))
	}
	return first, last, err
}

func (m *Machine) words(first, last int) string {
	var words []string
	for addr := first; addr <= last; addr++ {
		words = append(words, m.model.Number(m.processor.Examine(addr), m.model.WordBits))
	}
	return strings.Join(words, " ")
}

func (m *Machine) examine(args []string) (string, error) {
	first, last, err := m.span(args, 1)
	if err != nil {
		return "", err
	}
	const perLine = 8
	var lines []string
	for addr := first; addr <= last; addr += perLine {
		lines = append(lines, m.model.Address(addr)+"  "+m.words(addr, min(addr+perLine-1, last)))
	}
	return strings.Join(lines, "\n"), nil
}

func (m *Machine) deposit(args []string) (string, error) {
	addr, err := m.address(args, 0, NoAddress)
	if err != nil {
		return "", err
	}
	words := make([]int, len(args)-1)
	if addr+len(words) > m.model.Words {
		return "", fmt.Errorf("the words run past the end of memory, at %s", m.model.Address(m.model.Words-1))
	}
	for i, arg := range args[1:] {
		if words[i], err = m.number(arg, 1<<m.model.WordBits); err != nil {
			return "", err
		}
	}
	for i, word := range words {
		m.processor.Deposit(addr+i, word)
	}
	return "", nil
}

func (m *Machine) disassemble(args []string) (string, error) {
	first, last, err := m.span(args, 16)
	if err != nil {
		return "", err
	}
	var lines []string
	for addr := first; addr <= last; {
		line, length := m.instructionAt(addr)
		lines = append(lines, line)
		addr += length
	}
	return strings.Join(lines, "\n"), nil
}

func (m *Machine) instructionAt(addr int) (line string, length int) {
	text, length := m.model.Disassemble(m.processor.Examine, addr)
	return fmt.Sprintf("%s  %-8s  %s", m.model.Address(addr), m.words(addr, addr+length-1), text), length
}

// registers shows all the registers, in lines that fit a teletype.
func (m *Machine) registers() string {
	const width = 68
	var text strings.Builder
	lineStart := 0
	for i, r := range m.model.Registers {
		item := r.Name + "=" + m.model.Number(m.processor.Register(i), r.Bits)
		if text.Len()-lineStart+len(item) > width {
			text.WriteByte('\n')
			lineStart = text.Len()
		} else if i > 0 {
			text.WriteByte(' ')
		}
		text.WriteString(item)
	}
	return text.String()
}

func (m *Machine) registersCommand(args []string) (string, error) {
	switch len(args) {
	case 0:
		return m.registers(), nil
	case 1:
		return "", errUsage
	}
	index := slices.IndexFunc(m.model.Registers, func(r Register) bool { return strings.EqualFold(r.Name, args[0]) })
	if index < 0 {
		return "", fmt.Errorf("there is no register %q: REGISTERS alone shows them", args[0])
	}
	value, err := m.number(args[1], 1<<m.model.Registers[index].Bits)
	if err != nil {
		return "", err
	}
	m.processor.SetRegister(index, value)
	return m.registers(), nil
}
