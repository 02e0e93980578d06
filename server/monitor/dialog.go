package monitor

import (
	"fmt"
	"runtime/debug"
	"strings"
	"time"

	"ninetty/terminals"
	"ninetty/timeslice"
)

// A dialog has the terminal while a host command is under way. It is stepped until it sets sitting.dialog to
// something else.
type dialog func() timeslice.Status

var (
	ready   = timeslice.Status{State: timeslice.Ready}
	waiting = timeslice.Status{State: timeslice.WaitKey}
)

// say prints lines of plain text.
func (s *sitting) say(format string, args ...any) {
	s.terminal.FreshLine()
	for row := range strings.SplitSeq(strings.TrimSuffix(fmt.Sprintf(format, args...), "\n"), "\n") {
		s.terminal.Print([]byte(terminals.Plain(row) + "\r\n"))
	}
}

// sayWrapped is say for prose, which it breaks between words to fit the window.
func (s *sitting) sayWrapped(text string) { s.say("%s", wrap(text, s.textWidth())) }

func (s *sitting) textWidth() int { return min(s.terminal.Width(), 80) - 1 }

// wrap breaks the long lines of a text at spaces. It leaves alone those that are indented, as examples are.
func wrap(text string, width int) string {
	rows := strings.Split(text, "\n")
	for i, row := range rows {
		var wrapped strings.Builder
		for len(row) > width && row[0] != ' ' {
			at := strings.LastIndexByte(row[:width+1], ' ')
			if at < 0 {
				break
			}
			wrapped.WriteString(row[:at] + "\n")
			row = strings.TrimLeft(row[at:], " ")
		}
		rows[i] = wrapped.String() + row
	}
	return strings.Join(rows, "\n")
}

// report tells the user why a command failed, if it did.
func (s *sitting) report(err error) {
	if err != nil {
		s.sayWrapped(terminals.Sentence(err))
	}
}

func (s *sitting) askSecret(prompt string, then func(answer string) error) {
	s.read(prompt, s.terminal.Secret, then)
}

// read puts a question. Ctrl-C abandons the command.
func (s *sitting) read(prompt string, line func() (string, byte), then func(string) error) {
	s.terminal.FreshLine()
	s.terminal.Print([]byte(prompt))
	s.dialog = func() timeslice.Status {
		answer, end := line()
		if end == 0 {
			return waiting
		}
		s.dialog, s.takesCommands = nil, false
		if s.terminal.FreshLine(); end == '\r' {
			s.report(then(answer))
		}
		return ready
	}
}

// await does work that may block or take long, once all that came before it is saved. If it succeeds, the command
// goes on with then. The work must touch nothing that the sitting's step does.
func (s *sitting) await(work func() error, then func() error) {
	started := false
	s.dialog = func() timeslice.Status {
		if started || s.onErrand || s.unsaved() {
			return waiting
		}
		started = true
		s.runErrand(work, func(err error) {
			if s.dialog = nil; err == nil {
				err = then()
			}
			s.report(err)
		})
		return waiting
	}
}

// longWork is the size of text, in bytes, from which reading or translating it takes a noticeable time.
const longWork = 64 << 10

// inTurn does work on a text outside the scheduler, where nothing shares out the processors. So long texts are taken
// one at a time, whoever they belong to.
func (s *System) inTurn(size int, work func() error) error {
	if size >= longWork {
		select {
		case s.longWork <- struct{}{}:
			defer func() { <-s.longWork }()
		case <-s.shutDown:
			return ErrShutDown
		}
	}
	return work()
}

// awaitTurn is await for work on a text of some size.
func (s *sitting) awaitTurn(size int, work func() error, then func() error) {
	s.await(func() error { return s.system.inTurn(size, work) }, then)
}

// runErrand does work on another goroutine, and has the sitting's step take the result. One runs at a time.
func (s *sitting) runErrand(work func() error, then func(error)) {
	s.onErrand = true
	go func() {
		err := s.guard(work)
		s.post(func() {
			s.onErrand, s.namesListedAt = false, time.Time{}
			then(err)
		})
	}()
}

// guard turns a panic into errFault.
func (s *sitting) guard(work func() error) (err error) {
	defer func() {
		if value := recover(); value != nil {
			s.logPanic(fmt.Sprint(value), debug.Stack())
			err = errFault
		}
	}()
	return work()
}

func (s *sitting) logPanic(value string, stack []byte) {
	s.log.Error().Str("panic", value).Bytes("stack", stack).Msg("a job panicked")
}
