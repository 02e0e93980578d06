package server_test

import (
	"encoding/json"
	"testing"

	"github.com/coder/websocket"
)

// A browser is the page's end of the web socket. It acknowledges nothing, so it suits only short conversations.
type browser struct {
	*teletype
	socket *websocket.Conn
	tokens chan string
	closed chan websocket.StatusCode
}

func (h *host) browse(protocols ...string) *browser {
	h.t.Helper()
	ctx := h.t.Context()
	socket, _, err := websocket.Dial(ctx, "ws://"+h.addresses["web"]+"/line", &websocket.DialOptions{
		Subprotocols: append(protocols, "ninetty.1"),
	})
	must(h.t, err)
	b := &browser{socket: socket, tokens: make(chan string, 1), closed: make(chan websocket.StatusCode, 1)}
	b.teletype = &teletype{paper: newPaper(h.t), keys: b, hangUp: socket.CloseNow}
	go func() {
		defer b.end()
		for {
			kind, data, err := socket.Read(ctx)
			var message struct{ Token string }
			switch {
			case err != nil:
				b.closed <- websocket.CloseStatus(err)
				return
			case kind == websocket.MessageBinary:
				_, _ = b.paper.Write(data)
			case json.Unmarshal(data, &message) == nil && message.Token != "":
				b.tokens <- message.Token
			}
		}
	}()
	return b
}

func (b *browser) Write(keys []byte) (int, error) {
	return len(keys), b.socket.Write(b.t.Context(), websocket.MessageBinary, keys)
}

func TestTheWebHasTheSameAccountsAndSittings(t *testing.T) {
	h := newHost(t, `listen.web = "127.0.0.1:0"`)
	ada := h.sit("ada")
	ada.enter("10 INPUT A", "20 PRINT A*2", "30 END")
	ada.strike("RUN\r").expect("?")
	h.console("sesame\n", "password", "ada").want(t, 0, "")

	page := h.browse()
	page.strike("ada\rwrong\rada\rsesame\r").expect("NAME? ", "Wrong name or password", "RUN", "?")
	token := <-page.tokens
	must(t, page.hangUp())
	h.eventually("the line dropped", func() bool { return h.status().Users == 0 })

	page = h.browse("resume." + token)
	page.expect("RUN", "?")
	page.strike("21\r").expect("42")
	h.terminate()
	page.expect("shutting down")
	if status := <-page.closed; status != websocket.StatusServiceRestart {
		t.Errorf("the page was told %v", status)
	}
}
