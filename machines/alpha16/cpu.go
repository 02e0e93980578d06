// Package alpha16 is Computer Automation's ALPHA-16: processor, teletype and paper tape interfaces, floating-point
// format, BETA assembler, and an object tape format of our own with its linking loader.
//
// The only source is the two listings in the ALPHA-16 BASIC Reference Manual, so most of the instruction set is
// unverified. The table in opcodes.go grades each instruction.
package alpha16

import (
	"time"

	"ninetty/machines"
)

// MemorySize is the number of words of memory. Addresses wrap.
const MemorySize = 1 << 15

const (
	addressMask    = MemorySize - 1
	scratchpadSize = 0x100
	signBit        = 1 << 15
	memoryCycle    = 1600 * time.Nanosecond // unverified
)

// Memory is the machine's core.
type Memory [MemorySize]uint16

// Byte reads at a byte address. An even one is a word's left byte.
func (m *Memory) Byte(address uint16) byte {
	return byte(m[address/2] >> byteShift(address))
}

// SetByte writes at a byte address.
func (m *Memory) SetByte(address uint16, b byte) {
	m[address/2] = m[address/2]&^(0xFF<<byteShift(address)) | uint16(b)<<byteShift(address)
}

func byteShift(address uint16) uint16 { return 8 - address%2*8 }

// A CPU is the processor with its memory and its interfaces.
type CPU struct {
	A, X, P    uint16
	Overflow   bool
	ByteMode   bool
	Sense      bool // the console's SENSE switch
	interrupts bool
	enabling   bool   // EIN has just run, and the next instruction cannot be interrupted
	inhibit    uint16 // instructions left for which SIN holds off interrupts and byte mode
	teletype   teletypeInterface

	devices *machines.Devices
	actions *[1 << 16]action
	cycles  int
	Memory  Memory
}

// New gives a processor with clear memory.
func New(devices *machines.Devices) *CPU {
	return &CPU{devices: devices, actions: actionOfWord()}
}

// Reset clears the status and the interfaces. The registers and memory are kept.
func (c *CPU) Reset() {
	c.Overflow, c.ByteMode, c.interrupts, c.enabling, c.inhibit = false, false, false, false, 0
	c.teletype = teletypeInterface{}
}

// Run executes up to budget instructions.
func (c *CPU) Run(budget int) (done int, stop machines.Stop) {
	for done < budget && stop == machines.Spent {
		n := 1
		switch {
		case c.enabling || c.inhibit > 0:
			stop = c.stepShielded()
		case c.interrupts && c.teletype.unmasked && !c.teletype.served && c.devices.Teletype.KeyInterrupts():
			stop = c.interrupt(teletypeInterrupt)
		default:
			n, stop = c.runFrom(c.fetch(), budget-done)
		}
		done += n
	}
	c.cycles += done
	return min(done, budget), stop
}

// runFrom executes word and what follows, up to the first instruction that may change what interrupts.
func (c *CPU) runFrom(word uint16, budget int) (done int, stop machines.Stop) {
	result, word, left := c.execute(word, budget)
	switch result {
	case halted:
		stop = machines.Halted
	case unknownCode:
		stop = machines.Illegal
	case transfer:
		if stop = c.transfer(word); stop != machines.Spent {
			c.P = c.here()
		}
	}
	return budget - left, stop
}

// stepShielded executes one instruction in the shadow of EIN or SIN.
func (c *CPU) stepShielded() machines.Stop {
	c.enabling = false
	word := c.fetch()
	_, stop := c.runFrom(word, 1)
	if c.inhibit > 0 && stop == machines.Spent && c.actions[word] != inhibitStatus {
		c.inhibit--
	}
	return stop
}

// interrupt executes the one instruction at a location. Only a jump there changes P.
func (c *CPU) interrupt(location uint16) machines.Stop {
	c.teletype.served = true
	interrupted, word := c.P, c.Memory[location]
	c.P = location + 1
	_, stop := c.runFrom(word, 1)
	switch c.actions[word] {
	case jumpAndStore:
		c.Memory[c.here()], c.interrupts = interrupted, false
	case jump, unknown:
	default:
		c.P = interrupted
	}
	return stop
}

// Examine reads a word of memory.
func (c *CPU) Examine(addr int) int { return int(c.Memory[addr&addressMask]) }

// Deposit writes a word of memory.
func (c *CPU) Deposit(addr, word int) { c.Memory[addr&addressMask] = uint16(word) }

// TakeTime estimates the original's time since the last call, at one cycle for an instruction and one for an operand.
func (c *CPU) TakeTime() time.Duration {
	spent := time.Duration(c.cycles) * memoryCycle
	c.cycles = 0
	return spent
}
