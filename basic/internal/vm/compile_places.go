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

// isQuick reports whether the fast loop has instructions for this element.
func (e Element) isQuick() bool { return e.Array.kind != String && len(e.Subscripts) <= 2 }

// access is the instruction for this element, given the one for a single subscript.
func (e Element) access(op opcode) instruction {
	return instruction{op: op + opcode(len(e.Subscripts)-1), array: e.Array}
}

func (e Element) locate(c *compiler) location {
	if e.isQuick() {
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
	result := c.result(start, nil, e.Kind())
	if e.Kind() == String {
		c.call(func(*Machine) error { result.copyFrom(at.place().text()); return nil })
	} else {
		c.call(func(*Machine) error { result.number = *at.place().number(); return nil })
	}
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
		// The target's faults must come before the value's, so this is for values that have none.
		if target.isQuick() && cannotFail(value) {
			start := c.mark()
			c.operation(target.access(opStore1), c.value(value), target.Subscripts...)
			c.release(start)
			return true
		}
	}
	return false
}

func cannotFail(e Expr) bool {
	switch e.(type) {
	case *Var, Number:
		return true
	}
	return false
}

func (c *compiler) store(at location, value *cell, kind Kind) {
	switch {
	case kind == String:
		live := c.texts.live()
		c.call(func(m *Machine) error { return m.storeText(at.place(), &value.text, live) })
	case at.array != nil:
		c.emit(instruction{op: opStoreAt, array: at.array, a: value, b: at.index})
	default:
		c.emit(instruction{op: opMove, a: &at.variable.cell, b: value})
	}
}
