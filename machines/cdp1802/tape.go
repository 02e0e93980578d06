package cdp1802

import (
	"bytes"
	_ "embed"
	"encoding/hex"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"sync"

	"ninetty/machines"
	"ninetty/machines/internal/intelhex"
)

// Where the monitor is.
const (
	monitorBase = 0x8000
	monitorEnd  = 0x8800
)

//go:embed monitor.asm
var monitorSource []byte

var monitor = sync.OnceValue(func() *machines.Assembly { return assemble(monitorSource) })

// load reads Intel HEX, monitor text or a flat image. Unless the tape says otherwise it starts at its lowest address.
func load(tape []byte, at int) (image *machines.Image, err error) {
	switch text, isText := monitorText(tape); {
	case isText:
		image, err = readMonitorText(text)
	case intelhex.Recognise(tape):
		image, err = intelhex.Read(tape)
	default:
		image, err = intelhex.Flat(tape, at)
	}
	if err != nil {
		return nil, err
	}
	if len(image.Segments) == 0 {
		return nil, errors.New("the tape holds no bytes to load")
	}
	if image.Start == machines.NoAddress {
		image.Start = MemorySize
		for _, segment := range image.Segments {
			image.Start = min(image.Start, segment.Addr)
		}
	}
	connectTinyBASIC(image)
	return image, nil
}

// connectTinyBASIC points the three console vectors of Pittman's Tiny BASIC at the monitor. The interpreter is known
// by those long branches, at 6, 9 and C from the start of a page, and by its POKE routine at 18.
func connectTinyBASIC(image *machines.Image) {
	memory := new([MemorySize]byte)
	for _, segment := range image.Segments {
		for i, word := range segment.Words {
			memory[uint16(segment.Addr+i)] = byte(word)
		}
	}
	const longBranch = 0xC0
	for base := 0; base < MemorySize; base += 0x100 {
		page := memory[base:]
		if page[6] != longBranch || page[9] != longBranch || page[0xC] != longBranch || page[0x18] != 0x58 || page[0x19] != 0xD5 {
			continue
		}
		for i, routine := range []string{"TBKEY", "TBPUT", "TBBRK"} {
			address := monitor().Symbols[routine]
			overwrite(image, base+7+3*i, byte(address>>8))
			overwrite(image, base+8+3*i, byte(address))
		}
		image.Format += ", Tiny BASIC"
		return
	}
}

func overwrite(image *machines.Image, address int, value byte) {
	for _, segment := range image.Segments {
		if i := address - segment.Addr; 0 <= i && i < len(segment.Words) {
			segment.Words[i] = uint16(value)
		}
	}
}

// monitorText gives a tape without parity, leader and rubouts, if it is text that begins with a !M command.
func monitorText(tape []byte) (text string, ok bool) {
	plain := make([]byte, 0, len(tape))
	for _, frame := range bytes.TrimPrefix(tape, []byte("\uFEFF")) {
		switch frame &= 0x7F; {
		case frame == 0 || frame == 0x7F || frame == 0x11 || frame == 0x13 || frame == 0x1A:
		case frame < ' ' && frame != '\r' && frame != '\n' && frame != '\t':
			return "", false
		default:
			plain = append(plain, frame)
		}
	}
	text = strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(strings.ToUpper(string(plain)))
	return text, strings.HasPrefix(strings.TrimLeft(text, " \t\n*"), "!M")
}

// readMonitorText reads what would be typed to RCA's monitor. !M takes an address and then pairs of hex digits.
// A line that ends in a semicolon is followed by a new address, and one that ends in a comma by more pairs.
// $P gives the start.
func readMonitorText(text string) (*machines.Image, error) {
	r := monitorReader{image: &machines.Image{Format: "monitor text", Start: machines.NoAddress}}
	for i, line := range strings.Split(text, "\n") {
		if err := r.line(strings.Trim(line, " \t*")); err != nil {
			return nil, machines.LineError{Line: i + 1, Message: err.Error()}
		}
	}
	return r.image, nil
}

type monitorReader struct {
	image     *machines.Image
	address   int
	continued bool // the last line ended in a comma
}

func (r *monitorReader) line(line string) (err error) {
	if start, ok := strings.CutPrefix(line, "$P"); ok {
		r.image.Start, err = parseAddress("0" + strings.TrimSpace(start))
		return err
	}
	line, command := strings.CutPrefix(line, "!M")
	r.continued = r.continued && !command
	if end := strings.IndexAny(line, ";,"); end >= 0 {
		defer func(mark byte) { r.continued = mark == ',' }(line[end])
		line = line[:end]
	}
	fields := strings.Fields(line)
	if len(fields) == 0 {
		return nil
	}
	if !r.continued {
		if r.address, err = parseAddress(fields[0]); err != nil {
			return err
		}
		fields = fields[1:]
	}
	r.continued = false
	data, err := hex.DecodeString(strings.Join(fields, ""))
	switch {
	case err != nil:
		return errors.New("the data is not pairs of hex digits")
	case r.address+len(data) > MemorySize:
		return errors.New("the data runs past the end of memory")
	}
	r.image.PutBytes(r.address, data)
	r.address += len(data)
	return nil
}

func parseAddress(text string) (int, error) {
	address, err := strconv.ParseUint(text, 16, 16)
	if err != nil {
		return 0, fmt.Errorf("%.12q is not an address", text)
	}
	return int(address), nil
}
