package server

import (
	"context"
	"errors"
	"io"
	"sync"
	"sync/atomic"
	"time"

	"ninetty/server/internal/accounts"
)

const (
	// maxCallsPerAccount leaves room for a terminal, its ghosts, and some runs and transfers beside it.
	maxCallsPerAccount = 32
	// lastWordsTime is how long a connection that is being dismissed has to deliver the reason.
	lastWordsTime = 700 * time.Millisecond
)

var (
	errTooManyCalls = errors.New("too many connections; try again later")
	errStopping     = errors.New("the system is shutting down")
)

// callLimits bound the connections to the system.
type callLimits struct {
	total              int
	strangers          int // connections that have not signed in
	strangersPerOrigin int
	signInTime         time.Duration
}

// A switchboard knows every open connection, whichever way it came in, and keeps them within their limits.
type switchboard struct {
	limits callLimits

	mu        sync.Mutex // guards the fields below, and each call's account
	calls     map[*call]struct{}
	strangers map[string]int // by origin
	waiting   int            // the sum of strangers
	closed    bool
	open      sync.WaitGroup
}

// A call is one connection. Its context ends when it is hung up.
type call struct {
	board  *switchboard
	ctx    context.Context
	cancel context.CancelFunc
	conn   io.Closer
	origin string

	signInTimer *time.Timer
	signedIn    bool
	account     string

	sittings atomic.Int32 // terminals that the monitor is attending on it
}

func newSwitchboard(limits callLimits) *switchboard {
	return &switchboard{limits: limits, calls: map[*call]struct{}{}, strangers: map[string]int{}}
}

// answer admits a connection, which is hung up unless it signs in in time. The caller must end the call.
func (b *switchboard) answer(conn io.Closer, remote string) (*call, error) {
	origin := accounts.Origin(remote)
	b.mu.Lock()
	defer b.mu.Unlock()
	if len(b.calls) >= b.limits.total || b.waiting >= b.limits.strangers || b.strangers[origin] >= b.limits.strangersPerOrigin {
		return nil, errTooManyCalls
	}
	c, err := b.add(conn)
	if err != nil {
		return nil, err
	}
	b.waiting++
	b.strangers[origin]++
	c.origin, c.signedIn, c.signInTimer = origin, false, time.AfterFunc(b.limits.signInTime, c.hangUp)
	return c, nil
}

// answerConsole admits a connection to the console's socket, for which there is always room.
func (b *switchboard) answerConsole(conn io.Closer) (*call, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.add(conn)
}

func (b *switchboard) add(conn io.Closer) (*call, error) {
	if b.closed {
		return nil, errStopping
	}
	c := &call{board: b, conn: conn, signedIn: true}
	c.ctx, c.cancel = context.WithCancel(context.Background())
	b.calls[c] = struct{}{}
	b.open.Add(1)
	return c, nil
}

// signIn stops the sign-in timer, unless the account has too many calls. Guests are many people under one name.
func (c *call) signIn(who accounts.Identity) error {
	b := c.board
	b.mu.Lock()
	defer b.mu.Unlock()
	if !who.Guest && len(b.callsOf(who.Name)) >= maxCallsPerAccount {
		return errTooManyCalls
	}
	c.account = who.Name
	c.stopWaiting()
	return nil
}

func (c *call) stopWaiting() {
	if c.signedIn {
		return
	}
	c.signedIn = true
	c.signInTimer.Stop()
	c.board.waiting--
	if c.board.strangers[c.origin]--; c.board.strangers[c.origin] == 0 {
		delete(c.board.strangers, c.origin)
	}
}

func (c *call) hangUp() {
	c.cancel()
	_ = c.conn.Close()
}

func (c *call) end() {
	c.hangUp()
	b := c.board
	b.mu.Lock()
	defer b.mu.Unlock()
	c.stopWaiting()
	delete(b.calls, c)
	b.open.Done()
}

func (b *switchboard) callsOf(account string) []*call {
	var found []*call
	for c := range b.calls {
		if c.account == account {
			found = append(found, c)
		}
	}
	return found
}

// dismiss stops what a call is doing, and hangs up after a moment. A terminal is left to the monitor meanwhile, which
// has sent it away and is saying why. It needs board.mu.
func (c *call) dismiss() {
	if c.sittings.Load() == 0 {
		c.cancel()
	}
	patience := lastWordsTime
	if !c.signedIn {
		patience = 0
	}
	time.AfterFunc(patience, c.hangUp)
}

// dismissAccount ends an account's runs, transfers and consoles as well as its terminal.
func (b *switchboard) dismissAccount(account string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	for _, c := range b.callsOf(account) {
		c.dismiss()
	}
}

func (b *switchboard) count() int {
	b.mu.Lock()
	defer b.mu.Unlock()
	return len(b.calls)
}

// close refuses new calls and dismisses the open ones. It reports whether they all ended before it was too late.
func (b *switchboard) close(tooLate <-chan time.Time) bool {
	b.mu.Lock()
	b.closed = true
	for c := range b.calls {
		c.dismiss()
	}
	b.mu.Unlock()

	ended := make(chan struct{})
	go func() {
		b.open.Wait()
		close(ended)
	}()
	select {
	case <-ended:
		return true
	case <-tooLate:
		return false
	}
}
