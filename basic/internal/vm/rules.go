package vm

// Rules are the ways in which one dialect's machine differs from another's.
type Rules struct {
	// Wrap16 makes Arithmetic and Unary 16-bit integer operations that wrap, dividing towards zero. Only Divide is
	// then called, for a zero divisor.
	Wrap16 bool
	// The exact operations on Singles. The machine does the common cases itself, rounding to 24 bits with halves
	// away from zero. It calls these for a zero divisor, a result outside 2^-65 to 2^63, and any sum that a guard
	// byte could round differently.
	Add, Subtract, Multiply, Divide func(x, y float64) (float64, error)
	// True is the value of a comparison that holds.
	True float64

	// Advance is the whole of NEXT's arithmetic. For a Single or Integer and a step other than 0 the machine may
	// instead add the step itself and repeat unless the limit is passed.
	Advance func(kind Kind, value, step, limit float64) (next float64, again bool, err error)
	// LoopsInVariables keeps each loop in its variable, for good, and not on the stack.
	LoopsInVariables bool

	// Subscript turns a number into a subscript. It is not called for one that is plainly within bounds.
	Subscript func(x float64) (int, error)
	// DefaultBound is each upper bound of an array that is used without having been dimensioned.
	DefaultBound int

	// Convert changes the kind of a number passed to or from a user's function. Nil leaves it as it is.
	Convert func(x float64, from, to Kind) (float64, error)
	// BindInTurn saves each parameter (emptying a string) before its argument is evaluated, and assigns it at once.
	BindInTurn bool

	MaxString   int  // the longest result of Concat, at most 255
	PadStrings  bool // Compare pads the shorter string with blanks
	EmptySlices bool // Left, Right and Mid accept a length of 0

	Sizes  Sizes
	Faults Faults
}

// Sizes are what things take of the memory given to Machine.SetMemory, in the original's units.
type Sizes struct {
	Variable, Element [String + 1]int // by kind
	Array, Dimension  int             // an array's header, and each dimension's part of it
	Function          int             // a function that has been defined
	For, Gosub, Call  int
}

// Faults are the errors that the machine raises. One that a dialect's nodes cannot cause may be nil.
type Faults struct {
	NoLine        func(target int) error
	NoFor         error
	NoGosub       error
	Subscript     error // out of bounds
	Rank          error // the wrong number of subscripts; if nil, Subscript
	Memory        error // no room for a variable, an array or a frame
	NoFunction    error
	ArgumentCount error // of a user's function
	Type          error // a string for a number or the reverse, to or from a user's function
	Argument      error // of Left, Right, Mid, Asc or Chr
	Logic         error
	LongString    error
	StringSpace   error
}

// A Fault is a BASIC error. The machine passes on whatever error it is given, but only a Fault can be explained.
type Fault struct {
	Code   string // names the error's help topic
	Column int    // the place in the line's text, from 1; 0 if it is just the statement
	Hint   string // a plain sentence on this particular case, or empty
}

// Error returns the code.
func (f *Fault) Error() string { return f.Code }
