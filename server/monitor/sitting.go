package monitor

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"runtime/debug"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"

	"ninetty/basic/dialects"
	"ninetty/machines"
	"ninetty/storage"
	"ninetty/terminals"
	"ninetty/timeslice"
)

var errFault = errors.New("a fault in ninetty has stopped that; your program is unharmed")

// A sitting is one user's job.
type sitting struct {
	system   *System
	caller   Caller
	log      zerolog.Logger
	shelf    *storage.Shelf
	task     *timeslice.Task
	terminal *terminals.Terminal

	// These are for any goroutine.
	mail            mailbox[func()]
	messages        mailbox[string]
	audience        audience
	refusesMessages atomic.Bool
	activity        atomic.Pointer[activity]

	// The rest belongs to the job's step.
	visit       *visit
	preferences storage.Preferences
	work        *workArea
	areas       map[string]*workArea // by dialect
	tapes       *tapeQueue
	saver       saver
	pace        pace
	onErrand    bool
	unattended  bool // the keys come from a pipe
	parked      bool // the user has left, and only saving goes on

	names         []string // of tapes, for Tab
	namesListedAt time.Time

	// The first of these that is set has the terminal; if none is, BASIC has.
	dialog    dialog
	atMachine bool
	suspended *terminals.Aside // what a program was showing when Ctrl-E opened the host prompt

	machine       *machines.Machine
	hostLine      *string // a command that BASIC has passed on
	takesCommands bool    // the dialog reads commands or program lines, not answers
	stopWatching  func()  // nil unless the dialog is WATCH
}

// What a sitting may be doing, besides the scheduler's states.
const (
	stateCommand  = "command"
	stateWatching = "watching"
)

type activity struct{ dialect, state string }

func openSitting(system *System, caller Caller, v *visit) (*sitting, error) {
	s := &sitting{
		system: system, caller: caller, visit: v, shelf: system.shelf(caller),
		log:   system.config.Log.With().Str("user", caller.Name).Logger(),
		areas: map[string]*workArea{},
	}
	s.tapes = newTapeQueue(s.shelf)
	s.terminal = terminals.New(assistant{s})
	s.task = system.config.Scheduler.AddWaiting(s)
	s.activity.Store(&activity{})
	var err error
	s.task.Do(func() { err = s.guard(s.begin) })
	if err != nil {
		s.task.Remove()
		return nil, err
	}
	s.task.Nudge()
	return s, nil
}

func (s *sitting) begin() error {
	var unreadable error
	s.preferences, unreadable = s.shelf.Preferences()
	s.applyPreferences()
	s.attach(s.visit)
	s.report(unreadable)
	dialect, err := dialects.Find(cmp.Or(s.caller.Dialect, s.preferences.Dialect))
	if err != nil {
		if dialect, err = dialects.Find(s.system.config.Dialect); err != nil {
			return err
		}
	}
	if s.preferences.Dialect != dialect.ID() {
		s.preferences.Dialect = dialect.ID()
		s.saver.putLater("preferences", storage.PutPreferences(s.preferences))
	}
	s.useDialect(dialect, false)
	if !s.thaw() && !s.period() {
		s.work.console.greet(s.greeting())
	}
	s.publish(waiting)
	return nil
}

func (s *sitting) greeting() string {
	switch lines := s.work.session.LineCount(); {
	case s.caller.Guest:
		return "Type HELP for help, BYE to leave. A guest's work is not kept."
	case lines > 0:
		return fmt.Sprintf("Type HELP for help, BYE to leave. Your program is here (%s).", plural(lines, "line"))
	}
	return "Type HELP for help, BYE to leave."
}

func (s *sitting) attach(v *visit) {
	profile := v.line.Profile()
	s.visit, s.parked, s.unattended = v, false, profile.Piped || profile.Paper
	s.terminal.Attach(v.line, s.task)
}

// moveTo takes the sitting to another line.
func (s *sitting) moveTo(v *visit) {
	s.task.Do(func() {
		s.attach(v)
		s.welcomeBack()
		if s.saver.failure != nil {
			s.warnUnsaved(s.saver.failure)
		}
	})
	s.task.Nudge()
}

// welcomeBack goes straight to the line, ahead of the scrollback and not into it.
func (s *sitting) welcomeBack() {
	sendText(s.visit.line, fmt.Sprintf("Welcome back to %s. You were here:", s.work.dialect.Title()))
}

// hangUp is for a sitting that runs on without a line.
func (s *sitting) hangUp() {
	s.partCompany()
	s.saver.freezeSoon()
}

