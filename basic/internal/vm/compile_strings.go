package vm

func (e Literal) compile(*compiler, *cell) *cell {
	return &cell{text: text{bytes: []byte(e.Text), owner: Value{Constant: !e.Transient}.owner(inVariable)}}
}

// textOperation compiles operands and says where the string made from them goes. For a string, into is a variable.
func (c *compiler) textOperation(into *cell, operands ...Expr) ([]*cell, *textResult) {
	start := c.mark()
	cells := c.operands(operands...)
	r := &textResult{live: c.texts.live(), owner: inTemporary}
	if into != nil {
		r.owner = inVariable
	}
	r.to = c.result(start, into, String)
	return cells, r
}

func (e Concat) compile(c *compiler, into *cell) *cell {
	operands, result := c.textOperation(into, e.X, e.Y)
	c.call(func(m *Machine) error { return result.join(m, operands[0], operands[1]) })
	return result.to
}

func (e Left) compile(c *compiler, into *cell) *cell {
	return Mid{X: e.X, Start: Number{Value: 1}, Length: e.Length}.compile(c, into)
}

func (e Right) compile(c *compiler, into *cell) *cell {
	operands, result := c.textOperation(into, e.X, e.Length)
	c.call(func(m *Machine) error {
		whole := operands[0].bytes
		length, ok := m.sliceLength(operands[1].number)
		if !ok {
			return m.rules.Faults.Argument
		}
		return result.set(m, whole[max(0, len(whole)-length):])
	})
	return result.to
}

func (e Mid) compile(c *compiler, into *cell) *cell {
	if e.Length == nil {
		e.Length = Number{Value: longestString}
	}
	operands, result := c.textOperation(into, e.X, e.Start, e.Length)
	c.call(func(m *Machine) error {
		whole := operands[0].bytes
		start, startOK := byteArgument(operands[1].number, 1)
		length, lengthOK := m.sliceLength(operands[2].number)
		if !startOK || !lengthOK {
			return m.rules.Faults.Argument
		}
		rest := whole[min(start-1, len(whole)):]
		return result.set(m, rest[:min(length, len(rest))])
	})
	return result.to
}

func (e Chr) compile(c *compiler, into *cell) *cell {
	operands, result := c.textOperation(into, e.X)
	c.call(func(m *Machine) error {
		code, ok := byteArgument(operands[0].number, 0)
		if !ok {
			return m.rules.Faults.Argument
		}
		return result.set(m, []byte{byte(code)})
	})
	return result.to
}

func (e Len) compile(c *compiler, into *cell) *cell {
	return c.operation(instruction{op: opLen}, into, e.X)
}

func (e Asc) compile(c *compiler, into *cell) *cell {
	start := c.mark()
	x := c.value(e.X)
	result := c.result(start, into, Integer)
	c.call(func(m *Machine) error {
		if len(x.bytes) == 0 {
			return m.rules.Faults.Argument
		}
		result.number = float64(x.bytes[0])
		return nil
	})
	return result
}

// branchOnTexts emits a jump that is taken if two strings stand in a relation.
func (c *compiler) branchOnTexts(x, y *cell, holds Relation) int {
	return c.emitWith(instruction{}, nil, func(m *Machine, in *instruction) (*instruction, error) {
		if m.compareTexts(x.bytes, y.bytes)&holds == 0 {
			return in.following(), nil
		}
		m.budget -= int(in.cost)
		return in.to, nil
	})
}
