package pdp8

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"ninetty/machines"
)

// The frames of a paper tape. A word takes two of six bits, the high half first.
const (
	frameOrigin = 0o100 // marks the first frame of an address
	frameLeader = 0o200
	frameField  = 0o300 // 3x0 selects memory field x
	frameRubout = 0o377 // two of them bracket a comment

	leaderLength = 16
)

// A frame is one row of holes, with its place on the tape and the field in force there.
type frame struct {
	holes, field byte
	place        int
}

// A section is the frames between one stretch of leader and the next.
type section []frame

// load reads BIN and RIM sections in any mixture, or else a flat image.
func load(tape []byte, at int) (*machines.Image, error) {
	image, err := loadPaper(tape)
	order := flatOrder(tape)
	switch {
	case err == nil && (order == nil || at == machines.NoAddress):
		return image, nil
	case order != nil:
		return loadFlat(tape, order, at)
	}
	return nil, err
}

func loadPaper(tape []byte) (*machines.Image, error) {
	sections := splitSections(tape)
	if len(sections) == 0 {
		return nil, errors.New("the tape holds no words: it is neither BIN nor RIM nor an image of 16-bit words")
	}
	image := &machines.Image{Format: "RIM"}
	addr := 0
	for i, s := range sections {
		body := s
		switch {
		case s.hasGoodSum():
			image.Format, body = "BIN", s[:len(s)-2]
		case s.isRIM():
		case len(sections) > 1 && s.isLabel(tape):
			continue
		default:
			return nil, s.fault(i+1, tape)
		}
		var err error
		if addr, err = body.store(image, addr); err != nil {
			return nil, err
		}
	}
	if len(image.Segments) == 0 {
		return nil, errors.New("the tape loads no words")
	}
	image.Start = startOf(image)
	return image, nil
}

func splitSections(tape []byte) []section {
	var sections []section
	var current section
	var field byte
	for place := 0; place < len(tape); place++ {
		switch holes := tape[place]; {
		case holes == frameRubout:
			place += bytes.IndexByte(tape[place+1:], frameRubout) + 1
		case holes&frameField == frameField:
			field = holes >> 3 & 7
		case holes < frameLeader && (holes != 0 || current != nil): // blank tape may come before a section
			current = append(current, frame{holes, field, place})
		case current != nil:
			sections, current = append(sections, current), nil
		}
	}
	if current != nil {
		sections = append(sections, current)
	}
	return sections
}

func (s section) word(i int) int      { return (int(s[i].holes)<<6 | int(s[i+1].holes)) & wordMask }
func (s section) isOrigin(i int) bool { return s[i].holes&frameOrigin != 0 }

// sum adds the frames before the checksum.
func (s section) sum() int {
	sum := 0
	for _, f := range s[:len(s)-2] {
		sum += int(f.holes)
	}
	return sum & wordMask
}

func (s section) hasGoodSum() bool {
	return len(s) >= 4 && len(s)%2 == 0 && !s.isOrigin(len(s)-2) && s.sum() == s.word(len(s)-2)
}

// isRIM says whether addresses and words take turns.
func (s section) isRIM() bool {
	for i := range s {
		if s.isOrigin(i) != (i%4 == 0) {
			return false
		}
	}
	return len(s) >= 4 && len(s)%2 == 0
}

// isLabel recognises what is found around the sections of a copied tape: text or a file's padding, and outside the
// leader and trailer also holes that form letters, or a torn end. A damaged section holds frames that are not text.
func (s section) isLabel(tape []byte) bool {
	first, end := s[0].place, s[len(s)-1].place+1
	text := bytes.TrimRight(tape[first:end], "\x00\x1A")
	isText := !slices.ContainsFunc(text, func(c byte) bool { return c < ' ' && c != '\r' && c != '\n' })
	if isText && (len(text) > 8 || !s.isOrigin(0)) {
		return true
	}
	leader := []byte{frameLeader, frameLeader, frameLeader, frameLeader}
	return !s.isOrigin(0) && bytes.Contains(tape[:first], leader) != bytes.Contains(tape[end:], leader)
}

