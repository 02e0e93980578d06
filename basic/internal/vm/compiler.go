package vm

import (
	"math"
	"slices"

	"ninetty/basic/internal/program"
)

type callback = func(m *Machine, in *instruction) (*instruction, error)

// A compiler builds one unit.
type compiler struct {
	m     *Machine
	lines []program.Line // still to compile
	ended bool
	unit

	site      *site // of the step being compiled
	stepStart int
	runStart  int // the first instruction that can reach the next one without a jump being taken
	jumps     []jump
	constants map[uint64]*cell
	numbers   temporaries
	texts     temporaries
}

// A jump is an instruction whose target is filled in at the end: the instruction at index if that is set, and
// otherwise the one at the position.
type jump struct {
	from, index int
	to          Position
}

// temporaries are handed out as a stack.
type temporaries struct {
	cells []*cell
	used  int
}

func (t *temporaries) take() *cell {
	if t.used == len(t.cells) {
		t.cells = append(t.cells, new(cell))
	}
	t.used++
	return t.cells[t.used-1]
}

func (t *temporaries) live() []*cell { return t.cells[:t.used:t.used] }

// A mark is the number of temporaries in use.
type mark struct{ numbers, texts int }

func (c *compiler) mark() mark     { return mark{c.numbers.used, c.texts.used} }
func (c *compiler) release(m mark) { c.numbers.used, c.texts.used = m.numbers, m.texts }

// result frees the temporaries taken since a mark, and returns into or else a temporary for a value of that kind.
func (c *compiler) result(since mark, into *cell, kind Kind) *cell {
	c.release(since)
	switch {
	case into != nil:
		return into
	case kind == String:
		return c.texts.take()
	}
	return c.numbers.take()
}

func newCompiler(m *Machine, lines []program.Line) *compiler {
	size := 0
	for _, line := range lines {
		size += 1 + len(line.Text)/4 // a guess that seldom falls short, since growing the code is dear
	}
	return &compiler{
		m: m, lines: lines, site: &site{}, constants: map[uint64]*cell{},
		unit: unit{code: make([]instruction, 0, size), definitions: map[Position]*definition{}},
	}
}

// compileProgram compiles while there is budget, and reports whether the program is ready for finish.
func (c *compiler) compileProgram() bool {
	for ; len(c.lines) > 0 && c.m.budget > 0; c.lines = c.lines[1:] {
		c.compileLine(c.lines[0])
	}
	if len(c.lines) == 0 && !c.ended {
		c.end(ErrProgramEnd)
	}
	return c.ended && c.resolveJumps()
}

func (c *compiler) compileLine(line program.Line) {
	c.m.SpendUnpaced(lineCost + byteCost*len(line.Text))
	c.beginStep(Position{Line: line.Number}, 0)
	if c.m.traceLine != nil && line.Number != program.Direct {
		c.call(func(m *Machine) error { m.traceLine(line.Number); return nil })
	}
	for i, statement := range c.m.parse(line) {
		for j, step := range statement.Steps {
			c.beginStep(Position{line.Number, i, j + 1}, statement.Column)
			step.compile(c)
		}
	}
}

func (c *compiler) beginStep(at Position, column int) {
	c.site, c.stepStart = &site{at: at, column: column}, len(c.code)
	c.release(mark{})
}

// end closes the code with an instruction that stops the run.
func (c *compiler) end(err error) {
	c.beginStep(Position{Line: c.site.at.Line, Statement: math.MaxInt32}, 0)
	c.trap(err)
	c.ended = true
}

// resolveJumps fills in jumps while there is budget, and reports whether none is left. The code must be complete.
func (c *compiler) resolveJumps() bool {
	for ; len(c.jumps) > 0 && c.m.budget > 0; c.jumps = c.jumps[1:] {
		c.m.SpendUnpaced(jumpCost)
		c.resolve(c.jumps[0])
	}
	return len(c.jumps) == 0
}

