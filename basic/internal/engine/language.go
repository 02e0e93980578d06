// Package engine is what a dialect's front end plugs into: the program, the machine, the paper and the keyboard of
// one user, and the loop that alternates between running the machine and letting the front end converse.
package engine

import (
	"time"

	"ninetty/basic/internal/help"
	"ninetty/basic/internal/program"
	"ninetty/basic/internal/vm"
	"ninetty/basic/listing"
)

// A Spec describes a dialect.
type Spec struct {
	ID     string // as given to --dialect
	Title  string // the system's name and year
	Rules  vm.Rules
	Files  listing.Options     // how its program files are read, and the range of its line numbers
	Topics func() []help.Topic // made when first wanted
	// PeriodUnit is about how long the original took over one unit of budget. A short statement is 2 to 4 units.
	PeriodUnit time.Duration
	// New returns the front end for one user. It prints nothing: the banner belongs to the first Converse.
	New func(*Core) Language
}

// A Language is the front end of a dialect, with all its state for one user. No method blocks.
type Language interface {
	// Converse takes the next small step of whatever goes on while the machine is not running: the banner, the
	// prompt, reading a line (see Core.ReadCommand) and acting on it, one line of a listing, a key of an editor. It
	// starts a run with Machine.Start or StartDirect. It reports whether it awaits a key that has not come.
	Converse() (waiting bool)

	// Parse translates a stored or direct line. It is called for the whole program whenever that is compiled, and
	// for lint, so it must have no effect beyond naming variables. It bounds its own recursion.
	Parse(line program.Line) Parsed

	// Stopped is told that a run has ended. It prints the message, if there is one, but leaves the prompt (OK
	// included) to Converse. It returns the BASIC error, or nil after END, STOP, a break or a direct line.
	Stopped(stop vm.Stop) *vm.Fault

	// Run does what the command RUN does, for a program that is run without a terminal. A fault that keeps the machine
	// from starting is printed and given to Core.Blame.
	Run()

	// Accepts reports whether a typed line without a number is the dialect's own: a command, or statements with no
	// syntax error. If not, it may be a host command.
	Accepts(text string) bool

	// Admit gives the stored form of a numbered line from a file or the host (lower-case keywords folded, say), or
	// the fault for which the dialect would refuse it on entry. Admitting a stored form changes nothing.
	Admit(line program.Line) (program.Line, *vm.Fault)

	// Edited is told that the host has changed the lines from first to last, and does what typing them would have
	// done: clearing variables, forbidding CONT. Replacing the whole program is 0 to math.MaxInt.
	Edited(first, last int)

	// List gives a line as LIST shows it, number included, without a line end.
	List(line program.Line) string

	// Freeze returns all of the front end's state that is not in the Core: what it was doing, the DATA pointer, the
	// RND seed, the rest of an INPUT reply, where CONT goes on. It is stored, so it is in terms of the source.
	Freeze() ([]byte, error)
	// Thaw restores that state in a new front end, after the Core's own. It must not trust the bytes.
	Thaw(state []byte) error
}

// A Glancer is a Language that attends to keys struck while its program runs and awaits none.
type Glancer interface {
	// Glance is shown such a key. It may have the key taken, and have the run broken into.
	Glance(key byte) (take, interrupt bool)
}

// A Linker is a Language whose programs call machine code that is linked to the work area.
type Linker interface {
	// Link adds the routines on an object tape and returns their names. On an error nothing has changed.
	Link(tape []byte) (names []string, err error)
	// Links returns all that is linked, in a stored format, or nil; SetLinks replaces it.
	Links() []byte
	SetLinks(links []byte) error
}

// Parsed is a translated line.
type Parsed struct {
	Statements []vm.Statement
	// Problem is the first syntax error, with its Column; the statements hold the Trap or Fail that raises it.
	Problem *vm.Fault
	// References are the line numbers that the text names, in order, and Computed is set if it works any out.
	References []Reference
	Computed   bool
}

// A Reference is a line number that stands in Text[Start:End] of a line.
type Reference struct{ Start, End, Line int }
