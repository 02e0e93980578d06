package basic

import (
	"cmp"
	"errors"

	"ninetty/basic/internal/engine"
	"ninetty/basic/internal/program"
	"ninetty/timeslice"
)

// A Console is a session's terminal. No method blocks, and all are called only from Session's own methods.
type Console interface {
	// Print takes output, with CR LF line ends. It does not keep the slice.
	Print(text []byte)
	// Full reports that output is backed up. The session then waits for room.
	Full() bool
	// Key takes the next key, unechoed, for a session that awaits one.
	Key() (key byte, ok bool)
	// Glance peeks at a key that was struck while a program ran: never the rest of a paste or of a pipe.
	Glance() (key byte, ok bool)
	// Line goes on reading a line of up to 255 characters in the friendly manner. End is 0 if the line is not
	// finished, CR once RETURN has been echoed, and 3 for Ctrl-C.
	Line() (text string, end byte)
	// Break takes a Ctrl-C or BREAK that is waiting, ahead of other keys. It is asked only during a run.
	Break() bool
}

// Tapes are a user's named tapes. No method blocks.
type Tapes interface {
	// Read returns a tape. The error for one that does not exist is fs.ErrNotExist, or wraps it.
	Read(name string) ([]byte, error)
	// Write replaces a tape. It may keep the slice.
	Write(name string, data []byte) error
}

// The limits that apply where Options gives none, in bytes.
const (
	DefaultMemory      = 16 << 20
	DefaultProgramSize = 1 << 20
)

// Options set up a Session.
type Options struct {
	Console Console // may be nil for a session that is never stepped
	Tapes   Tapes   // nil for none
	Period  bool    // the manual's manner rather than the friendly one
	// Quiet leaves out the banner and takes the default answers to a start-up dialog.
	Quiet bool
	// Batch runs the program at the first Step, with no banner, prompt or message, and is Done when it stops.
	// Why then tells whether it failed.
	Batch bool
	// Seed, unless 0, starts RND at another point than the original did.
	Seed uint64
	// Memory bounds variables, arrays, strings and the stack; ProgramSize bounds the program's text.
	Memory, ProgramSize int
	// Host, unless nil, is offered each line at the prompt that starts with "/" (forced; given without it), and in
	// the friendly manner each that is not valid in the dialect. If it returns true, Step returns at once, and the next
	// Step prompts afresh, taking the carriage to be at the left. Host should only note the line, not call the Session.
	Host func(line string, forced bool) (taken bool)
}

// A Session is one user's BASIC, and a timeslice.Job. It is not safe for concurrent use.
type Session struct {
	dialect *Dialect
	core    *engine.Core
}

// NewSession returns a session with an empty program.
func NewSession(dialect *Dialect, options Options) *Session {
	settings := engine.Settings{
		Console: options.Console, Tapes: options.Tapes, Host: options.Host,
		Period: options.Period, Quiet: options.Quiet || options.Batch, Batch: options.Batch, Seed: options.Seed,
		Memory: cmp.Or(options.Memory, DefaultMemory), ProgramSize: cmp.Or(options.ProgramSize, DefaultProgramSize),
	}
	if settings.Tapes == nil {
		settings.Tapes = noTapes{}
	}
	return &Session{dialect: dialect, core: engine.New(&dialect.spec, settings)}
}

type noTapes struct{}

var errNoTapes = errors.New("there are no tapes here")

func (noTapes) Read(string) ([]byte, error) { return nil, errNoTapes }
func (noTapes) Write(string, []byte) error  { return errNoTapes }

// Step implements timeslice.Job. Only a Batch session is ever Done.
func (s *Session) Step(budget int) timeslice.Status { return s.core.Step(budget) }

// Dialect is the session's dialect.
func (s *Session) Dialect() *Dialect { return s.dialect }

// Period reports the manner. To change it, give Text to a new session.
func (s *Session) Period() bool { return s.core.Period }

// Running reports whether a program or a direct statement has the terminal, even if it awaits input.
func (s *Session) Running() bool { return s.core.Machine.Running() }

// RunningLine returns the number of the program line that is running, if one is.
func (s *Session) RunningLine() (number int, ok bool) {
	number = s.core.Machine.Here().Line
	return number, s.Running() && number != program.Direct
}

// Interrupt does what Ctrl-C does to a run, and nothing if there is none.
func (s *Session) Interrupt() {
	if s.Running() {
		s.core.Interrupt()
		s.core.Paper.Flush()
	}
}

// Spent measures the work that the session has done, leaving out what the original did not do, such as compiling.
func (s *Session) Spent() int64 { return s.core.Spent }

// Mount names the tape in the reader and punch, for the dialect's own tape commands. An empty name takes it out.
func (s *Session) Mount(tape string) { s.core.Mounted = tape }

// Mounted is the name given to Mount.
func (s *Session) Mounted() string { return s.core.Mounted }

// SetSwitches sets the front panel's switches, which some dialects can read.
func (s *Session) SetSwitches(switches int) { s.core.Switches = switches }

// Switches is what SetSwitches set.
func (s *Session) Switches() int { return s.core.Switches }

var errNoLinks = errors.New("this dialect does not link machine code")

// Link adds the routines on an object tape to the work area, for CALL, and returns their names.
func (s *Session) Link(tape []byte) (names []string, err error) {
	if linker, ok := s.core.Language.(engine.Linker); ok {
		return linker.Link(tape)
	}
	return nil, errNoLinks
}

// Links returns what is linked, to be stored with the work area, or nil.
func (s *Session) Links() []byte {
	if linker, ok := s.core.Language.(engine.Linker); ok {
		return linker.Links()
	}
	return nil
}

// SetLinks restores what Links returned. Nil unlinks everything.
func (s *Session) SetLinks(links []byte) error {
	if linker, ok := s.core.Language.(engine.Linker); ok {
		return linker.SetLinks(links)
	}
	if len(links) > 0 {
		return errNoLinks
	}
	return nil
}
