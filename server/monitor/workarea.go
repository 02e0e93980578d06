package monitor

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"

	"ninetty/basic"
	"ninetty/storage"
	"ninetty/terminals"
)

// processors gives the machine of each family of dialects.
var processors = map[string]string{"alpha16": "alpha16", "altair": "i8080", "cinet": "pdp8", "rca": "cdp1802"}

// A workArea is a user's program in one dialect. Only the one in use has a session.
type workArea struct {
	id      string
	dialect *basic.Dialect
	saver   *saver
	session *basic.Session
	console *console

	program  []byte // the text as of revision
	revision int
	queued   int // the revision that the saver last had
	links    []byte
	previous []byte // what UNDO brings back
	loaded   []byte // what LOAD last gave, which is not worth keeping for UNDO
	tapeName string // that SAVE uses if given none
	atRisk   bool   // a command is being carried out that may throw program away
}

func (w *workArea) processor() string {
	family, _, _ := strings.Cut(w.id, "-")
	return processors[family]
}

func (w *workArea) text() []byte {
	if revision := w.session.Revision(); revision != w.revision {
		w.program, w.revision = w.session.Text(), revision
	}
	return w.program
}

// lastLine is the highest line number in use, or 0.
func (w *workArea) lastLine() int {
	text := bytes.TrimSuffix(w.text(), []byte("\n"))
	digits, _, _ := bytes.Cut(text[bytes.LastIndexByte(text, '\n')+1:], []byte(" "))
	number, _ := strconv.Atoi(string(digits)) // fails only if there is no program
	return number
}

func (w *workArea) edited() bool { return w.session.Revision() != w.queued }

// queue hands the program to the saver, if it has changed.
func (w *workArea) queue() {
	if w.edited() {
		w.saver.put("program "+w.id, storage.PutWorkArea(w.id, w.text()))
		w.queued = w.revision
	}
}

func (w *workArea) queueLinks() {
	if links := w.session.Links(); !bytes.Equal(links, w.links) {
		w.links = links
		w.saver.put("links "+w.id, storage.PutNote(linksNote(w.id), links))
	}
}

func linksNote(id string) string { return "links-" + id }

// expectLoss is called before a command. If the program then changes, noticeLoss keeps the old one for UNDO. So the
// monitor need not know which of a dialect's commands throw a program away.
func (w *workArea) expectLoss() {
	w.noticeLoss()
	w.text()
	w.atRisk = true
}

func (w *workArea) noticeLoss() {
	if !w.atRisk || w.session.Revision() == w.revision {
		return
	}
	lost := w.program
	w.atRisk = false
	if len(w.text()) == 0 {
		w.tapeName = ""
	}
	if len(lost) > 0 && !bytes.Equal(lost, w.program) && (len(w.previous) == 0 || !bytes.Equal(lost, w.loaded)) {
		w.setPrevious(lost)
	}
}

func (w *workArea) setPrevious(text []byte) {
	w.previous = text
	w.saver.put("previous "+w.id, storage.PutPreviousWorkArea(w.id, text))
}

// undoably makes a change that UNDO can take back.
func (w *workArea) undoably(change func() error) error {
	w.expectLoss()
	err := change()
	w.noticeLoss()
	w.atRisk = false
	return err
}

// useDialect moves to the work area of a dialect.
func (s *sitting) useDialect(dialect *basic.Dialect, quiet bool) {
	old := s.work
	if s.work = s.areas[dialect.ID()]; s.work == nil {
		s.work = s.fetchWorkArea(dialect)
		s.areas[dialect.ID()] = s.work
	}
	if old != nil && old != s.work {
		old.queue()
		s.work.session, old.session, old.console = old.session, nil, nil
		s.work.revision, s.work.queued = s.work.session.Revision(), s.work.session.Revision()
	}
	s.tapes.dialect, s.atMachine = dialect.ID(), false
	s.restartSession(quiet)
}

