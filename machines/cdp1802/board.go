package cdp1802

import "ninetty/machines"

// OUT 1 selects the group of devices that the other ports reach.
const (
	consoleGroup = 0x01
	fileGroup    = 0x80 // our own; no RCA board answers to it
)

// Bits of the UART's status and control registers, and of the flag lines.
const (
	keyWaiting      = 0x01
	printerReady    = 0xC0
	keyInterrupts   = 0x20
	transmitRequest = 0x80 // a control byte with this bit leaves the other bits alone
	receiveLine     = 0x08 // EF4
	breakKey        = 0x03
)

// The commands of the file service, given by OUT 3 in its group.
const (
	CommandCreate      = 1 + iota // DOUT with a name
	CommandOpen                   // DIN with a name
	commandCreateAsked            // WFLN, whose complaints say more
	commandOpenAsked              // RFLN
	commandEndRecord              // WEOF
	commandClose                  // CLOSE
	commandReadLine               // make the next line ready for INP 4
)

// The longest name and line that pass through the file service's ports.
const (
	maxPortName = 80
	maxPortLine = 79 // with its RETURN it fills Basic 1's line buffer
)

// latches is the board's state of fixed size.
type latches struct {
	Group, Control byte
	Flags          byte // EF1 to EF4, from bit 0
	Display        byte
	UsesUART       bool
	Idle           bool
	Request        bool // the panel asks for an interrupt
	Refused        bool // by the file service, of the last thing asked
}

// A board is everything on the processor's bus.
type board struct {
	latches
	Disk       Disk
	serial     serialLine
	usedFiles  bool // the latest instruction opened or closed one
	devices    *machines.Devices
	name, line []byte // on their way to and from the file service
}

func (b *board) interruptWanted() bool {
	return b.Control&keyInterrupts != 0 && b.devices.Teletype.KeyInterrupts() || b.Request
}

// flag reads EF1 to EF4. EF4 is the console's receive line, and drops once for each BREAK. For a program that has
// not touched the UART it drops for any key, which so serves as the Elf's INPUT button.
func (b *board) flag(line byte) bool {
	bit, t := byte(1)<<(line-1), &b.devices.Teletype
	if bit == receiveLine && b.serial.BitTime != 0 {
		return b.serial.input(t)
	}
	if bit == receiveLine && t.KeyReady() && (t.Buffer() == breakKey || !b.UsesUART) {
		t.TakeKey()
		return b.Flags&bit == 0
	}
	return b.Flags&bit != 0
}

func (b *board) input(port byte) byte {
	if b.Group == fileGroup {
		return b.fileInput(port)
	}
	t := &b.devices.Teletype
	switch {
	case port == 4:
		return byte(b.devices.Switches)
	case b.Group != consoleGroup:
	case port == 2:
		return t.TakeKey()
	case port == 3:
		b.UsesUART = true
		if t.KeyReady() {
			return printerReady | keyWaiting
		}
		return printerReady
	}
	return 0
}

func (b *board) output(port, value byte) {
	switch {
	case port == 1:
		b.Group, b.UsesUART = value, true
	case b.Group == fileGroup:
		b.fileOutput(port, value)
	case port == 4:
		b.Display = value
	case b.Group != consoleGroup:
	case port == 2:
		b.devices.Teletype.Print(value)
	case port == 3 && value&transmitRequest == 0:
		b.Control, b.UsesUART = value, true
	}
}

func (b *board) fileInput(port byte) byte {
	switch {
	case port == 3 && b.Refused:
		return 1
	case port == 4 && len(b.line) == 0:
		return '\r'
	case port == 4:
		char := b.line[0]
		b.line = b.line[1:]
		return char
	}
	return 0
}

func (b *board) fileOutput(port, value byte) {
	switch port {
	case 2:
		if len(b.name) < maxPortName {
			b.name = append(b.name, value)
		}
	case 3:
		b.complain(b.command(value))
		b.name, b.usedFiles = b.name[:0], value != commandEndRecord && value != commandReadLine
	case 4:
		if b.Disk.WritesToTerminal() {
			b.printWhole(value)
		} else {
			b.complain(b.Disk.Write([]byte{value}))
		}
	case 5:
		b.printWhole(value)
	}
}

func (b *board) command(command byte) error {
	switch name := string(b.name); command {
	case CommandCreate:
		return InStatement(b.Disk.Create(name), "WRITE")
	case CommandOpen:
		return InStatement(b.Disk.Open(name), "READ")
	case commandCreateAsked:
		return b.Disk.Create(name)
	case commandOpenAsked:
		return b.Disk.Open(name)
	case commandEndRecord:
		return b.Disk.EndRecord()
	case commandClose:
		return b.Disk.Close()
	case commandReadLine:
		line, err := b.Disk.ReadLine(maxPortLine)
		b.line = []byte(line)
		return err
	}
	return nil
}

// complain records the outcome of a request to the file service, which types its own messages as MicroDOS did.
func (b *board) complain(err error) {
	if b.Refused = err != nil; b.Refused {
		b.printWhole([]byte(err.Error() + "\r\n")...)
	}
}

// printWhole prints all eight bits, as text outside ASCII needs.
func (b *board) printWhole(text ...byte) {
	if t := &b.devices.Teletype; t.Console != nil {
		t.Flush()
		t.Console.Print(text)
	}
}
