package server

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net"
	"strings"
	"syscall"
	"time"

	gossh "golang.org/x/crypto/ssh"

	"ninetty/server/internal/console"
)

// ErrNotRunning means that no server is using the data folder.
var ErrNotRunning = errors.New("no server is running")

const (
	consoleAnswerTime = 10 * time.Second
	stopPollInterval  = 20 * time.Millisecond
)

// Streams connect a console to its operator.
type Streams struct {
	In       io.Reader // may be nil
	Out, Err io.Writer
	// Raw, if set, means that In and Out are a terminal. It puts that in raw mode until restore is called.
	Raw func() (restore func(), err error)
}

// Console runs a command at the console of the server on a data folder or, given no words, the commands that
// streams.In gives. It returns the command's exit status, or an error if it never learnt one.
func Console(dataDir string, words []string, streams Streams) (status int, err error) {
	request, err := console.Localize(words)
	if err != nil {
		return 0, err
	}
	if !request.UsesTerminal {
		streams.In, streams.Raw = request.Files, nil
	}
	client, err := dialConsole(dataDir)
	if err != nil {
		return 0, err
	}
	status, err = runAtConsole(client, request.Line, streams)
	_ = client.Close()
	if status == 0 && err == nil && request.Stops {
		err = awaitStop(dataDir)
	}
	return status, err
}

// Backup writes a consistent copy of a running server's data file to w.
func Backup(dataDir string, w io.Writer) error {
	var complaint bytes.Buffer
	status, err := Console(dataDir, []string{"backup"}, Streams{Out: w, Err: &complaint})
	if err == nil && status != 0 {
		return errors.New(strings.TrimSpace(complaint.String()))
	}
	return err
}

func dialSocket(dataDir string) (conn net.Conn, err error) {
	err = withSocketPath(dataDir, func(path string) (err error) {
		conn, err = net.Dial("unix", path)
		return err
	})
	switch {
	case errors.Is(err, fs.ErrNotExist), errors.Is(err, syscall.ECONNREFUSED):
		return nil, fmt.Errorf("%w on %s", ErrNotRunning, dataDir)
	case errors.Is(err, fs.ErrPermission):
		return nil, fmt.Errorf("only the server's own user, or root, may open the console in %s", dataDir)
	}
	return conn, err
}

func dialConsole(dataDir string) (*gossh.Client, error) {
	conn, err := dialSocket(dataDir)
	if err != nil {
		return nil, err
	}
	defer time.AfterFunc(consoleAnswerTime, func() { _ = conn.Close() }).Stop()
	// The socket's place in the data folder is what identifies the server.
	secured, channels, requests, err := gossh.NewClientConn(conn, "", &gossh.ClientConfig{HostKeyCallback: gossh.InsecureIgnoreHostKey()})
	if err != nil {
		return nil, fmt.Errorf("the server on %s does not answer; it may be starting or stopping: %w", dataDir, err)
	}
	return gossh.NewClient(secured, channels, requests), nil
}

func runAtConsole(client *gossh.Client, line string, streams Streams) (status int, err error) {
	session, err := client.NewSession()
	if err != nil {
		return 0, err
	}
	if streams.Raw != nil {
		if err := session.RequestPty("", 0, 0, nil); err != nil {
			return 0, err
		}
		restore, err := streams.Raw()
		if err != nil {
			return 0, err
		}
		defer restore()
	}
	output := &closingOnError{to: streams.Out, client: client}
	session.Stdout, session.Stderr = output, streams.Err
	input, err := session.StdinPipe()
	if err != nil {
		return 0, err
	}
	go func() {
		if streams.In != nil {
			_, _ = io.Copy(input, streams.In) // a command need not read all of its input
		}
		_ = input.Close()
	}()

	var exit *gossh.ExitError
	switch err = session.Run(line); {
	case output.failed != nil:
		return 0, output.failed
	case errors.As(err, &exit):
		return exit.ExitStatus(), nil
	case errors.As(err, new(*gossh.ExitMissingError)):
		return 0, errors.New("the connection to the server was lost")
	}
	return 0, err
}

// closingOnError ends a command whose output cannot be written, which would otherwise wait for room for ever.
type closingOnError struct {
	to     io.Writer
	client io.Closer
	failed error
}

func (w *closingOnError) Write(p []byte) (int, error) {
	n, err := w.to.Write(p)
	if err != nil {
		w.failed = err
		_ = w.client.Close()
	}
	return n, err
}

// awaitStop returns when the server has let go of its data.
func awaitStop(dataDir string) error {
	for deadline := time.Now().Add(consoleAnswerTime); time.Now().Before(deadline); time.Sleep(stopPollInterval) {
		conn, err := dialSocket(dataDir)
		if errors.Is(err, ErrNotRunning) {
			return nil
		} else if err == nil {
			_ = conn.Close()
		}
	}
	return errors.New("the server has not stopped yet")
}
