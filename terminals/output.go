package terminals

import (
	"bytes"
	"time"
)

const (
	// outputLimit is the backlog at which a job is parked.
	outputLimit = 16 << 10
	writeSize   = 4 << 10

	// A network buffers megabytes, which a break would have to wait behind. So after a burst, output goes no faster
	// than any screen can show it.
	burstBytes     = 128 << 10
	bytesPerSecond = 256 << 10

	// paceTick is the shortest pause worth making between writes.
	paceTick = 10 * time.Millisecond

	// model33Fill is the NULs that give the carriage time to return.
	model33Fill = "\x00\x00\x00"

	markPastes   = "\x1b[?2004h"
	unmarkPastes = "\x1b[?2004l"
)

// Send queues output. It never blocks, so a caller that may send much must watch the backlog.
func (l *Line) Send(text []byte) { l.change(func() { l.queue(text) }) }

// queue needs mu.
func (l *Line) queue(text []byte) {
	switch {
	case l.isGone():
	case l.display() == hardcopy:
		l.output = appendModel33(l.output, text)
	default:
		l.output = append(l.output, text...)
	}
}

// DiscardOutput throws away what is queued.
func (l *Line) DiscardOutput() {
	var listener Listener
	l.change(func() { l.output, listener = nil, l.listener })
	listener.Wake()
}

// dropBacklog lets a break show at once on a line that is behind. It needs mu.
func (l *Line) dropBacklog() {
	if l.profile.Piped || l.baud == 0 && len(l.output) < outputLimit/2 {
		return
	}
	// The job takes the carriage to have returned, if a line end was among what is dropped.
	returned := bytes.IndexByte(l.output, '\n') >= 0
	if l.output = nil; returned {
		l.queue([]byte("\r\n"))
	}
	l.backlog.Store(int64(len(l.output)))
}

func appendModel33(output, text []byte) []byte {
	for _, r := range stripEscapes(string(text)) {
		switch {
		case r >= 'a' && r <= 'z':
			output = append(output, byte(r)-'a'+'A')
		case r > '_' && r != keyRubout:
			output = append(output, '?')
		case r == '\n':
			output = append(output, "\n"+model33Fill...)
		default:
			output = append(output, byte(r))
		}
	}
	return output
}

// charactersPerSecond allows for the second stop bit of a teletype.
func charactersPerSecond(baud int) int {
	if baud <= 110 {
		return max(baud/11, 1)
	}
	return baud / 10
}

// backlogLimit keeps a job within half a second of a slow line, so that a break stops it where the paper is.
func backlogLimit(baud int) int {
	if baud == 0 {
		return outputLimit
	}
	return min(charactersPerSecond(baud)/2+1, outputLimit)
}

// A writer is the state of a line's writing goroutine.
type writer struct {
	*Line
	marking    bool      // the terminal has been asked to mark pastes
	refilledAt time.Time // when credit was last brought up to date
	due        time.Time // when a paced line is free again
}

func (l *Line) write() {
	defer close(l.drained)
	w := writer{Line: l, refilledAt: time.Now()}
	for !l.isGone() {
		chunk, pause, finished := w.next()
		switch {
		case len(chunk) > 0:
			if _, err := l.conn.Write(chunk); err != nil {
				l.Drop()
			}
		case finished:
			return
		default:
			w.await(pause)
		}
	}
}

func (w *writer) await(pause time.Duration) {
	var alarm <-chan time.Time
	if pause > 0 {
		alarm = time.After(pause)
	}
	select {
	case <-alarm:
	case <-w.hasOutput:
	case <-w.gone:
	}
}

// next gives what to write now, or else how long to pause; 0 is until something changes.
func (w *writer) next() (chunk []byte, pause time.Duration, finished bool) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if mark := w.display() == video && !w.closing; mark != w.marking {
		if w.marking = mark; mark {
			return []byte(markPastes), 0, false
		}
		return []byte(unmarkPastes), 0, false
	}
	if len(w.output) == 0 || w.paused && !w.closing {
		return nil, 0, w.closing
	}
	size, pause := w.allowance(time.Now())
	if pause > 0 {
		return nil, pause, false
	}
	limit, before := backlogLimit(w.baud), len(w.output)
	chunk, w.output = w.output[:size], w.output[size:]
	if len(w.output) == 0 {
		w.output = nil
	}
	w.backlog.Store(int64(len(w.output)))
	if before >= limit && len(w.output) < limit {
		w.listener.Wake()
	}
	return chunk, 0, false
}

// allowance is how much of the output may go now, or how long until some may. It needs mu.
func (w *writer) allowance(now time.Time) (size int, pause time.Duration) {
	switch {
	case w.closing || w.profile.Paper || (w.profile.Piped || w.profile.Direct) && w.baud == 0:
		return len(w.output), 0
	case w.baud > 0:
		if now.Before(w.due) {
			return 0, w.due.Sub(now)
		}
		if now.Sub(w.due) > paceTick {
			w.due = now
		}
		each := time.Second / time.Duration(charactersPerSecond(w.baud))
		size = min(len(w.output), max(int(paceTick/each), 1))
		w.due = w.due.Add(each * time.Duration(size))
		return size, 0
	}
	earned := int(min(now.Sub(w.refilledAt), time.Second) * bytesPerSecond / time.Second)
	w.credit, w.refilledAt = max(w.credit, min(w.credit+earned, burstBytes)), now
	size = min(len(w.output), writeSize)
	// What follows a break is short, and must not wait for the flood's debt to be paid.
	if w.credit < 0 && size > writeSize/16 || w.credit < -writeSize*2 {
		return 0, paceTick
	}
	w.credit -= size
	return size, 0
}
