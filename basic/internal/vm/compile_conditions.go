package vm

// branch emits jumps that are taken if the truth of a condition is as wanted, and returns them.
func (c *compiler) branch(condition Expr, wanted bool) []int {
	defer c.release(c.mark())
	compared, ok := comparedIn(condition)
	if !ok {
		compare, isCompare := condition.(Compare)
		if !isCompare {
			compare = Compare{Holds: Less | Greater, X: condition, Y: Number{}}
		}
		condition, compared = compare, []Expr{compare.X, compare.Y}
	}
	// BASIC evaluates every operand, so only the comparisons themselves can be cut short.
	operands := c.operands(compared...)
	return c.decide(condition, wanted, &operands)
}

// comparedIn lists the operands of a condition that is only comparisons joined by AND and OR. Strings must be ones
// that take no temporary, which would hold string space for longer than in the original.
func comparedIn(condition Expr) (operands []Expr, ok bool) {
	switch e := condition.(type) {
	case Compare:
		return []Expr{e.X, e.Y}, e.X.Kind() != String || isSimple(e.X) && isSimple(e.Y)
	case Logic:
		x, xOK := comparedIn(e.X)
		y, yOK := comparedIn(e.Y)
		return append(x, y...), xOK && yOK
	}
	return nil, false
}

func isSimple(e Expr) bool {
	switch e.(type) {
	case *Var, Literal:
		return true
	}
	return false
}

// decide is branch for such a condition, taking its evaluated operands from the front of a list.
func (c *compiler) decide(condition Expr, wanted bool, operands *[]*cell) []int {
	if compare, ok := condition.(Compare); ok {
		x, y := (*operands)[0], (*operands)[1]
		*operands = (*operands)[2:]
		if !wanted {
			compare.Holds ^= Less | Equal | Greater
		}
		return c.jumpIf(x, y, compare)
	}
	logic, _ := condition.(Logic)
	decisive := logic.Op == Or // the truth of the first operand that settles the whole
	first := c.decide(logic.X, decisive, operands)
	second := c.decide(logic.Y, wanted, operands)
	if decisive == wanted {
		return append(first, second...)
	}
	c.landHere(first...)
	return second
}

var jumpOpcodes = [...]opcode{
	Less: opJumpLess, Less | Equal: opJumpLessEqual, Equal: opJumpEqual, Less | Greater: opJumpNotEqual,
	Less | Equal | Greater: opJump,
}

func (c *compiler) jumpIf(x, y *cell, compare Compare) []int {
	holds := compare.Holds
	switch {
	case holds == 0:
		return nil
	case compare.X.Kind() == String:
		return []int{c.branchOnTexts(x, y, holds)}
	case holds&(Less|Greater) == Greater:
		x, y, holds = y, x, holds^(Less|Greater)
	}
	return []int{c.emit(instruction{op: jumpOpcodes[holds], b: x, c: y})}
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
