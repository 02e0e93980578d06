package vm

import "unsafe"

// A definition is a compiled Define.
type definition struct {
	parameters []*Var
	start      int // the index of the body's first instruction, until entry is set
	entry      *instruction
	result     *cell
	kind       Kind
}

// A call is a call of a user's function, from the evaluation of its first argument to its return.
type call struct {
	definition *definition
	site       *callSite
	caller     *instruction // nil until the body is entered
	saved      int          // where this call's part of Machine.saved starts: first parameters, then temporaries
	bound      int          // how many parameters have their old values in Machine.saved
}

// A callSite is what the compiler knows of a Call.
type callSite struct {
	numbers, texts []*cell // the caller's live temporaries
	result         *cell
	kind           Kind
}

// maxSaved bounds the parameters and temporaries that nested calls hold.
const maxSaved = 4 * maxDepth

func (m *Machine) beginCall(f *Function, site *callSite, arguments int) error {
	if f.defined && f.definition == nil {
		f.definition = m.unitOf(f.at).definitions[f.at]
	}
	held := (len(m.saved) + len(m.calls)) * int(unsafe.Sizeof(cell{})+longestString)
	switch {
	case f.definition == nil:
		return m.rules.Faults.NoFunction
	case len(f.definition.parameters) != arguments:
		return m.rules.Faults.ArgumentCount
	case m.Free() < m.rules.Sizes.Call || len(m.calls) >= maxDepth || len(m.saved) > maxSaved || held > m.hostLimit:
		return m.rules.Faults.Memory
	}
	m.calls = append(m.calls, call{definition: f.definition, site: site, saved: len(m.saved)})
	return nil
}

func (m *Machine) innermostCall() *call { return &m.calls[len(m.calls)-1] }

// pushSaved returns a new cell on top of the saved ones, with whatever buffer it had when last used.
func (m *Machine) pushSaved() *cell {
	if len(m.saved) < cap(m.saved) {
		m.saved = m.saved[:len(m.saved)+1]
	} else {
		m.saved = append(m.saved, cell{})
	}
	c := &m.saved[len(m.saved)-1]
	c.bytes, c.owner = c.bytes[:0], inProgram
	return c
}

// saveParameter puts away the next parameter's old value, under Rules.BindInTurn.
func (m *Machine) saveParameter() error {
	c := m.innermostCall()
	v := c.definition.parameters[c.bound]
	saved := m.pushSaved()
	saved.number = v.number
	saved.text, v.text = v.text, saved.text
	c.bound++
	return nil
}

// passArgument gives a value to its parameter under Rules.BindInTurn, and otherwise puts it by for enterCall.
func (m *Machine) passArgument(index int, argument *cell, kind Kind, live []*cell) error {
	v := m.innermostCall().definition.parameters[index]
	if (kind == String) != (v.kind == String) {
		return m.rules.Faults.Type
	}
	to := &v.cell
	if !m.rules.BindInTurn {
		to = m.pushSaved()
	}
	if kind != String {
		return to.set(m.convert(argument.number, kind, v.kind))
	}
	if argument.owner == inVariable && !m.hasStringSpace(len(argument.bytes), live) {
		return m.rules.Faults.StringSpace
	}
	m.stringsHeld += argument.charge() - to.charge()
	to.copyFrom(&argument.text)
	to.owner = min(argument.owner, inVariable)
	return nil
}

func (m *Machine) convert(x float64, from, to Kind) (float64, error) {
	if from == to || m.rules.Convert == nil {
		return x, nil
	}
	return m.rules.Convert(x, from, to)
}

func (m *Machine) enterCall(in *instruction) (*instruction, error) {
	c := m.innermostCall()
	for ; c.bound < len(c.definition.parameters); c.bound++ {
		v, saved := c.definition.parameters[c.bound], &m.saved[c.saved+c.bound]
		v.cell, *saved = *saved, v.cell
	}
	// The body uses the same temporaries as its caller.
	for _, temporary := range c.site.numbers {
		m.pushSaved().number = temporary.number
	}
	m.stringsHeld += temporaryBytes(c.site.texts)
	for _, temporary := range c.site.texts {
		m.pushSaved().copyFrom(&temporary.text)
	}
	c.caller = in
	m.budget -= int(in.cost)
	return c.definition.entry, nil
}

func (m *Machine) leaveCall(in *instruction) (*instruction, error) {
	c := *m.innermostCall()
	result, kind := c.site.result, c.definition.kind
	if (kind == String) != (c.site.kind == String) {
		return nil, m.rules.Faults.Type
	}
	if kind == String {
		result.copyFrom(&c.definition.result.text)
	} else if err := result.set(m.convert(c.definition.result.number, kind, c.site.kind)); err != nil {
		return nil, err
	}
	saved := m.saved[c.saved+c.bound:]
	for i, temporary := range c.site.numbers {
		temporary.number = saved[i].number
	}
	for i, temporary := range c.site.texts {
		temporary.copyFrom(&saved[len(c.site.numbers)+i].text)
	}
	m.stringsHeld -= temporaryBytes(c.site.texts)
	m.popCall()
	m.budget -= int(in.cost)
	return c.caller.following(), nil
}

// popCall gives the innermost call's parameters their old values.
func (m *Machine) popCall() {
	c := m.innermostCall()
	for i := c.bound - 1; i >= 0; i-- {
		v, saved := c.definition.parameters[i], &m.saved[c.saved+i]
		m.stringsHeld -= v.charge()
		v.cell, *saved = *saved, v.cell
	}
	m.saved, m.calls = m.saved[:c.saved], m.calls[:len(m.calls)-1]
}

// abandonCalls ends all calls. With restore the parameters get their old values, so that the step can start over.
func (m *Machine) abandonCalls(restore bool) {
	if len(m.calls) == 0 {
		return
	}
	for restore && len(m.calls) > 0 {
		m.popCall()
	}
	m.calls, m.saved, m.stringsHeld = nil, nil, 0
	for _, v := range m.vars {
		m.stringsHeld += v.charge()
	}
	for _, a := range m.arrays {
		for i := range a.texts {
			m.stringsHeld += a.texts[i].charge()
		}
	}
}

// outermost returns the instruction of the running step: in itself, unless that is in the body of a function.
func (m *Machine) outermost(in *instruction) *instruction {
	for i := range m.calls {
		if caller := m.calls[i].caller; caller != nil {
			return caller
		}
	}
	return in
}
