package alpha16

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"slices"
)

// An object tape is tapeMark, a version byte and records, with any blank frames before and after. A record is its
// kind, the length of its body, the body, and the CRC-32 of those three. Numbers have their high byte first.
const (
	tapeMark    = "\x81A16"
	tapeVersion = 1
)

// The kinds of record. A place is two words: origin and offset.
const (
	externalRecord = 'X' // a name; the first such record is origin 2, the next 3, and so on
	entryRecord    = 'N' // a place, a name
	plainRecord    = 'D' // a place, then the words from there on
	fixedRecord    = 'F' // a place, a word, a fix as a word, the target's place
	endRecord      = 'E' // the starting place, or nothing
)

const (
	wordsPerRecord = 64
	maxNameLength  = 32
	maxObjectWords = 2 * MemorySize // ORG may go back over an address
	maxNames       = 4096
)

// isObjectTape reports whether a tape begins as an object tape does.
func isObjectTape(tape []byte) bool {
	return bytes.HasPrefix(bytes.TrimLeft(tape, "\x00"), []byte(tapeMark))
}

// tape punches the object.
func (o *Object) tape() []byte {
	tape := append([]byte(tapeMark), tapeVersion)
	for _, name := range o.externals {
		tape = appendRecord(tape, externalRecord, nil, name)
	}
	for _, e := range o.entries {
		tape = appendRecord(tape, entryRecord, e.at.words(), e.name)
	}
	for rest := o.words; len(rest) > 0; {
		first := rest[0]
		body := append(first.at.words(), first.value)
		rest = rest[1:]
		if first.fix != 0 {
			tape = appendRecord(tape, fixedRecord, slices.Concat(body, []uint16{uint16(first.fix)}, first.target.words()), "")
			continue
		}
		for n := uint16(1); n < wordsPerRecord && len(rest) > 0 && rest[0].fix == 0 && rest[0].at == first.at.plus(n); n++ {
			body, rest = append(body, rest[0].value), rest[1:]
		}
		tape = appendRecord(tape, plainRecord, body, "")
	}
	if o.start == nil {
		return appendRecord(tape, endRecord, nil, "")
	}
	return appendRecord(tape, endRecord, o.start.words(), "")
}

func (p place) words() []uint16 { return []uint16{uint16(p.origin), p.offset} }

func (p place) plus(n uint16) place { return place{p.origin, p.offset + n} }

func appendRecord(tape []byte, kind byte, words []uint16, name string) []byte {
	start := len(tape)
	tape = append(tape, kind, byte(2*len(words)+len(name)))
	for _, w := range words {
		tape = binary.BigEndian.AppendUint16(tape, w)
	}
	tape = append(tape, name...)
	return binary.BigEndian.AppendUint32(tape, crc32.ChecksumIEEE(tape[start:]))
}

// ReadObject reads an object tape. An error gives the place of the damage.
func ReadObject(tape []byte) (*Object, error) {
	rest, marked := bytes.CutPrefix(bytes.TrimLeft(tape, "\x00"), []byte(tapeMark))
	if !marked || len(rest) == 0 {
		return nil, errors.New("not an ALPHA-16 object tape")
	}
	if rest[0] != tapeVersion {
		return nil, fmt.Errorf("the object tape has format %d, and this release reads format %d", rest[0], tapeVersion)
	}
	rest = rest[1:]
	o := &Object{}
	for record := 1; ; record++ {
		kind, body, after, err := cutRecord(rest)
		if err == nil {
			err = o.take(kind, body)
		}
		if err == nil && kind == endRecord && len(bytes.Trim(after, "\x00")) > 0 {
			err = errors.New("the tape goes on after its end")
		}
		if err != nil {
			return nil, fmt.Errorf("record %d at byte %d: %w", record, len(tape)-len(rest), err)
		}
		if kind == endRecord {
			return o, nil
		}
		rest = after
	}
}

func cutRecord(tape []byte) (kind byte, body, rest []byte, err error) {
	if len(tape) < 2 || len(tape) < 2+int(tape[1])+crc32.Size {
		return 0, nil, nil, errors.New("the tape ends too soon")
	}
	end := 2 + int(tape[1])
	if binary.BigEndian.Uint32(tape[end:]) != crc32.ChecksumIEEE(tape[:end]) {
		return 0, nil, nil, errors.New("bad checksum")
	}
	return tape[0], tape[2:end], tape[end+crc32.Size:], nil
}

var errMalformed = errors.New("the record is malformed")

// take adds a record to the object, and checks all that the loader relies on.
func (o *Object) take(kind byte, body []byte) error {
	word := func(i int) uint16 { return binary.BigEndian.Uint16(body[2*i:]) }
	switch {
	case len(o.words) > maxObjectWords || len(o.entries)+len(o.externals) > maxNames:
		return errors.New("the object is larger than memory")
	case kind == externalRecord && isSymbol(string(body)):
		o.externals = append(o.externals, string(body))
		return nil
	case kind == endRecord && len(body) == 0:
		return nil
	case len(body) < 4 || origin(word(0)) >= firstExternal:
		return errMalformed
	}
	at := place{origin(word(0)), word(1)}
	switch {
	case kind == entryRecord && isSymbol(string(body[4:])):
		o.entries = append(o.entries, entry{string(body[4:]), at})
	case kind == plainRecord && len(body)%2 == 0:
		for i := 2; i < len(body)/2; i++ {
			o.words = append(o.words, objectWord{at: at.plus(uint16(i - 2)), value: word(i)})
		}
	case kind == fixedRecord && len(body) == 12 && word(3) <= uint16(allFixes) &&
		int(word(4)) < int(firstExternal)+len(o.externals):
		o.words = append(o.words, objectWord{at, word(2), fix(word(3)), place{origin(word(4)), word(5)}})
	case kind == endRecord && len(body) == 4:
		o.start = &at
	default:
		return errMalformed
	}
	return nil
}
