package vm

import (
	"cmp"
	"math"
	"slices"
	"unsafe"
)

// A cell holds a variable, a constant or a temporary. Its kind is known to the code that uses it.
type cell struct {
	number float64
	text
}

// A Var is a simple variable. It lasts as long as its Machine, and is 0 or empty until assigned.
type Var struct {
	cell
	name   string
	kind   Kind
	exists bool
	loop   *frame // under Rules.LoopsInVariables
}

// Name is the name given to Machine.Var.
func (v *Var) Name() string { return v.name }

// Exists reports whether the variable has been created since variables were last cleared.
func (v *Var) Exists() bool { return v.exists }

// An Array has subscripts from 0, the first varying fastest. It lasts as long as its Machine, with or without elements.
type Array struct {
	// The bits of the float64 that each subscript must be below, or 0 if the array is not of that rank. One unsigned
	// comparison with these also refuses negative subscripts.
	vectorEnd, rowEnd, columnEnd uint64
	rows                         int
	numbers                      []float64
	solidEnds                    [3]uint64 // likewise for three subscripts
	plane                        int

	texts  []text
	bounds []int
	name   string
	kind   Kind
}

// Name is the name given to Machine.Array.
func (a *Array) Name() string { return a.name }

// Bounds are the highest subscripts, or nil if the array has not been dimensioned. The caller must not change them.
func (a *Array) Bounds() []int { return a.bounds }

// Numbers are the elements of a numeric array, to read and write.
func (a *Array) Numbers() []float64 { return a.numbers }

// unchecked returns an element whose subscripts have been compared with the array's ends.
func (a *Array) unchecked(index int) *float64 {
	return (*float64)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(a.numbers)), index*8))
}

// A Function is the name of a user's function.
type Function struct {
	name       string
	defined    bool
	at         Position    // of its Define
	definition *definition // found from at on the first call after compiling
}

// Defined reports whether the function has a meaning.
func (f *Function) Defined() bool { return f.defined }

// A Value is a number or a string passed to or from a callback.
type Value struct {
	Number float64
	Text   string
	// Constant marks text that is part of the program, such as a DATA item, and so takes no string space.
	Constant bool
}

// A Place is a variable, or else an element of an array.
type Place struct {
	Var   *Var
	Array *Array
	Index int
}

func (p Place) kind() Kind {
	if p.Var != nil {
		return p.Var.kind
	}
	return p.Array.kind
}

func (p Place) number() *float64 {
	if p.Var != nil {
		return &p.Var.number
	}
	return &p.Array.numbers[p.Index]
}

func (p Place) text() *text {
	if p.Var != nil {
		return &p.Var.text
	}
	return &p.Array.texts[p.Index]
}

type typedName struct {
	name string
	kind Kind
}

// Var returns the variable of that name and kind. Names are the front end's to choose, from a bounded set.
func (m *Machine) Var(name string, kind Kind) *Var {
	v := m.varsByName[typedName{name, kind}]
	if v == nil {
		v = &Var{name: name, kind: kind}
		m.varsByName[typedName{name, kind}] = v
		m.vars = append(m.vars, v)
	}
	return v
}

// Array returns the array of that name and kind.
func (m *Machine) Array(name string, kind Kind) *Array {
	a := m.arraysByName[typedName{name, kind}]
	if a == nil {
		a = &Array{name: name, kind: kind}
		m.arraysByName[typedName{name, kind}] = a
		m.arrays = append(m.arrays, a)
	}
	return a
}

// Function returns the user's function of that name.
func (m *Machine) Function(name string) *Function {
	f := m.functions[name]
	if f == nil {
		f = &Function{name: name}
		m.functions[name] = f
	}
	return f
}

// Vars lists every variable that has been named, in that order. The caller must not change the slice.
func (m *Machine) Vars() []*Var { return m.vars }

// Arrays lists every array that has been named, in that order. The caller must not change the slice.
func (m *Machine) Arrays() []*Array { return m.arrays }

// Load reads a place.
func (m *Machine) Load(p Place) Value {
	if p.kind() != String {
		return Value{Number: *p.number()}
	}
	return p.text().value()
}

// Store writes a place. Only a string can fail, for want of space.
func (m *Machine) Store(p Place, value Value) error {
	if p.kind() != String {
		*p.number() = value.Number
		return nil
	}
	return m.storeText(p, &text{bytes: []byte(value.Text), owner: value.owner(inVariable)}, nil)
}

