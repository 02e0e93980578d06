package cdp1802

import (
	"bytes"
	"encoding/binary"
	"errors"
)

const stateVersion = 1

// storedState is the part of the state that has a fixed size. Its fields and their order are a stored format.
// Memory and the fields of varying size follow it, each after its length, and last the serial line if there is one.
type storedState struct {
	Version   byte
	Registers Registers
	Latches   latches
	Files     fileFlags
	ROM       [(monitorEnd - monitorBase) >> 8]bool
}

// AppendState appends all that is needed to go on: registers, devices, memory and open files.
func (c *CPU) AppendState(state []byte) []byte {
	fixed := storedState{Version: stateVersion, Registers: c.Registers, Latches: c.latches, Files: c.Disk.flags}
	copy(fixed.ROM[:], c.rom[monitorBase>>8:])
	state, _ = binary.Append(state, binary.BigEndian, &fixed) // its size is fixed, so this cannot fail
	for _, field := range [...][]byte{c.mem[:], c.name, c.line, c.Disk.unread, c.Disk.written, []byte(c.Disk.writing)} {
		state = append(binary.BigEndian.AppendUint32(state, uint32(len(field))), field...)
	}
	if c.serial.BitTime != 0 {
		state, _ = binary.Append(state, binary.BigEndian, &c.serial)
	}
	return state
}

// SetState restores what AppendState wrote.
func (c *CPU) SetState(state []byte) error {
	damaged := errors.New("the saved CDP1802 is damaged")
	if len(state) > 0 && state[0] != stateVersion {
		return errors.New("the saved CDP1802 is from another release")
	}
	var fixed storedState
	n, err := binary.Decode(state, binary.BigEndian, &fixed)
	if err != nil || fixed.Registers.P|fixed.Registers.X > 15 || fixed.Registers.DF > 1 {
		return damaged
	}
	state = state[n:]
	var fields [6][]byte
	for i := range fields {
		if len(state) < 4 || uint64(len(state)-4) < uint64(binary.BigEndian.Uint32(state)) {
			return damaged
		}
		end := 4 + int(binary.BigEndian.Uint32(state))
		fields[i], state = bytes.Clone(state[4:end]), state[end:]
	}
	var serial serialLine
	if n, _ = binary.Decode(state, binary.BigEndian, &serial); len(fields[0]) != MemorySize || n != len(state) {
		return damaged
	}
	c.Registers, c.latches, c.Disk.flags, c.serial = fixed.Registers, fixed.Latches, fixed.Files, serial
	copy(c.rom[monitorBase>>8:], fixed.ROM[:])
	copy(c.mem[:], fields[0])
	c.name, c.line, c.Disk.unread, c.Disk.written, c.Disk.writing = fields[1], fields[2], fields[3], fields[4], string(fields[5])
	return nil
}
