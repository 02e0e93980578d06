package server

import (
	"errors"
	"io"
	"net"
	"time"

	"ninetty/server/internal/dialog"
	"ninetty/server/internal/telnet"
	"ninetty/terminals"
)

const (
	// probeInterval is how often a client that has closed its half of the connection is checked for having gone.
	probeInterval = time.Second
	// refusalTime bounds the writing of a refusal.
	refusalTime = time.Second
)

func (s *Server) answerTelnet(raw net.Conn) {
	a, err := s.arrive(raw, wayTelnet, raw.RemoteAddr().String())
	if err != nil {
		refuse(raw, err)
		return
	}
	defer a.end()
	defer s.survive(a.call)
	s.keepAlive(raw)
	conn, err := telnet.Open(raw)
	if err != nil {
		return
	}
	who, err := a.askWho(&dialog.Dialog{Line: conn, Echo: func() bool { return conn.Client().RemoteEcho }})
	if err != nil {
		return
	}
	client := conn.Client()
	line := terminals.NewLine(telnetLine{conn, a.call}, terminals.Profile{
		Way: wayTelnet, Type: client.TerminalType, Width: client.Width, LocalEcho: !client.RemoteEcho,
	})
	conn.Handle(telnet.Handlers{
		Break: line.Break, AbortOutput: line.DiscardOutput, Resize: func(columns, _ int) { line.Resize(columns) },
	})
	_ = a.attend(a.ctx, who, line) // the caller has been told
}

// refuse gives a reason in a line of text, which SSH too allows before its greeting.
func refuse(conn net.Conn, reason error) {
	_ = conn.SetDeadline(time.Now().Add(refusalTime))
	_, _ = io.WriteString(conn, terminals.Sentence(reason)+"\r\n")
	_ = conn.Close()
}

// keepAlive has the kernel find a peer that has vanished.
func (s *Server) keepAlive(conn net.Conn) {
	if tcp, ok := conn.(*net.TCPConn); ok {
		interval := max(s.settings.Connections.Keepalive.Duration, time.Second)
		_ = tcp.SetKeepAliveConfig(net.KeepAliveConfig{Enable: true, Idle: interval, Interval: interval, Count: 2})
	}
}

// A telnetLine tells a hang-up from the end of a script, though TCP shows both as the end of input.
type telnetLine struct {
	*telnet.Conn
	call *call
}

// Read takes the end of a real client's input for a hang-up. A bare client, such as nc reading a file, may still be
// listening, so it is served until a probe fails.
func (t telnetLine) Read(keys []byte) (int, error) {
	n, err := t.Conn.Read(keys)
	if !errors.Is(err, io.EOF) {
		return n, err
	}
	if t.Client().Negotiated {
		return n, errHungUp
	}
	go t.probe()
	return n, io.EOF
}

func (t telnetLine) probe() {
	ticker := time.NewTicker(probeInterval)
	defer ticker.Stop()
	for {
		select {
		case <-t.call.ctx.Done():
			return
		case <-ticker.C:
			if t.Probe() != nil {
				t.call.hangUp()
			}
		}
	}
}
