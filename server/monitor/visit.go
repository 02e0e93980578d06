package monitor

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"ninetty/storage"
	"ninetty/terminals"
)

const (
	// farewellTime is how long a client has to take the last of its output when it is sent away, and lastOutputTime
	// when it leaves of its own accord.
	farewellTime   = time.Second
	lastOutputTime = time.Minute

	queueTick = 250 * time.Millisecond
)

// A user is a name that has a visit, a sitting or both. Each guest is a user apart.
type user struct {
	caller Caller
	door   sync.Mutex // held while the sitting is opened, moved to another line or closed

	// Guarded by System.mu.
	visit     *visit
	sitting   *sitting
	visitors  int         // calls of Attend that have not returned
	lingering *time.Timer // closes a sitting that has no visit
}

// A visit is one connection's stay.
type visit struct {
	line *terminals.Line
	left chan struct{} // closed when its work has been saved and its slot given up

	ending sync.Once
	ended  chan struct{}
	why    departure // may be read once ended is closed
	notice string

	// Guarded by System.mu.
	ticket   *terminals.Ticket
	warnedAt time.Time // of being idle
}

// A departure is how a visit ends.
type departure uint8

const (
	dropped   departure = iota // the program runs on for the grace period
	saidBye                    // the next visit starts afresh, unless a program was under way
	sentAway                   // the sitting is frozen at once
	takenOver                  // by the same user on another line
)

func (v *visit) end(why departure, notice string) {
	v.ending.Do(func() {
		v.why, v.notice = why, notice
		close(v.ended)
	})
}

func sendText(line *terminals.Line, text string) {
	for row := range strings.Lines(text) {
		line.Send([]byte(terminals.Plain(strings.TrimRight(row, "\r\n")) + "\r\n"))
	}
}

// Attend gives a caller a slot, after a wait in the queue if need be, and serves them until they leave. A cancelled
// ctx is a dropped line. It tells the caller of any refusal, and always closes the line.
func (s *System) Attend(ctx context.Context, caller Caller, line *terminals.Line) error {
	line.Start()
	defer context.AfterFunc(ctx, line.Drop)()
	v := &visit{line: line, ended: make(chan struct{}), left: make(chan struct{})}
	u, err := s.admit(caller, v)
	var unsaved bool
	if err == nil {
		err = s.serve(u, v, caller)
		unsaved = s.depart(u, v)
	}
	switch {
	case errors.Is(err, ErrBusy):
		sendText(line, "All lines are busy. Please call again later.")
	case err != nil:
		sendText(line, terminals.Sentence(err))
	case v.notice != "":
		sendText(line, "\n"+v.notice)
	}
	if unsaved {
		sendText(line, "But your latest work is NOT SAVED. It is in memory, and is lost if the system stops before it can be.")
	}
	if !caller.Local {
		patience := farewellTime
		if err == nil && v.why == saidBye {
			patience = lastOutputTime
		}
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, patience)
		defer cancel()
	}
	line.Close(ctx)
	return err
}

// admit gets the visit a ticket. If the user is here already it takes theirs, so that nobody is kept out by their own
// ghost.
func (s *System) admit(caller Caller, v *visit) (*user, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if isClosed(s.shutDown) {
		return nil, ErrShutDown
	}
	u := &user{caller: caller}
	known := slices.IndexFunc(s.users, func(u *user) bool {
		return !caller.Guest && !u.caller.Guest && u.caller.Name == caller.Name
	})
	if known >= 0 {
		u = s.users[known]
	}
	if ghost := u.visit; ghost != nil {
		v.ticket = ghost.ticket
		ghost.end(takenOver, "You have signed in on another line, and your terminal has moved there.")
	} else {
		var err error
		if v.ticket, err = s.slots.Request(caller.Name); err != nil {
			return nil, err
		}
	}
	if known < 0 {
		s.users = append(s.users, u)
	}
	u.visit = v
	u.visitors++
	return u, nil
}

func (s *System) serve(u *user, v *visit, caller Caller) error {
	defer v.end(dropped, "")
	if !s.awaitSlot(v) {
		return nil
	}
	seat, err := s.seat(u, v, caller)
	if seat == nil {
		return err
	}
	select {
	case <-v.ended:
	case <-v.line.Gone():
	case <-seat.task.Done():
		v.end(sentAway, "A fault in ninetty has ended this sitting. What was saved is safe: please sign in again.")
	}
	return nil
}

