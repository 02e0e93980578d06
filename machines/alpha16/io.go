package alpha16

import "ninetty/machines"

// Device addresses.
const (
	processorDevice = 0
	fastTapeDevice  = 6
	teletypeDevice  = 7
)

const teletypeInterrupt = 0x02 // the location whose instruction a key executes

// The teletype's functions for SEL and SEN, from the manual's listing of IOC. Those from 5 on are unverified.
const (
	selectEcho       = 0
	selectKeyboard   = 1
	selectStep       = 2
	selectContinuous = 3
	selectInitialise = 4
	selectUnmask     = 5
	selectMask       = 7

	senseBufferReady = 1
	sensePrinted     = 3
)

// Bits of the input and output instructions.
const (
	waits      = 1 << 8 // in SEN and SSN: skip if the condition is true
	usesX      = 1 << 9
	masked     = 1 << 10 // input is ANDed with the register
	notZero    = 1 << 10 // output is a register
	lowByte    = 1 << 13 // input replaces only the low byte
	dataSwitch = 0xF
)

type teletypeInterface struct {
	echo     bool
	reading  bool // the reader is selected, so frames come in as punched
	sent     bool // the last character has gone, and no input has been asked for since
	unmasked bool // a key interrupts
	served   bool // the key in the buffer has had its interrupt
}

// transfer carries out an instruction that concerns devices or interrupts. Unless it answers Spent, it did nothing.
func (c *CPU) transfer(word uint16) machines.Stop {
	device, function := word>>3&0x1F, word&7
	switch c.actions[word] {
	case enableInterrupts:
		c.enabling, c.interrupts = !c.interrupts, true
	case disableInterrupts:
		c.interrupts = false
	case inhibitStatus:
		c.inhibit = function
	case selectFunction:
		if device == teletypeDevice {
			c.teletype.selectFunction(function)
		}
	case sense:
		c.skipIf(c.sense(device, function) == (word&waits != 0))
	case input:
		return c.input(word, device, function)
	case output:
		c.output(word, device, function)
	}
	return machines.Spent
}

func (t *teletypeInterface) selectFunction(function uint16) {
	switch function {
	case selectEcho:
		t.echo = true
	case selectKeyboard, selectStep, selectContinuous:
		t.reading, t.sent = function != selectKeyboard, false
	case selectInitialise:
		t.echo, t.reading, t.sent = false, false, false
	case selectUnmask, selectMask:
		t.unmasked = function == selectUnmask
	}
}

func (c *CPU) sense(device, function uint16) bool {
	switch {
	case device == teletypeDevice && function == senseBufferReady:
		return c.teletype.sent || c.devices.Teletype.KeyReady()
	case device == teletypeDevice:
		return function == sensePrinted
	}
	// The fast punch is always ready, and a read from the fast reader waits for its frame.
	return device == fastTapeDevice
}

func (c *CPU) input(word, device, function uint16) machines.Stop {
	data, stop := c.read(device, function, word&waits != 0)
	if stop != machines.Spent {
		return stop
	}
	register := &c.A
	if word&usesX != 0 {
		register = &c.X
	}
	if word&masked != 0 {
		data &= *register
	}
	if word&lowByte != 0 {
		data = *register&0xFF00 | data&0xFF
	}
	*register = data
	return machines.Spent
}

// read takes a device's data. A device that is not there gives 0.
func (c *CPU) read(device, function uint16, wait bool) (uint16, machines.Stop) {
	switch {
	case device == teletypeDevice:
		return c.readTeletype(wait)
	case device == fastTapeDevice:
		frame, ok := c.devices.Reader.Next()
		if !ok && wait {
			return 0, machines.NoTape
		}
		return uint16(frame), machines.Spent
	case device == processorDevice && function == 0:
		return uint16(bit(c.Overflow) | bit(c.ByteMode)<<1), machines.Spent
	case device == processorDevice && function == 1:
		return uint16(c.devices.Switches & dataSwitch), machines.Spent
	}
	return 0, machines.Spent
}

func (c *CPU) readTeletype(wait bool) (uint16, machines.Stop) {
	teletype := &c.devices.Teletype
	fresh := teletype.KeyReady()
	if wait && !fresh {
		return 0, machines.Waiting
	}
	c.teletype.sent, c.teletype.served = false, false
	key := teletype.TakeKey()
	if !c.teletype.reading {
		key = machines.Model33(key)
	}
	if fresh && c.teletype.echo {
		teletype.Print(key)
	}
	return uint16(key), machines.Spent
}

func (c *CPU) output(word, device, function uint16) {
	var data uint16
	switch word & (notZero | usesX) {
	case notZero:
		data = c.A
	case notZero | usesX:
		data = c.X
	}
	switch {
	case device == teletypeDevice:
		c.devices.Teletype.Print(byte(data))
		c.teletype.sent = true
	case device == fastTapeDevice:
		c.devices.Punch.Put(byte(data))
	case device == processorDevice && function == 0:
		c.Overflow, c.ByteMode = data&1 != 0, data&2 != 0
	}
}

func bit(b bool) int {
	if b {
		return 1
	}
	return 0
}

// ReadsTeletype reports whether a word, as an instruction, would test or read the teletype.
func ReadsTeletype(word uint16) bool {
	act := actionOfWord()[word]
	return (act == sense || act == input) && word>>3&0x1F == teletypeDevice
}
