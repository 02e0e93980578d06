package monitor

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
)

// A Row describes one slot. Name is empty if the slot is free.
type Row struct {
	Slot              int
	Device, Interrupt string
	OnLine            bool
	AssignedTo        string

	Name, Way, Dialect string
	State              string        // command, input, running, output, asleep or watching
	Used, Idle         time.Duration // processor time, and the time since the last key
}

// A presence is a user as they were at one moment. Its visit or its sitting may be nil.
type presence struct {
	user    *user
	visit   *visit
	sitting *sitting
	slot    int
}

func (p presence) seated() bool { return p.slot > 0 && p.sitting != nil }

func (s *System) everyone() []presence {
	s.mu.Lock()
	defer s.mu.Unlock()
	all := make([]presence, len(s.users))
	for i, u := range s.users {
		all[i] = presence{user: u, visit: u.visit, sitting: u.sitting}
		if u.visit != nil {
			all[i].slot, _ = u.visit.ticket.Status()
		}
	}
	return all
}

// named finds those of a name, or else the one in the slot of that number.
func (s *System) named(name string) []presence {
	all := s.everyone()
	found := slices.DeleteFunc(slices.Clone(all), func(p presence) bool { return !strings.EqualFold(p.user.caller.Name, name) })
	if slot, err := strconv.Atoi(name); len(found) == 0 && err == nil && slot > 0 {
		return slices.DeleteFunc(all, func(p presence) bool { return p.slot != slot })
	}
	return found
}

// seatedAs is named, for those who are at a terminal.
func (s *System) seatedAs(name string) ([]presence, error) {
	found := slices.DeleteFunc(s.named(name), func(p presence) bool { return !p.seated() })
	if len(found) == 0 {
		return nil, notSignedIn(name)
	}
	return found, nil
}

func notSignedIn(name string) error { return fmt.Errorf("%q is %w", name, ErrNotSignedIn) }

// Who describes every slot.
func (s *System) Who() []Row {
	var rows []Row
	for _, slot := range s.slots.Slots() {
		rows = append(rows, Row{
			Slot: slot.Number, Device: slot.Device, Interrupt: slot.Interrupt, OnLine: slot.OnLine, AssignedTo: slot.AssignedTo,
		})
	}
	for _, p := range s.everyone() {
		if p.seated() {
			row := &rows[p.slot-1]
			row.Name, row.Way, row.Idle = p.user.caller.Name, p.visit.line.Profile().Way, p.visit.line.Idle()
			row.Dialect, row.State = p.sitting.describe()
			row.Used = p.sitting.task.Used()
		}
	}
	return rows
}

// Waiting names the callers in the queue, in order.
func (s *System) Waiting() []string { return s.slots.Waiting() }

// Assign keeps a slot for one user. Like SetOnLine it sends nobody away, and is not stored.
func (s *System) Assign(slot int, name string) error { return s.slots.Assign(slot, name) }

// Release undoes Assign.
func (s *System) Release(slot int) error { return s.slots.Assign(slot, "") }

// Assignments gives the user for whom each assigned slot is kept.
func (s *System) Assignments() map[int]string {
	assigned := map[int]string{}
	for _, slot := range s.slots.Slots() {
		if slot.AssignedTo != "" {
			assigned[slot.Number] = slot.AssignedTo
		}
	}
	return assigned
}

// SetOnLine says which slots take callers; none means all.
func (s *System) SetOnLine(slots []int) error { return s.slots.SetOnLine(slots) }

// OnLine lists the slots that take callers.
func (s *System) OnLine() []int {
	var numbers []int
	for _, slot := range s.slots.Slots() {
		if slot.OnLine {
			numbers = append(numbers, slot.Number)
		}
	}
	return numbers
}

// Broadcast shows a text to everyone who is seated or waiting.
func (s *System) Broadcast(text string) {
	for _, p := range s.everyone() {
		if p.seated() {
			p.sitting.announce(text)
		} else if p.visit != nil {
			sendText(p.visit.line, text)
		}
	}
}

