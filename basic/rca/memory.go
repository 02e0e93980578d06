package rca

import (
	"bytes"
	"encoding/binary"
	"unicode"
	"unicode/utf8"

	"ninetty/basic/internal/program"
	"ninetty/basic/internal/vm"
	"ninetty/basic/rca/internal/syntax"
)

// The interpreter's memory map (manual, Appendix D). Words have their high byte first.
//
// The variables, the column, the current line, the open GOSUBs and the program really live in the machine and the
// engine. expose copies them here before a program can look, and absorb takes back what it has changed.
const (
	eraseKeyAt     = 0x13
	cancelKeyAt    = 0x14
	columnAt       = 0x1B
	programStartAt = 0x20
	memoryTopAt    = 0x22
	programEndAt   = 0x24
	stackTopAt     = 0x26
	lineNumberAt   = 0x28
	bufferAt       = 0x30
	seedAt         = 0x80
	variablesAt    = 0x82
	defaultKeysAt  = 0x10F
	defaultStartAt = 0x11C

	memoryTop  = 0x7FFF
	spareStack = 32 // kept free above the program
)

func (in *interpreter) loadWord(address uint16) uint16 {
	return uint16(in.cpu.Load(address))<<8 | uint16(in.cpu.Load(address+1))
}

func (in *interpreter) storeWord(address, value uint16) {
	in.cpu.Store(address, byte(value>>8))
	in.cpu.Store(address+1, byte(value))
}

// coldStart sets page zero from the constants in page one.
func (in *interpreter) coldStart() {
	in.storeWord(eraseKeyAt, in.loadWord(defaultKeysAt))
	in.storeWord(programStartAt, in.loadWord(defaultStartAt))
	in.storeWord(memoryTopAt, memoryTop)
}

// fillBuffer makes text the input line. Memory gets as much of it as fits.
func (in *interpreter) fillBuffer(text string) {
	in.Buffer, in.Cursor = text, 0
	text = text[:min(len(text), seedAt-bufferAt-1)] + "\r"
	for i := range len(text) {
		in.cpu.Store(bufferAt+uint16(i), text[i])
	}
}

// programRoom is how many bytes of memory the program's image may take.
func (in *interpreter) programRoom() int {
	return int(in.loadWord(memoryTopAt)) - int(in.loadWord(programStartAt)) - spareStack
}

// hasRoom reports whether the original could have stored a line.
func (in *interpreter) hasRoom(number int, text string) bool {
	size := len(text) + 3 + 2
	for _, line := range in.Program.Lines() {
		if line.Number != number {
			size += len(line.Text) + 3
		}
	}
	in.Machine.SpendUnpaced(in.Program.Len())
	return size <= in.programRoom()
}

// programImage is the program as the original keeps it: each line's number, text and RETURN, and then a zero word.
// It is nil for a program that does not fit, as in the friendly manner one may not.
func (in *interpreter) programImage() []byte {
	var image []byte
	for _, line := range in.Program.Lines() {
		image = append(append(binary.BigEndian.AppendUint16(image, uint16(line.Number)), line.Text...), '\r')
		if len(image)+2 > in.programRoom() {
			return nil
		}
	}
	return append(image, 0, 0)
}

func (in *interpreter) exposeProgram() {
	if in.imaged == in.Program.Revision() {
		return
	}
	in.image, in.imaged = in.programImage(), in.Program.Revision()
	in.Machine.SpendUnpaced(len(in.image))
	start := in.loadWord(programStartAt)
	for i, b := range in.image {
		in.cpu.Store(start+uint16(i), b)
	}
	in.storeWord(programEndAt, start+uint16(max(len(in.image), 2))-1+spareStack)
}

// exposeCost is the budget spent on copying the variables one way.
const exposeCost = 40

func (in *interpreter) expose() {
	in.exposeProgram()
	for i := range in.variables {
		in.storeWord(variablesAt+2*uint16(i), uint16(in.get(i)))
	}
	in.cpu.Store(columnAt, byte(in.Paper.Column))
	if line := in.Machine.Here().Line; line != program.Direct {
		in.storeWord(lineNumberAt, uint16(line))
	}
	free, open := in.loadWord(memoryTopAt), in.Machine.Subroutines()
	for _, gosub := range open {
		if free < in.loadWord(programEndAt) {
			break
		}
		in.storeWord(free-1, uint16(gosub.Line))
		free -= 2
	}
	in.storeWord(stackTopAt, free)
	in.Machine.SpendUnpaced(exposeCost + 4*len(open))
}

func (in *interpreter) absorb() {
	for i, v := range in.variables {
		in.set(v, int16(in.loadWord(variablesAt+2*uint16(i))))
	}
	if column := in.cpu.Load(columnAt); column != byte(in.Paper.Column) {
		in.Paper.Column = int(column)
	}
	in.Machine.SpendUnpaced(exposeCost)
}

// absorbProgram makes a change to the program's image a change to the program, so long as the image is still one.
func (in *interpreter) absorbProgram() {
	memory := in.cpu.Memory()[in.loadWord(programStartAt):]
	in.Machine.SpendUnpaced(len(in.image) / 64)
	if bytes.HasPrefix(memory, in.image) {
		return
	}
	in.Machine.SpendUnpaced(len(in.image))
	if lines, ok := readImage(memory); ok && len(lines) == in.Program.Len() && in.Program.Replace(lines) == nil {
		in.exposeProgram()
	}
}

func readImage(memory []byte) (lines []program.Line, ok bool) {
	for last := 0; len(memory) >= 2; {
		number := int(binary.BigEndian.Uint16(memory))
		if number == 0 {
			return lines, true
		}
		text, rest, ended := bytes.Cut(memory[2:], []byte{'\r'})
		plain := utf8.Valid(text) && !bytes.ContainsFunc(text, unicode.IsControl)
		if !ended || !plain || len(text) == 0 || len(text) > maxFileLine || number <= last || number > syntax.MaxLineNumber {
			break
		}
		lines, memory, last = append(lines, program.Line{Number: number, Text: string(text)}), rest, number
	}
	return nil, false
}

// mirrored reports whether an address is in page zero or in the page where the GOSUB stack begins.
func (in *interpreter) mirrored(address uint16) bool {
	page := byte(address >> 8)
	return page == 0 || page == in.cpu.Load(memoryTopAt)
}

func (in *interpreter) peek(x float64) (float64, error) {
	address := word(x)
	if in.exposeProgram(); in.mirrored(address) {
		in.expose()
	}
	return float64(in.cpu.Load(address)), nil
}

func (in *interpreter) poke(args vm.Args) error {
	address, value := word(args.Number(0)), byte(word(args.Number(1)))
	if in.exposeProgram(); in.mirrored(address) {
		in.expose()
		defer in.absorb()
	}
	in.cpu.Store(address, value)
	if int(address-in.loadWord(programStartAt)) < len(in.image) {
		in.absorbProgram()
	}
	return nil
}
