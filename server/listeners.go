package server

import (
	"crypto/tls"
	"errors"
	"fmt"
	"log"
	"net"
	"net/http"
	"slices"
	"strings"
	"sync"
	"syscall"
	"time"

	"ninetty/config"
	"ninetty/server/internal/web"
)

// The listeners' names, as under [listen] in the config.
const (
	waySSH     = "ssh"
	wayTelnet  = "telnet"
	wayWeb     = "web"
	wayMetrics = "metrics"
)

var ways = []string{waySSH, wayTelnet, wayWeb, wayMetrics}

// acceptPause is the rest after a failed accept, as when the process is out of file descriptors.
const acceptPause = 100 * time.Millisecond

func (s *Server) listen() (err error) {
	for way, inherited := range s.options.Listeners {
		s.listeners[way] = inherited
		if !slices.Contains(ways, way) {
			err = fmt.Errorf("a socket is named %q; FileDescriptorName must be one of %s", way, strings.Join(ways, ", "))
		}
	}
	if err != nil {
		return err
	}
	wanted := s.settings.Listen
	for i, address := range []string{wanted.SSH, wanted.Telnet, wanted.Web, wanted.Metrics} {
		way := ways[i]
		if address == config.Off || len(s.listeners[way]) > 0 {
			continue
		}
		listener, err := net.Listen("tcp", address)
		if errors.Is(err, syscall.EADDRINUSE) {
			return fmt.Errorf("%s: %s is in use; give --%s another address, or \"off\"", way, address, way)
		} else if err != nil {
			return fmt.Errorf("%s: %w", way, err)
		}
		s.listeners[way] = []net.Listener{listener}
	}
	if s.webTLS, err = web.TLSConfig(s.settings.Web); err != nil {
		return err
	}
	s.consoleSocket, err = listenForConsole(s.dataDir)
	return err
}

// Addr returns the address of the listener "ssh", "telnet", "web" or "metrics", or nil if it is off.
func (s *Server) Addr(listener string) net.Addr {
	if len(s.listeners[listener]) == 0 {
		return nil
	}
	return s.listeners[listener][0].Addr()
}

func (s *Server) userAddresses() (addresses []net.Addr) {
	for _, listener := range slices.Concat(s.listeners[waySSH], s.listeners[wayTelnet], s.listeners[wayWeb]) {
		addresses = append(addresses, listener.Addr())
	}
	return addresses
}

func (s *Server) closeListeners() {
	for _, listeners := range s.listeners {
		for _, listener := range listeners {
			_ = listener.Close()
		}
	}
}

// accept starts answering. The group is done when the listeners have been closed; the console's socket outlasts them.
func (s *Server) accept(accepting *sync.WaitGroup) {
	go s.acceptEach(s.consoleSocket, s.answerConsole)
	for way, listeners := range s.listeners {
		for _, listener := range listeners {
			s.log.Info().Str("way", way).Stringer("address", listener.Addr()).Msg("listening")
			switch way {
			case waySSH:
				accepting.Go(func() { s.acceptEach(listener, s.answerSSH) })
			case wayTelnet:
				accepting.Go(func() { s.acceptEach(listener, s.answerTelnet) })
			case wayWeb:
				accepting.Go(s.httpService(listener, s.webPage(), s.webTLS))
			case wayMetrics:
				accepting.Go(s.httpService(listener, s.metricsPage(), nil))
			}
		}
	}
}

func (s *Server) acceptEach(listener net.Listener, answer func(net.Conn)) {
	for {
		conn, err := listener.Accept()
		switch {
		case err == nil:
			go answer(conn)
		case errors.Is(err, net.ErrClosed):
			return
		default:
			s.log.Warn().Err(err).Msg("cannot accept a connection")
			time.Sleep(acceptPause)
		}
	}
}

// httpService returns a function that serves until the listener is closed. Connections that have not become
// terminals are bounded here; those that have are calls like any other.
func (s *Server) httpService(listener net.Listener, handler http.Handler, secure *tls.Config) func() {
	limits := s.settings.Connections
	patience := limits.SignInTimeout.Duration
	var mu sync.Mutex
	open := map[net.Conn]struct{}{}
	service := &http.Server{
		Handler: handler, ReadHeaderTimeout: patience, IdleTimeout: patience, WriteTimeout: patience, ReadTimeout: patience,
		MaxHeaderBytes: 16 << 10,
		ErrorLog:       log.New(httpErrors{s}, "", 0),
		ConnState: func(conn net.Conn, state http.ConnState) {
			mu.Lock()
			defer mu.Unlock()
			switch {
			case state == http.StateNew && len(open) >= limits.Max:
				_ = conn.Close()
			case state == http.StateNew:
				open[conn] = struct{}{}
			case state == http.StateHijacked, state == http.StateClosed:
				delete(open, conn)
			}
		},
	}
	s.webServers = append(s.webServers, service)
	if secure != nil {
		listener = tls.NewListener(listener, secure)
	}
	return func() {
		if err := service.Serve(listener); !errors.Is(err, net.ErrClosed) {
			s.log.Error().Err(err).Msg("an HTTP listener has failed")
		}
	}
}

// httpErrors keeps net/http's complaints, which may quote a client, within a field of our log.
type httpErrors struct{ server *Server }

func (h httpErrors) Write(text []byte) (int, error) {
	event := h.server.log.Debug()
	if strings.Contains(string(text), "panic serving") {
		event = h.server.log.Error()
	}
	event.Bytes("detail", text).Msg("HTTP error")
	return len(text), nil
}
