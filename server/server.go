// Package server is the system's front doors: SSH, telnet, the web and the operator's console. It finds out who a
// caller is, keeps connections within their limits, and hands each terminal to the monitor.
package server

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"
	gossh "golang.org/x/crypto/ssh"

	"ninetty/basic/dialects"
	"ninetty/config"
	"ninetty/server/internal/accounts"
	"ninetty/server/internal/console"
	"ninetty/server/monitor"
	"ninetty/storage"
	"ninetty/timeslice"
)

// Counted from the start of a shutdown, which must take under five seconds: how long it waits for users' work to be
// written, and for their connections to end.
const (
	savingTime  = 3 * time.Second
	leavingTime = savingTime + 2*lastWordsTime
)

// Options are what a Server needs besides its settings.
type Options struct {
	Log     zerolog.Logger
	Version string
	// Listeners are sockets that are already bound, by the name of a key under [listen]. They take that key's place.
	Listeners map[string][]net.Listener
	// OnStopping, if set, is called when a shutdown begins.
	OnStopping func()
}

// A Server is the whole running system. Open it, Serve, and Close it.
type Server struct {
	settings config.Config
	options  Options
	log      zerolog.Logger
	dataDir  string
	started  time.Time

	store     *storage.Store
	hostKey   gossh.Signer
	scheduler *timeslice.Scheduler
	system    *monitor.System
	accounts  *accounts.Registry
	console   *console.Console
	calls     *switchboard
	figures   figures

	listeners     map[string][]net.Listener
	consoleSocket net.Listener
	webServers    []*http.Server
	webTLS        *tls.Config // nil for plain HTTP

	stopRequests chan string // the operator's notice
	stopping     atomic.Bool
}

// Open takes the data folder and binds the listeners. Callers are not answered before Serve.
func Open(settings config.Config, options Options) (*Server, error) {
	s := &Server{
		settings: settings, options: options, log: options.Log, started: time.Now(),
		listeners: map[string][]net.Listener{}, stopRequests: make(chan string, 1),
		calls: newSwitchboard(callLimits{
			total: settings.Connections.Max, strangers: settings.Connections.Pending,
			strangersPerOrigin: settings.Connections.PendingPerAddress, signInTime: settings.Connections.SignInTimeout.Duration,
		}),
	}
	for _, step := range []func() error{s.checkSettings, s.openData, s.listen, s.assemble} {
		if err := step(); err != nil {
			return nil, errors.Join(err, s.Close())
		}
	}
	return s, nil
}

func (s *Server) checkSettings() error {
	var known []string
	for _, dialect := range dialects.All() {
		known = append(known, dialect.ID())
	}
	if !slices.Contains(known, s.settings.Defaults.Dialect) {
		return s.settings.Refuse("defaults.dialect", "must be one of "+strings.Join(known, ", "))
	}
	return s.settings.Check()
}

func (s *Server) openData() (err error) {
	if s.dataDir, err = s.settings.DataFolder(); err != nil {
		return err
	}
	limits := s.settings.Limits
	s.store, err = storage.Open(s.dataDir, storage.Options{
		Quota:   storage.Quota{Bytes: int64(limits.QuotaBytes), Tapes: limits.QuotaTapes},
		MaxSize: int64(limits.DataFile), OnCommit: s.figures.commits.Observe,
	})
	if errors.Is(err, storage.ErrInUse) {
		return fmt.Errorf("%w: a server is already running on this data; stop it, or give this one its own --data", err)
	} else if err != nil {
		return err
	}
	for _, damage := range s.store.Damaged() {
		s.log.Error().Err(damage).Msg("damaged record")
	}
	if guest := s.settings.Accounts.Guest; guest != "" {
		if _, err := s.store.Account(guest); !errors.Is(err, storage.ErrNotFound) {
			return s.settings.Refuse("accounts.guest", "is the name of an account; choose another, or remove that account")
		}
	}
	s.hostKey, err = loadHostKey(s.dataDir)
	return err
}