func (c *compiler) resolve(j jump) {
	in := &c.code[j.from]
	switch {
	case j.index > 0:
		in.to = &c.code[j.index]
	case in.site.at.Line == program.Direct && j.to.Line != program.Direct:
		in.to = c.m.find(j.to)
	default:
		target := c.search(j.to)
		in.to = &c.code[target]
		if target <= j.from {
			in.cost = uint16(min(int(in.cost), j.from-target+1))
		}
	}
}

// finish resolves any jumps that are left, and returns the code.
func (c *compiler) finish() *unit {
	for _, j := range c.jumps {
		c.resolve(j)
	}
	for _, d := range c.definitions {
		d.entry = &c.code[d.start]
	}
	return &unit{code: c.code, definitions: c.definitions}
}

// emit adds an instruction and returns its index.
func (c *compiler) emit(in instruction) int {
	if in.site == nil {
		in.site = c.site
	}
	if len(c.code) == c.stepStart {
		in.role |= startsStep
	}
	if in.op < opChr || in.op > opMoveText {
		in.cost = uint16(min(len(c.code)-c.runStart+1, math.MaxUint16))
	}
	if n := len(c.code); n > 0 && in.commutes() && in.forwarding(&c.code[n-1]) == forwardsC {
		in.b, in.c = in.c, in.b // so that fewer chains are needed
	}
	if len(c.code) == cap(c.code) {
		c.code = slices.Grow(c.code, len(c.code)) // append's smaller steps would copy a large program many times
	}
	c.code = append(c.code, in)
	if in.op == opJump || in.op == opGosub || in.op == opReturn || in.role&opensFrame != 0 {
		c.runStart = len(c.code)
	}
	return len(c.code) - 1
}

// emitWith adds an instruction that has a callback.
func (c *compiler) emitWith(in instruction, variable *Var, run callback) int {
	in.site = &site{at: c.site.at, column: c.site.column, variable: variable, run: run}
	return c.emit(in)
}

// call adds an instruction that does f and goes on.
func (c *compiler) call(f func(m *Machine) error) {
	c.emitWith(instruction{}, nil, func(m *Machine, in *instruction) (*instruction, error) {
		return in.following(), f(m)
	})
}

func (c *compiler) trap(err error) { c.emitWith(instruction{}, nil, raise(err)) }

// landHere points jumps at the next instruction.
func (c *compiler) landHere(jumps ...int) {
	for _, from := range jumps {
		c.jumps = append(c.jumps, jump{from: from, index: len(c.code)})
	}
}

func (c *compiler) constant(x float64) *cell {
	constant := c.constants[math.Float64bits(x)]
	if constant == nil {
		constant = &cell{number: x}
		c.constants[math.Float64bits(x)] = constant
	}
	return constant
}

// value compiles an expression into whatever cell suits it.
func (c *compiler) value(e Expr) *cell { return e.compile(c, nil) }

// valueInto compiles an expression into a temporary, or into a numeric variable.
func (c *compiler) valueInto(e Expr, into *cell) {
	start := c.mark()
	defer c.release(start)
	if e.Kind() == String {
		from := c.value(e)
		c.call(func(*Machine) error { into.copyFrom(&from.text); return nil })
	} else if from := e.compile(c, into); from != into {
		c.emit(instruction{op: opMove, a: into, b: from})
	}
}

// operands compiles expressions in order. A variable is copied if a later one could change it.
func (c *compiler) operands(list ...Expr) []*cell {
	cells := make([]*cell, len(list))
	for i, e := range list {
		if _, isVariable := e.(*Var); isVariable && e.Kind() != String && slices.ContainsFunc(list[i+1:], hasEffects) {
			cells[i] = c.numbers.take()
			c.valueInto(e, cells[i])
		} else {
			cells[i] = c.value(e)
		}
	}
	return cells
}

// hasEffects reports whether a numeric expression may change a variable, as machine code can.
func hasEffects(e Expr) bool {
	switch e := e.(type) {
	case Native:
		return true
	case Arithmetic:
		return hasEffects(e.X) || hasEffects(e.Y)
	case Unary:
		return hasEffects(e.X)
	case Apply:
		return hasEffects(e.X)
	case Apply2:
		return hasEffects(e.X) || hasEffects(e.Y)
	}
	return false
}
