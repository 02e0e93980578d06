package terminals

import (
	"slices"
	"sync"
	"sync/atomic"
	"unicode/utf8"
)

// watchLimit is how far a watcher may fall behind before it misses something.
const watchLimit = 32 << 10

const missedNotice = "\r\n[...]\r\n"

// A Watcher gets a copy of a terminal's paper. It never slows the terminal. It is safe for concurrent use.
type Watcher struct {
	of   *watchers
	wake func()

	mu      sync.Mutex // guards the rest
	unread  []byte
	stopped bool
}

type watchers struct {
	mu   sync.Mutex                 // is held to replace the list
	list atomic.Pointer[[]*Watcher] // nil when there are none
}

// Watch adds a watcher. Wake is called when it has something to read or has been stopped, and must not block.
func (t *Terminal) Watch(wake func()) *Watcher {
	w := &Watcher{of: &t.watchers, wake: wake}
	t.watchers.edit(func(list []*Watcher) []*Watcher { return append(list, w) })
	return w
}

// Stop ends the watch, from either side.
func (w *Watcher) Stop() {
	w.of.edit(func(list []*Watcher) []*Watcher {
		return slices.DeleteFunc(list, func(other *Watcher) bool { return other == w })
	})
	w.mu.Lock()
	w.stopped = true
	w.mu.Unlock()
	w.wake()
}

// Read takes what has been printed since the last call, with no controls but line ends and backspace.
func (w *Watcher) Read() (text string, stopped bool) {
	w.mu.Lock()
	defer w.mu.Unlock()
	whole := len(w.unread)
	for back := 1; back < utf8.UTFMax && back <= len(w.unread); back++ {
		if tail := w.unread[len(w.unread)-back:]; utf8.RuneStart(tail[0]) && !utf8.FullRune(tail) {
			whole -= back
			break
		}
	}
	text, w.unread = string(w.unread[:whole]), slices.Clone(w.unread[whole:])
	return printable(text, "\r\n\b"), w.stopped
}

func (w *Watcher) show(text []byte) {
	w.mu.Lock()
	if w.stopped {
		w.mu.Unlock()
		return
	}
	hadRead := len(w.unread) < utf8.UTFMax
	if len(w.unread)+len(text) > watchLimit {
		w.unread = append(w.unread[:0], missedNotice...)
		text = text[max(len(text)-watchLimit/2, 0):]
	}
	w.unread = append(w.unread, text...)
	w.mu.Unlock()
	if hadRead {
		w.wake()
	}
}

func (ws *watchers) present() bool { return ws.list.Load() != nil }

func (ws *watchers) show(text []byte) {
	if list := ws.list.Load(); list != nil && len(text) > 0 {
		for _, w := range *list {
			w.show(text)
		}
	}
}

func (ws *watchers) edit(change func([]*Watcher) []*Watcher) {
	ws.mu.Lock()
	defer ws.mu.Unlock()
	var list []*Watcher
	if old := ws.list.Load(); old != nil {
		list = slices.Clone(*old)
	}
	if list = change(list); len(list) == 0 {
		ws.list.Store(nil)
	} else {
		ws.list.Store(&list)
	}
}
