package i8080

import "ninetty/machines"

// Each serial board has a status port, at an even address, and a data port after it. The teletype is wired to both
// of the boards that software may choose for its console, so it works however the sense switches stand.
const (
	consoleSIO  = iota // ports 00 and 01
	cassetteACR        // 06 and 07: the reader and the punch
	console2SIO        // 10 and 11
	tape2SIO           // 12 and 13: the reader and the punch again
	boardCount
)

const (
	senseSwitchPort = 0xFF
	floatingBus     = 0xFF
)

// An SIO's status. The two revisions of the board use different bits, so one byte serves both.
const (
	sioNoInput      = 0x01 // revision 1, whose bit 7 is low when it can print
	sioRev0CanPrint = 0x02
	sioRev0Input    = 0x20

	sioInputInterrupts  = 0x01 // in the control byte
	sioOutputInterrupts = 0x02
)

// The status and control bits of the 2SIO's 6850.
const (
	aciaInput     = 0x01
	aciaCanPrint  = 0x02
	aciaInterrupt = 0x80

	aciaReset            = 0x03 // in the control byte
	aciaOutputMode       = 0x60
	aciaOutputInterrupts = 0x20
	aciaInputInterrupts  = 0x80
)

func boardAt(port byte) (board int, fitted bool) {
	switch port &^ 1 {
	case 0x00:
		return consoleSIO, true
	case 0x06:
		return cassetteACR, true
	case 0x10:
		return console2SIO, true
	case 0x12:
		return tape2SIO, true
	}
	return 0, false
}

func isConsole(board int) bool { return board == consoleSIO || board == console2SIO }
func is2SIO(board int) bool    { return board >= console2SIO }

// In reads a port, as the instruction IN does.
func (c *CPU) In(port byte) byte {
	board, fitted := boardAt(port)
	switch {
	case port == senseSwitchPort:
		return senseSwitches(c.devices.Switches)
	case !fitted:
		return floatingBus
	case port&1 == 0:
		return c.status(board)
	case isConsole(board):
		c.devices.Teletype.KeyReady() // a program may poll the data itself
		return c.devices.Teletype.TakeKey()
	}
	frame, _ := c.devices.Reader.Next()
	return frame
}

// senseSwitches gives switches A15 to A8. No program can read the others, so a value that fits in a byte is taken as
// meant for these.
func senseSwitches(switches int) byte {
	if switches > 0xFF {
		return byte(switches >> 8)
	}
	return byte(switches)
}

func (c *CPU) status(board int) byte {
	var input bool
	if isConsole(board) {
		input = c.devices.Teletype.KeyReady()
	} else {
		input = c.devices.Reader.Ready()
	}
	if is2SIO(board) {
		onInput, onOutput := c.interruptsEnabled(board)
		return aciaCanPrint | bit(input)*aciaInput | bit(onOutput || onInput && input)*aciaInterrupt
	}
	return sioRev0CanPrint | bit(input)*sioRev0Input | bit(!input)*sioNoInput
}

// Out writes to a port, as the instruction OUT does.
func (c *CPU) Out(port, value byte) {
	board, fitted := boardAt(port)
	switch {
	case !fitted:
	case port&1 == 0 && is2SIO(board) && value&aciaReset == aciaReset:
		c.control[board] = 0
	case port&1 == 0:
		c.control[board] = value
	case isConsole(board):
		c.devices.Teletype.Print(value)
	default:
		c.devices.Punch.Put(value)
	}
}

func (c *CPU) interruptsEnabled(board int) (onInput, onOutput bool) {
	control := c.control[board]
	if is2SIO(board) {
		return control&aciaInputInterrupts != 0, control&aciaOutputMode == aciaOutputInterrupts
	}
	return control&sioInputInterrupts != 0, control&sioOutputInterrupts != 0
}

func (c *CPU) interruptRequested() bool {
	if c.control == [boardCount]byte{} {
		return false
	}
	for board := range boardCount {
		onInput, onOutput := c.interruptsEnabled(board)
		if onOutput || onInput && c.inputInterrupts(board) {
			return true
		}
	}
	return false
}

func (c *CPU) inputInterrupts(board int) bool {
	if isConsole(board) {
		return c.devices.Teletype.KeyInterrupts()
	}
	return c.devices.Reader.Ready()
}

// halt says what a HLT comes to: a wait, if some board can end it, or else a stop.
func (c *CPU) halt() machines.Stop {
	stop := machines.Halted
	for board := range boardCount {
		switch onInput, _ := c.interruptsEnabled(board); {
		case !c.inte || !onInput:
		case isConsole(board):
			stop = machines.Waiting
		case stop == machines.Halted:
			stop = machines.NoTape
		}
	}
	if c.inte && c.interruptRequested() {
		stop = machines.Spent
	}
	c.halted = stop != machines.Halted
	return stop
}
