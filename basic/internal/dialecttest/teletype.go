// Package dialecttest holds what the tests of every dialect share: a teletype, and checks of help and of freezing.
package dialecttest

import (
	"io/fs"
	"slices"
	"strings"
	"testing"

	"ninetty/basic"
	"ninetty/timeslice"
)

// maxSpent bounds a conversation, so that an endless loop fails a test and does not hang it.
const maxSpent = 2_000_000_000

// Shelf is a set of tapes in memory.
type Shelf map[string][]byte

// Read implements basic.Tapes.
func (s Shelf) Read(name string) ([]byte, error) {
	if tape, ok := s[strings.ToUpper(name)]; ok {
		return tape, nil
	}
	return nil, fs.ErrNotExist
}

// Write implements basic.Tapes.
func (s Shelf) Write(name string, data []byte) error {
	s[strings.ToUpper(name)] = slices.Clone(data)
	return nil
}

// A Teletype is a session with a console whose keys are struck only when awaited.
type Teletype struct {
	Session *basic.Session
	Shelf   Shelf
	// Live holds keys that are struck while a program runs, and BreakKey is a pending Ctrl-C.
	Live     string
	BreakKey bool

	options basic.Options
	keys    string
	paper   []byte
}

// New starts a session without a banner. The options need no Console or Tapes.
func New(d *basic.Dialect, options basic.Options) *Teletype {
	options.Quiet = true
	return NewWithBanner(d, options)
}

// NewWithBanner is New with the banner and, in the period manner, the start-up dialog.
func NewWithBanner(d *basic.Dialect, options basic.Options) *Teletype {
	t := &Teletype{Shelf: Shelf{}}
	options.Console, options.Tapes = t, t.Shelf
	t.options, t.Session = options, basic.NewSession(d, options)
	return t
}

// Type strikes keys, LF standing for RETURN, until one is awaited and none is left. It returns what Paper does.
func (t *Teletype) Type(tb testing.TB, keys string) string {
	tb.Helper()
	if t.Queue(keys); !t.Run(maxSpent) {
		tb.Fatalf("still running after typing %q", keys)
	}
	return t.Paper()
}

// lineFeed stands for that key, since LF itself stands for RETURN.
const lineFeed = "<0A>"

// Queue adds keys, LF standing for RETURN and <0A> for LINE FEED, without running the session.
func (t *Teletype) Queue(keys string) {
	t.keys += strings.NewReplacer("\n", "\r", lineFeed, "\n").Replace(keys)
}

// Run steps the session until it waits or is done, which it reports, or until it has had about that much budget.
func (t *Teletype) Run(budget int) (settled bool) {
	for ; budget > 0; budget -= timeslice.StepBudget {
		if t.Session.Step(min(budget, timeslice.StepBudget)).State != timeslice.Ready {
			return true
		}
	}
	return false
}

// Paper tears off what has been printed, echo included, and returns it without CR and NUL.
func (t *Teletype) Paper() string {
	return strings.NewReplacer("\r", "", "\x00", "").Replace(t.RawPaper())
}

// RawPaper is Paper byte for byte.
func (t *Teletype) RawPaper() string {
	paper := string(t.paper)
	t.paper = nil
	return paper
}

// Refreeze replaces the session with one thawed from it.
func (t *Teletype) Refreeze(tb testing.TB) {
	tb.Helper()
	frozen, err := t.Session.Freeze()
	if err != nil {
		tb.Fatal(err)
	}
	next := basic.NewSession(t.Session.Dialect(), t.options)
	if err := next.SetText(t.Session.Text()); err != nil {
		tb.Fatal(err)
	}
	if err := next.Thaw(frozen); err != nil {
		tb.Fatal(err)
	}
	t.Session = next
}

// Print implements basic.Console.
func (t *Teletype) Print(text []byte) { t.paper = append(t.paper, text...) }

// Full implements basic.Console.
func (t *Teletype) Full() bool { return false }

// Key implements basic.Console.
func (t *Teletype) Key() (key byte, ok bool) {
	for _, queue := range []*string{&t.Live, &t.keys} {
		if *queue != "" {
			key, *queue = (*queue)[0], (*queue)[1:]
			return key, true
		}
	}
	return 0, false
}

// Glance implements basic.Console.
func (t *Teletype) Glance() (key byte, ok bool) {
	if t.Live == "" {
		return 0, false
	}
	return t.Live[0], true
}

// Line implements basic.Console.
func (t *Teletype) Line() (text string, end byte) {
	i := strings.IndexAny(t.keys, "\r\x03")
	if i < 0 {
		return "", 0
	}
	text, end, t.keys = t.keys[:i], t.keys[i], t.keys[i+1:]
	if end != '\r' {
		return "", end
	}
	if !t.options.Batch {
		t.paper = append(t.paper, text+"\r\n"...)
	}
	return text, end
}

// Break implements basic.Console.
func (t *Teletype) Break() bool {
	pending := t.BreakKey
	t.BreakKey = false
	return pending
}
