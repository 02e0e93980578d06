package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"syscall"

	"github.com/rs/zerolog"
	"golang.org/x/term"

	"ninetty/basic/dialects"
	"ninetty/config"
	"ninetty/server/monitor"
	"ninetty/storage"
	"ninetty/terminals"
)

// localUser owns the work of "ninetty repl".
const localUser = "me"

type replCommand struct {
	Dialect string `help:"The BASIC: ${dialects}. By default, the one last used." placeholder:"ID" short:"d"`
	Data    string `help:"The folder that keeps your work. By default, repl in the server's data folder." placeholder:"DIR" xor:"store"`
	Paper   bool   `help:"Be a teletype: each byte of standard input is a key, and standard output is the paper." xor:"store"`
}

// Help adds to the flags' help.
func (*replCommand) Help() string {
	return `Your work areas and tapes are kept between sittings. LOAD and SAVE also take a file, if its name starts with ./,
../ or /. With --paper the manner is the manual's, nothing is kept, and the sitting ends when the keys run out.`
}

// Run holds one sitting.
func (c *replCommand) Run() (err error) {
	if _, err := dialects.Find(cmp.Or(c.Dialect, dialects.DefaultID)); err != nil {
		return wrongUse(err)
	}
	store, kept, err := c.openStore()
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, store.Close()) }()
	scheduler, stop := startLocalScheduler()
	defer stop()
	log := zerolog.New(zerolog.ConsoleWriter{Out: os.Stderr, NoColor: true}).Level(zerolog.ErrorLevel)
	system, err := monitor.New(monitor.Config{
		Scheduler: scheduler, Store: store, Log: log, Slots: 1, Dialect: c.Dialect, Period: c.Paper,
	})
	if err != nil {
		return err
	}
	caller := monitor.Caller{Name: localUser, Dialect: c.Dialect, Local: true, Guest: !kept}
	if c.Paper {
		return system.Attend(context.Background(), caller, terminals.NewLine(standardStreams(), terminals.Profile{Way: "local", Paper: true}))
	}
	return attendLocally(system, caller)
}

func (c *replCommand) openStore() (store *storage.Store, kept bool, err error) {
	if c.Paper {
		return storage.InMemory(storage.Options{}), false, nil
	}
	folder := c.Data
	if folder == "" {
		if folder, err = config.Default().DataFolder(); err != nil {
			return nil, false, err
		}
		folder = filepath.Join(folder, "repl")
	}
	store, err = storage.Open(folder, storage.Options{})
	if errors.Is(err, storage.ErrInUse) && c.Data == "" {
		fmt.Fprintf(os.Stderr, "ninetty: %v, so this sitting is a guest's\n", err)
		return storage.InMemory(storage.Options{}), false, nil
	}
	return store, true, err
}

func attendLocally(system *monitor.System, caller monitor.Caller) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer stop()
	keyboard := int(os.Stdin.Fd())
	profile := terminals.Profile{
		Way: "local", Type: os.Getenv("TERM"), Width: windowWidth(), Piped: !term.IsTerminal(keyboard), Direct: true,
	}
	line := terminals.NewLine(standardStreams(), profile)
	if !profile.Piped {
		cooked, err := term.MakeRaw(keyboard)
		if err != nil {
			return err
		}
		defer term.Restore(keyboard, cooked) //nolint:errcheck // the terminal may have gone
		go followWindow(ctx, line)
	}
	err := system.Attend(ctx, caller, line)
	return errors.Join(err, system.Shutdown(context.Background(), ""))
}

func windowWidth() int {
	width, _, _ := term.GetSize(int(os.Stdout.Fd())) // 0 is unknown
	return width
}

// standardStreams is a line that closing leaves open, since the process is about to end.
func standardStreams() io.ReadWriteCloser {
	return struct {
		io.ReadCloser
		io.Writer
	}{io.NopCloser(os.Stdin), os.Stdout}
}
