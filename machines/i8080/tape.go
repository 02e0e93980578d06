package i8080

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"ninetty/machines"
	"ninetty/machines/internal/intelhex"
)

func load(tape []byte, at int) (image *machines.Image, err error) {
	if first, ok := findRecords(tape); ok {
		image, err = readRecords(tape, first)
	} else if intelhex.Recognise(tape) {
		image, err = intelhex.Read(tape)
	} else {
		image, err = intelhex.Flat(tape, at)
	}
	if err != nil {
		return nil, err
	}
	if image.Start == machines.NoAddress {
		image.Start = image.Segments[0].Addr
		if image.Touches(0, 0) {
			image.Start = 0
		}
	}
	if isCPMProgram(image) {
		addCPM(image)
	}
	if asksMemorySize(image) {
		image.Presets = map[int]int{Top: memorySize - 2}
	}
	return image, nil
}

// asksMemorySize recognises Altair BASIC by its first question. It finds the top of memory by writing upward until a
// byte does not read back, and in a full 64K it would wrap round and write over itself. So it gets one byte less.
func asksMemorySize(image *machines.Image) bool {
	var memory Memory
	for _, s := range image.Segments {
		for i, b := range s.Words {
			memory[uint16(s.Addr+i)] = byte(b) & 0x7F
		}
	}
	return image.Touches(0, 0) && bytes.Contains(bytes.ToUpper(memory[:]), []byte("MEMORY SIZE"))
}

// A MITS tape is a leader of one repeated byte, as many bytes of checksum loader as that byte says, and records.
// We read the records ourselves and pass over the loader.
const (
	dataRecord = 0x3C // count (0 is 256), address, data, sum of address and data
	endRecord  = 0x78 // start address
	sureLeader = 8    // frames; no program begins so
)

// mitsLeaders are the leader bytes of BASIC 3.1, 3.2 and 4.0.
var mitsLeaders = []byte{0x7D, 0xAE, 0xC2}

// findRecords gives the offset at which the records begin, if this is a MITS tape.
func findRecords(tape []byte) (first int, ok bool) {
	start := skip(tape, 0, 0)
	if start == len(tape) {
		return 0, false
	}
	if isSoundRecord(tape, start) {
		return start, true
	}
	leader := tape[start]
	first = pastLoader(tape, start)
	sure := skip(tape, start, leader)-start >= sureLeader
	if sure && (slices.Contains(mitsLeaders, leader) || leader != 0xFF && hasAt(tape, first, dataRecord)) || isSoundRecord(tape, first) {
		return first, true
	}
	for _, leader := range mitsLeaders { // a title may be punched ahead of the leader
		if start := bytes.Index(tape, bytes.Repeat([]byte{leader}, sureLeader)); start >= 0 && hasRecords(tape, pastLoader(tape, start)) {
			return pastLoader(tape, start), true
		}
	}
	return 0, false
}

// hasRecords looks for a sound record soon after the offset: junk, or one that is damaged, may come first.
func hasRecords(tape []byte, from int) bool {
	const soon = 1024
	for at := from; at < min(from+soon, len(tape)); at++ {
		if isSoundRecord(tape, at) {
			return true
		}
	}
	return false
}

// pastLoader gives the offset after the leader that begins at start, its loader, and any blank tape.
func pastLoader(tape []byte, start int) int {
	return skip(tape, min(skip(tape, start, tape[start])+int(tape[start]), len(tape)), 0)
}

func skip(tape []byte, at int, frame byte) int {
	for hasAt(tape, at, frame) {
		at++
	}
	return at
}

func hasAt(tape []byte, at int, frame byte) bool { return at < len(tape) && tape[at] == frame }

// isSoundRecord reports whether a data record with a good sum lies at the offset, with another record after it.
func isSoundRecord(tape []byte, at int) bool {
	if !hasAt(tape, at, dataRecord) {
		return false
	}
	next, err := readDataRecord(&machines.Image{}, tape, at)
	next = skip(tape, next, 0)
	return err == nil && (hasAt(tape, next, dataRecord) || hasAt(tape, next, endRecord))
}

func readRecords(tape []byte, at int) (image *machines.Image, err error) {
	image = &machines.Image{Format: "Altair checksum-loader tape"}
	for at < len(tape) {
		switch {
		case tape[at] == dataRecord:
			if at, err = readDataRecord(image, tape, at); err != nil {
				return nil, err
			}
		case tape[at] == endRecord && at+2 < len(tape) && len(image.Segments) > 0:
			image.Start = int(tape[at+1]) | int(tape[at+2])<<8
			return image, nil
		default:
			at++
		}
	}
	return nil, errors.New("the checksum-loader tape is cut off before its end record")
}

func readDataRecord(image *machines.Image, tape []byte, at int) (next int, err error) {
	const header = 4
	record := tape[at:]
	if len(record) < header || len(record) <= header+int(record[1]-1)+1 {
		return 0, fmt.Errorf("the tape is cut off in the record at byte %d", at)
	}
	size := header + int(record[1]-1) + 1
	addr := int(record[2]) | int(record[3])<<8
	var sum byte
	for _, b := range record[2:size] {
		sum += b
	}
	if sum != record[size] {
		return 0, fmt.Errorf("bad checksum in the record for address %04X, at byte %d of the tape: it has %02X, its bytes need %02X",
			addr, at, record[size], sum)
	}
	image.PutBytes(addr, record[header:size])
	return at + size + 1, nil
}
