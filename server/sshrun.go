package server

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/anmitsu/go-shlex"

	"ninetty/server/internal/dialog"
	"ninetty/server/monitor"
)

const (
	runUsage = "use run [--dialect ID] [--random] [TAPE]"
	// typeAhead is how many lines may be typed before a program asks for them, with Ctrl-C still seen.
	typeAhead = 64
	ctrlC     = 0x03
)

func (e *errand) runProgram(ctx context.Context, arguments string) (int, error) {
	batch, err := parseRun(arguments)
	if err != nil {
		return 0, wrongUse{fmt.Errorf("%w; %s", err, runUsage)}
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	e.session.onBreak(cancel)
	batch.Stdin, batch.Stdout, batch.Stderr = e.session, e.stdout(), e.session.stderr()
	if e.session.isTerminal() {
		batch.Stdin = typedLines(ctx, e.dialog, cancel)
	}
	return e.server.system.Run(ctx, monitor.Caller{Name: e.who.Name, Guest: e.who.Guest}, batch), nil
}

func parseRun(arguments string) (batch monitor.Batch, err error) {
	words, err := shlex.Split(arguments, true)
	if err != nil {
		return batch, errors.New("a quotation mark is not closed")
	}
	for i := 0; i < len(words); i++ {
		option, value, hasValue := strings.Cut(words[i], "=")
		switch {
		case option == "--dialect" || option == "-d":
			if !hasValue && i+1 < len(words) {
				i++
				value = words[i]
			}
			if batch.Dialect = value; value == "" {
				return batch, errors.New("--dialect needs a dialect")
			}
		case words[i] == "--random":
			batch.Random = true
		case words[i] == "-" && batch.Tape == "":
		case strings.HasPrefix(words[i], "-"):
			return batch, fmt.Errorf("there is no option %.40q", words[i])
		case batch.Tape != "":
			return batch, errors.New("name one tape")
		default:
			batch.Tape = words[i]
		}
	}
	return batch, nil
}

// typedLines does for a raw terminal what a local one does for "ninetty run": echo, erase, Ctrl-C and Ctrl-D. Its
// goroutine ends with the session.
func typedLines(ctx context.Context, keyboard *dialog.Dialog, interrupt func()) io.Reader {
	lines := make(chan string, typeAhead)
	go func() {
		line, err := keyboard.Ask("")
		for ; err == nil; line, err = keyboard.Ask("") {
			select {
			case lines <- line + "\n":
			case <-ctx.Done():
				return
			}
		}
		close(lines)
		// A program that was typed in and ended with Ctrl-D is only now running.
		for key := make([]byte, 1); !errors.Is(err, dialog.ErrCancelled); {
			if _, err = keyboard.Line.Read(key); err != nil {
				return
			} else if key[0] == ctrlC {
				break
			}
		}
		interrupt()
	}()
	return &lineReader{lines: lines, done: ctx.Done()}
}

type lineReader struct {
	lines  <-chan string
	done   <-chan struct{}
	unread string
}

func (r *lineReader) Read(p []byte) (int, error) {
	if r.unread == "" {
		select {
		case r.unread = <-r.lines:
		case <-r.done:
		}
	}
	if r.unread == "" {
		return 0, io.EOF
	}
	n := copy(p, r.unread)
	r.unread = r.unread[n:]
	return n, nil
}
