package alpha16

import (
	"encoding/binary"
	"errors"
	"slices"

	"ninetty/machines"
)

// The panel's registers: those that words gives, then the first of those that flags gives.
var registers = []machines.Register{
	{Name: "P", Bits: 15}, {Name: "A", Bits: 16}, {Name: "X", Bits: 16},
	{Name: "OV", Bits: 1}, {Name: "BYTE", Bits: 1}, {Name: "INT", Bits: 1}, {Name: "SENSE", Bits: 1},
}

const (
	stateVersion = 1
	wordCount    = 3
	flagCount    = 10
	stateSize    = 2 + flagCount + 2*(wordCount+MemorySize)
)

func (c *CPU) words() [wordCount]*uint16 { return [...]*uint16{&c.P, &c.A, &c.X} }

func (c *CPU) flags() [flagCount]*bool {
	t := &c.teletype
	return [...]*bool{
		&c.Overflow, &c.ByteMode, &c.interrupts, &c.Sense, &c.enabling, &t.echo, &t.reading, &t.sent, &t.unmasked, &t.served,
	}
}

// Register reads one of the panel's registers.
func (c *CPU) Register(index int) int {
	if index < wordCount {
		return int(*c.words()[index])
	}
	return bit(*c.flags()[index-wordCount])
}

// SetRegister sets one of the panel's registers.
func (c *CPU) SetRegister(index, value int) {
	if index < wordCount {
		*c.words()[index] = uint16(value & (1<<registers[index].Bits - 1))
	} else {
		*c.flags()[index-wordCount] = value&1 != 0
	}
}

// AppendState appends a version, the flags, the registers and memory.
func (c *CPU) AppendState(state []byte) []byte {
	state = append(slices.Grow(state, stateSize), stateVersion, byte(c.inhibit))
	for _, flag := range c.flags() {
		state = append(state, byte(bit(*flag)))
	}
	for _, register := range c.words() {
		state = binary.BigEndian.AppendUint16(state, *register)
	}
	for _, word := range &c.Memory {
		state = binary.BigEndian.AppendUint16(state, word)
	}
	return state
}

// SetState restores what AppendState wrote.
func (c *CPU) SetState(state []byte) error {
	if len(state) != stateSize || state[0] != stateVersion {
		return errors.New("alpha16: the saved state is damaged or from another release")
	}
	c.inhibit, state = uint16(state[1]), state[2:]
	for _, flag := range c.flags() {
		*flag, state = state[0] != 0, state[1:]
	}
	for _, register := range c.words() {
		*register, state = binary.BigEndian.Uint16(state), state[2:]
	}
	c.P &= addressMask
	for i := range c.Memory {
		c.Memory[i] = binary.BigEndian.Uint16(state[2*i:])
	}
	return nil
}
