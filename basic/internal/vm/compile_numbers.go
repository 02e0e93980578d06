package vm

import "math"

var (
	singleOpcodes = [...]opcode{
		Add: opAddExact, Subtract: opSubtractExact, Multiply: opMultiplyExact, Divide: opDivide,
		Negate: opNegate, Abs: opAbs, Floor: opFloor, Sign: opSign, And: opAnd, Or: opOr,
	}
	wrappingOpcodes = [...]opcode{Add: opAdd16, Subtract: opSubtract16, Multiply: opMultiply16, Divide: opDivide16}
)

func (v *Var) compile(*compiler, *cell) *cell { return &v.cell }

func (e Number) compile(c *compiler, _ *cell) *cell { return c.constant(e.Value) }

// operation compiles in's operands into its cells b, c and d, and emits it with a numeric result in a.
func (c *compiler) operation(in instruction, into *cell, operands ...Expr) *cell {
	start := c.mark()
	cells := append(c.operands(operands...), nil)
	in.a, in.b, in.c = c.result(start, into, Single), cells[0], cells[1]
	if len(operands) == 3 {
		in.d = cells[2]
	}
	c.emit(in)
	return in.a
}

func (e Arithmetic) compile(c *compiler, into *cell) *cell {
	op := singleOpcodes[e.Op]
	if c.m.rules.Wrap16 {
		op = wrappingOpcodes[e.Op]
	}
	return c.operation(instruction{op: op}, into, e.X, e.Y)
}

func (e Unary) compile(c *compiler, into *cell) *cell {
	if constant, ok := e.X.(Number); ok && e.Op == Negate && constant.Value != math.MinInt16 {
		return c.constant(0 - constant.Value)
	}
	result := c.operation(instruction{op: singleOpcodes[e.Op]}, into, e.X)
	if c.m.rules.Wrap16 {
		c.emit(instruction{op: opAdd16, a: result, b: result, c: c.constant(0)})
	}
	return result
}

func (e Logic) compile(c *compiler, into *cell) *cell {
	return c.operation(instruction{op: singleOpcodes[e.Op]}, into, e.X, e.Y)
}

func (e Compare) compile(c *compiler, into *cell) *cell {
	if e.X.Kind() == String {
		return Choose{If: e, Then: Number{Value: c.m.rules.True}, Else: Number{}}.compile(c, into)
	}
	return c.operation(instruction{op: opCompare, relation: e.Holds, d: c.constant(c.m.rules.True)}, into, e.X, e.Y)
}

func (e Apply) compile(c *compiler, into *cell) *cell {
	own := &site{at: c.site.at, column: c.site.column, apply: e.F}
	return c.operation(instruction{op: opApply, site: own}, into, e.X)
}

func (e Apply2) compile(c *compiler, into *cell) *cell {
	own := &site{at: c.site.at, column: c.site.column, apply2: e.F}
	return c.operation(instruction{op: opApply2, site: own}, into, e.X, e.Y)
}

// applyCost is the budget spent on a dialect's own function.
const applyCost = 8

func (e Existing) compile(c *compiler, _ *cell) *cell {
	c.emitWith(instruction{op: opCreated}, e.Var, func(m *Machine, _ *instruction) (*instruction, error) {
		if err := m.Create(e.Var); err != nil {
			return nil, err
		}
		return nil, e.Err
	})
	return &e.Var.cell
}

func (s Create) compile(c *compiler) {
	c.emitWith(instruction{op: opCreated}, s.Var, func(m *Machine, in *instruction) (*instruction, error) {
		return in.following(), m.Create(s.Var)
	})
}