func (s *sitting) partCompany() {
	s.audience.deny(storage.Everyone)
	if s.stopWatching != nil {
		s.stopWatching()
	}
}

func (s *sitting) discard() {
	s.task.Remove()
	s.partCompany()
	if fault := (*timeslice.PanicError)(nil); errors.As(s.task.Err(), &fault) {
		s.logPanic(fault.Value, fault.Stack)
	}
}

// post has the sitting's step call f. Only the system and errands post, so the mail is short.
func (s *sitting) post(f func()) {
	s.mail.put(f, math.MaxInt)
	s.task.Nudge()
}

// Step implements timeslice.Job.
func (s *sitting) Step(budget int) timeslice.Status {
	status := s.advance(budget)
	s.publish(status)
	wasFull := s.terminal.Full()
	status = s.save(status)
	if wasFull && !s.terminal.Full() {
		return ready
	}
	return status
}

func (s *sitting) advance(budget int) (status timeslice.Status) {
	defer func() {
		if value := recover(); value != nil {
			s.logPanic(fmt.Sprint(value), debug.Stack())
			s.startAfresh()
			status = ready
		}
	}()
	for _, f := range s.mail.take() {
		if s.guard(func() error { f(); return nil }) != nil { // so that the rest of the mail is not lost
			s.startAfresh()
		}
	}
	if s.parked || s.saver.freezing {
		return waiting
	}
	if !s.terminal.Full() {
		for _, text := range s.messages.take() {
			s.terminal.Interject(text)
		}
	}
	status = s.stepForeground(budget)
	if status.State == timeslice.WaitKey && !s.onErrand && !s.unsaved() && s.terminal.Exhausted() {
		s.leaveAtEndOfInput()
	}
	return status
}

// startAfresh throws away all that a panic may have left half done, and keeps the program.
func (s *sitting) startAfresh() {
	s.partCompany()
	s.terminal.SetAside()
	s.dialog, s.hostLine, s.machine, s.atMachine = nil, nil, nil, false
	s.restartSession(true)
	s.report(errFault)
}

func (s *sitting) leaveAtEndOfInput() {
	if s.unattended {
		s.parked = true
		s.visit.end(saidBye, "")
	} else {
		s.visit.end(dropped, "")
	}
}

func (s *sitting) stepForeground(budget int) timeslice.Status {
	if s.pace.on && s.atMachine {
		budget = min(budget, pacedMachineBudget)
	} else if s.pace.on {
		budget = min(budget, pacedBudget)
	}
	switch {
	case s.dialog != nil:
		s.terminal.SetKeyboard(terminals.AtPrompt)
		if s.terminal.Full() {
			return timeslice.Status{State: timeslice.WaitRoom}
		}
		return s.dialog()
	case s.atMachine:
		s.terminal.SetKeyboard(terminals.InMachine)
		return s.pace.slow(s.stepMachine(budget))
	case s.suspended != nil && s.work.session.Running():
		s.prompt("HOST> ", s.obeyWhileSuspended)
		return ready
	}
	s.suspended = nil
	return s.stepBasic(budget)
}

func (s *sitting) stepBasic(budget int) timeslice.Status {
	session := s.work.session
	spent, wasRunning := session.Spent(), session.Running()
	status := session.Step(budget)
	s.work.noticeLoss()
	if s.hostLine != nil {
		line := *s.hostLine
		s.hostLine = nil
		s.report(s.obey(line))
		return ready
	}
	if s.work.console.setKeyboard(); s.terminal.Attention() {
		s.suspended = new(s.terminal.SetAside())
		s.say("The program waits. RETURN goes on with it, HALT breaks it, HELP lists the rest.")
		return ready
	}
	if !wasRunning || !session.Running() {
		return status
	}
	s.pace.charge(s.work.dialect.PeriodTime(session.Spent() - spent))
	return s.pace.slow(status)
}

func (s *sitting) publish(status timeslice.Status) {
	now := activity{s.work.id, status.State.String()}
	if s.atMachine {
		now.dialect = s.machine.Model().ID
	}
	if s.stopWatching != nil {
		now.state = stateWatching
	} else if status.State == timeslice.WaitKey && (s.dialog != nil || !s.underWay()) {
		now.state = stateCommand
	}
	if *s.activity.Load() != now {
		s.activity.Store(new(now))
	}
}

// underWay reports whether the user is in the middle of a run or at a machine.
func (s *sitting) underWay() bool { return s.atMachine || s.work.session.Running() }

func (s *sitting) describe() (dialect, state string) {
	now := s.activity.Load()
	return now.dialect, now.state
}
