package vm

// Args are the evaluated arguments of a Native or Do. They are valid only during the call.
type Args struct {
	cells     []*cell
	locations []location
}

// Len is the number of arguments.
func (a Args) Len() int { return len(a.cells) }

// Number returns a numeric argument.
func (a Args) Number(i int) float64 { return a.cells[i].number }

// Text returns a string argument.
func (a Args) Text(i int) string { return string(a.cells[i].bytes) }

// Bytes returns a string argument without copying it. The caller must neither change nor keep it.
func (a Args) Bytes(i int) []byte { return a.cells[i].bytes }

// Place returns the variable or element of an argument that is a Ref.
func (a Args) Place(i int) Place { return a.locations[i].place() }

func (c *compiler) arguments(list []Expr) Args {
	args := Args{cells: c.operands(list...)}
	for i, e := range list {
		if ref, ok := e.(Ref); ok {
			if args.locations == nil {
				args.locations = make([]location, len(list))
			}
			args.locations[i] = location{index: args.cells[i]}
			switch target := ref.Target.(type) {
			case *Var:
				args.locations[i].variable = target
			case Element:
				args.locations[i].array = target.Array
			}
		}
	}
	return args
}

// compile returns the cell that holds an element's index, or nil for a variable.
func (e Ref) compile(c *compiler, _ *cell) *cell { return e.Target.locate(c).index }

func (e Native) compile(c *compiler, into *cell) *cell {
	start := c.mark()
	args, run := c.arguments(e.Args), e.Run
	if e.Result != String {
		result := c.result(start, into, e.Result)
		c.call(func(m *Machine) error {
			m.budget -= applyCost
			value, err := run(args)
			return result.set(value.Number, err)
		})
		return result
	}
	live := c.texts.live()
	result := c.result(start, nil, String)
	c.call(func(m *Machine) error {
		value, err := run(args)
		m.budget -= applyCost + len(value.Text)/8
		if err != nil {
			return err
		}
		if !value.Constant && !m.hasStringSpace(len(value.Text), live) {
			return m.rules.Faults.StringSpace
		}
		result.bytes, result.owner = append(result.bytes[:0], value.Text...), value.owner(inTemporary)
		return nil
	})
	return result
}

func (s Do) compile(c *compiler) {
	args, run, after := c.arguments(s.Args), s.Run, c.site.at.NextStep()
	c.call(func(m *Machine) error {
		m.budget -= applyCost
		err := run(args)
		if err == nil && m.pc != nil && m.isStale() {
			m.Start(after)
		}
		return err
	})
}

func (e Fail) compile(c *compiler, _ *cell) *cell {
	start := c.mark()
	Trap{After: e.After, Err: e.Err}.compile(c)
	return c.result(start, nil, e.Of)
}

func (s Trap) compile(c *compiler) {
	c.operands(s.After...)
	c.trap(s.Err)
}

func (e Call) compile(c *compiler, _ *cell) *cell {
	start := c.mark()
	site := &callSite{numbers: c.numbers.live(), texts: c.texts.live(), kind: e.Result}
	c.call(func(m *Machine) error { return m.beginCall(e.Function, site, len(e.Args)) })
	for i, argument := range e.Args {
		if c.m.rules.BindInTurn {
			c.call((*Machine).saveParameter)
		}
		value, kind := c.value(argument), argument.Kind()
		live := c.texts.live()
		c.call(func(m *Machine) error { return m.passArgument(i, value, kind, live) })
		c.release(start)
	}
	c.emitWith(instruction{}, nil, (*Machine).enterCall)
	site.result = c.result(start, nil, e.Result)
	return site.result
}

func (s Define) compile(c *compiler) {
	at := c.site.at
	at.Step = 0
	c.call(func(m *Machine) error { return m.Define(s.Function, at) })
	past := c.emit(instruction{op: opJump})
	d := &definition{parameters: s.Parameters, start: len(c.code), kind: s.Body.Kind()}
	d.result = c.value(s.Body)
	c.emitWith(instruction{}, nil, (*Machine).leaveCall)
	c.landHere(past)
	c.definitions[at] = d
}
