package vm

import "math"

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
	in := instruction{role: opensFrame, b: limit, c: step}
	isUnit := step == c.constants[math.Float64bits(1)] || step == c.constants[math.Float64bits(-1)]
	if rules := &c.m.rules; isUnit && at.variable != nil && at.variable.kind == Single && !rules.LoopsInVariables && !rules.Wrap16 {
		in.op, in.a = opFor, &at.variable.cell
	}
	c.emitWith(in, at.variable, func(m *Machine, in *instruction) (*instruction, error) {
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
