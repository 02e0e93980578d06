package vm

import "math"

// Kind is the type of a value. Front ends check and convert kinds; the compiler trusts them.
type Kind uint8

// The kinds. They are stored in frozen jobs, so their values must not change.
const (
	Single  Kind = iota // a number held as its exact float64 value, never negative zero
	Integer             // a Single known to be whole and within 16 bits
	Packed              // 64 bits in a float64 that only the dialect's callbacks understand; all clear is zero
	String
)

// An Expr is one of *Var, Number, Literal, Element, Arithmetic, Unary, Logic, Compare, Choose, Apply, Apply2,
// Concat, Left, Right, Mid, Len, Asc, Chr, Call, Native, Ref, Existing and Fail. Operands run from left to right.
type Expr interface {
	Kind() Kind
	// compile emits code that leaves the value in the cell it returns, which may be into if that is not nil.
	compile(c *compiler, into *cell) *cell
}

// A Target can be assigned to: a *Var or an Element.
type Target interface {
	Expr
	locate(c *compiler) location
}

// Operator is the operation of an Arithmetic, Unary or Logic node.
type Operator uint8

// The operators.
const (
	Add Operator = iota // Arithmetic
	Subtract
	Multiply
	Divide
	Negate // Unary
	Abs
	Floor
	Sign
	And // Logic
	Or
)

// Relation is a set of the outcomes of a comparison.
type Relation uint8

// The outcomes.
const (
	Less Relation = 1 << iota
	Equal
	Greater
)

type (
	// Number is a constant of kind Of.
	Number struct {
		Value float64
		Of    Kind
	}
	// Literal is a string constant. Assigning it takes string space only if it is Transient, as in a direct line.
	Literal struct {
		Text      string
		Transient bool
	}
	// Element is one element of an array. An array that does not exist is first made with Rules.DefaultBound.
	Element struct {
		Array      *Array
		Subscripts []Expr
	}
	// Arithmetic is + - * or / on Singles or Integers, as Rules has them. Its kind is Single.
	Arithmetic struct {
		Op   Operator
		X, Y Expr
	}
	// Unary is Negate, Abs, Floor or Sign of a Single or Integer. Its kind is Single. It wraps under Rules.Wrap16.
	Unary struct {
		Op Operator
		X  Expr
	}
	// Logic is And or Or on the floors of X and Y as 16-bit integers; beyond them is Faults.Logic. It is an Integer.
	Logic struct {
		Op   Operator
		X, Y Expr
	}
	// Compare is Rules.True or 0, an Integer. X and Y are both strings, or both Singles or Integers.
	Compare struct {
		Holds Relation
		X, Y  Expr
	}
	// Choose evaluates Then if If is not 0 and otherwise Else. Its kind is Then's, and Else must agree or Fail.
	Choose struct{ If, Then, Else Expr }
	// Apply calls a function of one number that changes no variable and does not wait.
	Apply struct {
		F      func(x float64) (float64, error)
		X      Expr
		Result Kind
	}
	// Apply2 is Apply for two numbers.
	Apply2 struct {
		F      func(x, y float64) (float64, error)
		X, Y   Expr
		Result Kind
	}
	// Concat joins two strings; past Rules.MaxString is Faults.LongString.
	Concat struct{ X, Y Expr }
	// Left is LEFT$. Like Right, Mid, Asc and Chr it floors its numbers and raises Faults.Argument out of range.
	Left struct{ X, Length Expr }
	// Right is RIGHT$.
	Right struct{ X, Length Expr }
	// Mid is MID$. Length may be nil.
	Mid struct{ X, Start, Length Expr }
	// Len is LEN, an Integer.
	Len struct{ X Expr }
	// Asc is ASC, an Integer.
	Asc struct{ X Expr }
	// Chr is CHR$.
	Chr struct{ X Expr }
	// Call calls a user's function. Arguments and result pass through Rules.Convert where their kinds differ.
	Call struct {
		Function *Function
		Args     []Expr
		Result   Kind
	}
	// Native is a function of the dialect's own. Run may return ErrWait or ErrAgain.
	Native struct {
		Args   []Expr
		Result Kind
		Run    func(Args) (Value, error)
	}
	// Ref is an argument of Native or Do that passes the place of a variable or element: see Args.Place.
	Ref struct{ Target Target }
	// Existing reads Var, but if it has not been created, creates it and raises Err.
	Existing struct {
		Var *Var
		Err error
	}
	// Fail evaluates After and raises Err. It stands for an operand of kind Of.
	Fail struct {
		After []Expr
		Err   error
		Of    Kind
	}
)

// A Statement is one statement of a line. In IF c THEN a:b, the IF, a and b are three statements.
type Statement struct {
	Column int // where it starts in the line's text, from 0
	Steps  []Step
}

// A Step is one of Assign, Create, Do, Trap, Goto, If, Gosub, On, Computed, Return, For, Next and Define. A statement
// holds at most one step that opens a loop or subroutine, and at most one Define.
type Step interface{ compile(c *compiler) }

// A Label is where a jump goes.
type Label struct {
	line, statement int
	local           bool
}

// ToLine is the start of a program line. Taking a jump to one that is missing raises Faults.NoLine.
func ToLine(number int) Label { return Label{line: number} }

// ToStatement is a statement of the jump's own line, from 0. Past the last is the next line.
func ToStatement(index int) Label { return Label{statement: index, local: true} }

// ToNextLine is whatever follows the jump's own line.
func ToNextLine() Label { return ToStatement(math.MaxInt32 - 1) }

type (
	// Assign locates To and then each of Also, evaluates Value, and stores it in all of them.
	Assign struct {
		To    Target
		Also  []Target
		Value Expr
	}
	// Create makes a variable exist and charges its size. Nothing else in compiled code does, so that a front
	// end need only pay for it where Machine.Free or Existing can tell.
	Create struct{ Var *Var }
	// Do is a statement of the dialect's own. Run may return ErrWait or ErrAgain; any other error stops the run,
	// which is how END and STOP are done too. It may call any method of the Machine but Run.
	Do struct {
		Args []Expr
		Run  func(Args) error
	}
	// Trap evaluates After and raises Err.
	Trap struct {
		After []Expr
		Err   error
	}
	// Goto jumps.
	Goto struct{ To Label }
	// If jumps if Condition, a Single or Integer, is not 0; with Unless, if it is 0.
	If struct {
		Condition Expr
		Unless    bool
		To        Label
	}
	// Gosub calls a subroutine, which returns to the next step.
	Gosub struct{ To Label }
	// On takes the label that Index, truncated, counts to from 1. If there is none it goes on.
	On struct {
		Index Expr
		To    []Label
		Gosub bool
	}
	// Computed jumps to, or calls, the line whose number is the value of Line.
	Computed struct {
		Line  Expr
		Gosub bool
	}
	// Return drops the loops opened since the latest Gosub and returns from it.
	Return struct{}
	// For assigns From (unless nil), evaluates Limit and Step, and opens a loop whose body starts at the next step.
	// An open loop on the same variable since the latest Gosub is dropped, with those inside it.
	For struct {
		Variable          Target
		From, Limit, Step Expr
	}
	// Next advances the loop on Variable, dropping those inside it; with nil, the innermost loop.
	Next struct{ Variable Target }
	// Define gives Function its meaning when it is passed; see also Machine.Define. Parameters are ordinary variables,
	// saved and restored around a call but not after an error. To hide them, use names that no program can spell.
	Define struct {
		Function   *Function
		Parameters []*Var
		Body       Expr
	}
)
