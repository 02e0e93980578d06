package vm

import (
	"errors"
	"math"

	"ninetty/basic/internal/program"
)

// What a callback returns to be called again.
var (
	ErrWait  = errors.New("waiting for a key")
	ErrAgain = errors.New("not finished") // it has more to do, having spent some budget
)

// What stops a run other than a fault or a callback.
var (
	ErrProgramEnd = errors.New("ran past the last line") // Stop.At is in the last line, or line 0 if there is none
	ErrDirectEnd  = errors.New("the direct line is done")
	ErrBreak      = errors.New("break") // Stop.At is where to continue
)

// overdraft is how far past its budget a run may go to reach the start of a step. Only deep recursion needs more.
const overdraft = 40000

// unlimited is a size that no sum of sizes reaches or overflows.
const unlimited = math.MaxInt / 2

// A Machine runs one user's program. It is not safe for concurrent use.
type Machine struct {
	budget  int
	unpaced int
	// applied holds the fast loop's instruction while it calls a dialect's function, and then that function's error.
	applied struct {
		in  *instruction
		err error
	}
	stack []frame
	depth int // the index of the top frame
	calls []call
	saved []cell
	rules Rules

	memory, room             int // what SetMemory gave, and what variables leave of it
	stringSpace, stringsHeld int
	hostLimit, hostUsed      int
	spare                    text // a buffer to build a string in

	vars         []*Var
	arrays       []*Array
	varsByName   map[typedName]*Var
	arraysByName map[typedName]*Array
	functions    map[string]*Function

	source      *program.Program
	parse       func(program.Line) []Statement
	directText  string
	programCode *unit // nil while it is being compiled
	directCode  *unit // likewise
	revision    int   // of source, when compiling last began; outOfDate after Recompile
	compiling   *compiler
	traceLine   func(line int)
	traceBranch func(from, to int)

	running bool
	pc      *instruction // nil when the run is to go on from start
	start   Position
}

// New returns a machine for the program in source, which it compiles with parse whenever it has changed. The machine
// takes about hostLimit bytes at most for arrays, strings and the stack.
func New(rules Rules, source *program.Program, parse func(program.Line) []Statement, hostLimit int) *Machine {
	return &Machine{
		rules: rules, source: source, parse: parse, hostLimit: hostLimit,
		stack: make([]frame, 1), memory: unlimited, room: unlimited, stringSpace: unlimited,
		varsByName: map[typedName]*Var{}, arraysByName: map[typedName]*Array{}, functions: map[string]*Function{},
	}
}

// StartDirect begins to run a direct line. Frames opened by an earlier direct line now lead to the end of this one.
func (m *Machine) StartDirect(text string) {
	m.eachFrame(func(f *frame) {
		if f.opener.site.at.Line == program.Direct {
			f.opener = placeholder(Position{Line: program.Direct, Statement: math.MaxInt32})
		}
	})
	m.directText, m.directCode = text, nil
	m.Start(Position{Line: program.Direct})
}

// Start begins a run, or from a callback jumps, at a position or the first one after it. The zero Position is the
// start of the program. Nothing is cleared.
func (m *Machine) Start(at Position) {
	m.running, m.pc, m.start = true, nil, at
}

// Running reports whether a run has been started and has not stopped.
func (m *Machine) Running() bool { return m.running }

// Here is the position of the step that is running or is next to run.
func (m *Machine) Here() Position {
	if m.pc == nil {
		return m.start
	}
	return m.outermost(m.pc).site.at
}

// DirectText is the latest direct line.
func (m *Machine) DirectText() string { return m.directText }

// Recompile has every line parsed again before the next step, for a front end whose parsing depends on a state that
// has changed. The run and its frames go on from the same statements.
func (m *Machine) Recompile() { m.revision = outOfDate }

const outOfDate = -1

func (m *Machine) isStale() bool { return m.revision != m.source.Revision() }

// TraceLines has f called whenever a program line is entered at its start. Nil ends that.
func (m *Machine) TraceLines(f func(line int)) {
	if (f == nil) != (m.traceLine == nil) {
		m.Recompile()
	}
	m.traceLine = f
}

