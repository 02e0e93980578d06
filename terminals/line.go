package terminals

import (
	"context"
	"io"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"
)

const (
	defaultWidth = 80
	minWidth     = 10
	maxWidth     = 1000
)

// A Profile describes the far end of a line.
type Profile struct {
	Way   string // how the caller came in: "ssh", "telnet", "web"
	Type  string // as in TERM; an empty or printing type is sent no escape sequences
	Width int    // in columns; 0 is unknown
	Piped bool   // no person is typing: no key is live, and LF is RETURN
	Paper bool   // every byte is a key, struck only when awaited; there is no break

	Direct    bool // no network lies between, so a flood need not be paced
	LocalEcho bool // the far end shows its own keys, so the editor shows none
}

// A Line is a caller's connection.
type Line struct {
	conn      io.ReadWriteCloser
	starting  sync.Once
	dropping  sync.Once
	gone      chan struct{} // closed when nothing more can be written
	drained   chan struct{} // closed when the writer has ended
	hasOutput chan struct{} // rouses the writer
	hasRoom   chan struct{} // rouses the reader

	// These let a running job poll without the lock.
	breakQueued, attentionQueued atomic.Bool
	backlog                      atomic.Int64 // len(output)

	mu       sync.Mutex // guards the rest
	profile  Profile
	listener Listener
	model33  bool
	baud     int

	decoder   decoder
	keys      []byte
	pasted    int  // how many of the first keys were not struck live
	urgent    bool // a Ctrl-E among the keys was struck alone, so it may jump the queue
	raw       bool // a bare machine has the keyboard
	ended     bool // no more keys will come
	lastKeyAt time.Time

	output  []byte
	credit  int // bytes that may be written before the pace is felt
	paused  bool
	closing bool
}

// NewLine wraps a connection that carries pure data. Closing conn must free a blocked Read or Write; io.EOF from Read
// ends the input only.
func NewLine(conn io.ReadWriteCloser, profile Profile) *Line {
	return &Line{
		conn: conn, profile: profile, listener: nobody{}, credit: burstBytes, lastKeyAt: time.Now(),
		gone: make(chan struct{}), drained: make(chan struct{}),
		hasOutput: make(chan struct{}, 1), hasRoom: make(chan struct{}, 1),
	}
}

// Start begins reading and writing. The caller must call Close in the end.
func (l *Line) Start() {
	l.starting.Do(func() {
		go l.read()
		go l.write()
	})
}

// listen names who is told of keys and of room to print. Idleness counts from then, not from a wait in the queue.
func (l *Line) listen(listener Listener) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.listener, l.lastKeyAt = listener, time.Now()
}

// Gone is closed once the connection has failed or been closed.
func (l *Line) Gone() <-chan struct{} { return l.gone }

// Close writes what is queued, at full speed and for as long as ctx lasts, and then closes the connection.
func (l *Line) Close(ctx context.Context) {
	l.Start()
	l.change(func() { l.closing, l.listener = true, nobody{} })
	select {
	case <-l.drained:
	case <-ctx.Done():
	}
	l.Drop()
	_ = l.conn.Close() // there is nobody left to tell
}

// Drop marks the line as hung up. Keys already queued can still be taken; output is thrown away.
func (l *Line) Drop() {
	l.dropping.Do(func() { close(l.gone) })
	l.DiscardOutput()
}

// Resize records the width of the window.
func (l *Line) Resize(columns int) { l.change(func() { l.profile.Width = columns }) }

// SetType records a terminal type that was learnt late.
func (l *Line) SetType(name string) { l.change(func() { l.profile.Type = name }) }

// Profile is what is known of the far end.
func (l *Line) Profile() Profile {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.profile
}

// Idle is the time since the last key.
func (l *Line) Idle() time.Duration {
	l.mu.Lock()
	defer l.mu.Unlock()
	return time.Since(l.lastKeyAt)
}

// change runs f under the lock and lets the writer see the result.
func (l *Line) change(f func()) {
	l.mu.Lock()
	defer l.mu.Unlock()
	f()
	l.backlog.Store(int64(len(l.output)))
	rouse(l.hasOutput)
}

func (l *Line) isGone() bool {
	select {
	case <-l.gone:
		return true
	default:
		return false
	}
}

func rouse(c chan<- struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}

// A display is what a terminal can do to show an edit.
type display uint8

const (
	glass    display = iota // can back up and overwrite
	video                   // obeys ANSI cursor controls
	hardcopy                // a Model 33: prints capitals on paper
	echoing                 // shows its own keys
)

var (
	glassTypes    = []string{"", "dumb", "unknown", "network"}
	hardcopyTypes = []string{"tty33", "tty35", "asr33", "ksr33"}
)

// display needs mu.
func (l *Line) display() display {
	name := strings.ToLower(l.profile.Type)
	switch {
	case l.model33 || slices.Contains(hardcopyTypes, name):
		return hardcopy
	case l.profile.LocalEcho:
		return echoing
	case l.profile.Piped || l.profile.Paper || slices.Contains(glassTypes, name):
		return glass
	}
	return video
}

func (l *Line) screen() (kind display, width int) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.profile.Width <= 0 {
		return l.display(), defaultWidth
	}
	return l.display(), min(max(l.profile.Width, minWidth), maxWidth)
}
