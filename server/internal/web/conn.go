package web

import (
	"context"
	"io"
	"net"
	"sync"
	"time"

	"github.com/coder/websocket"

	"ninetty/storage"
)

// A browser's socket has no back pressure, so each side may be only a window ahead of what the other has taken. That
// keeps BREAK prompt in a print flood, and lets the socket be read at all times. page/line.js has the same numbers.
const (
	window       = 16 << 10
	acknowledged = window / 4 // taken bytes are reported in lots of at least this many
)

const (
	maxSize     = 1000        // columns or rows
	goodbyeTime = time.Second // for the closing handshake
)

// A Conn is one page's line: a stream of keys and paper. Its methods are safe for concurrent use.
type Conn struct {
	handler *handler
	socket  *websocket.Conn
	remote  net.Addr
	life    context.Context // ending it cuts the socket
	cut     context.CancelFunc
	resumed string

	mu            sync.Mutex
	changed       sync.Cond
	ending        ending
	restarting    bool
	keys          []byte
	keysTaken     int // read, and not yet reported to the page
	paperAhead    int // written, and not yet reported by the page
	columns, rows int
	onBreak       func()
	onResize      func(columns, rows int)
	token         string
	tapes         *storage.Shelf // nil before sign-in
}

// An ending is why a line is over.
type ending uint8

const (
	live    ending = iota
	dropped        // by the page or the network
	closed         // by the server
)

func newConn(h *handler, socket *websocket.Conn, remote net.Addr) *Conn {
	c := &Conn{handler: h, socket: socket, remote: remote}
	c.life, c.cut = context.WithCancel(context.Background())
	c.changed.L = &c.mu
	return c
}

// serve returns when the server is done with the line and all its goroutines have ended.
func (c *Conn) serve(token string) {
	if c.resumed = c.handler.tokens.redeem(token, c); c.resumed != "" {
		c.token = token
	}
	c.send(message{Type: "hello", Resumed: c.resumed != "", Keepalive: c.handler.Keepalive.Milliseconds()})
	var workers sync.WaitGroup
	defer workers.Wait()
	defer c.Close()
	workers.Go(c.receive)
	workers.Go(c.keepAlive)
	workers.Go(c.hangUpAtEnd)
	c.handler.Accept(c)
}

func (c *Conn) end(why ending) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.ending == live {
		c.ending = why
		c.handler.tokens.release(c.token, c, why == closed && !c.restarting)
		c.changed.Broadcast()
	}
}

// hangUpAtEnd tells the page, by the closing status, whether to call again by itself.
func (c *Conn) hangUpAtEnd() {
	c.mu.Lock()
	for c.ending == live {
		c.changed.Wait()
	}
	status := websocket.StatusNormalClosure
	if c.restarting || c.ending == dropped {
		status = websocket.StatusServiceRestart
	}
	c.mu.Unlock()
	defer c.cut()
	defer time.AfterFunc(goodbyeTime, c.cut).Stop()
	_ = c.socket.Close(status, "") // it is closed even if the page does not answer
}

// keepAlive finds a dead page by its silence. A script cannot see pings, so it gets a message to find a dead server by.
func (c *Conn) keepAlive() {
	for ticks := time.Tick(c.handler.Keepalive); ; {
		select {
		case <-c.life.Done():
			return
		case <-ticks:
		}
		silence := time.AfterFunc(2*c.handler.Keepalive, func() { c.end(dropped) })
		c.send(message{Type: "alive"})
		if c.socket.Ping(c.life) != nil {
			c.end(dropped)
		}
		silence.Stop()
	}
}

// Read returns keys, and io.EOF once the line has ended.
func (c *Conn) Read(p []byte) (int, error) {
	c.mu.Lock()
	for len(c.keys) == 0 && c.ending == live {
		c.changed.Wait()
	}
	if len(c.keys) == 0 || c.ending == closed {
		c.mu.Unlock()
		return 0, io.EOF
	}
	n := copy(p, c.keys)
	report := c.takeKeys(n)
	c.mu.Unlock()
	c.reportTaken(report)
	return n, nil
}

// takeKeys drops n queued keys, and returns how many should now be reported. The caller holds mu.
func (c *Conn) takeKeys(n int) (report int) {
	c.keys = c.keys[n:]
	if c.keysTaken += n; c.keysTaken >= acknowledged {
		report, c.keysTaken = c.keysTaken, 0
	}
	return report
}

func (c *Conn) reportTaken(count int) {
	if count > 0 {
		c.send(message{Type: "taken", Count: count})
	}
}

// Write sends paper, and blocks while the page is a window behind.
func (c *Conn) Write(p []byte) (written int, err error) {
	for written < len(p) {
		n := c.awaitRoom(len(p) - written)
		if n == 0 {
			return written, net.ErrClosed
		}
		if err := c.socket.Write(c.life, websocket.MessageBinary, p[written:written+n]); err != nil {
			c.end(dropped)
			return written, err
		}
		written += n
	}
	return written, nil
}

// awaitRoom claims up to want bytes of the window, or none if the line has ended.
func (c *Conn) awaitRoom(want int) int {
	c.mu.Lock()
	defer c.mu.Unlock()
	for c.paperAhead >= window && c.ending == live {
		c.changed.Wait()
	}
	if c.ending != live {
		return 0
	}
	n := min(want, window-c.paperAhead)
	c.paperAhead += n
	return n
}

// Close says goodbye, without waiting: Read and Write return, and the page does not call again until its user asks.
func (c *Conn) Close() error {
	c.end(closed)
	return nil
}

// Restarting has the page keep calling until the server is back. It is called before Close.
func (c *Conn) Restarting() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.restarting = true
}

// RemoteAddr is the caller's address, also behind a configured proxy.
func (c *Conn) RemoteAddr() net.Addr { return c.remote }

// OnBreak has f called at each press of BREAK, on a goroutine of the Conn's and even while nobody reads. It must not
// block.
func (c *Conn) OnBreak(f func()) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.onBreak = f
}

// OnResize has f called with the terminal's size now, and as for OnBreak at each change. 0 means unknown.
func (c *Conn) OnResize(f func(columns, rows int)) {
	c.mu.Lock()
	c.onResize = f
	columns, rows := c.columns, c.rows
	c.mu.Unlock()
	f(columns, rows)
}

// Resumed names the user if the page has proved that it was signed in before its line dropped.
func (c *Conn) Resumed() (name string, ok bool) { return c.resumed, c.resumed != "" }

// SignedIn opens the user's tapes to the page, and lets it come back as that user if the line drops.
func (c *Conn) SignedIn(name string, tapes *storage.Shelf) {
	c.mu.Lock()
	if name != c.resumed && c.ending == live {
		c.handler.tokens.release(c.token, c, true)
		c.token = c.handler.tokens.issue(name, c)
	}
	c.tapes = tapes
	token := c.token
	c.mu.Unlock()
	c.socket.SetReadLimit(maxUploadMessage)
	c.send(message{Type: "signed-in", Name: name, Token: token, Count: storage.MaxTape})
}
