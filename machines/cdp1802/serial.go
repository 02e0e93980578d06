package cdp1802

import "ninetty/machines"

// A frame is a start bit, eight data bits from the lowest, and two stop bits.
const frameBits = 11

// The bits of serialLine.Invert.
const (
	invertInput  = 1 // a mark is EF4 not asserted
	invertOutput = 2 // a mark is Q set
)

// A serialLine is the console of boards that have no UART: the program times the bits itself, in on EF4 and out on Q.
// Rate and polarity differ from board to board, so the panel sets them. The fields are a stored format.
type serialLine struct {
	BitTime uint16 // in machine cycles; 0 if there is no such line
	Invert  byte

	KeyBits uint16 // what is left of the frame coming in, the present bit lowest
	KeyTime uint16 // how long that bit has lasted

	Marking   bool   // the level of Q at the last look
	PrintBits byte   // the data bits sampled so far
	PrintLeft byte   // how many samples are still to be taken
	PrintWait uint32 // until the next one
}

// input is the level of EF4. A key's frame begins when the program looks for it.
func (s *serialLine) input(t *machines.Teletype) bool {
	if s.KeyBits == 0 && t.KeyReady() {
		const stopBits = 3 << (frameBits - 2)
		s.KeyBits, s.KeyTime = stopBits|uint16(t.TakeKey())<<1, 0
	}
	mark := s.KeyBits == 0 || s.KeyBits&1 != 0
	return mark != (s.Invert&invertInput != 0)
}

// pass lets some cycles go by, at the end of which Q is as given.
func (s *serialLine) pass(cycles uint16, q bool, t *machines.Teletype) {
	if s.KeyBits != 0 {
		elapsed := uint32(s.KeyTime) + uint32(cycles)
		s.KeyBits >>= elapsed / uint32(s.BitTime)
		s.KeyTime = uint16(elapsed % uint32(s.BitTime))
	}
	mark := q == (s.Invert&invertOutput != 0)
	switch {
	case s.PrintLeft == 0 && s.Marking && !mark: // a start bit: sample in the middle of each bit after it
		s.PrintLeft, s.PrintWait = 8, uint32(s.BitTime)*3/2
	case s.PrintLeft == 0:
	case s.PrintWait > uint32(cycles):
		s.PrintWait -= uint32(cycles)
	default:
		s.PrintWait += uint32(max(s.BitTime, cycles) - cycles)
		s.sample(mark, t)
	}
	s.Marking = mark
}

func (s *serialLine) sample(mark bool, t *machines.Teletype) {
	if s.PrintBits >>= 1; mark {
		s.PrintBits |= 0x80
	}
	if s.PrintLeft--; s.PrintLeft == 0 {
		t.Print(s.PrintBits)
	}
}

// runSome runs the processor. With a serial line it executes just one instruction, and moves the line on.
func (c *CPU) runSome(budget int) (done int, why pause) {
	if c.serial.BitTime == 0 {
		return c.run(&c.board, budget)
	}
	before := c.cycles
	done, why = c.run(&c.board, 1)
	c.serial.pass(uint16(c.cycles-before), c.Q, &c.devices.Teletype)
	return done, why
}
