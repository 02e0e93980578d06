// Package intelhex reads and writes Intel HEX for machines with 64K bytes, and reads their flat images.
package intelhex

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"

	"ninetty/machines"
)

const memorySize = 1 << 16

// Record types.
const (
	data = iota
	end
	segmentBase
	segmentStart
	linearBase
	linearStart
)

const header = 4 // bytes of a record before its data: count, address, type

// titleControls may come before the first record: leader, layout, and the codes that start a reader or a punch.
const titleControls = "\x00\t\n\f\r\x11\x12\x13\x14"

const endOfFile = 0x1A // Ctrl-Z, after which CP/M leaves whatever was in the sector

// Recognise reports whether a tape is meant as Intel HEX: a record's start, with only text or leader before it.
func Recognise(tape []byte) bool {
	text := stripParity(tape)
	for i, c := range text {
		if c == ':' && len(hexDigits(text[i+1:])) >= 2*header {
			return true
		}
		if tape[i] < ' ' && bytes.IndexByte([]byte(titleControls), c) < 0 {
			break
		}
	}
	return false
}

func stripParity(tape []byte) []byte {
	text := make([]byte, len(tape))
	for i, c := range tape {
		text[i] = c & 0x7F
	}
	return text
}

func hexDigits(text []byte) []byte {
	return text[:len(text)-len(bytes.TrimLeft(text, "0123456789ABCDEFabcdef"))]
}

// Read reads a tape up to its end record. The image's Start is NoAddress unless the tape gives one.
func Read(tape []byte) (*machines.Image, error) {
	image := &machines.Image{Format: "Intel HEX", Start: machines.NoAddress}
	text := bytes.ReplaceAll(stripParity(tape), []byte("\r\n"), []byte("\n"))
	line, begun := 1, false
	for i, c := range text {
		if c == '\n' || c == '\r' {
			line++
		}
		if c == endOfFile && begun && (text[i-1] == '\n' || text[i-1] == '\r') {
			break
		}
		if c != ':' {
			continue
		}
		digits := hexDigits(text[i+1:])
		if !begun && len(digits) < 2*header {
			continue // a colon in a title
		}
		begun = true
		last, err := readRecord(image, digits)
		if err != nil {
			return nil, machines.LineError{Line: line, Message: err.Error()}
		}
		if last && len(image.Segments) > 0 { // some assemblers begin with an empty record
			break
		}
	}
	if len(image.Segments) == 0 {
		return nil, errors.New("the Intel HEX tape holds no data")
	}
	return image, nil
}

func readRecord(image *machines.Image, digits []byte) (last bool, err error) {
	record, _ := hex.AppendDecode(nil, digits[:len(digits)&^1]) // they are all hex digits
	if len(record) > 0 && len(record) <= header && !slices.ContainsFunc(record[:min(len(record), header-1)], nonzero) {
		return true, nil // old tapes end with no checksum
	}
	if len(record) == 0 || len(record) <= header+int(record[0]) {
		return false, errors.New("the record is cut short, or holds a character that is not a hex digit")
	}
	size := header + int(record[0])
	addr, body := int(record[1])<<8|int(record[2]), record[header:size]
	if want := checksum(record[:size]); record[size] != want {
		return false, fmt.Errorf("bad checksum in the record for address %04X: the tape has %02X, its bytes need %02X",
			addr, record[size], want)
	}
	switch kind := record[3]; {
	case kind == end || kind == data && len(body) == 0:
		if addr != 0 {
			image.Start = addr
		}
		return true, nil
	case kind == data && addr+len(body) <= memorySize:
		image.PutBytes(addr, body)
	case (kind == segmentStart || kind == linearStart) && len(body) == 4 && body[0]|body[1] == 0:
		image.Start = int(body[2])<<8 | int(body[3])
	case kind > linearStart:
		return false, fmt.Errorf("record type %02X is unknown", kind)
	case kind != segmentBase && kind != linearBase || slices.ContainsFunc(body, nonzero):
		return false, errors.New("the record reaches past address FFFF")
	}
	return false, nil
}

func nonzero(b byte) bool { return b != 0 }

func checksum(record []byte) (sum byte) {
	for _, b := range record {
		sum -= b
	}
	return sum
}

// Write punches an image of bytes.
func Write(image *machines.Image) []byte {
	var tape []byte
	punch := func(kind byte, addr int, words []uint16) {
		record := []byte{byte(len(words)), byte(addr >> 8), byte(addr), kind}
		for _, word := range words {
			record = append(record, byte(word))
		}
		tape = fmt.Appendf(tape, ":%X%02X\r\n", record, checksum(record))
	}
	for _, s := range image.Segments {
		addr := s.Addr
		for words := range slices.Chunk(s.Words, 16) {
			punch(data, addr, words)
			addr += len(words)
		}
	}
	if image.Start == 0 && len(image.Segments) > 0 && image.Segments[0].Addr != 0 {
		punch(linearStart, 0, make([]uint16, 4)) // an end record cannot say 0
	}
	punch(end, max(image.Start, 0), nil)
	return tape
}

// Flat takes a tape as the bytes of memory from at, or from 0 if that is NoAddress, and starts at the first.
func Flat(tape []byte, at int) (*machines.Image, error) {
	at = max(at, 0)
	if len(tape) == 0 {
		return nil, errors.New("the tape is empty")
	}
	if at+len(tape) > memorySize {
		return nil, fmt.Errorf("a flat image of %d bytes at address %04X does not fit in 64K", len(tape), at)
	}
	image := &machines.Image{Format: "flat image", Start: at}
	image.PutBytes(at, tape)
	return image, nil
}