func (s *sitting) fetchWorkArea(dialect *basic.Dialect) *workArea {
	w := &workArea{id: dialect.ID(), dialect: dialect, saver: &s.saver}
	var errs [3]error
	w.program, errs[0] = s.shelf.WorkArea(w.id)
	w.previous, errs[1] = s.shelf.PreviousWorkArea(w.id)
	w.links, errs[2] = s.shelf.Note(linksNote(w.id))
	if err := errors.Join(errs[:]...); err != nil {
		s.log.Error().Err(err).Msg("a work area cannot be read")
		s.report(err)
	}
	return w
}

// restartSession gives the program to a new session, which has the old one's tape and switches.
func (s *sitting) restartSession(quiet bool) {
	w := s.work
	options := basic.Options{
		Tapes: s.tapes, Host: s.takeHostLine, Memory: s.system.config.MemoryLimit,
		Period: s.period(), Quiet: quiet || s.visit.line.Profile().Paper,
	}
	if !options.Period {
		options.Seed = rand.Uint64()
	}
	w.console = &console{Terminal: s.terminal, sitting: s}
	options.Console = w.console
	session := basic.NewSession(w.dialect, options)
	if old := w.session; old != nil {
		w.queue()
		session.Mount(old.Mounted())
		session.SetSwitches(old.Switches())
	}
	var textErr error
	if len(w.program) > 0 {
		textErr = session.SetText(w.program)
	}
	if err := cmp.Or(textErr, session.SetLinks(w.links)); err != nil {
		s.report(fmt.Errorf("part of your work area cannot be restored: %w", err))
	}
	w.session, w.program, w.atRisk = session, session.Text(), false
	w.revision, w.queued = session.Revision(), session.Revision()
	s.suspended = nil
}

// A console is the terminal as a session sees it. It lets the monitor follow where commands begin and end.
type console struct {
	*terminals.Terminal
	sitting  *sitting
	greeting string // to go between the banner and the first prompt
	opening  []byte // the banner and the first prompt, while there is a greeting
	firstKey byte   // of the line being typed to a period editor
}

func (c *console) greet(text string) { c.greeting = text }

func (c *console) Print(text []byte) {
	if c.greeting != "" {
		c.opening = append(c.opening, text...)
	} else {
		c.Terminal.Print(text)
	}
}

func (c *console) Line() (text string, end byte) {
	c.beforeReading()
	if text, end = c.Terminal.Line(); end == '\r' {
		c.afterLine((strings.TrimSpace(text) + "0")[0])
	}
	return text, end
}

func (c *console) Key() (key byte, ok bool) {
	c.beforeReading()
	switch key, ok = c.Terminal.Key(); {
	case key == '\r':
		c.afterLine(cmp.Or(c.firstKey, '0'))
		c.firstKey = 0
	case c.firstKey == 0 && key > ' ':
		c.firstKey = key
	case key == '@' || key == '_' || key == 0x7F: // the line may have been started again
		c.firstKey = key
	}
	return key, ok
}

func (c *console) Glance() (key byte, ok bool) {
	c.setKeyboard()
	return c.Terminal.Glance()
}

func (c *console) setKeyboard() {
	if c.sitting.work.session.Running() {
		c.SetKeyboard(terminals.InProgram)
	} else {
		c.SetKeyboard(terminals.AtPrompt)
	}
}

func (c *console) beforeReading() {
	if c.greeting != "" {
		prompt := bytes.LastIndexByte(bytes.TrimRight(c.opening, "\r\n\x00"), '\n') + 1
		c.Terminal.Print(fmt.Appendf(nil, "%s%s\r\n%s", c.opening[:prompt], c.greeting, c.opening[prompt:]))
		c.greeting, c.opening = "", nil
	}
	c.setKeyboard()
	c.sitting.work.noticeLoss()
	c.sitting.work.atRisk = false
}

func (c *console) afterLine(first byte) {
	if s := c.sitting; (first < '0' || first > '9') && !s.work.session.Running() {
		s.work.expectLoss()
		s.tapes.beginCommand()
	}
}