func (s *System) awaitSlot(v *visit) bool {
	told := 0
	for {
		slot, place := v.ticket.Status()
		if slot > 0 {
			return true
		}
		if place != told && place > 0 {
			told = place
			sendText(v.line, fmt.Sprintf("All lines are busy. You are number %d in the queue (Ctrl-C leaves it).", place))
		}
		if v.line.Abandoned() {
			return false
		}
		if place == 1 {
			s.pressIdleUsers()
		}
		select {
		case <-v.ticket.Changed():
		case <-time.After(queueTick):
		case <-v.ended:
			return false
		case <-v.line.Gone():
			return false
		}
	}
}

// seat puts the user's sitting on the visit's line. It returns nil if the visit is over already.
func (s *System) seat(u *user, v *visit, caller Caller) (*sitting, error) {
	u.door.Lock()
	defer u.door.Unlock()
	if isClosed(v.ended) {
		return nil, nil
	}
	s.mu.Lock()
	seat := u.sitting
	u.stopLingering()
	s.mu.Unlock()

	sendText(v.line, caller.Greeting)
	if seat != nil && !isClosed(seat.task.Done()) {
		seat.moveTo(v)
		return seat, nil
	}
	seat, err := openSitting(s, caller, v)
	s.mu.Lock()
	u.sitting = seat
	s.mu.Unlock()
	return seat, err
}

// depart saves the sitting or leaves it to run, and frees the slot, unless a later visit has taken both.
func (s *System) depart(u *user, v *visit) (unsaved bool) {
	defer close(v.left)
	u.door.Lock()
	defer u.door.Unlock()
	s.mu.Lock()
	current, seat, lingerers := u.visit == v, u.sitting, 0
	for _, other := range s.users {
		if other.lingering != nil {
			lingerers++
		}
	}
	mayLinger := v.why == dropped && s.config.Grace > 0 && !u.caller.Guest && lingerers < s.config.Slots
	if current && seat != nil && mayLinger && u.lingering == nil {
		s.linger(u, s.config.Grace)
	}
	s.mu.Unlock()

	if current && seat != nil {
		if mayLinger {
			seat.post(seat.hangUp)
		} else {
			unsaved = s.closeSitting(u, v.why) != nil // it has been logged, and will be tried again
		}
	}

	s.mu.Lock()
	defer s.mu.Unlock()
	if u.visit == v {
		if u.visit = nil; u.sitting != nil {
			v.ticket.Drop()
		} else {
			v.ticket.Release()
		}
	}
	u.visitors--
	s.forgetIfGone(u)
	return unsaved
}

// closeSitting writes the sitting to the store and ends it. If the work cannot be saved, the sitting stays in memory
// and is tried again. It needs u.door.
func (s *System) closeSitting(u *user, why departure) error {
	s.mu.Lock()
	seat := u.sitting
	u.stopLingering()
	s.mu.Unlock()
	if seat == nil {
		return nil
	}
	err := seat.settle(why)
	if err != nil && !u.caller.Guest && !errors.Is(err, storage.ErrNotFound) {
		s.mu.Lock()
		defer s.mu.Unlock()
		if !isClosed(s.shutDown) {
			s.linger(u, retryInterval)
		}
		return fmt.Errorf("saving the work of %s: %w", u.caller.Name, err)
	}
	seat.discard()
	s.mu.Lock()
	defer s.mu.Unlock()
	u.sitting = nil
	s.slots.Forget(u.caller.Name)
	s.forgetIfGone(u)
	return nil
}

// The methods below need System.mu.

func (s *System) linger(u *user, d time.Duration) {
	var timer *time.Timer
	timer = time.AfterFunc(d, func() {
		u.door.Lock()
		defer u.door.Unlock()
		s.mu.Lock()
		due := u.lingering == timer
		s.mu.Unlock()
		if due {
			_ = s.closeSitting(u, sentAway) // it has been logged, and will be tried again
		}
	})
	u.lingering = timer
}

func (u *user) stopLingering() {
	if u.lingering != nil {
		u.lingering.Stop()
		u.lingering = nil
	}
}

func (s *System) forgetIfGone(u *user) {
	if u.visitors == 0 && u.sitting == nil {
		s.users = slices.DeleteFunc(s.users, func(other *user) bool { return other == u })
	}
}
