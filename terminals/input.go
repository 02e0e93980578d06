package terminals

import (
	"bytes"
	"errors"
	"io"
	"time"
)

const (
	// MaxTypeAhead bounds the keys that wait for a job. It is more than any program, so that a Ctrl-C behind a paste
	// is seen. When it is reached the line is not read, and only a line BREAK gets through.
	MaxTypeAhead = 4 << 20

	readSize = 8 << 10
)

func (l *Line) read() {
	buffer := make([]byte, readSize)
	for l.awaitRoom() {
		n, err := l.conn.Read(buffer)
		listener := l.receive(buffer[:n], errors.Is(err, io.EOF))
		listener.Nudge()
		if err != nil {
			if !errors.Is(err, io.EOF) {
				l.Drop()
			}
			return
		}
	}
}

func (l *Line) awaitRoom() bool {
	for !l.isGone() {
		l.mu.Lock()
		hasRoom := len(l.keys) < MaxTypeAhead
		l.mu.Unlock()
		if hasRoom {
			return true
		}
		select {
		case <-l.hasRoom:
		case <-l.gone:
		}
	}
	return false
}

func (l *Line) receive(data []byte, last bool) Listener {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.ended = last
	if l.profile.Paper {
		l.keys = append(l.keys, data...)
		l.pasted = len(l.keys)
		return l.listener
	}
	if l.display() == hardcopy {
		for i := range data {
			data[i] &^= 0x80 // parity
		}
	}
	keys, live := l.decoder.decode(data, l.profile.Piped)
	if last && l.profile.Piped {
		keys = append(keys, l.decoder.finish()...)
	}
	if len(keys) > 0 {
		l.lastKeyAt = time.Now()
		l.enqueue(keys, live)
	}
	return l.listener
}

// enqueue needs mu.
func (l *Line) enqueue(keys []byte, live bool) {
	defer rouse(l.hasOutput)
	flowControl := live && len(keys) == 1 && !l.raw && (keys[0] == keyPause || keys[0] == keyResume)
	l.paused = flowControl && keys[0] == keyPause
	if flowControl {
		return
	}
	l.keys = append(l.keys, keys...)
	l.credit = min(l.credit+2*len(keys), MaxTypeAhead) // the echo of a paste is no flood
	if !live {
		l.pasted = len(l.keys)
	}
	if bytes.IndexByte(keys, KeyBreak) >= 0 {
		l.breakQueued.Store(true)
		l.dropBacklog()
	}
	if bytes.IndexByte(keys, KeyAttention) >= 0 {
		l.attentionQueued.Store(true)
		l.urgent = l.urgent || len(keys) == 1
	}
}

// Break is the BREAK of the line itself. It gets through however many keys are waiting.
func (l *Line) Break() {
	l.mu.Lock()
	key := byte(KeyBreak)
	if l.raw {
		key = KeyAttention // Ctrl-C means nothing to a bare machine
	}
	if !bytes.HasSuffix(l.keys, []byte{key}) {
		l.enqueue([]byte{key}, true)
	}
	listener := l.listener
	l.mu.Unlock()
	listener.Nudge()
}

// Abandoned reports whether a caller who has no terminal yet has struck Ctrl-C or Ctrl-D.
func (l *Line) Abandoned() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return bytes.IndexByte(l.keys, KeyBreak) >= 0 || bytes.IndexByte(l.keys, KeyEnd) >= 0
}

// take removes the next key, unless it is a Ctrl-E that is to be left for takeAttention.
func (l *Line) take(leaveAttention bool) (key byte, ok bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if len(l.keys) == 0 || leaveAttention && l.keys[0] == KeyAttention && !l.profile.Paper {
		return 0, false
	}
	key = l.keys[0]
	l.skip(1)
	return key, true
}

// skip needs mu.
func (l *Line) skip(n int) {
	if len(l.keys) >= MaxTypeAhead {
		rouse(l.hasRoom)
	}
	l.keys, l.pasted = l.keys[n:], max(l.pasted-n, 0)
	if len(l.keys) == 0 {
		l.keys, l.urgent = nil, false
		l.attentionQueued.Store(false)
	}
}

func (l *Line) glance(leaveAttention bool) (key byte, ok bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if at := bytes.IndexByte(l.keys[l.pasted:], KeyBreak); at >= 0 {
		l.skip(l.pasted + at) // or a machine that never reads the rest of a paste could not be stopped
	}
	if len(l.keys) == 0 || l.pasted > 0 || leaveAttention && l.keys[0] == KeyAttention {
		return 0, false
	}
	return l.keys[0], true
}

func (l *Line) takeBreak() bool {
	if !l.breakQueued.Load() {
		return false
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	at := bytes.IndexByte(l.keys, KeyBreak)
	l.skip(at + 1)
	l.breakQueued.Store(at >= 0)
	return at >= 0
}

// takeAttention takes a Ctrl-E whose turn has come, or one struck alone, with the keys ahead of it.
func (l *Line) takeAttention() bool {
	if !l.attentionQueued.Load() {
		return false
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	if len(l.keys) == 0 || l.keys[0] != KeyAttention && !l.urgent {
		return false
	}
	at := bytes.IndexByte(l.keys, KeyAttention)
	l.urgent = false
	l.skip(at + 1)
	return at >= 0
}

func (l *Line) waitingKeys() (count int, ended bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return len(l.keys), l.ended
}
