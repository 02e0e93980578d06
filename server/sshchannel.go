package server

import (
	"bytes"
	"context"
	"errors"
	"io"
	"sync"
	"time"

	gossh "golang.org/x/crypto/ssh"

	"ninetty/terminals"
)

const (
	// closingTime is how long a client has to acknowledge the end of a channel before its connection is closed.
	closingTime = 5 * time.Second
	// keepaliveRequest is answered by every client, if only with a refusal.
	keepaliveRequest = "keepalive@openssh.com"
	maxColumns       = 1000
)

// A request is what a session channel was opened for (RFC 4254, section 6.5).
type request struct {
	kind    string // shell, exec or subsystem
	command string // or the name of the subsystem
}

// A session is an SSH session channel. It is our own, not the library's, whose request loop can block and whose
// Write rewrites line ends.
type session struct {
	channel gossh.Channel
	hangUp  func() // closes the whole connection

	input     *io.PipeReader
	inputFeed *io.PipeWriter

	mu           sync.Mutex // guards the fields below
	hasTerminal  bool
	terminalType string
	columns      int
	line         *terminals.Line // nil unless the session is a sitting
	interrupt    func()          // what BREAK and SIGINT do; may be nil
	closing      *time.Timer
}

func newSession(channel gossh.Channel, hangUp func()) *session {
	s := &session{channel: channel, hangUp: hangUp}
	s.input, s.inputFeed = io.Pipe()
	return s
}

// run answers requests until the channel closes, and serves the first one that starts something. Nothing that the
// loop calls waits for the client, so a break or a hang-up is always seen.
func (s *session) run(ctx context.Context, requests <-chan *gossh.Request, serve func(context.Context, request) (status int)) {
	ctx, cancel := context.WithCancel(ctx)
	var work sync.WaitGroup
	defer s.stopClosing()
	defer work.Wait()
	defer cancel()

	started := false
	for r := range requests {
		wanted, isStart := parseStart(r)
		if !isStart || started {
			_ = r.Reply(s.adjust(r), nil)
			continue
		}
		started = true
		_ = r.Reply(true, nil)
		work.Go(func() { s.pumpInput(cancel) })
		work.Go(func() {
			defer context.AfterFunc(ctx, func() { s.inputFeed.CloseWithError(errHungUp) })()
			s.exit(serve(ctx, wanted))
		})
	}
}

func parseStart(r *gossh.Request) (request, bool) {
	var payload struct{ Command string }
	switch r.Type {
	case "shell":
		return request{kind: r.Type}, true
	case "exec", "subsystem":
		err := gossh.Unmarshal(r.Payload, &payload)
		return request{r.Type, payload.Command}, err == nil && (r.Type == "exec" || payload.Command == "sftp")
	}
	return request{}, false
}

// adjust acts on a request about the terminal and reports whether it was understood.
func (s *session) adjust(r *gossh.Request) bool {
	switch r.Type {
	case "pty-req":
		var pty struct {
			Term                         string
			Columns, Rows, Width, Height uint32
			Modes                        string
		}
		if gossh.Unmarshal(r.Payload, &pty) != nil {
			return false
		}
		s.mu.Lock()
		s.hasTerminal, s.terminalType = true, pty.Term
		s.mu.Unlock()
		s.resize(pty.Columns)
	case "window-change":
		var size struct{ Columns, Rows, Width, Height uint32 }
		if gossh.Unmarshal(r.Payload, &size) != nil {
			return false
		}
		s.resize(size.Columns)
	case "signal":
		var signal struct{ Name string }
		return gossh.Unmarshal(r.Payload, &signal) == nil && signal.Name == string(gossh.SIGINT) && s.sendBreak()
	case "break":
		return s.sendBreak()
	default:
		return false
	}
	return true
}

func (s *session) resize(columns uint32) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.columns = int(min(columns, maxColumns))
	if s.line != nil {
		s.line.Resize(s.columns)
	}
}

func (s *session) sendBreak() bool {
	s.mu.Lock()
	interrupt := s.interrupt
	s.mu.Unlock()
	if interrupt != nil {
		interrupt()
	}
	return interrupt != nil
}

func (s *session) onBreak(interrupt func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.interrupt = interrupt
}

// isTerminal reports whether the client asked for a pseudo-terminal, and so leaves echo and line ends to us.
func (s *session) isTerminal() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.hasTerminal
}

// openLine makes the session a terminal line, which from now on hears of breaks and resizes.
func (s *session) openLine() *terminals.Line {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.line = terminals.NewLine(s, terminals.Profile{Way: waySSH, Type: s.terminalType, Width: s.columns, Piped: !s.hasTerminal})
	s.interrupt = s.line.Break
	return s.line
}

// pumpInput stands between the channel and Read, so that Close can free a reader and still leave the channel open
// for the exit status. The channel reads io.EOF after a half-close and after a hang-up alike; only after the first
// does the client still answer.
func (s *session) pumpInput(hungUp func()) {
	_, err := io.CopyBuffer(s.inputFeed, s.channel, make([]byte, 8<<10))
	if err != nil {
		return
	}
	if _, err := s.channel.SendRequest(keepaliveRequest, true, nil); err != nil {
		hungUp()
		s.inputFeed.CloseWithError(errHungUp)
		return
	}
	s.inputFeed.Close()
}

var errHungUp = errors.New("the caller has hung up")

func (s *session) Read(p []byte) (int, error)  { return s.input.Read(p) }
func (s *session) Write(p []byte) (int, error) { return s.channel.Write(p) }

// Close frees a blocked Read at once. A channel has no deadline, so a Write that is blocked by a client that has
// stopped reading is freed by closing the connection a little later.
func (s *session) Close() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closing == nil {
		s.closing = time.AfterFunc(closingTime, s.hangUp)
	}
	return s.input.Close()
}

func (s *session) stopClosing() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closing != nil {
		s.closing.Stop()
	}
}

func (s *session) stderr() io.Writer { return s.withLineEnds(s.channel.Stderr()) }

// withLineEnds makes LF into CR LF if the client's terminal is raw.
func (s *session) withLineEnds(w io.Writer) io.Writer {
	if s.isTerminal() {
		return newLines{w}
	}
	return w
}

type newLines struct{ to io.Writer }

func (n newLines) Write(text []byte) (int, error) {
	if _, err := n.to.Write(bytes.ReplaceAll(text, []byte("\n"), []byte("\r\n"))); err != nil {
		return 0, err
	}
	return len(text), nil
}

func (s *session) exit(status int) {
	_ = s.Close()
	_, _ = s.channel.SendRequest("exit-status", false, gossh.Marshal(struct{ Status uint32 }{uint32(status)}))
	_ = s.channel.CloseWrite()
	_ = s.channel.Close()
}
