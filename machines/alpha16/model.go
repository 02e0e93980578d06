package alpha16

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"ninetty/machines"
)

// Model describes the bare machine.
var Model = &machines.Model{
	ID:        "alpha16",
	Name:      "ALPHA-16",
	WordBits:  16,
	Words:     MemorySize,
	Radix:     16,
	Registers: registers,
	New:       func(d *machines.Devices) machines.Processor { return New(d) },
	Load:      load,
	Assemble:  Assemble,
	Disassemble: func(examine func(int) int, addr int) (string, int) {
		return disassemble(uint16(addr), uint16(examine(addr))), 1
	},
}

func load(tape []byte, at int) (*machines.Image, error) {
	if at >= MemorySize {
		return nil, fmt.Errorf("the load address :%X is past the end of memory", at)
	}
	if !isObjectTape(tape) {
		return loadFlat(tape, max(at, 0))
	}
	object, err := ReadObject(tape)
	if err != nil {
		return nil, err
	}
	if at < 0 {
		at = scratchpadSize
	}
	loader := Loader{Memory: new(Memory), Next: at, Limit: MemorySize, Pointer: scratchpadSize - 1}
	start, err := loader.Load(object)
	if errors.Is(err, errUndefined) {
		return nil, fmt.Errorf("%w on a bare machine; LINK a subroutine for BASIC", err)
	} else if err != nil {
		return nil, err
	}
	image := &machines.Image{Format: "ALPHA-16 object", Start: int(start)}
	for address, used := range &loader.used {
		if used {
			image.Put(address, loader.Memory[address])
		}
	}
	return image, nil
}

// loadFlat takes a tape as words with the high byte first.
func loadFlat(tape []byte, at int) (*machines.Image, error) {
	isBinary := func(b byte) bool { return b > '~' || b < ' ' && b != '\n' && b != '\r' && b != '\t' }
	switch {
	case len(tape) == 0:
		return nil, errors.New("the tape is empty")
	case !slices.ContainsFunc(tape, isBinary):
		return nil, errors.New("the tape holds text, not machine code: assemble it first")
	case len(tape)%2 != 0:
		return nil, fmt.Errorf("the tape is no object tape, and its %d bytes are not a whole number of words", len(tape))
	case at+len(tape)/2 > MemorySize:
		return nil, fmt.Errorf("%d words do not fit in memory from :%04X", len(tape)/2, at)
	}
	image := &machines.Image{Format: "flat image", Start: at}
	for i := range len(tape) / 2 {
		image.Put(at+i, binary.BigEndian.Uint16(tape[2*i:]))
	}
	return image, nil
}
