package vm

import (
	"errors"
	"maps"
	"math"
	"slices"
)

// An Image is a machine's state in terms of the source: names and positions, nothing of compiled code. It is stored,
// so its fields may be added to but not changed.
type Image struct {
	Running     bool
	At          Position
	DirectText  string
	Memory      int
	StringSpace int
	Variables   []VariableImage
	Arrays      []ArrayImage
	Functions   []FunctionImage
	Frames      []FrameImage // outermost first
}

// A VariableImage is a variable that exists or has a value.
type VariableImage struct {
	Name   string
	Kind   Kind
	Exists bool
	Value  ValueImage
}

// A ValueImage holds a number as bits, since an encoder may take a Packed number for a negative zero and drop it.
type ValueImage struct {
	Bits     uint64
	Text     string
	Constant bool
}

func (v Value) image() ValueImage { return ValueImage{math.Float64bits(v.Number), v.Text, v.Constant} }
func (v ValueImage) value() Value { return Value{math.Float64frombits(v.Bits), v.Text, v.Constant} }

// An ArrayImage is an array that has elements.
type ArrayImage struct {
	Name    string
	Kind    Kind
	Bounds  []int
	Numbers []float64
	Texts   []ValueImage
}

// A FunctionImage is a function and the statement that defined it.
type FunctionImage struct {
	Name string
	At   Position
}

// A FrameImage is an open subroutine, or a loop on the variable or array element that it names.
type FrameImage struct {
	At          Position // of the GOSUB or FOR
	Loop        bool
	Name        string
	Kind        Kind
	InArray     bool
	Index       int
	Limit, Step ValueImage
}

var errBadImage = errors.New("its variables do not fit together")

// Image returns the state as of the start of the current step. It shares the arrays' elements with the machine, so
// it must be used before the machine runs again.
func (m *Machine) Image() Image {
	image := Image{
		Running: m.running, At: m.Here(), DirectText: m.directText, Memory: m.memory, StringSpace: m.stringSpace,
	}
	outside := map[*Var]*cell{} // the values that parameters had before the calls under way
	for _, c := range slices.Backward(m.calls) {
		for i, v := range slices.Backward(c.definition.parameters[:c.bound]) {
			outside[v] = &m.saved[c.saved+i]
		}
	}
	for _, v := range m.vars {
		c := &v.cell
		if saved := outside[v]; saved != nil {
			c = saved
		}
		value := Value{Number: c.number}
		if v.kind == String {
			value = c.value()
		}
		image.Variables = append(image.Variables, VariableImage{v.name, v.kind, v.exists, value.image()})
	}
	for _, a := range m.arrays {
		if a.bounds != nil {
			image.Arrays = append(image.Arrays, a.image())
		}
	}
	for _, name := range slices.Sorted(maps.Keys(m.functions)) {
		if f := m.functions[name]; f.defined {
			image.Functions = append(image.Functions, FunctionImage{name, f.at})
		}
	}
	m.eachFrame(func(f *frame) { image.Frames = append(image.Frames, f.image()) })
	return image
}

func (a *Array) image() ArrayImage {
	image := ArrayImage{Name: a.name, Kind: a.kind, Bounds: a.bounds, Numbers: a.numbers}
	for i := range a.texts {
		image.Texts = append(image.Texts, a.texts[i].value().image())
	}
	return image
}

func (f *frame) image() FrameImage {
	image := FrameImage{At: f.opener.site.at}
	if f.kind == gosubFrame {
		return image
	}
	image.Loop, image.Kind = true, f.place.kind()
	image.Limit, image.Step = Value{Number: f.limit}.image(), Value{Number: f.step}.image()
	if f.place.Var != nil {
		image.Name = f.place.Var.name
	} else {
		image.Name, image.InArray, image.Index = f.place.Array.name, true, f.place.Index
	}
	return image
}

// Restore gives the machine the state in an image. After an error the machine is only fit to be thrown away.
func (m *Machine) Restore(image Image) error {
	m.SetMemory(unlimited)
	m.SetStringSpace(unlimited)
	m.ClearVariables()
	m.Recompile()
	err := errors.Join(
		each(image.Variables, m.restoreVariable),
		each(image.Arrays, m.restoreArray),
		each(image.Functions, func(f FunctionImage) error { return m.Define(m.Function(f.Name), f.At) }),
		each(image.Frames, m.restoreFrame),
	)
	m.SetMemory(image.Memory)
	m.SetStringSpace(image.StringSpace)
	m.directText = image.DirectText
	m.running, m.pc, m.start = image.Running, nil, image.At
	return err
}

func each[T VariableImage | ArrayImage | FunctionImage | FrameImage](images []T, restore func(T) error) error {
	for _, image := range images {
		if err := restore(image); err != nil {
			return err
		}
	}
	return nil
}

func (m *Machine) restoreVariable(image VariableImage) error {
	if image.Kind > String {
		return errBadImage
	}
	v := m.Var(image.Name, image.Kind)
	if image.Exists {
		if err := m.Create(v); err != nil {
			return err
		}
	}
	return m.Store(Place{Var: v}, image.Value.value())
}

func (m *Machine) restoreArray(image ArrayImage) error {
	if image.Kind > String || len(image.Bounds) == 0 {
		return errBadImage
	}
	a := m.Array(image.Name, image.Kind)
	m.Erase(a)
	if err := m.Dimension(a, image.Bounds); err != nil {
		return err
	}
	if len(image.Numbers) != len(a.numbers) || len(image.Texts) != len(a.texts) {
		return errBadImage
	}
	copy(a.numbers, image.Numbers)
	for i, value := range image.Texts {
		if err := m.Store(Place{Array: a, Index: i}, value.value()); err != nil {
			return err
		}
	}
	return nil
}

func (m *Machine) restoreFrame(image FrameImage) error {
	limit, step := image.Limit.value().Number, image.Step.value().Number
	switch {
	case !image.Loop:
		return m.gosub(placeholder(image.At))
	case image.Kind >= String:
		return errBadImage
	case !image.InArray:
		return m.openLoop(placeholder(image.At), Place{Var: m.Var(image.Name, image.Kind)}, limit, step)
	}
	a := m.Array(image.Name, image.Kind)
	if image.Index < 0 || image.Index >= len(a.numbers) {
		return errBadImage
	}
	return m.openLoop(placeholder(image.At), Place{Array: a, Index: image.Index}, limit, step)
}
