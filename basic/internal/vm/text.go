package vm

import (
	"bytes"
	"math"
	"slices"
	"unsafe"
)

// longestString is the most bytes that any dialect's string holds.
const longestString = 255

// A text is a string in a buffer that it alone owns and reuses, so that string loops do not allocate.
type text struct {
	bytes []byte
	owner owner
}

// owner says where the original would have kept a string. It reported OUT OF STRING SPACE only after collecting
// garbage, so counting the live bytes is enough to fail when it did.
type owner uint8

const (
	inProgram   owner = iota // a literal or DATA item: takes no string space, nor does a copy
	inVariable               // in string space; assigning it needs room for a copy
	inTemporary              // just made in string space; assigning it hands it over
)

// charge is what the text of a variable or element takes of string space.
func (t *text) charge() int {
	if t.owner == inProgram {
		return 0
	}
	return len(t.bytes)
}

// chunkSize is how many bytes the fast loop copies at a time, and so how far it may go past the end of a string.
const chunkSize = 16

func (t *text) hasSlack() bool { return cap(t.bytes)-len(t.bytes) >= chunkSize }

func (t *text) at(i int) byte {
	return *(*byte)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(t.bytes)), i))
}

func (t *text) chunk(at int) *[chunkSize]byte {
	return (*[chunkSize]byte)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(t.bytes)), at))
}

func (t *text) value() Value { return Value{Text: string(t.bytes), Constant: t.owner == inProgram} }

func (t *text) copyFrom(source *text) {
	t.bytes, t.owner = append(t.bytes[:0], source.bytes...), source.owner
}

func (v Value) owner(unlessConstant owner) owner {
	if v.Constant {
		return inProgram
	}
	return unlessConstant
}

// temporaryBytes is what live temporaries take of string space.
func temporaryBytes(live []*cell) int {
	n := 0
	for _, temporary := range live {
		if temporary.owner == inTemporary {
			n += len(temporary.bytes)
		}
	}
	return n
}

func (m *Machine) hasStringSpace(n int, live []*cell) bool {
	return m.stringsHeld+n+temporaryBytes(live) <= m.stringSpace
}

// storeText assigns a string to a variable or element.
func (m *Machine) storeText(p Place, source *text, live []*cell) error {
	if source.owner == inVariable && !m.hasStringSpace(len(source.bytes), live) {
		return m.rules.Faults.StringSpace
	}
	target := p.text()
	held := m.stringsHeld + source.charge() - target.charge()
	if p.Array != nil && len(source.bytes) > 0 && len(source.bytes)+chunkSize > cap(target.bytes) {
		size := (len(source.bytes) + 2*chunkSize - 1) &^ (chunkSize - 1)
		if m.allocate(0, size-cap(target.bytes)) != nil {
			return m.outOfHostStrings()
		}
		target.bytes = make([]byte, 0, size)
	}
	m.stringsHeld = held
	target.copyFrom(source)
	target.owner = min(source.owner, inVariable)
	return nil
}

func (m *Machine) outOfHostStrings() error {
	if m.rules.Faults.StringSpace != nil {
		return m.rules.Faults.StringSpace
	}
	return m.rules.Faults.Memory
}

// A textResult is where a string operation puts what it makes.
type textResult struct {
	to    *cell
	owner owner   // inVariable if to is a variable
	live  []*cell // the temporaries that are live meanwhile, operands included
}

// claim accounts for a result of n bytes, before the old text is overwritten.
func (r *textResult) claim(m *Machine, n int) error {
	if !m.hasStringSpace(n, r.live) {
		return m.rules.Faults.StringSpace
	}
	if r.owner == inVariable {
		m.stringsHeld += n - r.to.charge()
	}
	r.to.owner = r.owner
	return nil
}

// set makes the result a copy of source, which may be part of the old text.
func (r *textResult) set(m *Machine, source []byte) error {
	if err := r.claim(m, len(source)); err != nil {
		return err
	}
	r.to.bytes = append(r.to.bytes[:0], source...)
	return nil
}

// The methods below are the string operations in full. Any operand may be the old text of the result.

func (r *textResult) mid(m *Machine, operands []*cell) error {
	whole := operands[0].bytes
	start, startOK := byteArgument(operands[1].number, 1)
	length, lengthOK := m.sliceLength(operands[2].number)
	if !startOK || !lengthOK {
		return m.rules.Faults.Argument
	}
	rest := whole[min(start-1, len(whole)):]
	return r.set(m, rest[:min(length, len(rest))])
}

func (r *textResult) right(m *Machine, operands []*cell) error {
	whole := operands[0].bytes
	length, ok := m.sliceLength(operands[1].number)
	if !ok {
		return m.rules.Faults.Argument
	}
	return r.set(m, whole[max(0, len(whole)-length):])
}

func (r *textResult) chr(m *Machine, operands []*cell) error {
	code, ok := byteArgument(operands[0].number, 0)
	if !ok {
		return m.rules.Faults.Argument
	}
	return r.set(m, []byte{byte(code)})
}

func (r *textResult) concat(m *Machine, operands []*cell) error {
	x, y := operands[0], operands[1]
	n := len(x.bytes) + len(y.bytes)
	if n > m.rules.MaxString {
		return m.rules.Faults.LongString
	}
	if err := r.claim(m, n); err != nil {
		return err
	}
	r.to.bytes, m.spare.bytes = append(append(m.spare.bytes[:0], x.bytes...), y.bytes...), r.to.bytes
	m.spare.bytes = slices.Grow(m.spare.bytes[:0], n+chunkSize)
	return nil
}

// byteArgument floors x and reports whether it is from least to 255.
func byteArgument(x float64, least int) (int, bool) {
	return int(x), x >= float64(least) && x < math.MaxUint8+1
}

func (m *Machine) sliceLength(x float64) (int, bool) {
	if m.rules.EmptySlices {
		return byteArgument(x, 0)
	}
	return byteArgument(x, 1)
}

// comparePadded compares two strings as if the shorter were padded with blanks.
func comparePadded(x, y []byte) Relation {
	shared := min(len(x), len(y))
	order := bytes.Compare(x, y)
	if bytes.Equal(x[:shared], y[:shared]) {
		order = compareWithBlanks(x[shared:]) - compareWithBlanks(y[shared:])
	}
	return Less << (order + 1)
}

func compareWithBlanks(rest []byte) int {
	switch rest = bytes.TrimLeft(rest, " "); {
	case len(rest) == 0:
		return 0
	case rest[0] < ' ':
		return -1
	}
	return 1
}
