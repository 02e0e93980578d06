// Package syntax parses RCA Basic 1, for the interpreter and the compiler alike.
//
// The original checks nothing until it runs, and acts as it reads: PRINT 1,,2 prints the 1 before it stops. So
// parsing never fails. A line becomes a flat list of small statements, one for each thing that the original would
// have done, and the last of them may be a Fault.
package syntax

import "ninetty/basic/listing"

// Code is the number in an error message.
type Code int

// The error numbers, from Appendix C of the manual and from the behaviour of version 2.0.
const (
	Break         Code = 0
	NoGosub       Code = 2
	NoEnd         Code = 3
	BadKeyword    Code = 4
	BadStatement  Code = 5
	AfterTransfer Code = 6
	NoSuchLine    Code = 7
	WantComma     Code = 8
	WantParen     Code = 9
	WantOperand   Code = 10
	BigConstant   Code = 11
	DivideByZero  Code = 13
	WantVariable  Code = 14
	WantEquals    Code = 15
	WantRelation  Code = 16
	BigLineNumber Code = 22
	WantQuote     Code = 23
	NoRoom        Code = 25
	LineZero      Code = 26
	NoProgram     Code = 29
	ListZero      Code = 318
	MemoryFull    Code = 673
	BadRange      Code = 1001
)

// MaxLineNumber is the highest line number, and the highest decimal constant.
const MaxLineNumber = 32767

// Files says how program files are read. A line of the target table begins with a comma, and a program that was
// saved with DOUT ends in the line END.
func Files() listing.Options {
	return listing.Options{MinNumber: 1, MaxNumber: MaxLineNumber, MayBegin: ",", Closing: "END"}
}

// Op says what an expression computes.
type Op uint8

// The kinds of expression.
const (
	Constant Op = iota // Value
	Variable           // Value is 0 for A, up to 25 for Z
	Negate
	Add
	Subtract
	Multiply
	Divide
	Peek
	Mod
	And // And, Or and Xor have one or two arguments; the second defaults to the value of the first
	Or
	Xor
	Max // Max and Min have two arguments: longer lists are nested
	Min
	Sgn
	Abs
	Rnd // one or two arguments
	Inp
	Usr // one to three arguments; each defaults to the value of the one before
)

// An Expr is an expression. Its arguments are evaluated from left to right.
type Expr struct {
	Op       Op
	Value    int16
	Args     []*Expr
	From, To int // where it stands in the line
}

// Kind says what a statement does.
type Kind uint8

// The kinds of statement, with the fields that each uses.
const (
	Fault     Kind = iota // evaluate Args, for their effects and errors, then stop with Code
	Remark                //
	Assembly              // Text is what follows the !
	Let                   // Variable = Args[0]
	Poke                  // address, value
	Goto                  // Args[0]
	Gosub                 // Args[0]
	Call                  // GOSUB @: Args[0] is a Usr
	Return                //
	End                   //
	If                    // unless Args[0] stands in Relation to Args[1], skip the rest of the line
	Text                  // print Text
	Number                // print Args[0]
	Hex                   // print Args[0] in hexadecimal, Args[1] digits wide if there is one
	Tab                   //
	NewLine               //
	Discard               // drop what is left of the input line
	Input                 // read Variable; in a direct line, the cursor is at To
	Output                // port and, unless it is the same, value
	Run                   // the data for IN begins at To
	New                   //
	List                  // no, one or two line numbers
	Exit                  // RDOS
	EndRecord             // WEOF
	Close                 //
	TermIn                // TIN
	TermOut               // TOUT
	NoOut                 // NOUT
	DiskIn                // DIN; Text is the file's name, or empty
	DiskOut               // DOUT, likewise
	AskRead               // RFLN
	AskWrite              // WFLN
)

// Relation is the set of orderings for which a comparison holds.
type Relation uint8

// The orderings.
const (
	Less Relation = 1 << iota
	Equal
	Greater
)

// A Stmt is one action of a line.
type Stmt struct {
	Kind     Kind
	Args     []*Expr
	Text     string
	Variable int
	Relation Relation
	Code     Code

	Start           int  // where the source statement that this is part of begins
	To              int  // how far the line had been read; for a Fault, the place of the fault
	InterpreterOnly bool // the compiler refuses it
}