// Create makes a variable exist and charges its size, unless it exists already.
func (m *Machine) Create(v *Var) error {
	if v.exists {
		return nil
	}
	err := m.allocate(m.rules.Sizes.Variable[v.kind], 0)
	v.exists = err == nil
	return err
}

// Dimension gives an array that has no elements its bounds, none negative. It fails only for want of memory.
func (m *Machine) Dimension(a *Array, bounds []int) error {
	count := 1
	for _, bound := range bounds {
		if bound < 0 || bound >= m.hostLimit/count {
			return m.rules.Faults.Memory
		}
		count *= bound + 1
	}
	if err := m.allocate(m.arraySize(a.kind, len(bounds), count)); err != nil {
		return err
	}
	m.SpendUnpaced(count / 4)
	a.bounds = slices.Clone(bounds)
	if a.kind == String {
		a.texts = make([]text, count)
	} else {
		a.numbers = make([]float64, count)
	}
	end := func(bound int) uint64 { return math.Float64bits(float64(bound + 1)) }
	switch len(bounds) {
	case 1:
		a.vectorEnd = end(bounds[0])
	case 2:
		a.rowEnd, a.columnEnd, a.rows = end(bounds[0]), end(bounds[1]), bounds[0]+1
	case 3:
		a.solidEnds = [3]uint64{end(bounds[0]), end(bounds[1]), end(bounds[2])}
		a.rows, a.plane = bounds[0]+1, (bounds[0]+1)*(bounds[1]+1)
	}
	return nil
}

// Erase takes away an array's elements and gives back their memory.
func (m *Machine) Erase(a *Array) {
	if a.bounds == nil {
		return
	}
	size, hostSize := m.arraySize(a.kind, len(a.bounds), len(a.numbers)+len(a.texts))
	for i := range a.texts {
		m.stringsHeld -= a.texts[i].charge()
		hostSize += cap(a.texts[i].bytes)
	}
	m.room += size
	m.hostUsed -= hostSize
	*a = Array{name: a.name, kind: a.kind}
}

// Define gives a function the meaning of the Define step in the statement at that position, as passing it would.
func (m *Machine) Define(f *Function, at Position) error {
	if !f.defined {
		if err := m.allocate(m.rules.Sizes.Function, 0); err != nil {
			return err
		}
	}
	at.Step = 0
	if !f.defined || f.at != at {
		f.defined, f.at, f.definition = true, at, nil
	}
	return nil
}

// ForgetFunctions undefines the functions defined on the lines from first to last.
func (m *Machine) ForgetFunctions(first, last int) {
	for _, f := range m.functions {
		if f.defined && first <= f.at.Line && f.at.Line <= last {
			*f = Function{name: f.name}
			m.room += m.rules.Sizes.Function
		}
	}
}

// ClearVariables clears every variable, array and function, and the stack.
func (m *Machine) ClearVariables() {
	m.ClearStack()
	m.ForgetFunctions(math.MinInt, math.MaxInt)
	for _, a := range m.arrays {
		m.Erase(a)
	}
	for _, v := range m.vars {
		v.number, v.bytes, v.owner, v.exists = 0, v.bytes[:0], inProgram, false
	}
	m.SpendUnpaced(len(m.vars) + len(m.arrays))
	m.room, m.stringsHeld = m.memory, 0
}

// index finds an element the slow way, making the array if need be.
func (m *Machine) index(a *Array, subscripts ...*cell) (int, error) {
	var few [4]int
	wanted := few[:0]
	for _, subscript := range subscripts {
		i, err := m.rules.Subscript(subscript.number)
		if err != nil {
			return 0, err
		}
		wanted = append(wanted, i)
	}
	if a.bounds == nil {
		if err := m.Dimension(a, slices.Repeat([]int{m.rules.DefaultBound}, len(wanted))); err != nil {
			return 0, err
		}
	}
	if len(wanted) != len(a.bounds) {
		return 0, cmp.Or(m.rules.Faults.Rank, m.rules.Faults.Subscript)
	}
	index, stride := 0, 1
	for d, i := range wanted {
		if i < 0 || i > a.bounds[d] {
			return 0, m.rules.Faults.Subscript
		}
		index += i * stride
		stride *= a.bounds[d] + 1
	}
	return index, nil
}
