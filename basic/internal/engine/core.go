package engine

import (
	"errors"
	"fmt"
	"strings"

	"ninetty/basic/internal/program"
	"ninetty/basic/internal/vm"
	"ninetty/timeslice"
)

// A Console is a terminal; basic.Console documents its methods.
type Console interface {
	Print(text []byte)
	Full() bool
	Key() (key byte, ok bool)
	Glance() (key byte, ok bool)
	Line() (text string, end byte)
	Break() bool
}

// Tapes are the user's named tapes; basic.Tapes documents the methods.
type Tapes interface {
	Read(name string) ([]byte, error)
	Write(name string, data []byte) error
}

// Settings are the host's choices for one user. They do not change while a Core lasts.
type Settings struct {
	Console Console
	Tapes   Tapes // never nil
	Period  bool  // the manual's manner; otherwise the friendly one
	// Quiet leaves out the banner and the first prompt's OK, and takes the default answers to a start-up dialog.
	Quiet bool
	// Batch is a run without a terminal: Converse is never called, and typed keys are not to be echoed.
	Batch bool
	// Seed, unless 0, picks the point at which RND starts, in dialects whose RUN does not reset it.
	Seed uint64
	// Memory is the host's limit in bytes on the user's data. The machine keeps to it; so must a front end that
	// holds data of its own. ProgramSize is the limit on the text.
	Memory, ProgramSize int
	// Host is offered the lines that may be host commands, and reports whether it took one. It may be nil.
	Host func(line string, forced bool) bool
}

// A Core is one user's BASIC.
type Core struct {
	Settings
	Program  *program.Program
	Machine  *vm.Machine
	Paper    *Paper
	Language Language
	// Typed is the unfinished line of a period line editor.
	Typed []byte
	// Mounted names the tape in the user's reader and punch, or is empty. Switches are the front panel's.
	Mounted  string
	Switches int

	// Blamed is the latest BASIC error, or nil.
	Blamed *Blame
	// Spent is the budget that has been used on work that took the original time.
	Spent int64

	started     bool // under Batch
	awaiting    bool // the machine's latest answer was that it awaits a key
	hostHasLine bool
}

// A Blame is a BASIC error and where it arose.
type Blame struct {
	Fault   vm.Fault
	Line    program.Line
	Message string // as the dialect printed it, if it ended a run
}

// converseCost is the budget spent on each call of Converse, besides what it prints.
const converseCost = 100

// New returns a BASIC with an empty program.
func New(spec *Spec, settings Settings) *Core {
	c := &Core{Settings: settings, Program: program.New(settings.ProgramSize)}
	parse := func(line program.Line) []vm.Statement { return c.Language.Parse(line).Statements }
	c.Machine = vm.New(spec.Rules, c.Program, parse, settings.Memory)
	c.Paper = &Paper{core: c}
	c.Language = spec.New(c)
	return c
}

// Blame records a BASIC error for WHY. The Core does so itself for one that Language.Stopped returns.
func (c *Core) Blame(fault *vm.Fault, line program.Line) {
	c.Blamed = &Blame{Fault: *fault, Line: line}
}

// Step implements timeslice.Job.
func (c *Core) Step(budget int) timeslice.Status {
	c.Machine.SetBudget(budget)
	state := c.work()
	c.Spent += int64(budget - c.Machine.Budget() - c.Machine.TakeUnpaced())
	c.Paper.Flush()
	return timeslice.Status{State: state}
}

func (c *Core) work() timeslice.State {
	if c.Machine.Running() && (c.Console.Break() || c.glance()) {
		c.Interrupt()
	}
	if c.Console.Full() {
		return timeslice.WaitRoom
	}
	for c.hostHasLine = false; c.Machine.Budget() > 0 && !c.hostHasLine; {
		switch {
		case c.Machine.Running():
			var stop *vm.Stop
			if stop, c.awaiting = c.Machine.Run(); c.awaiting {
				return timeslice.WaitKey
			} else if stop == nil {
				return timeslice.Ready
			}
			c.stopped(*stop)
		case c.Batch && c.started:
			return timeslice.Done
		case c.Batch:
			c.started = true
			c.withMessage(c.Language.Run)
		default:
			c.Machine.SpendUnpaced(converseCost)
			if c.Language.Converse() {
				return timeslice.WaitKey
			}
		}
	}
	return timeslice.Ready
}

func (c *Core) glance() (interrupt bool) {
	glancer, ok := c.Language.(Glancer)
	if !ok || c.awaiting {
		return false
	}
	key, ok := c.Console.Glance()
	if !ok {
		return false
	}
	take, interrupt := glancer.Glance(key)
	if take {
		c.Console.Key()
	}
	return interrupt
}

// Interrupt breaks into the run, which must be going on.
func (c *Core) Interrupt() { c.stopped(*c.Machine.Break()) }

func (c *Core) stopped(stop vm.Stop) {
	c.Typed, c.awaiting = c.Typed[:0], false
	line, _ := c.Program.Get(stop.At.Line)
	if stop.At.Line == program.Direct {
		line.Text = c.Machine.DirectText()
	}
	c.withMessage(func() {
		fault := c.Language.Stopped(stop)
		if fault == nil || c.Batch && errors.Is(stop.Err, vm.ErrProgramEnd) {
			return
		}
		c.Blame(fault, line)
		c.Blamed.locate(stop, c.Program)
	})
}

// locate settles where a fault that stopped a run is to be shown, which may be in the text of a function.
func (b *Blame) locate(stop vm.Stop, source *program.Program) {
	body, stored := source.Get(stop.Inner.Line)
	switch {
	case b.Fault.Column == 0:
		b.Fault.Column = stop.Column + 1
		if stored && body.Number != stop.At.Line {
			b.Fault.Hint = strings.TrimSpace(fmt.Sprintf("%s It arose in the function defined in line %d.", b.Fault.Hint, body.Number))
		}
	case stored:
		b.Line = body
	}
}

// withMessage calls f and, if it blames, keeps what it printed as the message. Under Batch none of it is output.
func (c *Core) withMessage(f func()) {
	before := c.Blamed
	printed := c.Paper.record(f, !c.Batch)
	if c.Blamed != before {
		c.Blamed.Message = strings.Trim(strings.NewReplacer("\r", "", "\x00", "", "\a", "").Replace(printed), "\n ")
	}
}
