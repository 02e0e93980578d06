// Package cdp1802 is the RCA CDP1802 COSMAC on a board like that of the MS2000 development system: 64K of memory
// with a small monitor of our own, a CDP1854 UART for the console, and a file service over the user's tapes.
// It has the ASM8 assembler and a disassembler too.
package cdp1802

import (
	"time"

	"ninetty/machines"
)

// cycleTime is one machine cycle: 8 periods of the MS2000's 2.4576 MHz clock.
const cycleTime = 8 * time.Second / 2457600

// Model describes the machine.
var Model = &machines.Model{
	ID: "cdp1802", Name: "RCA CDP1802", WordBits: 8, Words: MemorySize, Radix: 16,
	Registers:   panelRegisters(),
	New:         func(d *machines.Devices) machines.Processor { return New(d) },
	Load:        load,
	Assemble:    assemble,
	Disassemble: disassemble,
}

// A CPU is the processor on its board.
type CPU struct {
	cpu
	board
}

// New builds a machine whose memory is clear but for the monitor.
func New(devices *machines.Devices) *CPU {
	c := &CPU{board: board{devices: devices, Disk: Disk{Tapes: devices.Tapes}}}
	for _, segment := range monitor().Image.Segments {
		for i, word := range segment.Words {
			c.mem[segment.Addr+i] = byte(word)
		}
	}
	for page := monitorBase >> 8; page < monitorEnd>>8; page++ {
		c.rom[page] = true
	}
	c.Reset()
	return c
}

// Reset clears P, X, R0 and Q, enables interrupts, and selects the console's I/O group.
func (c *CPU) Reset() {
	c.reset()
	c.latches = latches{Group: consoleGroup, Flags: receiveLine}
	c.serial = serialLine{BitTime: c.serial.BitTime, Invert: c.serial.Invert}
}

// Run executes at most budget instructions. An IDL that no interrupt can end is a halt.
func (c *CPU) Run(budget int) (done int, stop machines.Stop) {
	for done < budget {
		if c.IE && c.interruptWanted() {
			c.interrupt()
			c.Idle, c.Request = false, false
		}
		if c.Idle {
			return done, machines.Waiting
		}
		n, why := c.runSome(budget - done)
		done += n
		switch {
		case c.usedFiles: // that may have taken as long as a whole budget of instructions
			c.usedFiles = false
			return budget, machines.Spent
		case why == undefined:
			return done, machines.Illegal
		case why == idled && c.IE && c.Control&keyInterrupts != 0:
			c.Idle = true
		case why == idled:
			c.complain(c.Disk.Flush())
			return done, machines.Halted
		}
	}
	return done, machines.Spent
}

// Flush puts the file being written on its tape.
func (c *CPU) Flush() error { return c.Disk.Flush() }

// Load reads a byte as the processor does.
func (c *CPU) Load(address uint16) byte { return c.mem[address] }

// Memory is all of memory, for reading.
func (c *CPU) Memory() []byte { return c.mem[:] }

// Store writes a byte as the processor does: the monitor's pages ignore it.
func (c *CPU) Store(address uint16, value byte) { c.store(address, value) }

// Input reads a port from 1 to 7, as INP does.
func (c *CPU) Input(port byte) byte { return c.input(port) }

// Output writes to a port from 1 to 7, as OUT does. It reports whether that opened or closed a file, which is slow.
func (c *CPU) Output(port, value byte) (usedFiles bool) {
	c.output(port, value)
	usedFiles, c.usedFiles = c.usedFiles, false
	return usedFiles
}

// Examine reads a byte.
func (c *CPU) Examine(addr int) int { return int(c.mem[uint16(addr)]) }

// Deposit writes a byte. A page of the monitor that it changes becomes ordinary memory, so a tape may load anywhere.
func (c *CPU) Deposit(addr, word int) {
	c.mem[uint16(addr)], c.rom[uint16(addr)>>8] = byte(word), false
}

// TakeTime reports how long an MS2000 would have taken since the last call.
func (c *CPU) TakeTime() time.Duration {
	cycles := c.cycles
	c.cycles = 0
	return time.Duration(cycles) * cycleTime
}

// The panel's registers after PC, which is R(P), and R0 to RF.
const (
	regD = iota + 17
	regDF
	regP
	regX
	regT
	regIE
	regQ
	regEF
	regINT
	regLED
	regBIT
	regINV
)

func panelRegisters() []machines.Register {
	registers := []machines.Register{{Name: "PC", Bits: 16}}
	for n := range 16 {
		registers = append(registers, machines.Register{Name: registerName(byte(n)), Bits: 16})
	}
	return append(registers, []machines.Register{
		{Name: "D", Bits: 8}, {Name: "DF", Bits: 1}, {Name: "P", Bits: 4}, {Name: "X", Bits: 4}, {Name: "T", Bits: 8},
		{Name: "IE", Bits: 1}, {Name: "Q", Bits: 1}, {Name: "EF", Bits: 4}, {Name: "INT", Bits: 1}, {Name: "LED", Bits: 8},
		{Name: "BIT", Bits: 16}, {Name: "INV", Bits: 2},
	}...)
}

// place finds a panel register. One of the results is not nil.
func (c *CPU) place(index int) (word *uint16, short *byte, bit *bool) {
	switch index {
	case machines.PC:
		return &c.R[c.P&15], nil, nil
	case regD:
		return nil, &c.D, nil
	case regDF:
		return nil, &c.DF, nil
	case regP:
		return nil, &c.P, nil
	case regX:
		return nil, &c.X, nil
	case regT:
		return nil, &c.T, nil
	case regEF:
		return nil, &c.Flags, nil
	case regLED:
		return nil, &c.Display, nil
	case regBIT:
		return &c.serial.BitTime, nil, nil
	case regINV:
		return nil, &c.serial.Invert, nil
	case regIE:
		return nil, nil, &c.IE
	case regQ:
		return nil, nil, &c.Q
	case regINT:
		return nil, nil, &c.Request
	}
	return &c.R[(index-1)&15], nil, nil
}

// Register reads one of Model.Registers.
func (c *CPU) Register(index int) int {
	switch word, short, bit := c.place(index); {
	case word != nil:
		return int(*word)
	case short != nil:
		return int(*short)
	case *bit:
		return 1
	}
	return 0
}

// SetRegister sets one of Model.Registers. Setting PC ends an IDL.
func (c *CPU) SetRegister(index, value int) {
	value &= 1<<Model.Registers[index].Bits - 1
	switch word, short, bit := c.place(index); {
	case word != nil:
		*word = uint16(value)
	case short != nil:
		*short = byte(value)
	default:
		*bit = value != 0
	}
	c.Idle = c.Idle && index != machines.PC
}
