package main

import "strings"

// An operation is the fast path of one opcode, as Go source for the body of runFast. In it A, B, C and D stand for
// the numbers in the instruction's cells. One that works out a number leaves it in x as well as in A.
type operation struct {
	name string
	code string
	// leaves is set if the code always ends in a goto.
	leaves bool
}

func exact(name, formula string) operation {
	return operation{name: name + "Exact", code: `
		if x = ` + formula + `; (math.Float64bits(x)+exactBias)&inexactMask != 0 { goto inexact }
		A = x`}
}

const (
	outOfRange = `(bits+rangeBias)&rangeMask != 0`
	delicate   = outOfRange + ` || ^bits&nearTieBits == 0 || ^bits&fractionMask == 0`
)

func rounded(name, formula, unless string) operation {
	return operation{name: name, code: `
		x = ` + formula + `
		if bits = math.Float64bits(x) + halfUnit; ` + unless + ` { goto zeroOrHelp }
		x = math.Float64frombits(bits &^ spareBits)
		A = x`}
}

func value(name, code string) operation { return operation{name: name, code: code + "\nA = x"} }

func wrapping(name, formula string) operation {
	return value(name, `x = float64(int16(int64(`+formula+`)))`)
}

func logic(name, operator string) operation {
	return value(name, `
		if !is16Bit(B) || !is16Bit(C) { goto help }
		x = float64(int32(B) `+operator+` int32(C))`)
}

// apply is the one kind of call in the fast loop. With the loop's state put away in the machine, no register has to
// be saved for it, which the compiler would do at every dispatch.
func apply(name, call string) operation {
	return operation{name: name, code: `
		m.applied.in, m.budget = in, budget-applyCost
		result, err := ` + call + `
		in, budget, top = m.applied.in, m.budget, m.top()
		if err != nil {
			m.applied.err = err
			goto help
		}
		x = result
		A = x`}
}

// access checks the subscripts, and then does code with INDEX and ELEMENT filled in.
func access(name, rank, code string) operation {
	check, index := `if bitsAt(&in.b.number) >= array.vectorEnd { goto help }`, `int(B)`
	switch rank {
	case "2":
		check = `if bitsAt(&in.b.number) >= array.rowEnd { goto help }
			if bitsAt(&in.c.number) >= array.columnEnd { goto help }`
		index = `int(B)+int(C)*array.rows`
	case "3":
		check = `if bitsAt(&in.b.number) >= array.solidEnds[0] { goto help }
			if bitsAt(&in.c.number) >= array.solidEnds[1] { goto help }
			if bitsAt(&in.d.number) >= array.solidEnds[2] { goto help }`
		index = `int(B)+int(C)*array.rows+int(D)*array.plane`
	}
	code = strings.NewReplacer("ELEMENT", "*array.unchecked("+index+")", "INDEX", index).Replace(code)
	return operation{name: name + rank, code: "array := in.array\n" + check + "\n" + code}
}

// takeJump is written out at each jump, which saves a branch over sharing it.
const takeJump = `
	budget -= int(in.cost)
	if in = in.to; budget <= 0 { goto pause }`

func jumpIf(name, relation string) operation {
	return operation{name: name, code: `if B ` + relation + ` C {` + takeJump + "\ngoto dispatch }"}
}

func next(name, find, otherLoop string) operation {
	return operation{name: name, leaves: true, code: `
		if loop = ` + find + `; ` + otherLoop + ` { goto help }
		goto advance`}
}

var operations = append(numberOperations, stringOperations...)