// TraceBranches has f called for each jump to a line, each RETURN (to the line of its GOSUB) and each NEXT that
// repeats (to the line of its FOR). Nil ends that.
func (m *Machine) TraceBranches(f func(from, to int)) {
	if (f == nil) != (m.traceBranch == nil) {
		m.Recompile()
	}
	m.traceBranch = f
}

// SetBudget says how much work may be done before Run pauses.
func (m *Machine) SetBudget(budget int) { m.budget = budget }

// Budget is what is left, and may be negative. A callback that has much to do returns ErrAgain when it is spent.
func (m *Machine) Budget() int { return m.budget }

// Spend charges work done outside the machine. A unit is a few nanoseconds.
func (m *Machine) Spend(units int) { m.budget -= units }

// SpendUnpaced is Spend for work that the original did not do, or did far faster than a statement, such as compiling
// or machine code. It does not slow a run that is held to the original's pace.
func (m *Machine) SpendUnpaced(units int) {
	m.budget -= units
	m.unpaced += units
}

// TakeUnpaced returns what SpendUnpaced has charged since the last call.
func (m *Machine) TakeUnpaced() int {
	units := m.unpaced
	m.unpaced = 0
	return units
}

// A Stop says why and where a run ended.
type Stop struct {
	Err    error
	At     Position // the step that stopped; for a fault in a function, the step that called it
	Column int      // where At's statement starts in its line, from 0
	Inner  Position // the same as At, or the Define of the function that was running
}

// Run runs until the budget is spent, a callback waits, or the run stops.
func (m *Machine) Run() (stop *Stop, waiting bool) {
	if m.isStale() && m.pausable() {
		m.start, m.pc = m.Here(), nil
	}
	for m.budget > 0 || !m.pausable() && m.budget > -overdraft {
		if m.pc == nil {
			if m.link() {
				m.pc = m.find(m.start)
			}
			continue
		}
		switch err := m.execute(); {
		case err == nil:
		case errors.Is(err, ErrAgain):
			return nil, false
		case errors.Is(err, ErrWait):
			return nil, true
		default:
			return m.halt(err), false
		}
	}
	return nil, false
}

// pausable reports whether the run is between steps.
func (m *Machine) pausable() bool {
	return m.pc == nil || m.pc.role&startsStep != 0 && len(m.calls) == 0
}

// execute runs from m.pc until the budget is spent, a callback calls Start, or there is an error at m.pc.
func (m *Machine) execute() error {
	in := m.pc
	for {
		if in.op != opCallback {
			var needsHelp bool
			if in, needsHelp = m.runFast(in); !needsHelp {
				break
			}
			if in.chooseChain() {
				continue
			}
		}
		m.pc = in
		next, err := m.runSlow(in)
		switch {
		case err != nil:
			m.pc = in
			return m.firstFault(in, err)
		case m.pc == nil:
			m.abandonCalls(false)
			return nil
		}
		if in = next; m.budget <= 0 {
			break
		}
	}
	m.pc = in
	return nil
}

// Break stops the run with ErrBreak. A step that was under way starts over if the run is continued.
func (m *Machine) Break() *Stop { return m.halt(ErrBreak) }

func (m *Machine) halt(err error) *Stop {
	stop := &Stop{Err: err, At: m.Here(), Inner: m.Here()}
	if m.pc != nil {
		stop.Column, stop.Inner = m.outermost(m.pc).site.column, m.pc.site.at
	}
	m.abandonCalls(errors.Is(err, ErrBreak))
	m.running, m.pc, m.start = false, nil, stop.At
	return stop
}

// Evaluate works out, at once, an expression that was parsed at run time, such as a typed formula. The expression must
// hold no Call. If one of its callbacks returns ErrWait or ErrAgain, so does Evaluate, and the work so far is lost.
func (m *Machine) Evaluate(e Expr) (Value, error) {
	c := newCompiler(m, nil)
	c.beginStep(m.Here(), 0)
	result := c.value(e)
	c.trap(ErrDirectEnd)
	in := &c.finish().code[0]
	for {
		var needsHelp bool
		if in, needsHelp = m.runFast(in); !needsHelp || in.chooseChain() {
			continue
		}
		var err error
		if in, err = m.runSlow(in); errors.Is(err, ErrDirectEnd) {
			return Value{Number: result.number, Text: string(result.bytes)}, nil
		} else if err != nil {
			return Value{}, err
		}
	}
}
