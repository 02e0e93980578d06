// Package telnet is the server's end of the telnet protocol (RFC 854): a connection that reads as the keys struck
// and writes as the paper printed. It never waits for a client to negotiate, so a bare TCP client works too.
package telnet

import (
	"errors"
	"net"
	"sync"
)

// ErrSubnegotiation is returned by Read when a client's subnegotiation does not end.
var ErrSubnegotiation = errors.New("telnet: endless subnegotiation")

// Handlers receive what a client says beside its keys. Each is called from Read, after the keys that came before
// it have been returned. A nil handler is skipped.
type Handlers struct {
	Break       func()
	AbortOutput func()
	Resize      func(width, height int) // 0 is unknown
}

// A Conn may be read by one goroutine while others write to it and call its other methods.
type Conn struct {
	raw    net.Conn
	buffer [1024]byte

	mu       sync.Mutex // guards decoder and handlers; never held over I/O
	decoder  decoder
	handlers Handlers

	writing sync.Mutex // orders writes to raw, and guards the fields below
	afterCR bool
	encoded []byte
}

// Open starts the protocol on a connection that was just accepted.
func Open(raw net.Conn) (*Conn, error) {
	if err := keepUrgentDataInline(raw); err != nil {
		return nil, err
	}
	c := &Conn{raw: raw}
	return c, c.send(c.decoder.offer())
}

// Handle replaces the handlers.
func (c *Conn) Handle(handlers Handlers) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.handlers = handlers
}

// Read returns keys. RETURN is one CR, however the client sent it.
func (c *Conn) Read(keys []byte) (int, error) {
	for len(keys) > 0 {
		n, handle, found := c.take(keys)
		switch {
		case n > 0:
			return n, nil
		case handle != nil:
			handle()
		case !found:
			if err := c.receive(); err != nil {
				return 0, err
			}
		}
	}
	return 0, nil
}

// take removes the next decoded keys, or else the next signal, for which it returns the handler.
func (c *Conn) take(keys []byte) (n int, handle func(), found bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	d := &c.decoder
	if len(d.stretches) == 0 {
		return 0, nil, false
	}
	first := &d.stretches[0]
	if len(first.keys) > 0 {
		n = copy(keys, first.keys)
		first.keys = first.keys[n:]
		return n, nil, true
	}
	d.stretches = d.stretches[1:]
	switch first.then {
	case signalBreak:
		handle = c.handlers.Break
	case signalAbortOutput:
		handle = c.handlers.AbortOutput
	case signalResize:
		if resize, width, height := c.handlers.Resize, d.width, d.height; resize != nil {
			handle = func() { resize(width, height) }
		}
	}
	return 0, handle, true
}

// receive decodes one read and answers it before anything in it is acted on: after an interrupt, a client in line
// mode discards all output until its DO TIMING-MARK is answered.
func (c *Conn) receive() error {
	n, err := c.raw.Read(c.buffer[:])
	if n == 0 {
		return err
	}
	c.mu.Lock()
	err = c.decoder.feed(c.buffer[:n])
	replies := c.decoder.replies
	c.decoder.replies = nil
	c.mu.Unlock()
	if err != nil || len(replies) == 0 {
		return err
	}
	return c.send(replies)
}

func (c *Conn) send(commands []byte) error {
	c.writing.Lock()
	defer c.writing.Unlock()
	_, err := c.raw.Write(commands)
	return err
}

// Write sends paper, with byte 255 doubled and a NUL after each CR that no LF follows.
func (c *Conn) Write(paper []byte) (int, error) {
	c.writing.Lock()
	defer c.writing.Unlock()
	c.encoded = c.encoded[:0]
	for _, b := range paper {
		if c.afterCR && b != '\n' {
			c.encoded = append(c.encoded, 0)
		}
		if b == cmdIAC {
			c.encoded = append(c.encoded, cmdIAC)
		}
		c.encoded = append(c.encoded, b)
		c.afterCR = b == '\r'
	}
	if _, err := c.raw.Write(c.encoded); err != nil {
		return 0, err
	}
	return len(paper), nil
}

// Probe sends a command that does nothing. It fails soon after the client has gone.
func (c *Conn) Probe() error { return c.send([]byte{cmdIAC, cmdNOP}) }

// Close closes the connection, which frees a blocked Read or Write.
func (c *Conn) Close() error { return c.raw.Close() }

// Client is what is known so far of the other end.
type Client struct {
	Negotiated    bool   // it speaks telnet, and is not a bare TCP client
	RemoteEcho    bool   // it has agreed to leave echo to us
	TerminalType  string // in lower case, as the client sent it; empty if unknown
	Width, Height int    // 0 if unknown
}

// Client describes the other end, by what has been read from it.
func (c *Conn) Client() Client {
	c.mu.Lock()
	defer c.mu.Unlock()
	d := &c.decoder
	return Client{d.negotiated, d.echoing(), d.terminalType, d.width, d.height}
}