var numberOperations = []operation{
	value("Move", `x = B`),
	exact("Add", `B + C`),
	rounded("Add", `B + C`, delicate),
	exact("Subtract", `B - C`),
	rounded("Subtract", `B - C`, delicate),
	exact("Multiply", `B*C + 0`), // adding 0 turns a negative zero into zero
	rounded("Multiply", `B * C`, outOfRange),
	rounded("Divide", `B / C`, outOfRange),

	wrapping("Add16", `B + C`),
	wrapping("Subtract16", `B - C`),
	wrapping("Multiply16", `B * C`),
	value("Divide16", "if C == 0 { goto help }\nx = float64(int16(int64(B / C)))"),

	value("Negate", `x = 0 - B`),
	value("Abs", `x = math.Abs(B)`),
	// Not math.Floor, which is a call on some processors.
	value("Floor", `
		floor := B
		if math.Abs(floor) < 1<<24 {
			if floor = B - underHalf + wholeLift - wholeLift; floor > B { floor-- }
		}
		x = floor`),
	value("Sign", `if x = B; x > 0 { x = 1 } else if x < 0 { x = -1 }`),
	apply("Apply", `in.site.apply(B)`),
	apply("Apply2", `in.site.apply2(B, C)`),
	logic("And", "&"),
	logic("Or", "|"),
	value("Compare", `
		outcome := Equal
		if B < C { outcome = Less }
		if B > C { outcome = Greater }
		if x = 0; outcome&in.relation != 0 { x = D }`),

	access("Load", "1", "x = ELEMENT\nA = x"),
	access("Load", "2", "x = ELEMENT\nA = x"),
	access("Store", "1", `ELEMENT = A`),
	access("Store", "2", `ELEMENT = A`),
	access("Locate", "1", `in.a.setIndex(INDEX)`),
	access("Locate", "2", `in.a.setIndex(INDEX)`),
	access("Locate", "3", `in.a.setIndex(INDEX)`),
	value("LoadAt", `x = in.array.numbers[in.b.index()]`),
	{name: "StoreAt", code: `in.array.numbers[in.b.index()] = A`},

	{name: "Jump", code: takeJump},
	jumpIf("JumpLess", "<"),
	jumpIf("JumpLessEqual", "<="),
	jumpIf("JumpEqual", "=="),
	jumpIf("JumpNotEqual", "!="),
	{name: "On", leaves: true, code: `
		if x = B; x < 1 || x >= C+1 { x = C + 1 }
		in = in.ahead(int(x))
		goto dispatch`},
	{name: "Gosub", leaves: true, code: `
		size := top.size + m.rules.Sizes.Gosub
		if size > m.room || m.depth+1 >= len(m.stack) { goto help }
		m.depth++
		top = top.above(1)
		top.kind, top.size, top.opener = gosubFrame, size, in` + takeJump + `
		goto dispatch`},
	{name: "Return", leaves: true, code: `
		if top.kind != gosubFrame { goto help }
		loop, top = top, top.above(-1)
		m.depth--
		goto resume`},
	{name: "For", code: `
		size, from, limit, step := top.size+m.rules.Sizes.For, int(A), int(B), int(C)
		if size > m.room || m.depth+1 >= len(m.stack) || float64(from) != A || float64(limit) != B { goto help }
		if uint(from+countLimit)|uint(limit+countLimit) >= 2*countLimit { goto help }
		for open := top; open.kind >= quickLoop; open = open.above(-1) {
			if open.counter == &A { goto help }
		}
		budget -= int(in.cost)
		m.depth++
		top = top.above(1)
		top.kind, top.whole, top.size, top.opener = quickLoop, false, size, in
		top.counter, top.place.Var = &A, in.site.variable
		top.step, top.direction, top.limit, top.bound = C, C, B, B*C
		top.count, top.countStep, top.lastCount, top.counted = from, step, from+max(0, (limit-from)*step)*step, A`},
	next("Next", `top`, `loop.kind != quickLoop || loop.counter != &A`),
	next("NextInner", `top`, `loop.kind != quickLoop`),
	next("NextVariable", `in.site.variable.loop`, `loop == nil || loop.kind != quickLoop`),
	{name: "Created", code: `if !in.site.variable.exists { goto help }`},
}

const head = `// Code generated by ./generate; DO NOT EDIT.

package vm

import "math"

// runFast runs instructions until the budget is spent or it meets one that it cannot do, and returns the next
// instruction. Its state stays in registers throughout.
func (m *Machine) runFast(in *instruction) (next *instruction, needsHelp bool) {
	budget, top := m.budget, m.top()
	var x, y float64 // the latest result, and the one before
	var bits uint64
	var loop *frame
	var first *instruction // of the running chain

dispatch:
	first = in
	switch in.chain {
`

const tail = `	}

help:
	m.budget = budget
	return in, true

pause:
	m.budget = budget
	return in, false

advance:
	// While the body leaves the counter alone, counting in an integer keeps it off the critical path.
	if bitsAt(loop.counter) == bitsAt(&loop.counted) && loop.count != loop.lastCount {
		loop.count += loop.countStep
		x = float64(loop.count)
		loop.counted, *loop.counter = x, x
		budget -= int(in.cost)
		if in = loop.opener.following(); budget <= 0 { goto pause }
		goto dispatch
	}
	if x = *loop.counter + loop.step; (math.Float64bits(x)+exactBias)&inexactMask != 0 {
		if bits = math.Float64bits(x) + halfUnit; ` + delicate + ` { goto help }
		x = math.Float64frombits(bits &^ spareBits)
	}
	if x*loop.direction > loop.bound { goto leave }
	*loop.counter = x
resume:
	budget -= int(in.cost)
	if in = loop.opener.following(); budget <= 0 { goto pause }
	goto dispatch

leave:
	if loop.whole && !is16Bit(x) { goto help }
	*loop.counter = x
	if loop == top {
		top = top.above(-1)
		m.depth--
	}
	in = in.following()
	goto dispatch

inexact:
	in.op |= 1
	in.chain, first.chain = unchained, unchained
	goto help

zeroOrHelp:
	if x != 0 { goto help }
	in.a.number = 0
	in = in.following()
	goto dispatch
}
`
