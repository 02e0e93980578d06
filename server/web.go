package server

import (
	"errors"
	"io"
	"net/http"

	"ninetty/server/internal/accounts"
	"ninetty/server/internal/dialog"
	"ninetty/server/internal/web"
	"ninetty/terminals"
)

func (s *Server) webPage() http.Handler {
	return web.New(web.Options{
		Config: s.settings.Web, Keepalive: s.settings.Connections.Keepalive.Duration, Log: s.log,
		Accept: s.answerWeb, Account: s.store.Account,
	})
}

func (s *Server) answerWeb(conn *web.Conn) {
	page := webLine{conn, s}
	defer page.Close()
	signIn := &dialog.Dialog{Line: page}
	a, err := s.arrive(page, wayWeb, conn.RemoteAddr().String())
	if err != nil {
		signIn.Say(terminals.Sentence(err) + "\n")
		return
	}
	defer a.end()
	defer s.survive(a.call)

	var who accounts.Identity
	name, resumed := conn.Resumed()
	if resumed {
		who, err = s.accounts.Vouched(name)
		who, err = a.conclude(name, who, err)
	}
	if !resumed || err != nil {
		if who, err = a.askWho(signIn); err != nil {
			return
		}
	}
	conn.SignedIn(who.Name, s.shelfOf(who))
	line := terminals.NewLine(page, terminals.Profile{Way: wayWeb, Type: "xterm"})
	conn.OnBreak(line.Break)
	conn.OnResize(func(columns, _ int) { line.Resize(columns) })
	_ = a.attend(a.ctx, who, line) // the caller has been told
}

type webLine struct {
	*web.Conn
	server *Server
}

// Read takes the end of input for a hang-up: a page cannot half close.
func (w webLine) Read(keys []byte) (int, error) {
	n, err := w.Conn.Read(keys)
	if errors.Is(err, io.EOF) {
		err = errHungUp
	}
	return n, err
}

// Close has the page keep calling if the server is going down, so that it is back when the server is.
func (w webLine) Close() error {
	if w.server.stopping.Load() {
		w.Restarting()
	}
	return w.Conn.Close()
}
