package machines

import (
	"errors"
	"fmt"
	"slices"
)

// NoAddress stands for an address that was not given.
const NoAddress = -1

// An Image is what a tape puts in memory.
type Image struct {
	Format   string // the tape's format in a few words, such as "Intel HEX"
	Segments []Segment
	Start    int         // where to start, or NoAddress
	Presets  map[int]int // registers, by index, that the program needs set before it starts
}

// A Segment is a run of words at successive addresses.
type Segment struct {
	Addr  int
	Words []uint16
}

// Put adds one word to the image.
func (im *Image) Put(addr int, word uint16) {
	if n := len(im.Segments); n > 0 {
		if last := &im.Segments[n-1]; last.Addr+len(last.Words) == addr {
			last.Words = append(last.Words, word)
			return
		}
	}
	im.Segments = append(im.Segments, Segment{addr, []uint16{word}})
}

// PutBytes adds bytes at successive addresses, one to a word.
func (im *Image) PutBytes(addr int, data []byte) {
	for i, b := range data {
		im.Put(addr+i, uint16(b))
	}
}

// Size counts the words of the image.
func (im *Image) Size() int {
	size := 0
	for _, s := range im.Segments {
		size += len(s.Words)
	}
	return size
}

// Touches reports whether the image has a word at any address from first to last.
func (im *Image) Touches(first, last int) bool {
	return slices.ContainsFunc(im.Segments, func(s Segment) bool { return s.Addr <= last && s.Addr+len(s.Words) > first })
}

// CopyTo deposits the image in a processor's memory, and makes its presets.
func (im *Image) CopyTo(p Processor) {
	for index, value := range im.Presets {
		p.SetRegister(index, value)
	}
	for _, s := range im.Segments {
		for i, word := range s.Words {
			p.Deposit(s.Addr+i, int(word))
		}
	}
}

// An Assembly is the outcome of assembling a source text.
type Assembly struct {
	Image   Image
	Tape    []byte // the image in a format that the model's Load reads; nil if there are errors
	Listing string // with LF line ends
	Symbols map[string]int
	Errors  []LineError
}

// Err joins the errors, one to a line. It is nil for a clean assembly.
func (a *Assembly) Err() error {
	errs := make([]error, len(a.Errors))
	for i, e := range a.Errors {
		errs[i] = e
	}
	return errors.Join(errs...)
}

// A LineError is a fault in one line of a source text or a text tape. Lines count from 1.
type LineError struct {
	Line    int
	Message string
}

func (e LineError) Error() string { return fmt.Sprintf("line %d: %s", e.Line, e.Message) }
