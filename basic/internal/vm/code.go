package vm

import (
	"cmp"
	"math"
	"slices"
	"unsafe"

	"ninetty/basic/internal/program"
)

type opcode uint8

// In the comments a, b, c and d are an instruction's cells.
const (
	opCallback opcode = iota // site.run does the work

	opMove // a = b

	// a = b op c. Each starts in its Exact form, which is quicker while results are whole numbers that need no
	// rounding, and turns into the odd opcode after it at the first result that is not.
	opAddExact
	opAdd
	opSubtractExact
	opSubtract
	opMultiplyExact
	opMultiply
	opDivide

	opAdd16
	opSubtract16
	opMultiply16
	opDivide16

	opNegate // a = op b
	opAbs
	opFloor
	opSign
	opApply  // a = site.apply(b)
	opApply2 // a = site.apply2(b, c)
	opAnd    // a = b op c
	opOr
	opCompare // a = d if b and c stand in the relation, else 0

	opLen // a = op b
	opAsc
	opChr
	opMid       // a = MID$(b, c, d)
	opRight     // a = RIGHT$(b, c)
	opConcat    // a = b + c
	opLoadText  // a = the element of array whose index is d
	opStoreText // that element = b
	opMoveText  // a = b, a being a variable

	opLoad1   // a = array(b)
	opLoad2   // a = array(b, c)
	opStore1  // array(b) = a
	opStore2  // array(b, c) = a
	opLocate1 // a = the index of array(b)
	opLocate2 // a = the index of array(b, c)
	opLocate3 // a = the index of array(b, c, d)
	opLoadAt  // a = the element of array whose index is b
	opStoreAt // the element of array whose index is b = a

	opJump
	opJumpLess // if b < c
	opJumpLessEqual
	opJumpEqual
	opJumpNotEqual
	opJumpTexts // if the strings b and c stand in the relation
	opOn        // to the b-th of the c jumps that follow, or else past them
	opGosub
	opReturn
	opFor          // open a loop on site.variable, up to b in steps of c, which is 1 or -1
	opNext         // of the variable a, if its loop is on top of the stack
	opNextInner    // of the loop on top of the stack
	opNextVariable // of the loop kept in site.variable
	opCreated      // nothing, if site.variable exists
)

// role is what an instruction is to the code around it.
type role uint8

const (
	startsStep role = 1 << iota
	opensFrame
)

// An instruction fills one cache line.
type instruction struct {
	chain      uint16 // what the fast loop dispatches on
	op         opcode
	relation   Relation
	owner      owner // of a string result
	role       role
	cost       uint16 // the budget spent when it jumps: about the instructions run since the last jump; see also textInstruction
	a, b, c, d *cell
	to         *instruction
	array      *Array
	site       *site
}

// A site is what an instruction needs outside the fast loop. Those of one step share it unless they have a callback.
type site struct {
	at       Position
	column   int
	variable *Var
	pending  *pendingTarget
	apply    func(x float64) (float64, error)
	apply2   func(x, y float64) (float64, error)
	// run does the work of opCallback, and the rare cases of other instructions. It returns the next instruction.
	run func(m *Machine, in *instruction) (*instruction, error)
}

// following returns the next instruction without a bounds check. All code ends in one that never goes on.
func (in *instruction) following() *instruction { return in.ahead(1) }

func (in *instruction) ahead(n int) *instruction {
	return (*instruction)(unsafe.Add(unsafe.Pointer(in), n*int(unsafe.Sizeof(*in))))
}

// A temporary holds the index of a located element as raw bits, which saves two conversions.
func (c *cell) setIndex(i int) { c.number = math.Float64frombits(uint64(i)) }
func (c *cell) index() int     { return int(math.Float64bits(c.number)) }

// A Position is a place in the source. Past the end of a statement or line it means the start of the next.
type Position struct {
	Line      int // a line number, or program.Direct
	Statement int // from 0
	Step      int // from 1; 0 is the way into the statement, which at the start of a line is traced
}

func (p Position) compare(q Position) int {
	return cmp.Or(cmp.Compare(p.Line, q.Line), cmp.Compare(p.Statement, q.Statement), cmp.Compare(p.Step, q.Step))
}

// NextStep is the position after this step.
func (p Position) NextStep() Position { return Position{p.Line, p.Statement, p.Step + 1} }

// A unit is the code of the program or of a direct line, in the order of the source.
type unit struct {
	code        []instruction
	definitions map[Position]*definition
}

// search returns the index of the first instruction at or after a position, or else of the last.
func (u *unit) search(p Position) int {
	i, _ := slices.BinarySearchFunc(u.code, p, func(in instruction, p Position) int { return in.site.at.compare(p) })
	return min(i, len(u.code)-1)
}

func (m *Machine) unitOf(p Position) *unit {
	if p.Line == program.Direct {
		return m.directCode
	}
	return m.programCode
}

func (m *Machine) find(p Position) *instruction {
	u := m.unitOf(p)
	return &u.code[u.search(p)]
}
