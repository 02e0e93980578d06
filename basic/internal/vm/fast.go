package vm

import "math"

// A Single is a float64 whose low 29 bits are clear.
const (
	spareBits = 1<<29 - 1
	halfUnit  = 1 << 28

	// Every 24-bit format of ours holds all numbers with these biased exponents.
	lowestExponent  = 1023 - 63
	highestExponent = 1023 + 60

	// With 1 added to its exponent, a float64 has none of these bits only if it is 0, or is a Single from 1 to 2^32.
	inexactBits = 0x3E0<<52 | spareBits

	// A sum with all of these set, once half a unit is added, lies just below a tie. A difference worked out with a
	// guard byte and no sticky bit can reach the tie, and round the other way.
	nearTieBits = 0x7F << 22
	// A sum with all of these set lies just below a power of two, which the original returns if the other operand is
	// too small to align.
	fractionBits = (1<<23 - 1) << 29
)

func isExact(x float64) bool { return (math.Float64bits(x)+1<<52)&inexactBits == 0 }

func inRange(bits uint64) bool { return bits<<1>>53-lowestExponent <= highestExponent-lowestExponent }

func roundsPlainly(bits uint64) bool {
	return inRange(bits) && ^bits&nearTieBits != 0 && ^bits&fractionBits != 0
}

func is16Bit(x float64) bool { return float64(int16(int32(x))) == x }