// Tell shows a text to a user, even one who refuses messages. Here and below, name may be the number of a slot.
func (s *System) Tell(name, text string) error {
	found, err := s.seatedAs(name)
	for _, p := range found {
		p.sitting.announce(text)
	}
	return err
}

// Break stops a user's program as their own BREAK key would, and ends their runs.
func (s *System) Break(name string) error {
	found, err := s.seatedAs(name)
	for _, p := range found {
		p.visit.line.Break()
	}
	if s.stopRuns(name) {
		return nil
	}
	return err
}

// Disconnect sends a user away and ends their runs. It returns when their work has been saved.
func (s *System) Disconnect(name, reason string) error {
	found := s.named(name)
	if hadRuns := s.stopRuns(name); len(found) == 0 && !hadRuns {
		return notSignedIn(name)
	}
	return s.dismiss(context.Background(), found, cmp.Or(reason, "The operator has disconnected you."))
}

// Shutdown tells everyone, freezes their jobs, hangs up and refuses new callers. The scheduler must still be running.
func (s *System) Shutdown(ctx context.Context, notice string) error {
	s.mu.Lock()
	if !isClosed(s.shutDown) {
		close(s.shutDown)
	}
	s.mu.Unlock()
	for _, r := range s.runners() {
		r.stop(ErrShutDown)
	}
	return s.dismiss(ctx, s.everyone(), cmp.Or(notice, "The system is shutting down. Your work is kept."))
}

func (s *System) dismiss(ctx context.Context, all []presence, notice string) error {
	results := make(chan error, len(all))
	for _, p := range all {
		go func() { results <- s.sendAway(p, notice) }()
	}
	var errs []error
	for range all {
		select {
		case err := <-results:
			errs = append(errs, err)
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return errors.Join(errs...)
}

func (s *System) sendAway(p presence, notice string) error {
	if p.visit != nil {
		p.visit.end(sentAway, notice)
		<-p.visit.left
	}
	p.user.door.Lock()
	defer p.user.door.Unlock()
	s.mu.Lock()
	returned := p.user.visit != nil && !isClosed(p.user.visit.ended)
	s.mu.Unlock()
	if returned {
		return nil
	}
	return s.closeSitting(p.user, sentAway)
}

// pressIdleUsers warns, and later sends away, as many idle users as there are callers waiting, longest idle first.
func (s *System) pressIdleUsers() {
	if s.config.IdleLimit <= 0 {
		return
	}
	slots := s.slots.Slots()
	idle := slices.DeleteFunc(s.everyone(), func(p presence) bool {
		if !p.seated() || !slots[p.slot-1].OnLine || slots[p.slot-1].AssignedTo != "" {
			return true // their leaving would help nobody
		}
		_, state := p.sitting.describe()
		return state == stateWatching || p.visit.line.Idle() < s.config.IdleLimit
	})
	slices.SortFunc(idle, func(a, b presence) int { return cmp.Compare(b.visit.line.Idle(), a.visit.line.Idle()) })
	for _, p := range idle[:min(len(idle), len(s.slots.Waiting()))] {
		s.press(p)
	}
}

func (s *System) press(p presence) {
	s.mu.Lock()
	defer s.mu.Unlock()
	v, since := p.visit, time.Since(p.visit.warnedAt)
	// A warning lapses at a key, and when it was not followed up because the caller gave up.
	switch lapsed := since > v.line.Idle() || since > 2*s.config.IdleWarning+time.Second; {
	case lapsed:
		v.warnedAt = time.Now()
		p.sitting.announce(fmt.Sprintf(
			"You have been idle, and someone is waiting for a line. Strike a key within %v or be disconnected.",
			s.config.IdleWarning))
	case since >= s.config.IdleWarning:
		v.end(sentAway, "Disconnected for being idle. Your work is kept.")
	}
}
