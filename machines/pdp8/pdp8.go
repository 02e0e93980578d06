// Package pdp8 is a PDP-8/E with 4K of memory, a Model 33 teletype and a fast reader and punch, with its BIN and RIM
// tapes, a PAL assembler and the machine language package of CINET-BASIC. Numbers in comments are octal.
//
// The inner loop, execute, knows nothing of devices or interrupts. Run gives it only as many instructions as can pass
// before a device flag may rise, and takes over at each IOT.
package pdp8

import (
	"time"

	"ninetty/machines"
)

const (
	words    = 0o10000
	wordMask = 0o7777
	signBit  = 0o4000
	linkBit  = 0o10000 // the link is kept just above AC, where a carry complements it

	pageSize       = 0o200
	pageMask       = 0o7600
	offsetMask     = 0o177
	currentPageBit = 0o200
	indirectBit    = 0o400

	usualStart = 0o200
	cycleTime  = 1500 * time.Nanosecond
)

// The registers of the front panel.
const (
	regPC = iota
	regAC
	regL
	regMQ
	regION
)

// Model describes the PDP-8.
var Model = &machines.Model{
	ID: "pdp8", Name: "PDP-8", WordBits: 12, Words: words, Radix: 8,
	Registers: []machines.Register{
		regPC: {Name: "PC", Bits: 12}, regAC: {Name: "AC", Bits: 12}, regL: {Name: "L", Bits: 1},
		regMQ: {Name: "MQ", Bits: 12}, regION: {Name: "ION", Bits: 1},
	},
	New: newProcessor, Load: load, Assemble: assemble, Disassemble: disassemble,
	BuiltIn: map[string]func() []byte{"cinet-mlp": packageTape},
}

// The controls are all that a saved machine holds besides its memory. They are stored field by field, in this order.
type controls struct {
	PC  uint16
	LAC uint16 // link and accumulator
	MQ  uint16

	ION        bool
	JustOn     bool // ION was the last instruction, so one more runs before any interrupt
	MaskedTTY  bool // the teletype may not interrupt (KIE)
	MaskedTape bool // nor may the fast reader and punch (PCE)

	Printer, Reader, Punch flag
	ReaderBuffer           byte
	ReaderEmpty            bool // a frame was asked for, and will come when a tape is mounted
}

type processor struct {
	memory [words]uint16
	controls
	devices *machines.Devices
	cycles  int
}

func newProcessor(devices *machines.Devices) machines.Processor {
	return &processor{devices: devices}
}

// Run counts an interrupt as an instruction, as the JMS 0 that it is.
func (p *processor) Run(budget int) (done int, stop machines.Stop) {
	if p.ReaderEmpty {
		p.readFrame()
	}
	for done < budget {
		if p.ION && !p.JustOn && p.requested() {
			p.memory[0], p.PC, p.ION = p.PC, 1, false
			p.cycles += 2
			p.elapse(1)
			done++
			continue
		}
		quiet := min(budget-done, p.Printer.quiet(), p.Reader.quiet(), p.Punch.quiet())
		if p.JustOn {
			quiet, p.JustOn = 1, false
		}
		left, last := p.execute(quiet)
		p.elapse(quiet - left)
		done += quiet - left
		switch {
		case last >= opOPR<<9:
			return done, machines.Halted
		case last >= opIOT<<9:
			p.transfer(last)
		}
	}
	return done, machines.Spent
}

// Reset is the START key, and CAF.
func (p *processor) Reset() {
	p.controls = controls{PC: p.PC, MQ: p.MQ}
	p.devices.Teletype.TakeKey()
}

func (p *processor) Examine(addr int) int { return int(p.memory[addr&wordMask]) }

func (p *processor) Deposit(addr, word int) { p.memory[addr&wordMask] = uint16(word & wordMask) }

func (p *processor) Register(index int) int {
	switch index {
	case regPC:
		return int(p.PC)
	case regAC:
		return int(p.LAC & wordMask)
	case regL:
		return int(p.LAC >> 12)
	case regMQ:
		return int(p.MQ)
	}
	return int(bitIf(p.ION, 1))
}

func (p *processor) SetRegister(index, value int) {
	word := uint16(value & wordMask)
	switch index {
	case regPC:
		p.PC = word
	case regAC:
		p.LAC = p.LAC&linkBit | word
	case regL:
		p.LAC = p.LAC&wordMask | word&1<<12
	case regMQ:
		p.MQ = word
	case regION:
		p.ION = word&1 != 0
	}
}

func (p *processor) TakeTime() time.Duration {
	taken := time.Duration(p.cycles) * cycleTime
	p.cycles = 0
	return taken
}

func bitIf(set bool, bit uint16) uint16 {
	if set {
		return bit
	}
	return 0
}
