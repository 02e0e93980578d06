package main

import (
	"context"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"time"

	"golang.org/x/term"

	"ninetty/machines"
	"ninetty/terminals"
	"ninetty/timeslice"
)

// A localTeletype is the process's own terminal, in raw mode.
type localTeletype struct {
	*terminals.Terminal
	line    *terminals.Line
	news    teletypeNews
	signals chan os.Signal
	cooked  *term.State
}

func newLocalTeletype() *localTeletype {
	width, _, _ := term.GetSize(int(os.Stdout.Fd())) // 0 if the output is not a terminal
	return &localTeletype{
		Terminal: terminals.New(panelAssistant{}),
		line:     terminals.NewLine(teletypeStreams{os.Stdin, os.Stdout}, terminals.Profile{Type: os.Getenv("TERM"), Width: width}),
		news:     make(teletypeNews, 1),
		signals:  make(chan os.Signal, 1),
	}
}

func (t *localTeletype) open() (err error) {
	_, _ = os.Stderr.WriteString("Ctrl-E opens the front panel, where BYE leaves.\n")
	signal.Notify(t.signals, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP) // so that the terminal is put back
	if t.cooked, err = term.MakeRaw(int(os.Stdin.Fd())); err != nil {
		return err
	}
	t.Attach(t.line, t.news)
	t.SetKeyboard(terminals.InMachine)
	t.line.Start()
	return nil
}

func (t *localTeletype) close() error {
	t.FreshLine()
	t.Flush()
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Second)
	defer cancel()
	t.line.Close(ctx)
	signal.Stop(t.signals)
	return term.Restore(int(os.Stdin.Fd()), t.cooked)
}

func (t *localTeletype) attention() bool { return t.Attention() }

func (t *localTeletype) await(state timeslice.State) bool {
	t.Flush()
	if state == timeslice.Ready || state == timeslice.WaitRoom && !t.Full() {
		t.news.Wake()
	}
	select {
	case <-t.news:
		return !t.Exhausted()
	case <-t.line.Gone():
	case <-t.signals:
	}
	return false
}

func (t *localTeletype) ask(prompt string) (line string, ok bool) {
	t.SetKeyboard(terminals.AtPrompt)
	defer t.SetKeyboard(terminals.InMachine)
	t.FreshLine()
	t.Print([]byte(prompt))
	for {
		if line, end := t.Line(); end != 0 {
			return line, true
		}
		if !t.await(timeslice.WaitKey) {
			return "", false
		}
	}
}

func (t *localTeletype) say(text string) {
	t.FreshLine()
	t.Print([]byte(strings.ReplaceAll(text+"\n", "\n", "\r\n")))
}

// teletypeStreams are standard input and output, which stay open.
type teletypeStreams struct {
	io.Reader
	io.Writer
}

func (teletypeStreams) Close() error { return nil }

// teletypeNews is a terminals.Listener that remembers that there is something to do.
type teletypeNews chan struct{}

func (n teletypeNews) Nudge() { n.Wake() }

func (n teletypeNews) Wake() {
	select {
	case n <- struct{}{}:
	default:
	}
}

// panelAssistant is the terminals.Assistant of the front panel's prompt.
type panelAssistant struct{}

func (panelAssistant) Commanding() bool { return true }

func (panelAssistant) Accept(line string) (string, error) { return line, nil }

func (panelAssistant) Complete(line string) (words []string) {
	for _, c := range machines.PanelCommands() {
		if strings.HasPrefix(c.Name, strings.ToUpper(line)) {
			words = append(words, c.Name)
		}
	}
	return words
}
