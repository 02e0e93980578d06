package server

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"

	gossh "golang.org/x/crypto/ssh"
)

// The console's socket speaks SSH with no sign-in: only the server's user can open it. So the local console and the
// remote one are the same code, with the same separate error stream and exit status.
const (
	consoleSocketFile = "console.sock"
	// localOperator stands in the log for whoever opened the socket. No account can have the name.
	localOperator = "(local)"
	// maxSocketPath is the least that any Unix allows.
	maxSocketPath = 103
)

// listenForConsole needs the data file to be held, which shows that any socket already there is stale.
func listenForConsole(dataDir string) (net.Listener, error) {
	// It is bound in a private folder, so that nobody can connect before its mode is set.
	private, err := os.MkdirTemp(dataDir, ".sock")
	if err != nil {
		return nil, fmt.Errorf("console socket: %w", err)
	}
	defer os.RemoveAll(private)
	var listener *net.UnixListener
	err = withSocketPath(private, func(path string) (err error) {
		listener, err = net.ListenUnix("unix", &net.UnixAddr{Net: "unix", Name: path})
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("console socket: %w", err)
	}
	listener.SetUnlinkOnClose(false)
	draft, final := filepath.Join(private, consoleSocketFile), filepath.Join(dataDir, consoleSocketFile)
	if err = os.Chmod(draft, 0o600); err == nil {
		err = os.Rename(draft, final)
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("console socket: %w", err), listener.Close())
	}
	return listener, nil
}

// withSocketPath gives use a name for the socket in a folder. Where the true one is too long, it goes by way of an
// open descriptor, which works on Linux.
func withSocketPath(folder string, use func(path string) error) error {
	if path := filepath.Join(folder, consoleSocketFile); len(path) <= maxSocketPath {
		return use(path)
	}
	open, err := os.Open(folder)
	if err != nil {
		return err
	}
	defer open.Close()
	return use(fmt.Sprintf("/proc/self/fd/%d/%s", open.Fd(), consoleSocketFile))
}

func (s *Server) answerConsole(conn net.Conn) {
	c, err := s.calls.answerConsole(conn)
	if err != nil {
		refuse(conn, err)
		return
	}
	local := &sshCall{arrival: arrival{call: c, server: s}}
	local.watching.Do(func() {}) // a local peer cannot vanish, and may be suspended for as long as it likes
	local.serve = func(ctx context.Context, session *session, r request, _ *gossh.Permissions) int {
		return s.console.Serve(ctx, operatorAt(session, localOperator, func() error { return nil }), r.command)
	}
	local.run(conn, &gossh.ServerConfig{
		NoClientAuthCallback: func(gossh.ConnMetadata) (*gossh.Permissions, error) { return &gossh.Permissions{}, nil },
	})
}
