// Package monitor runs users' sittings: everything between sign-in and hang-up.
//
// A sitting is one job under the scheduler. It steps whatever has the terminal (the dialect, a booted machine or a
// host command's dialog) and then saves what changed, holding back the output that would acknowledge it. Whatever
// may block runs as an errand on a goroutine of its own, and reports back through the sitting's mail.
//
// A visit is one connection's stay. Sittings outlive visits: a user whose line drops finds the same sitting if they
// return within the grace period, and after that a thawed copy.
package monitor

import (
	"cmp"
	"errors"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"ninetty/basic/dialects"
	"ninetty/storage"
	"ninetty/terminals"
	"ninetty/timeslice"
)

const defaultCheckpoint = 3 * time.Second

// The reasons for which a caller or an operator is refused.
var (
	ErrBusy        = terminals.ErrBusy
	ErrNotSignedIn = errors.New("not signed in")
	ErrShutDown    = errors.New("the system is shutting down")
)

// Config sets up a System. Scheduler and Store are required.
type Config struct {
	Scheduler *timeslice.Scheduler
	Store     *storage.Store
	Log       zerolog.Logger

	Slots       int           // by default nine
	QueueLength int           // how many callers may wait for a slot
	IdleLimit   time.Duration // without a key, before a user is warned that someone is waiting; 0 is never
	IdleWarning time.Duration // from that warning to the disconnection
	Grace       time.Duration // for which a program runs on after its line has dropped
	Checkpoint  time.Duration // a job that has waited this long for a key is written to the store
	MemoryLimit int           // in bytes, for one user's program; 0 is the dialects' default

	// These hold for users who have not chosen.
	Dialect     string
	Period      bool
	Baud        int
	PeriodSpeed bool

	Accounts Accounts // nil leaves users without PASSWORD and KEYS
	// OnTell takes a message for the operator and reports whether any heard it. It must not block.
	OnTell func(from, text string) (heard bool)
}

// Accounts lets users change their own credentials. Its methods may block, and its errors are shown to the user.
type Accounts interface {
	HasPassword(name string) (bool, error)
	ChangePassword(name, old, replacement string) error
	Keys(name string) ([]string, error)
	AddKey(name, authorizedKeyLine string) error
	RemoveKey(name string, index int) error
}

// A Caller has signed in.
type Caller struct {
	Name     string
	Guest    bool   // keeps nothing, and may share the name with others
	Greeting string // the message of the day
	Dialect  string // to start in, in place of the one last used
	Local    bool   // is the owner of this process, and so may LOAD and SAVE its files
}

// A System is the slots and those who sit at them. Its methods are safe for concurrent use.
type System struct {
	config   Config
	slots    *terminals.Table
	longWork chan struct{} // holds a token while inTurn is at work on a long text

	mu       sync.Mutex // guards the rest; it is never held while waiting for a job or the disk
	users    []*user
	runs     []*runner
	shutDown chan struct{}
}

// New returns a system with nobody on it.
func New(config Config) (*System, error) {
	config.Dialect = cmp.Or(config.Dialect, dialects.DefaultID)
	config.Slots = cmp.Or(config.Slots, terminals.DefaultSlots)
	config.Checkpoint = cmp.Or(config.Checkpoint, defaultCheckpoint)
	if _, err := dialects.Find(config.Dialect); err != nil {
		return nil, err
	}
	return &System{
		config: config, slots: terminals.NewTable(config.Slots, config.QueueLength),
		longWork: make(chan struct{}, 1), shutDown: make(chan struct{}),
	}, nil
}

func (s *System) shelf(caller Caller) *storage.Shelf {
	if caller.Guest {
		return s.config.Store.GuestShelf(caller.Name)
	}
	return s.config.Store.Shelf(caller.Name)
}

func isClosed(c <-chan struct{}) bool {
	select {
	case <-c:
		return true
	default:
		return false
	}
}