// runFast runs instructions until the budget is spent or it meets one that it cannot do, and returns the next
// instruction. It makes no calls, so that the compiler keeps its state in registers.
func (m *Machine) runFast(in *instruction) (next *instruction, needsHelp bool) {
	budget := m.budget
	var x float64
	var bits uint64
	var loop *frame
	for {
		switch in.op {
		case opMove:
			in.a.number = in.b.number

		case opAddExact:
			if x = in.b.number + in.c.number; !isExact(x) {
				goto inexact
			}
			in.a.number = x
		case opSubtractExact:
			if x = in.b.number - in.c.number; !isExact(x) {
				goto inexact
			}
			in.a.number = x
		case opMultiplyExact:
			// Adding 0 turns a negative zero into zero.
			if x = in.b.number*in.c.number + 0; !isExact(x) {
				goto inexact
			}
			in.a.number = x
		case opAdd:
			x = in.b.number + in.c.number
			if bits = math.Float64bits(x) + halfUnit; !roundsPlainly(bits) {
				goto zeroOrHelp
			}
			in.a.number = math.Float64frombits(bits &^ spareBits)
		case opSubtract:
			x = in.b.number - in.c.number
			if bits = math.Float64bits(x) + halfUnit; !roundsPlainly(bits) {
				goto zeroOrHelp
			}
			in.a.number = math.Float64frombits(bits &^ spareBits)
		case opMultiply:
			x = in.b.number * in.c.number
			if bits = math.Float64bits(x) + halfUnit; !inRange(bits) {
				goto zeroOrHelp
			}
			in.a.number = math.Float64frombits(bits &^ spareBits)
		case opDivide:
			x = in.b.number / in.c.number
			if bits = math.Float64bits(x) + halfUnit; !inRange(bits) {
				goto zeroOrHelp
			}
			in.a.number = math.Float64frombits(bits &^ spareBits)

		case opAdd16:
			in.a.number = float64(int16(int64(in.b.number + in.c.number)))
		case opSubtract16:
			in.a.number = float64(int16(int64(in.b.number - in.c.number)))
		case opMultiply16:
			in.a.number = float64(int16(int64(in.b.number * in.c.number)))
		case opDivide16:
			if in.c.number == 0 {
				goto help
			}
			in.a.number = float64(int16(int64(in.b.number / in.c.number)))

		case opNegate:
			in.a.number = 0 - in.b.number
		case opAbs:
			in.a.number = math.Abs(in.b.number)
		case opFloor:
			// Not math.Floor, which is a call on some processors.
			if x = in.b.number; math.Abs(x) < 1<<24 {
				if x = float64(int64(x)); x > in.b.number {
					x--
				}
			}
			in.a.number = x
		case opSign:
			switch x = in.b.number; {
			case x > 0:
				x = 1
			case x < 0:
				x = -1
			}
			in.a.number = x
		case opAnd:
			if !is16Bit(in.b.number) || !is16Bit(in.c.number) {
				goto help
			}
			in.a.number = float64(int32(in.b.number) & int32(in.c.number))
		case opOr:
			if !is16Bit(in.b.number) || !is16Bit(in.c.number) {
				goto help
			}
			in.a.number = float64(int32(in.b.number) | int32(in.c.number))
		case opCompare:
			outcome := Equal
			if in.b.number < in.c.number {
				outcome = Less
			}
			if in.b.number > in.c.number {
				outcome = Greater
			}
			if x = 0; outcome&in.relation != 0 {
				x = in.d.number
			}
			in.a.number = x
		case opLen:
			in.a.number = float64(len(in.b.bytes))

		case opLoad1:
			if !in.array.holds1(in.b) {
				goto help
			}
			in.a.number = in.array.numbers[int(in.b.number)]
		case opLoad2:
			if !in.array.holds2(in.b, in.c) {
				goto help
			}
			in.a.number = in.array.numbers[in.array.index2(in.b, in.c)]
		case opStore1:
			if !in.array.holds1(in.b) {
				goto help
			}
			in.array.numbers[int(in.b.number)] = in.a.number
		case opStore2:
			if !in.array.holds2(in.b, in.c) {
				goto help
			}
			in.array.numbers[in.array.index2(in.b, in.c)] = in.a.number
		case opLocate1:
			if !in.array.holds1(in.b) {
				goto help
			}
			in.a.setIndex(int(in.b.number))
		case opLocate2:
			if !in.array.holds2(in.b, in.c) {
				goto help
			}
			in.a.setIndex(in.array.index2(in.b, in.c))
		case opStoreAt:
			in.array.numbers[in.b.index()] = in.a.number

		case opJump:
			goto jump
		case opJumpLess:
			if in.b.number < in.c.number {
				goto jump
			}
		case opJumpLessEqual:
			if in.b.number <= in.c.number {
				goto jump
			}
		case opJumpEqual:
			if in.b.number == in.c.number {
				goto jump
			}
		case opJumpNotEqual:
			if in.b.number != in.c.number {
				goto jump
			}
		case opOn:
			if x = in.b.number; x < 1 || x >= in.c.number+1 {
				x = in.c.number + 1
			}
			in = in.ahead(int(x))
			continue
		case opGosub:
			if m.depth+1 >= len(m.stack) || m.Free() < m.rules.Sizes.Gosub {
				goto help
			}
			m.pushGosub(in)
			goto jump
		case opReturn:
			if loop = m.top(); loop.kind != gosubFrame {
				goto help
			}
			m.depth--
			goto resume
		case opNext:
			if loop = m.top(); loop.kind != quickLoop || loop.counter != &in.a.number {
				goto help
			}
			goto advance
		case opNextInner:
			if loop = m.top(); loop.kind != quickLoop {
				goto help
			}
			goto advance
		case opNextVariable:
			if loop = in.site.variable.loop; loop == nil || loop.kind != quickLoop {
				goto help
			}
			goto advance
		case opCreated:
			if !in.site.variable.exists {
				goto help
			}
		default:
			goto help
		}
		in = in.following()
		continue

	advance:
		if x = *loop.counter + loop.step; !isExact(x) {
			if bits = math.Float64bits(x) + halfUnit; !roundsPlainly(bits) {
				goto help
			}
			x = math.Float64frombits(bits &^ spareBits)
		}
		if x*loop.direction > loop.bound {
			if loop.whole && !is16Bit(x) {
				goto help
			}
			*loop.counter = x
			if in.op != opNextVariable {
				m.depth--
			}
			in = in.following()
			continue
		}
		*loop.counter = x
	resume:
		budget -= int(in.cost)
		in = loop.opener.following()
		if budget <= 0 {
			break
		}
		continue

	jump:
		budget -= int(in.cost)
		in = in.to
		if budget <= 0 {
			break
		}
		continue

	inexact:
		in.op++
		continue

	zeroOrHelp:
		if x == 0 {
			in.a.number = 0
			in = in.following()
			continue
		}
	help:
		m.budget = budget
		return in, true
	}
	m.budget = budget
	return in, false
}

func (a *Array) holds1(i *cell) bool { return math.Float64bits(i.number) < a.vectorEnd }

func (a *Array) holds2(i, j *cell) bool {
	return math.Float64bits(i.number) < a.rowEnd && math.Float64bits(j.number) < a.columnEnd
}

func (a *Array) index2(i, j *cell) int { return int(i.number) + int(j.number)*a.rows }

// A temporary holds the index of a located element as raw bits, which saves two conversions.
func (c *cell) setIndex(i int) { c.number = math.Float64frombits(uint64(i)) }
func (c *cell) index() int     { return int(math.Float64bits(c.number)) }