// fault says what is wrong with a section that is neither good BIN nor RIM.
func (s section) fault(number int, tape []byte) error {
	first, last := s[0].place, s[len(s)-1].place
	where := fmt.Sprintf("section %d of the tape (bytes %d to %d)", number, first, last)
	switch {
	case number == 1 && !bytes.Contains(tape, []byte{frameLeader}):
		return errors.New("the tape has no leader, and is neither good BIN nor RIM nor an image of 16-bit words")
	case last == len(tape)-1:
		return fmt.Errorf("%s is cut short: it has no good checksum and no trailer", where)
	case len(s) < 4 || len(s)%2 != 0:
		return fmt.Errorf("%s has lost or gained a frame, so its checksum cannot be right", where)
	}
	return fmt.Errorf("bad checksum in %s, which loads from %04o: byte %d gives %04o, but the frames add up to %04o",
		where, s.word(0), s[len(s)-2].place, s.word(len(s)-2), s.sum())
}

// store puts the words into the image, from addr until there is an origin, and returns the next address.
func (s section) store(image *machines.Image, addr int) (int, error) {
	for i := 0; i < len(s); i += 2 {
		switch {
		case s.isOrigin(i):
			addr = s.word(i)
		case s[i].field != 0:
			return 0, fmt.Errorf("byte %d of the tape is for memory field %d, and this machine has only field 0",
				s[i].place, s[i].field)
		default:
			image.Put(addr, uint16(s.word(i)))
			addr = (addr + 1) & wordMask
		}
	}
	return addr, nil
}

// startOf is 0200, by DEC's custom, unless nothing is loaded there; then it is the first word loaded.
func startOf(image *machines.Image) int {
	holdsUsual := func(s machines.Segment) bool { return s.Addr <= usualStart && usualStart < s.Addr+len(s.Words) }
	if len(image.Segments) == 0 || slices.ContainsFunc(image.Segments, holdsUsual) {
		return usualStart
	}
	return image.Segments[0].Addr
}

// flatOrder finds the byte order in which the tape is a row of 12-bit words in 16 bits each, or nil.
func flatOrder(tape []byte) binary.ByteOrder {
	if len(tape) == 0 || len(tape)%2 != 0 {
		return nil
	}
	var even, odd byte
	for pair := range slices.Chunk(tape, 2) {
		even, odd = even|pair[0], odd|pair[1]
	}
	switch {
	case odd <= wordMask>>8:
		return binary.LittleEndian
	case even <= wordMask>>8:
		return binary.BigEndian
	}
	return nil
}

func loadFlat(tape []byte, order binary.ByteOrder, at int) (*machines.Image, error) {
	image, first := &machines.Image{Format: "flat image", Start: at}, max(at, 0)
	if first+len(tape)/2 > words {
		return nil, fmt.Errorf("an image of %d words does not fit in memory from %04o", len(tape)/2, first)
	}
	for i := 0; i < len(tape); i += 2 {
		image.Put(first+i/2, order.Uint16(tape[i:]))
	}
	if at <= 0 {
		image.Start = startOf(image)
	}
	return image, nil
}

// punchBIN makes a tape of one section.
func punchBIN(image *machines.Image) []byte {
	leader := bytes.Repeat([]byte{frameLeader}, leaderLength)
	var body []byte
	put := func(word int, mark byte) { body = append(body, byte(word>>6&0o77)|mark, byte(word&0o77)) }
	for _, s := range image.Segments {
		put(s.Addr, frameOrigin)
		for _, word := range s.Words {
			put(int(word), 0)
		}
	}
	sum := 0
	for _, holes := range body {
		sum += int(holes)
	}
	put(sum, 0)
	return slices.Concat(leader, body, leader)
}
