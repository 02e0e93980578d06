// Package linkage joins machine-language subroutines to BASIC and runs them (BASIC Reference Manual, Appendix A).
//
// The subroutines run on an emulated processor with a memory of its own. A call copies BASIC's variables into a symbol
// table there, and copies them back whenever the subroutine stops running. BASIC's routines are written in Go: each has
// a HLT where its first instruction would be.
package linkage

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"ninetty/machines"
	"ninetty/machines/alpha16"
)

// Limits.
const (
	subroutines = 20 // ML1 to ML20
	maxTapes    = 32
	maxTapeSize = 1 << 19 // of all linked tapes together
)

// The plan of memory. The operand stack grows upward from the end of the subroutines, and the symbol table downward
// from the routines.
const (
	firstPointer   = 0x63 // the loader's, from here down (8.1.3.4)
	codeStart      = 0x100
	codeLimit      = 0x6000
	routinesStart  = 0x7FC0
	returnToBASIC  = alpha16.MemorySize - 1
	haltWord       = 0x0800
	wordsInRoutine = 2 // the return address, and a HLT
)

// BASIC's variables in the scratchpad (A.3.1).
const (
	acc    = 0xF4
	bcc    = acc + 2
	ccc    = bcc + 2
	from   = ccc + 2
	to     = from + 1
	nw     = to + 1
	opdend = nw + 1
)

// A Machine holds linked subroutines. Their memory lasts from call to call.
type Machine struct {
	tapes    [][]byte
	entries  map[string]uint16
	stack    uint16 // the bottom of the operand stack
	listens  bool   // some instruction concerns the teletype
	cpu      *alpha16.CPU
	devices  *machines.Devices
	progress progress
}

// With gives a new machine with one more object tape, which takes the place of any that has one of its entries. The
// receiver may be nil.
func (m *Machine) With(tape []byte) (linked *Machine, entries []string, err error) {
	object, err := alpha16.ReadObject(tape)
	if err != nil {
		return nil, nil, fmt.Errorf("%w; LINK takes what ASSEMBLE makes", err)
	}
	if entries = object.Entries(); len(entries) == 0 {
		return nil, nil, errors.New("the tape names no entry: its source needs a line such as NAM ML1")
	}
	kept := slices.DeleteFunc(slices.Clone(m.Tapes()), func(t []byte) bool {
		old, err := alpha16.ReadObject(t)
		return err != nil || slices.ContainsFunc(old.Entries(), func(name string) bool { return slices.Contains(entries, name) })
	})
	linked, err = Load(append(kept, slices.Clone(tape)))
	return linked, entries, err
}

// Load gives a machine with the tapes freshly loaded.
func Load(tapes [][]byte) (*Machine, error) {
	m := &Machine{tapes: tapes, entries: basicNames(), devices: &machines.Devices{}}
	m.cpu = alpha16.New(m.devices)
	var objects []*alpha16.Object
	size := 0
	for _, tape := range tapes {
		if size += len(tape); size > maxTapeSize || len(tapes) > maxTapes {
			return nil, fmt.Errorf("at most %d tapes, of %d bytes together, can be linked", maxTapes, maxTapeSize)
		}
		object, err := alpha16.ReadObject(tape)
		if err != nil {
			return nil, err
		}
		objects = append(objects, object)
	}
	loader := &alpha16.Loader{
		Memory: &m.cpu.Memory, Symbols: m.entries, Next: codeStart, Limit: codeLimit, Pointer: firstPointer,
		Reserved: func(address uint16) bool { return acc <= address && address <= opdend },
	}
	if _, err := loader.Load(objects...); err != nil {
		return nil, err
	}
	m.stack = uint16(loader.End())
	m.listens = slices.ContainsFunc(m.cpu.Memory[:m.stack], alpha16.ReadsTeletype)
	return m, nil
}

func basicNames() map[string]uint16 {
	names := map[string]uint16{
		"ACC": acc, "ACC1": acc, "ACC2": acc + 1, "BCC": bcc, "BCC1": bcc, "BCC2": bcc + 1,
		"CCC": ccc, "CCC1": ccc, "CCC2": ccc + 1, "FROM": from, "TO": to, "NW": nw, "OPDEND": opdend,
	}
	for i, r := range routines {
		names[r.name] = uint16(routinesStart + i*wordsInRoutine)
	}
	return names
}

// Tapes lists what is linked. A nil Machine has nothing.
func (m *Machine) Tapes() [][]byte {
	if m == nil {
		return nil
	}
	return m.tapes
}

// Has reports whether MLn is linked.
func (m *Machine) Has(n int) bool {
	if m == nil || n < 1 || n > subroutines {
		return false
	}
	_, linked := m.entries[entryName(n)]
	return linked
}

func entryName(n int) string { return "ML" + strconv.Itoa(n) }

// Listens reports whether a subroutine may look at the keyboard itself. If none does, keys that are struck during a
// call are better left for BASIC.
func (m *Machine) Listens() bool { return m.listens }

// Devices are the machine's own, for the caller to connect.
func (m *Machine) Devices() *machines.Devices { return m.devices }
