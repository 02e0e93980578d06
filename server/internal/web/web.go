// Package web carries a terminal to a browser: one embedded page, and one WebSocket for keys, paper and tapes.
//
// It signs nobody in. The server holds its dialog on the Conn, as over telnet, and then calls SignedIn. There are no
// cookies, and no request but the socket reaches a user's data.
package web

import (
	"cmp"
	"net"
	"net/http"
	"net/netip"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/coder/websocket"
	"github.com/rs/zerolog"

	"ninetty/config"
	"ninetty/storage"
)

// The page offers these subprotocols. The second carries a token, which in the address would end up in proxies' logs.
const (
	protocol     = "ninetty.1"
	resumePrefix = "resume."
)

// Options sets up the handler.
type Options struct {
	Config    config.Web
	Keepalive time.Duration // by default 30 seconds
	Log       zerolog.Logger
	// Accept serves one caller, on the request's goroutine. The Conn is closed when it returns.
	Accept func(*Conn)
	// Account lets a reconnection be refused once the account is locked, removed or given another password.
	Account func(name string) (storage.Account, error)
}

type handler struct {
	Options
	routes *http.ServeMux
	tokens tokens
}

// New returns the handler of the page and its socket.
func New(options Options) http.Handler {
	options.Keepalive = cmp.Or(options.Keepalive, 30*time.Second)
	h := &handler{Options: options, routes: http.NewServeMux()}
	h.tokens = tokens{account: options.Account, now: time.Now, grants: map[tokenHash]*grant{}}
	h.routes.HandleFunc("GET /{$}", servePage)
	h.routes.HandleFunc("GET /", serveAsset)
	h.routes.HandleFunc("GET /line", h.serveLine)
	return h
}

func (h *handler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	header := w.Header()
	header.Set("Content-Security-Policy", policy)
	header.Set("X-Content-Type-Options", "nosniff")
	header.Set("Referrer-Policy", "no-referrer")
	header.Set("Cross-Origin-Opener-Policy", "same-origin")
	header.Set("Cross-Origin-Resource-Policy", "same-origin")
	if !h.knowsHost(r.Host) {
		http.Error(w, "This server does not go by that name. Its operator can add the name to web.hosts.", http.StatusForbidden)
		return
	}
	h.routes.ServeHTTP(w, r)
}

// knowsHost keeps out a page whose own name has been pointed at this server. That cannot be done with an IP address.
func (h *handler) knowsHost(host string) bool {
	if name, _, err := net.SplitHostPort(host); err == nil {
		host = name
	}
	if _, err := netip.ParseAddr(strings.Trim(host, "[]")); err == nil {
		return true
	}
	matches := func(name string) bool { return strings.EqualFold(name, host) }
	return matches("localhost") || slices.ContainsFunc(h.Config.Hosts, matches)
}

func (h *handler) serveLine(w http.ResponseWriter, r *http.Request) {
	// The page's origin must be this request's host, or a configured name, as when a proxy rewrites the host.
	socket, err := websocket.Accept(w, r, &websocket.AcceptOptions{
		Subprotocols: []string{protocol}, OriginPatterns: h.Config.Hosts,
	})
	if err != nil {
		h.Log.Debug().Str("origin", r.Header.Get("Origin")).Str("host", r.Host).Msg("web socket refused")
		return
	}
	conn := newConn(h, socket, h.remoteAddr(r))
	columns, _ := strconv.Atoi(r.URL.Query().Get("columns"))
	rows, _ := strconv.Atoi(r.URL.Query().Get("rows"))
	conn.resize(columns, rows)
	conn.serve(offeredToken(r))
}

func offeredToken(r *http.Request) string {
	for offer := range strings.SplitSeq(r.Header.Get("Sec-WebSocket-Protocol"), ",") {
		if token, ok := strings.CutPrefix(strings.TrimSpace(offer), resumePrefix); ok {
			return token
		}
	}
	return ""
}

// remoteAddr believes only the last entry of X-Forwarded-For, which is the proxy's own; the caller wrote the rest.
func (h *handler) remoteAddr(r *http.Request) net.Addr {
	if forwarded := strings.Join(r.Header.Values("X-Forwarded-For"), ","); h.Config.BehindProxy {
		last := forwarded[strings.LastIndex(forwarded, ",")+1:]
		if address, err := netip.ParseAddr(strings.TrimSpace(last)); err == nil {
			return net.TCPAddrFromAddrPort(netip.AddrPortFrom(address.WithZone(""), 0))
		}
	}
	address, _ := netip.ParseAddrPort(r.RemoteAddr)
	return net.TCPAddrFromAddrPort(address)
}
