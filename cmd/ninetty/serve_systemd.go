package main

import (
	"context"
	"fmt"
	"net"
	"os"
	"time"

	"github.com/coreos/go-systemd/v22/activation"
	"github.com/coreos/go-systemd/v22/daemon"
	"github.com/coreos/go-systemd/v22/journal"
	"github.com/rs/zerolog"

	"ninetty/server"
)

// activatedSockets returns the listeners that systemd has bound, by their FileDescriptorName. It goes by the files,
// since the library's list of listeners drops a socket of the wrong kind in silence.
func activatedSockets() (map[string][]net.Listener, error) {
	listeners := map[string][]net.Listener{}
	for _, file := range activation.Files(true) {
		listener, err := net.FileListener(file)
		if err != nil {
			return nil, fmt.Errorf("the socket %q from systemd is not a ListenStream: %w", file.Name(), err)
		}
		listeners[file.Name()] = append(listeners[file.Name()], listener)
		_ = file.Close()
	}
	return listeners, nil
}

// underJournal reports whether standard output is systemd's log, where only JSON belongs.
func underJournal() bool {
	is, _ := journal.StdoutIsJournalStream()
	return is || os.Getenv("NOTIFY_SOCKET") != "" && os.Getenv("INVOCATION_ID") != ""
}

func notifyReady(log zerolog.Logger)    { notify(daemon.SdNotifyReady, log) }
func notifyStopping(log zerolog.Logger) { notify(daemon.SdNotifyStopping, log) }

func notify(state string, log zerolog.Logger) {
	if _, err := daemon.SdNotify(false, state); err != nil {
		log.Warn().Err(err).Str("state", state).Msg("cannot notify systemd")
	}
}

// feedWatchdog tells systemd that all is well only when a job has just gone through the scheduler's queue.
func feedWatchdog(ctx context.Context, system *server.Server, log zerolog.Logger) {
	limit, err := daemon.SdWatchdogEnabled(false)
	if err != nil || limit <= 0 {
		return
	}
	ticker := time.NewTicker(limit / 2)
	defer ticker.Stop()
	for ctx.Err() == nil {
		patience, cancel := context.WithTimeout(ctx, limit/2)
		if err := system.Ping(patience); err == nil {
			notify(daemon.SdNotifyWatchdog, log)
		} else if ctx.Err() == nil {
			log.Error().Msg("the scheduler is giving no turns")
		}
		cancel()
		select {
		case <-ticker.C:
		case <-ctx.Done():
		}
	}
}