func (s *Server) assemble() (err error) {
	settings := s.settings
	s.scheduler = timeslice.New(timeslice.Config{
		Quantum: settings.Scheduler.Quantum.Duration, Workers: settings.Scheduler.Workers, OnTurn: s.figures.sliceWaits.Observe,
	})
	s.accounts = accounts.New(s.store, accounts.Config{
		Registration: settings.Registration(s.userAddresses()...), Guest: settings.Accounts.Guest, MaxAccounts: settings.Accounts.Max,
		Failures: settings.Connections.Failures, FailureWindow: settings.Connections.FailureWindow.Duration,
	})
	s.system, err = monitor.New(monitor.Config{
		Scheduler: s.scheduler, Store: s.store, Log: s.log, Accounts: s.accounts,
		Slots: settings.Lines.Slots, QueueLength: settings.Lines.Queue,
		IdleLimit: settings.Lines.Idle.Duration, IdleWarning: settings.Lines.IdleWarning.Duration,
		Grace: settings.Lines.Grace.Duration, Checkpoint: settings.Lines.Checkpoint.Duration,
		MemoryLimit: int(settings.Limits.Memory), Dialect: settings.Defaults.Dialect, Period: settings.Defaults.Period,
		Baud: settings.Defaults.Baud, PeriodSpeed: settings.Defaults.Speed == config.SpeedPeriod,
		OnTell: func(from, text string) bool { return s.console.Tell(from, text) },
	})
	if err != nil {
		return err
	}
	s.console = console.New(console.Config{
		Settings: settings, Store: s.store, System: s.system, Accounts: s.accounts, Log: s.log,
		Status: s.status, HangUp: s.calls.dismissAccount, Stop: s.requestStop,
	})
	return nil
}

// Registration is the mode in force, which may depend on the listeners.
func (s *Server) Registration() config.Registration { return s.accounts.Registration() }

// AskUsers poses BASIC-3's INPUT USERS question. If echoed, in is a terminal that shows what is typed.
func (s *Server) AskUsers(ctx context.Context, in io.Reader, out io.Writer, echoed bool) error {
	return s.console.AskUsers(ctx, in, out, echoed)
}

// Ping returns nil once the scheduler has shown that it is giving turns.
func (s *Server) Ping(ctx context.Context) error { return s.scheduler.Ping(ctx) }

// Serve answers callers until ctx ends or the operator says SHUTDOWN. Then it warns the users, saves their work and
// hangs up. An error means that some work could not be saved. It may be called once.
func (s *Server) Serve(ctx context.Context) error {
	turns, stopTurns := context.WithCancel(context.Background())
	var scheduling, accepting sync.WaitGroup
	defer scheduling.Wait()
	defer stopTurns()
	scheduling.Go(func() { s.scheduler.Run(turns) })
	s.accept(&accepting)
	s.log.Info().Str("version", s.options.Version).Str("data", s.dataDir).
		Str("registration", string(s.Registration())).Msg("serving")

	notice := "The system is shutting down. Your work is kept."
	select {
	case <-ctx.Done():
	case text := <-s.stopRequests:
		notice = strings.TrimSpace(notice + " " + text)
	}
	s.stopping.Store(true)
	if s.options.OnStopping != nil {
		s.options.OnStopping()
	}
	s.log.Info().Msg("shutting down")
	s.closeListeners()
	accepting.Wait()
	return s.sendEveryoneAway(notice)
}

func (s *Server) sendEveryoneAway(notice string) error {
	ctx, cancel := context.WithTimeout(context.Background(), savingTime)
	defer cancel()
	tooLate := time.After(leavingTime)
	err := s.system.Shutdown(ctx, notice)
	if !s.calls.close(tooLate) {
		s.log.Warn().Int("connections", s.calls.count()).Msg("some connections did not end")
	}
	if err != nil {
		return fmt.Errorf("not all work was saved at shutdown: %w", err)
	}
	return nil
}

func (s *Server) requestStop(notice string) {
	select {
	case s.stopRequests <- notice:
	default:
	}
}

// Close releases the listeners and the data. The console's socket goes last, so that once it has gone another
// process may open the data.
func (s *Server) Close() (err error) {
	s.closeListeners()
	for _, web := range s.webServers {
		_ = web.Close()
	}
	if s.consoleSocket != nil {
		defer s.consoleSocket.Close()
	}
	if s.store != nil {
		err = s.store.Close()
	}
	return err
}

// survive is deferred wherever a caller's input is handled, so that a bug costs that caller's connection only.
func (s *Server) survive(c *call) {
	if value := recover(); value != nil {
		s.log.Error().Str("panic", fmt.Sprint(value)).Bytes("stack", debug.Stack()).Msg("bug: a connection was closed")
		c.hangUp()
	}
}
