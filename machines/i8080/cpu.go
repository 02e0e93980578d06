// Package i8080 is an Altair 8800: an Intel 8080 with 64K of memory, the 88-SIO, 88-2SIO and 88-ACR boards and the
// sense switches, with its tape formats and an assembler in Intel's syntax.
package i8080

import (
	"encoding/binary"
	"errors"
	"time"

	"ninetty/machines"
)

// Model describes the Altair 8800.
var Model = &machines.Model{
	ID: "i8080", Name: "Altair 8800 (Intel 8080)", WordBits: 8, Words: memorySize, Radix: 16,
	Registers: []machines.Register{
		PC: {Name: "PC", Bits: 16}, SP: {Name: "SP", Bits: 16}, A: {Name: "A", Bits: 8}, F: {Name: "F", Bits: 8},
		BC: {Name: "BC", Bits: 16}, DE: {Name: "DE", Bits: 16}, HL: {Name: "HL", Bits: 16},
		INTE: {Name: "INTE", Bits: 1}, Top: {Name: "TOP", Bits: 16},
	},
	Suffixes:    map[string]int{".com": cpmOrigin},
	New:         func(d *machines.Devices) machines.Processor { return New(d, new(Memory)) },
	Load:        load,
	Assemble:    assemble,
	Disassemble: disassemble,
}

// Indexes for Register and SetRegister.
const (
	PC = iota
	SP
	A
	F // the flags, as PUSH PSW stores them
	BC
	DE
	HL
	INTE // interrupts are enabled
	Top  // the highest address at which memory is fitted; what lies above reads FF
)

const (
	memorySize = 1 << 16
	clockState = 500 * time.Nanosecond // 2 MHz
)

// Memory is the whole address space.
type Memory = [memorySize]byte

// The places of the byte registers in CPU.r are their codes in an instruction.
const (
	rB = iota
	rC
	rD
	rE
	rH
	rL
	rM // stands for the byte that HL points at
	rA
)

// A CPU is the processor with its memory and boards. It implements machines.Processor.
type CPU struct {
	r       [8]byte
	f       byte
	pc, sp  uint16
	top     uint16
	inte    bool
	afterEI bool // the next instruction runs before any interrupt
	halted  bool // in a HLT that an interrupt will end
	control [boardCount]byte
	states  int // clock states since TakeTime

	memory  *Memory
	devices *machines.Devices

	trapsEnd int // no address from here up is trapped
	traps    [memorySize / 8]byte
}

// New returns a processor that works in the given memory, which its caller may go on using between runs.
func New(devices *machines.Devices, memory *Memory) *CPU {
	return &CPU{f: flagAlways, top: memorySize - 1, memory: memory, devices: devices}
}

// Trap makes Run answer machines.Trapped, and do nothing more, whenever the program counter is between first and
// last inclusive. The host then does the work of a routine that is not there, and calls Return or sets PC.
func (c *CPU) Trap(first, last uint16) {
	for addr := int(first); addr <= int(last); addr++ {
		c.traps[addr>>3] |= 1 << (addr & 7)
	}
	c.trapsEnd = max(c.trapsEnd, int(last)+1)
}

// Call enters a subroutine as if from a CALL that ends at returnTo.
func (c *CPU) Call(addr, returnTo uint16) {
	c.push(returnTo)
	c.pc, c.halted = addr, false
}

// Return does what RET does.
func (c *CPU) Return() { c.pc = c.pop() }

// Run implements machines.Processor.
func (c *CPU) Run(budget int) (done int, stop machines.Stop) {
	for done < budget && stop == machines.Spent {
		n := 1
		switch {
		case c.afterEI:
			c.afterEI = false
			n, stop = c.execute(1)
		case c.inte && c.interruptRequested():
			// With no vector board the bus floats to FF, which is RST 7.
			c.inte = false
			c.Call(7*8, c.pc)
			c.states += int(clockStates[0xFF])
		case c.halted:
			n, stop = 0, c.halt()
		default:
			n, stop = c.execute(budget - done)
		}
		done += n
	}
	return done, stop
}

// Reset implements machines.Processor.
func (c *CPU) Reset() {
	c.pc, c.inte, c.afterEI, c.halted = 0, false, false, false
	clear(c.control[:])
}

// Examine implements machines.Processor.
func (c *CPU) Examine(addr int) int { return int(c.memory[uint16(addr)]) }

// Deposit implements machines.Processor.
func (c *CPU) Deposit(addr, word int) { c.store(uint16(addr), byte(word)) }

// Register implements machines.Processor.
func (c *CPU) Register(index int) int {
	switch index {
	case PC:
		return int(c.pc)
	case SP:
		return int(c.sp)
	case A:
		return int(c.r[rA])
	case F:
		return int(c.f)
	case BC, DE, HL:
		return int(c.pair(byte(2 * (index - BC))))
	case INTE:
		return int(bit(c.inte))
	}
	return int(c.top)
}

// SetRegister implements machines.Processor.
func (c *CPU) SetRegister(index, value int) {
	switch index {
	case PC:
		c.pc, c.halted = uint16(value), false
	case SP:
		c.sp = uint16(value)
	case A:
		c.r[rA] = byte(value)
	case F:
		c.f = byte(value)&allFlags | flagAlways
	case BC, DE, HL:
		c.setPair(byte(2*(index-BC)), uint16(value))
	case INTE:
		c.inte = value&1 != 0
	case Top:
		c.top = uint16(value)
		for addr := int(c.top) + 1; addr < memorySize; addr++ {
			c.memory[addr] = floatingBus
		}
	}
}

// TakeTime implements machines.Processor.
func (c *CPU) TakeTime() time.Duration {
	states := c.states
	c.states = 0
	return time.Duration(states) * clockState
}

const stateVersion = 1

// AppendState implements machines.Processor. Traps are the host's, and are not in it.
func (c *CPU) AppendState(state []byte) []byte {
	state = append(state, stateVersion, c.f, bit(c.inte), bit(c.afterEI), bit(c.halted))
	for _, word := range [...]uint16{c.pc, c.sp, c.top} {
		state = binary.LittleEndian.AppendUint16(state, word)
	}
	state = append(state, c.r[:]...)
	state = append(state, c.control[:]...)
	return append(state, c.memory[:]...)
}

// SetState implements machines.Processor.
func (c *CPU) SetState(state []byte) error {
	const head = 11
	if len(state) != head+len(c.r)+len(c.control)+memorySize || state[0] != stateVersion {
		return errors.New("the saved 8080 is damaged or from a newer release")
	}
	word := binary.LittleEndian.Uint16
	c.f, c.inte, c.afterEI, c.halted = state[1], state[2] != 0, state[3] != 0, state[4] != 0
	c.pc, c.sp, c.top = word(state[5:]), word(state[7:]), word(state[9:])
	state = state[head:]
	for _, part := range [][]byte{c.r[:], c.control[:], c.memory[:]} {
		state = state[copy(part, state):]
	}
	return nil
}

func bit(on bool) byte {
	if on {
		return 1
	}
	return 0
}
