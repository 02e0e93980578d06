package alpha16

import (
	"errors"
	"fmt"
	"slices"
)

// An Object is an assembled program that has not yet been given a place in memory.
type Object struct {
	words     []objectWord
	entries   []entry
	externals []string
	start     *place // the operand of END, if it had one
}

// An origin is what a place is measured from: address 0, the load address, or an external.
type origin uint16

const (
	absolute origin = iota
	relocatable
	firstExternal // the origins from here on count the object's externals
)

// A place is an address as far as the assembler can know it.
type place struct {
	origin origin
	offset uint16
}

// A fix says how the loader completes a word.
type fix uint8

const (
	fixAdd     fix = 1 << iota // add the target's address
	fixPointer                 // add the address of a scratchpad word that holds the target's address
	fixBytes                   // with either: the origin counts double, because the target is a byte address
	allFixes   = fixAdd | fixPointer | fixBytes
)

type objectWord struct {
	at     place
	value  uint16
	fix    fix
	target place
}

type entry struct {
	name string
	at   place
}

// Entries lists the names in the object's NAM directives.
func (o *Object) Entries() []string {
	names := make([]string, len(o.entries))
	for i, e := range o.entries {
		names[i] = e.name
	}
	return names
}

// size is the number of words that the object takes from its load address on.
func (o *Object) size() int {
	size := 0
	for _, w := range o.words {
		if w.at.origin == relocatable {
			size = max(size, int(w.at.offset)+1)
		}
	}
	return size
}

var errUndefined = errors.New("not defined")

// A Loader places objects in memory one after another and joins their names, as LAMBDA did.
type Loader struct {
	Memory  *Memory
	Symbols map[string]uint16 // the names that externals may refer to; Load adds the objects' entries
	Next    int               // where the next relocatable object goes
	Limit   int               // the first address that no object may reach
	Pointer int               // the next scratchpad word for a pointer; they are handed out downward

	// Reserved, if not nil, reports the addresses that hold something else.
	Reserved func(address uint16) bool

	used     [MemorySize]bool
	pointers map[uint16]uint16 // by the address that they hold
}

// Load places the objects, which may refer to each other, and gives the address at which the first one starts.
func (l *Loader) Load(objects ...*Object) (start uint16, err error) {
	if l.Symbols == nil {
		l.Symbols = map[string]uint16{}
	}
	bases := make([]uint16, len(objects))
	for i, o := range objects {
		if bases[i], err = l.allot(o); err != nil {
			return 0, err
		}
	}
	for i, o := range objects {
		origins, err := l.origins(o, bases[i])
		if err != nil {
			return 0, err
		}
		if err := l.fill(o, origins); err != nil {
			return 0, err
		}
		if first := o.startingPlace(); i == 0 {
			start = (origins[first.origin] + first.offset) & addressMask
		}
	}
	return start, nil
}

func (o *Object) startingPlace() place {
	switch {
	case o.start != nil:
		return *o.start
	case len(o.words) > 0:
		return o.words[0].at
	}
	return place{origin: relocatable}
}

// allot claims the object's words and defines its entries.
func (l *Loader) allot(o *Object) (base uint16, err error) {
	base = uint16(l.Next)
	l.Next += o.size()
	origins := [...]int{absolute: 0, relocatable: int(base)}
	for _, w := range o.words {
		address := origins[w.at.origin] + int(w.at.offset)
		if address >= l.Limit {
			return 0, fmt.Errorf("the program does not fit: it reaches :%04X, and room ends at :%04X", address, l.Limit-1)
		}
		if l.taken(uint16(address)) {
			return 0, fmt.Errorf("address :%04X is already in use", address)
		}
	}
	for _, w := range o.words {
		l.used[origins[w.at.origin]+int(w.at.offset)] = true
	}
	for _, e := range o.entries {
		if _, defined := l.Symbols[e.name]; defined {
			return 0, fmt.Errorf("%s is defined twice", e.name)
		}
		l.Symbols[e.name] = (uint16(origins[e.at.origin]) + e.at.offset) & addressMask
	}
	return base, nil
}

func (l *Loader) taken(address uint16) bool {
	return l.used[address] || l.Reserved != nil && l.Reserved(address)
}

// End is the first address above all that has been loaded.
func (l *Loader) End() int {
	for address, used := range slices.Backward(l.used[:]) {
		if used {
			return max(address+1, l.Next)
		}
	}
	return l.Next
}

// origins gives the address of each of the object's origins.
func (l *Loader) origins(o *Object, base uint16) ([]uint16, error) {
	origins := []uint16{absolute: 0, relocatable: base}
	for _, name := range o.externals {
		address, defined := l.Symbols[name]
		if !defined {
			return nil, fmt.Errorf("external %s is %w", name, errUndefined)
		}
		origins = append(origins, address)
	}
	return origins, nil
}

func (l *Loader) fill(o *Object, origins []uint16) error {
	for _, w := range o.words {
		target := origins[w.target.origin]
		if w.fix&fixBytes != 0 {
			target *= 2
		}
		target += w.target.offset
		switch {
		case w.fix&fixAdd != 0:
			w.value += target
		case w.fix&fixPointer != 0:
			pointer, err := l.pointerTo(target)
			if err != nil {
				return err
			}
			w.value += pointer
		}
		l.Memory[origins[w.at.origin]+w.at.offset] = w.value
	}
	return nil
}

func (l *Loader) pointerTo(target uint16) (uint16, error) {
	if pointer, made := l.pointers[target]; made {
		return pointer, nil
	}
	for l.Pointer >= 0 && l.taken(uint16(l.Pointer)) {
		l.Pointer--
	}
	if l.Pointer < 0 {
		return 0, errors.New("the scratchpad has no room for another pointer; use REF in place of EXTR")
	}
	if l.pointers == nil {
		l.pointers = map[uint16]uint16{}
	}
	pointer := uint16(l.Pointer)
	l.pointers[target], l.Memory[pointer], l.used[pointer] = pointer, target, true
	return pointer, nil
}
