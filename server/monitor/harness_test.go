package monitor

import (
	"cmp"
	"context"
	"errors"
	"net"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"ninetty/storage"
	"ninetty/terminals"
	"ninetty/timeslice"
)

// A club is a system with its scheduler. Most run in a synctest bubble, where Wait tells that all has been said.
type club struct {
	*System
	t    testing.TB
	stop func()
}

func newClub(t testing.TB, config Config) *club {
	t.Helper()
	config.Scheduler = timeslice.New(timeslice.Config{Workers: 1})
	config.Store = cmp.Or(config.Store, storage.InMemory(storage.Options{}))
	system, err := New(config)
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(context.Background())
	go config.Scheduler.Run(ctx)
	c := &club{System: system, t: t}
	c.stop = sync.OnceFunc(func() {
		if err := system.Shutdown(ctx, ""); err != nil {
			t.Error(err)
		}
		cancel()
	})
	t.Cleanup(c.stop)
	return c
}

// inClub runs a test in a bubble.
func inClub(t *testing.T, config Config, test func(*club)) {
	synctest.Test(t, func(t *testing.T) { test(newClub(t, config)) })
}

// restart shuts the system down and starts another on its store.
func (c *club) restart() *club {
	c.stop()
	return newClub(c.t, c.config)
}

// A client is the far end of a line.
type client struct {
	t      testing.TB
	conn   net.Conn
	hangUp func()
	over   chan struct{} // closed when Attend has returned and all is read
	err    error         // Attend's

	mu       sync.Mutex
	paper    strings.Builder
	taken    int
	onOutput func(paper string)
}

func (c *club) dial(caller Caller) *client {
	near, far := net.Pipe()
	ctx, cancel := context.WithCancel(context.Background())
	user := &client{t: c.t, conn: far, hangUp: cancel, over: make(chan struct{})}
	var both sync.WaitGroup
	both.Go(func() { user.err = c.Attend(ctx, caller, terminals.NewLine(near, terminals.Profile{Way: "test"})) })
	both.Go(user.listen)
	go func() {
		both.Wait()
		close(user.over)
	}()
	c.t.Cleanup(func() {
		cancel()
		<-user.over
	})
	return user
}

func (c *club) signIn(name string) *client {
	user := c.dial(Caller{Name: name, Guest: name == "guest"})
	synctest.Wait()
	return user
}

func (u *client) listen() {
	buffer := make([]byte, 1<<16)
	for {
		n, err := u.conn.Read(buffer)
		u.mu.Lock()
		u.paper.WriteString(strings.ReplaceAll(string(buffer[:n]), "\r", ""))
		if u.onOutput != nil {
			u.onOutput(u.paper.String())
		}
		u.mu.Unlock()
		if err != nil {
			return
		}
	}
}

func (u *client) send(keys string) {
	u.t.Helper()
	if _, err := u.conn.Write([]byte(keys)); err != nil {
		u.t.Fatalf("sending %.40q: %v", keys, err)
	}
}

// read is what has been printed since the last call.
func (u *client) read() string {
	u.mu.Lock()
	defer u.mu.Unlock()
	text := u.paper.String()[u.taken:]
	u.taken += len(text)
	return text
}

// enter types lines, and returns what is printed.
func (u *client) enter(lines ...string) string {
	u.t.Helper()
	u.read()
	u.send(strings.Join(lines, "\r") + "\r")
	synctest.Wait()
	return u.read()
}

// sees checks what has been printed since the last look.
func (u *client) sees(parts ...string) {
	u.t.Helper()
	synctest.Wait()
	holds(u.t, u.read(), parts...)
}

// awaits is sees outside a bubble.
func (u *client) awaits(part string) {
	u.t.Helper()
	text := ""
	for deadline := time.Now().Add(time.Minute); !strings.Contains(text, part); time.Sleep(time.Millisecond) {
		if text = text[max(len(text)-len(part), 0):] + u.read(); time.Now().After(deadline) {
			u.t.Fatalf("no %q in %q", part, text)
		}
	}
}

func (u *client) drop() {
	u.hangUp()
	<-u.over
	synctest.Wait()
}

func holds(t testing.TB, text string, parts ...string) {
	t.Helper()
	rest := text
	for _, part := range parts {
		var found bool
		if _, rest, found = strings.Cut(rest, part); !found {
			t.Fatalf("no %q in its place in:\n%s", part, text)
		}
	}
}

// fakeAccounts has one account, whose password is at first "old".
type fakeAccounts struct {
	password string
	keys     []string
}

func (*fakeAccounts) HasPassword(string) (bool, error) { return true, nil }
func (a *fakeAccounts) Keys(string) ([]string, error)  { return a.keys, nil }

func (a *fakeAccounts) ChangePassword(_, old, replacement string) error {
	if old != cmp.Or(a.password, "old") {
		return errors.New("that is not your password")
	}
	a.password = replacement
	return nil
}

func (a *fakeAccounts) AddKey(_, line string) error {
	a.keys = append(a.keys, line)
	return nil
}

func (*fakeAccounts) RemoveKey(string, int) error { panic("a bug in the accounts") }
