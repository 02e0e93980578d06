package vm

// branch emits jumps that are taken if the truth of a condition is as wanted, and returns them.
func (c *compiler) branch(condition Expr, wanted bool) []int {
	defer c.release(c.mark())
	if logic, ok := condition.(Logic); ok && isPlainTruth(logic.X) && isPlainTruth(logic.Y) {
		if decisive := logic.Op == Or; decisive != wanted {
			past := c.branch(logic.X, decisive)
			jumps := c.branch(logic.Y, wanted)
			c.landHere(past...)
			return jumps
		}
		return append(c.branch(logic.X, wanted), c.branch(logic.Y, wanted)...)
	}
	compare, ok := condition.(Compare)
	if !ok {
		compare = Compare{Holds: Less | Greater, X: condition, Y: Number{}}
	}
	if !wanted {
		compare.Holds ^= Less | Equal | Greater
	}
	operands := c.operands(compare.X, compare.Y)
	x, y := operands[0], operands[1]
	if compare.X.Kind() == String {
		return []int{c.branchOnTexts(x, y, compare.Holds)}
	}
	if compare.Holds&(Less|Greater) == Greater {
		x, y, compare.Holds = y, x, compare.Holds^(Less|Greater)
	}
	if compare.Holds == 0 {
		return nil
	}
	return []int{c.emit(instruction{op: jumpOpcodes[compare.Holds], b: x, c: y})}
}

var jumpOpcodes = [...]opcode{
	Less: opJumpLess, Less | Equal: opJumpLessEqual, Equal: opJumpEqual, Less | Greater: opJumpNotEqual,
	Less | Equal | Greater: opJump,
}

// isPlainTruth reports whether e is a truth value that can be left unevaluated without a program being able to tell.
func isPlainTruth(e Expr) bool {
	switch e := e.(type) {
	case Compare:
		return cannotFail(e.X) && cannotFail(e.Y)
	case Logic:
		return isPlainTruth(e.X) && isPlainTruth(e.Y)
	}
	return false
}

func (e Choose) compile(c *compiler, _ *cell) *cell {
	toElse := c.branch(e.If, false)
	// Each arm ends up in the same temporary, which is not live while they are worked out.
	start := c.mark()
	result := c.result(start, nil, e.Kind())
	c.release(start)
	c.valueInto(e.Then, result)
	toEnd := c.emit(instruction{op: opJump})
	c.landHere(toElse...)
	c.valueInto(e.Else, result)
	c.landHere(toEnd)
	return c.result(start, nil, e.Kind())
}

// isPlain reports whether a jump to a label needs nothing but its target.
func (c *compiler) isPlain(to Label) bool {
	_, exists := c.m.source.Get(to.line)
	return to.local || exists && c.m.traceBranch == nil
}

func (c *compiler) aim(to Label, jumps ...int) {
	at := Position{Line: to.line, Statement: to.statement}
	if to.local {
		at.Line = c.site.at.Line
	}
	for _, from := range jumps {
		c.jumps = append(c.jumps, jump{from: from, to: at})
	}
}

// leaveFor emits what must happen before a jump to a label: its trace, and the fault if its line is missing.
func (c *compiler) leaveFor(to Label) {
	if !c.isPlain(to) {
		from := c.site.at.Line
		c.call(func(m *Machine) error { return m.branchToLine(from, to.line) })
	}
}

func (m *Machine) branchToLine(from, to int) error {
	if m.traceBranch != nil {
		m.traceBranch(from, to)
	}
	if _, exists := m.source.Get(to); !exists {
		return m.rules.Faults.NoLine(to)
	}
	return nil
}

func (s Goto) compile(c *compiler) {
	c.leaveFor(s.To)
	c.aim(s.To, c.emit(instruction{op: opJump}))
}

func (s If) compile(c *compiler) {
	if c.isPlain(s.To) {
		c.aim(s.To, c.branch(s.Condition, !s.Unless)...)
		return
	}
	past := c.branch(s.Condition, s.Unless)
	Goto{To: s.To}.compile(c)
	c.landHere(past...)
}

func (s Gosub) compile(c *compiler) {
	c.leaveFor(s.To)
	in := instruction{op: opGosub, role: opensFrame}
	c.aim(s.To, c.emitWith(in, nil, func(m *Machine, in *instruction) (*instruction, error) {
		return in.to, m.gosub(in)
	}))
}

func (s On) compile(c *compiler) {
	c.emit(instruction{op: opOn, b: c.value(s.Index), c: c.constant(float64(len(s.To)))})
	table := make([]int, len(s.To))
	for i := range table {
		table[i] = c.emit(instruction{op: opJump})
	}
	toEnd := []int{c.emit(instruction{op: opJump})}
	for i, to := range s.To {
		c.landHere(table[i])
		if s.Gosub {
			Gosub{To: to}.compile(c)
			toEnd = append(toEnd, c.emit(instruction{op: opJump}))
		} else {
			Goto{To: to}.compile(c)
		}
	}
	c.landHere(toEnd...)
}

func (s Computed) compile(c *compiler) {
	line := c.value(s.Line)
	targets := map[int]*instruction{}
	var in instruction
	if s.Gosub {
		in.role = opensFrame
	}
	c.emitWith(in, nil, func(m *Machine, in *instruction) (*instruction, error) {
		number := int(line.number)
		target := targets[number]
		if target == nil || m.traceBranch != nil {
			if err := m.branchToLine(in.site.at.Line, number); err != nil {
				return nil, err
			}
			target = m.find(Position{Line: number})
			if len(targets) < maxRememberedTargets {
				targets[number] = target
			}
		}
		m.budget -= int(in.cost)
		if s.Gosub {
			return target, m.gosub(in)
		}
		return target, nil
	})
}

const maxRememberedTargets = 32

// traceable returns op, or if branches are traced the opcode that leaves all to the callback.
func (c *compiler) traceable(op opcode) opcode {
	if c.m.traceBranch != nil {
		return opCallback
	}
	return op
}

func (Return) compile(c *compiler) {
	c.emitWith(instruction{op: c.traceable(opReturn)}, nil, (*Machine).returnFromGosub)
}

func (s For) compile(c *compiler) {
	at := s.Variable.locate(c)
	if s.From != nil {
		c.store(at, c.value(s.From), s.Variable.Kind())
	}
	operands := c.operands(s.Limit, s.Step)
	limit, step := operands[0], operands[1]
	c.emitWith(instruction{role: opensFrame}, nil, func(m *Machine, in *instruction) (*instruction, error) {
		m.budget -= int(in.cost)
		return in.following(), m.openLoop(in, at.place(), limit.number, step.number)
	})
}

func (s Next) compile(c *compiler) {
	in := instruction{op: opNextInner}
	var at location
	if s.Variable != nil {
		switch at = s.Variable.locate(c); {
		case at.variable == nil:
			in.op = opCallback
		case c.m.rules.LoopsInVariables:
			in.op = opNextVariable
		default:
			in.op, in.a = opNext, &at.variable.cell
		}
	}
	in.op = c.traceable(in.op)
	c.emitWith(in, at.variable, func(m *Machine, in *instruction) (*instruction, error) {
		return m.next(in, at.place())
	})
}
