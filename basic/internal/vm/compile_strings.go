package vm

import (
	"math"
	"slices"
)

func (e Literal) compile(*compiler, *cell) *cell {
	return &cell{text: text{bytes: []byte(e.Text), owner: Value{Constant: !e.Transient}.owner(inVariable)}}
}

// textInstruction emits an instruction that makes a string, with slow as its way out of the fast loop. Since it never
// jumps, its cost is used for the most string space that the live temporaries can take.
func (c *compiler) textInstruction(in instruction, live []*cell, slow func(*Machine) error) {
	in.cost = uint16(min(len(live)*longestString, math.MaxUint16))
	c.emitWith(in, nil, func(m *Machine, in *instruction) (*instruction, error) {
		err := slow(m)
		for _, operand := range [...]*cell{in.a, in.b, in.c} {
			if operand != nil {
				operand.bytes = slices.Grow(operand.bytes, chunkSize)
			}
		}
		return in.following(), err
	})
}

// textOperation compiles an operation that makes a string from its operands. For a string, into is a variable.
func (c *compiler) textOperation(op opcode, into *cell, slow textMaker, operands ...Expr) *cell {
	start := c.mark()
	cells := append(c.operands(operands...), nil, nil)
	r := &textResult{live: c.texts.live(), owner: inTemporary}
	if into != nil {
		r.owner = inVariable
	}
	r.to = c.result(start, into, String)
	in := instruction{op: op, owner: r.owner, a: r.to, b: cells[0], c: cells[1], d: cells[2]}
	c.textInstruction(in, r.live, func(m *Machine) error { return slow(r, m, cells) })
	return r.to
}

type textMaker func(r *textResult, m *Machine, operands []*cell) error

func (e Concat) compile(c *compiler, into *cell) *cell {
	return c.textOperation(opConcat, into, (*textResult).concat, e.X, e.Y)
}

func (e Left) compile(c *compiler, into *cell) *cell {
	return Mid{X: e.X, Start: Number{Value: 1}, Length: e.Length}.compile(c, into)
}

func (e Right) compile(c *compiler, into *cell) *cell {
	return c.textOperation(opRight, into, (*textResult).right, e.X, e.Length)
}

func (e Mid) compile(c *compiler, into *cell) *cell {
	if e.Length == nil {
		e.Length = Number{Value: longestString}
	}
	return c.textOperation(opMid, into, (*textResult).mid, e.X, e.Start, e.Length)
}

func (e Chr) compile(c *compiler, into *cell) *cell {
	return c.textOperation(opChr, into, (*textResult).chr, e.X)
}

func (e Len) compile(c *compiler, into *cell) *cell {
	return c.operation(instruction{op: opLen}, into, e.X)
}

func (e Asc) compile(c *compiler, into *cell) *cell {
	return c.operation(instruction{op: opAsc}, into, e.X)
}

// branchOnTexts emits a jump that is taken if two strings stand in a relation.
func (c *compiler) branchOnTexts(x, y *cell, holds Relation) int {
	if !c.m.rules.PadStrings {
		return c.emit(instruction{op: opJumpTexts, relation: holds, b: x, c: y})
	}
	return c.emitWith(instruction{}, nil, func(m *Machine, in *instruction) (*instruction, error) {
		if comparePadded(x.bytes, y.bytes)&holds == 0 {
			return in.following(), nil
		}
		m.budget -= int(in.cost)
		return in.to, nil
	})
}
