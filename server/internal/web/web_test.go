package web

import (
	"bytes"
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/coder/websocket"

	"ninetty/config"
	"ninetty/storage"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// An exchange is a server whose callers the test answers by hand. It has an account for ada.
type exchange struct {
	*httptest.Server
	t     *testing.T
	store *storage.Store
	calls chan *Conn
}

func newExchange(t *testing.T, options Options) *exchange {
	e := &exchange{t: t, store: storage.InMemory(storage.Options{Quota: storage.Quota{Bytes: 1 << 20}}), calls: make(chan *Conn, 16)}
	must(t, e.store.CreateAccount(storage.Account{Name: "ada"}))
	options.Account = e.store.Account
	options.Accept = func(c *Conn) {
		e.calls <- c
		<-t.Context().Done()
	}
	e.Server = httptest.NewServer(New(options))
	t.Cleanup(e.Close)
	return e
}

// A caller plays the page. It holds both ends of one line.
type caller struct {
	t      *testing.T
	socket *websocket.Conn
	conn   *Conn
}

func (e *exchange) call(token string) caller {
	e.t.Helper()
	socket, _, err := websocket.Dial(e.t.Context(), e.URL+"/line?columns=80&rows=99999", &websocket.DialOptions{
		Subprotocols: []string{protocol, resumePrefix + token},
		HTTPHeader:   http.Header{"X-Forwarded-For": {"192.0.2.1, 192.0.2.2"}},
	})
	must(e.t, err)
	e.t.Cleanup(func() { _ = socket.CloseNow() })
	socket.SetReadLimit(-1)
	c := caller{e.t, socket, <-e.calls}
	c.expect("hello")
	return c
}

func (e *exchange) signIn() (c caller, token string) {
	c = e.call("")
	c.conn.SignedIn("ada", e.store.Shelf("ada"))
	return c, c.expect("signed-in").Token
}

func (c caller) say(m message) {
	text, err := json.Marshal(m)
	must(c.t, err)
	must(c.t, c.socket.Write(c.t.Context(), websocket.MessageText, text))
}

func (c caller) expect(kind string) (m message) {
	c.t.Helper()
	_, text, err := c.socket.Read(c.t.Context())
	must(c.t, err)
	if json.Unmarshal(text, &m) != nil || m.Type != kind {
		c.t.Fatalf("got %.80s, want %s", text, kind)
	}
	return m
}

func (c caller) awaitEnd() {
	_, err := io.Copy(io.Discard, c.conn)
	must(c.t, err)
}

func (c caller) drop() {
	must(c.t, c.socket.CloseNow())
	c.awaitEnd()
	must(c.t, c.conn.Close())
}

func TestHostsAndOrigins(t *testing.T) {
	e := newExchange(t, Options{Config: config.Web{Hosts: []string{"basic.example.org"}}})
	for _, c := range []struct {
		host, origin string
		want         int
	}{
		{"localhost:80", "http://localhost:80", http.StatusSwitchingProtocols},
		{"[::1]:80", "", http.StatusSwitchingProtocols},
		{"Basic.Example.org", "https://basic.example.org", http.StatusSwitchingProtocols},
		{"127.0.0.1:80", "https://basic.example.org", http.StatusSwitchingProtocols},
		{"localhost:80", "http://localhost:81", http.StatusForbidden},
		{"localhost:80", "http://other.example", http.StatusForbidden},
		{"localhost:80", "null", http.StatusForbidden},
		{"other.example", "http://other.example", http.StatusForbidden},
	} {
		socket, response, err := websocket.Dial(t.Context(), e.URL+"/line", &websocket.DialOptions{
			Host: c.host, HTTPHeader: http.Header{"Origin": {c.origin}},
		})
		if response == nil || response.StatusCode != c.want {
			t.Errorf("host %s, origin %s: %v", c.host, c.origin, err)
		}
		if err == nil {
			must(t, socket.CloseNow())
		}
	}
}

func TestRoutes(t *testing.T) {
	handler := New(Options{})
	for path, want := range map[string]int{"/": 200, "/main.js": 200, "/xterm/LICENSE.txt": 200, "/xterm/": 404, "/web.go": 404} {
		response := httptest.NewRecorder()
		handler.ServeHTTP(response, httptest.NewRequest(http.MethodGet, "http://localhost"+path, nil))
		policy := response.Header().Get("Content-Security-Policy")
		if response.Code != want || !strings.HasPrefix(policy, "default-src 'none'") || strings.Contains(policy, "unsafe") {
			t.Errorf("%s: status %d, policy %q", path, response.Code, policy)
		}
	}
}

func TestOnlyAProxyMayNameTheCaller(t *testing.T) {
	for behind, want := range map[bool]string{false: "127.0.0.1:", true: "192.0.2.2:"} {
		got := newExchange(t, Options{Config: config.Web{BehindProxy: behind}}).call("").conn.RemoteAddr()
		if !strings.HasPrefix(got.String(), want) {
			t.Errorf("behind_proxy %v: the caller is %v", behind, got)
		}
	}
}

func TestBreakPassesAFloodAndAPaste(t *testing.T) {
	c := newExchange(t, Options{}).call("")
	breaks, written := make(chan bool, 1), make(chan int)
	c.conn.OnBreak(func() { breaks <- true })
	go func() {
		n, _ := c.conn.Write(make([]byte, 10*window))
		written <- n
	}()
	_, paper, err := c.socket.Read(t.Context())
	must(t, err)
	must(t, c.socket.Write(t.Context(), websocket.MessageBinary, make([]byte, window)))
	c.say(message{Type: "break"})
	<-breaks
	if taken := c.expect("taken").Count; taken != window {
		t.Errorf("%d pasted keys were dropped", taken)
	}
	must(t, c.conn.Close())
	if n := <-written; n != window || len(paper) != window {
		t.Errorf("%d bytes went to a page that took none", n)
	}
}

func TestIllBehavedPagesLoseTheirLine(t *testing.T) {
	e := newExchange(t, Options{})
	for _, frame := range []struct {
		kind websocket.MessageType
		data []byte
	}{
		{websocket.MessageBinary, make([]byte, window+1)},
		{websocket.MessageText, []byte("{")},
		{websocket.MessageText, []byte(`{"type":"signed-in","name":"ada"}`)},
		{websocket.MessageText, []byte(`{"type":"put","data":"` + strings.Repeat("A", 40<<10) + `"}`)},
	} {
		c := e.call("")
		_ = c.socket.Write(t.Context(), frame.kind, frame.data) // the server may hang up first
		if _, text, err := c.socket.Read(t.Context()); err == nil {
			t.Errorf("%.40q was answered with %s", frame.data, text)
		}
		c.awaitEnd()
	}
}

func TestASilentPageIsDropped(t *testing.T) {
	c := newExchange(t, Options{Keepalive: 5 * time.Millisecond}).call("")
	c.awaitEnd()
	if _, err := c.conn.Write([]byte("x")); err == nil {
		t.Error("the line still takes paper")
	}
}

func TestTapes(t *testing.T) {
	e := newExchange(t, Options{})
	must(t, e.store.Shelf("bob").Commit(storage.PutTape("diary", "", []byte("x"))))
	stranger := e.call("")
	stranger.say(message{Type: "list"})
	stranger.expect("refused")

	c, _ := e.signIn()
	content := bytes.Repeat([]byte{0, 255, 13}, 30_000)
	c.say(message{Type: "put", Name: "a.bin", Data: content})
	c.expect("stored")
	for _, m := range []message{
		{Type: "put", Name: "a.bin", Data: make([]byte, 1<<20+1)}, {Type: "put", Name: "bob/diary"}, {Type: "get", Name: "bob/diary"},
	} {
		c.say(m)
		c.expect("refused")
	}
	c.say(message{Type: "get", Name: "A.BIN"})
	if !bytes.Equal(c.expect("tape").Data, content) {
		t.Error("the tape changed")
	}
}

func TestComingBack(t *testing.T) {
	update := func(change func(*storage.Account)) func(*exchange, caller) {
		return func(e *exchange, c caller) {
			c.drop()
			must(e.t, e.store.UpdateAccount("ada", func(a *storage.Account) error { change(a); return nil }))
		}
	}
	for name, c := range map[string]struct {
		meanwhile func(*exchange, caller)
		resumes   bool
	}{
		"dropped":      {func(_ *exchange, c caller) { c.drop() }, true},
		"still up":     {func(*exchange, caller) {}, true},
		"goodbye":      {func(_ *exchange, c caller) { c.conn.Close() }, false},
		"locked":       {update(func(a *storage.Account) { a.Locked = true }), false},
		"new password": {update(func(a *storage.Account) { a.PasswordHash = "new" }), false},
		"new owner":    {update(func(a *storage.Account) { a.Created = a.Created.Add(time.Second) }), false},
		"too late": {func(_ *exchange, c caller) {
			c.drop()
			c.conn.handler.tokens.now = func() time.Time { return time.Now().Add(tokenLifetime + time.Minute) }
		}, false},
		"many later sign-ins": {func(e *exchange, _ caller) {
			for range tokensPerUser {
				e.signIn()
			}
		}, false},
	} {
		t.Run(name, func(t *testing.T) {
			e := newExchange(t, Options{})
			first, token := e.signIn()
			c.meanwhile(e, first)
			if user, ok := e.call(token).conn.Resumed(); ok != c.resumes || ok != (user == "ada") {
				t.Errorf("resumed as %q", user)
			}
			must(t, first.conn.Close()) // the old line's end must not cost the new one its token
			if _, ok := e.call(token).conn.Resumed(); ok != c.resumes {
				t.Errorf("resumed again: %v", ok)
			}
			if _, ok := e.call("X" + token).conn.Resumed(); ok {
				t.Error("a wrong token was taken")
			}
		})
	}
}
