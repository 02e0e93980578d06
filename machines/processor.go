// Package machines holds what the emulated computers share: the view of a processor that the front panel needs, the
// teletype, reader, punch and switches, and the rule that tells a machine that waits for a key from one that works.
//
// Each sub-package is one processor with its tape formats and assembler, described by a [Model]. A processor runs
// its instructions in its own loop and calls the concrete [Devices] directly, so no instruction costs an interface
// call. [Devices.Run] drives a processor for one budget; a [Machine] makes a scheduler's job of the two.
package machines

import (
	"fmt"
	"math/bits"
	"time"
)

// Stop is why a processor returned from Run.
type Stop uint8

// The reasons to stop.
const (
	Spent   Stop = iota // the budget is used up
	Halted              // a halt instruction; the program counter is past it and Run goes on from there
	Waiting             // nothing can happen until a key is struck
	Trapped             // the program counter is at an address that the host serves; nothing there has run
	Illegal             // the program counter is at a word that is no instruction
	Blocked             // the printer is backed up; only Devices.Run answers this
	NoTape              // nothing can happen until a tape is mounted in the reader
)

// A Processor is a central processor with its memory and its device interfaces.
type Processor interface {
	// Run executes at most budget instructions and reports how many. Run(1) is a single step, and n calls of Run(1)
	// have the effect of Run(n). An instruction that answers Waiting or NoTape is tried again by the next call.
	Run(budget int) (done int, stop Stop)

	// Reset does what the panel's reset or start key does to registers and device flags. Memory is kept.
	Reset()

	// Examine and Deposit reach one word of memory. The address wraps and the word is cut to size.
	Examine(addr int) int
	Deposit(addr, word int)

	// Register and SetRegister take an index into Model.Registers. Register PC is the program counter.
	Register(index int) int
	SetRegister(index, value int)

	// TakeTime reports how long the original would have taken over the instructions run since the last call.
	TakeTime() time.Duration

	// AppendState appends memory, registers, device flags and countdowns, but no running count of time or
	// instructions: a machine is idle when these bytes repeat. They are stored, so they begin with a version.
	AppendState(state []byte) []byte

	// SetState restores what AppendState wrote, or changes nothing and says why not.
	SetState(state []byte) error
}

// PC is the index of the program counter among every model's registers.
const PC = 0

// A Register is named on the front panel.
type Register struct {
	Name string
	Bits int
}

// A Model describes one kind of machine.
type Model struct {
	ID        string // as given to --cpu
	Name      string
	WordBits  int
	Words     int        // the size of memory
	Radix     int        // in which its programmers wrote numbers: 8 or 16
	Registers []Register // the program counter first

	// Suffixes gives the load address of a flat image whose name ends so, in lower case.
	Suffixes map[string]int

	// BuiltIn holds the tapes that come with the machine, by their names in lower case.
	BuiltIn map[string]func() []byte

	// New builds a processor, reset and with clear memory, that is wired to the devices.
	New func(*Devices) Processor

	// Load recognises the format of a tape and reads it. A tape that carries no addresses goes to at, which may be
	// NoAddress for the usual place. An error names the place of the fault.
	Load func(tape []byte, at int) (*Image, error)

	// Assemble translates source text. Faults are in the result's Errors.
	Assemble func(source []byte) *Assembly

	// Disassemble gives the instruction at addr in the assembler's syntax, and its length in words.
	Disassemble func(examine func(addr int) int, addr int) (text string, words int)
}

// Number writes a value of the given width in the model's radix, with leading zeros.
func (m *Model) Number(value, bits int) string {
	if m.Radix == 8 {
		return fmt.Sprintf("%0*o", (bits+2)/3, value)
	}
	return fmt.Sprintf("%0*X", (bits+3)/4, value)
}

// Address writes an address as the model's listings do.
func (m *Model) Address(addr int) string {
	if m.Radix == 8 {
		return m.Number(addr, 12)
	}
	return m.Number(addr, 16)
}

// SwitchBits is the number of switches on the panel: as many as a word or an address needs.
func (m *Model) SwitchBits() int { return max(m.WordBits, bits.Len(uint(m.Words-1))) }
