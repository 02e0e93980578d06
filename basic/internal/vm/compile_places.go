package vm

// A location is a Place as the compiler knows it: a variable, or an array and the temporary that holds an index.
type location struct {
	variable *Var
	array    *Array
	index    *cell
}

func (l location) place() Place {
	if l.array == nil {
		return Place{Var: l.variable}
	}
	return Place{Array: l.array, Index: l.index.index()}
}

func (v *Var) locate(*compiler) location { return location{variable: v} }

// isQuick reports whether the fast loop can load or store this element in one instruction.
func (e Element) isQuick() bool { return e.Array.kind != String && len(e.Subscripts) <= 2 }

// access is the instruction for this element, given the one for a single subscript.
func (e Element) access(op opcode) instruction {
	return instruction{op: op + opcode(len(e.Subscripts)-1), array: e.Array}
}

func (e Element) locate(c *compiler) location {
	if len(e.Subscripts) <= 3 {
		return location{array: e.Array, index: c.operation(e.access(opLocate1), nil, e.Subscripts...)}
	}
	start := c.mark()
	subscripts := c.operands(e.Subscripts...)
	result := c.result(start, nil, Single)
	c.call(func(m *Machine) error {
		index, err := m.index(e.Array, subscripts...)
		result.setIndex(index)
		return err
	})
	return location{array: e.Array, index: result}
}

func (e Element) compile(c *compiler, into *cell) *cell {
	if e.isQuick() {
		return c.operation(e.access(opLoad1), into, e.Subscripts...)
	}
	start := c.mark()
	at := e.locate(c)
	if e.Kind() != String {
		result := c.result(start, into, Single)
		c.emit(instruction{op: opLoadAt, a: result, array: e.Array, b: at.index})
		return result
	}
	result := c.result(start, nil, String)
	in := instruction{op: opLoadText, a: result, array: e.Array, d: at.index}
	c.textInstruction(in, nil, func(*Machine) error { result.copyFrom(at.place().text()); return nil })
	return result
}

func (s Assign) compile(c *compiler) {
	if len(s.Also) == 0 && c.assignDirectly(s.To, s.Value) {
		return
	}
	locations := []location{s.To.locate(c)}
	for _, target := range s.Also {
		locations = append(locations, target.locate(c))
	}
	value := c.value(s.Value)
	for _, at := range locations {
		c.store(at, value, s.To.Kind())
	}
}

// assignDirectly compiles the assignments that need no located target, and reports whether this is one.
func (c *compiler) assignDirectly(target Target, value Expr) bool {
	switch target := target.(type) {
	case *Var:
		if value := value.compile(c, &target.cell); value != &target.cell {
			c.store(location{variable: target}, value, target.kind)
		}
		return true
	case Element:
		if target.isQuick() && isPure(value) {
			c.storeElement(target, value)
			return true
		}
	}
	return false
}

// A pendingTarget is an element that a value is being worked out for.
type pendingTarget struct {
	array      *Array
	subscripts []*cell
}

// firstFault returns the fault that the originals would have met first, given one that an instruction has raised.
func (m *Machine) firstFault(in *instruction, err error) error {
	if target := in.site.pending; target != nil {
		if _, earlier := m.index(target.array, target.subscripts...); earlier != nil {
			return earlier
		}
	}
	return err
}

// storeElement locates and stores in one instruction, after the value. The originals locate first, so a fault in the
// value gives way to one in the target.
func (c *compiler) storeElement(target Element, value Expr) {
	subscripts := c.operands(target.Subscripts...)
	first := len(c.code)
	store := target.access(opStore1)
	store.a, store.b, store.c = c.value(value), subscripts[0], append(subscripts, nil)[1]
	pending := &pendingTarget{target.Array, subscripts}
	for i := first; i < len(c.code); i++ {
		site := *c.code[i].site
		site.pending = pending
		c.code[i].site = &site
	}
	c.emit(store)
}

// isPure reports whether a numeric expression neither waits nor changes a variable.
func isPure(e Expr) bool {
	switch e := e.(type) {
	case *Var, Number:
		return true
	case Element:
		return e.isQuick() && isPure(e.Subscripts[0]) && isPure(e.Subscripts[len(e.Subscripts)-1])
	case Arithmetic:
		return isPure(e.X) && isPure(e.Y)
	case Unary:
		return isPure(e.X)
	case Apply:
		return isPure(e.X)
	}
	return false
}

func (c *compiler) store(at location, value *cell, kind Kind) {
	switch {
	case kind == String:
		live := c.texts.live()
		in := instruction{op: opStoreText, array: at.array, b: value, d: at.index}
		if at.variable != nil {
			in = instruction{op: opMoveText, a: &at.variable.cell, b: value}
		}
		c.textInstruction(in, live, func(m *Machine) error { return m.storeText(at.place(), &value.text, live) })
	case at.array != nil:
		c.emit(instruction{op: opStoreAt, array: at.array, a: value, b: at.index})
	default:
		c.emit(instruction{op: opMove, a: &at.variable.cell, b: value})
	}
}
