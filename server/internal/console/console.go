// Package console is the operator's console. One table of commands serves the interactive prompt, one-shot use and
// HELP, whether the operator came by the local socket or by SSH.
package console

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"ninetty/config"
	"ninetty/server/internal/accounts"
	"ninetty/server/internal/dialog"
	"ninetty/server/monitor"
	"ninetty/storage"
	"ninetty/terminals"
)

// Exit statuses.
const (
	StatusFailed   = 1
	StatusWrongUse = 2
)

const prompt = "CONSOLE> "

// Config is what a Console works on.
type Config struct {
	Settings config.Config
	Store    *storage.Store
	System   *monitor.System
	Accounts *accounts.Registry
	Log      zerolog.Logger
	Status   func() Status
	HangUp   func(account string) // closes all of an account's connections
	Stop     func(notice string)  // shuts the server down; does not wait
}

// A Console is shared by all operators.
type Console struct {
	Config

	changingLines sync.Mutex // keeps the stored lines and the slot table in step

	mu        sync.Mutex // guards the fields below
	listeners map[chan string]struct{}
	countdown *countdown
}

// New returns the console, having put the stored assignments and lines on line into force.
func New(config Config) *Console {
	c := &Console{Config: config, listeners: map[chan string]struct{}{}}
	c.restoreLines()
	return c
}

// An Operator is someone at the console.
type Operator struct {
	Name     string // for the log
	In       io.Reader
	Out, Err io.Writer
	Terminal bool // keys come raw, so echo and CR are ours to supply
	// EchoesItself means that the keys come in lines from a terminal that has shown them.
	EchoesItself bool
	// Allowed is asked before each command, so that taking away the role takes effect at once.
	Allowed func() error
	HangUp  func() // frees a blocked write
}

// A visit is one operator's use of the console.
type visit struct {
	*Console
	operator    Operator
	out, errOut io.Writer
	dialog      *dialog.Dialog
	interactive bool
}

// Serve runs one command or, if line is blank, those that the operator types. It returns the exit status.
func (c *Console) Serve(ctx context.Context, operator Operator, line string) int {
	v := c.newVisit(operator)
	if strings.TrimSpace(line) != "" {
		return v.report(v.execute(ctx, line))
	}
	if err := operator.Allowed(); err != nil {
		return v.report(err)
	}
	v.interactive = true
	return v.converse(ctx)
}

func (c *Console) newVisit(operator Operator) *visit {
	v := &visit{Console: c, operator: operator, out: operator.Out, errOut: operator.Err}
	if operator.Terminal {
		v.out = &screen{to: operator.Out}
		v.errOut = v.out
	}
	v.dialog = &dialog.Dialog{Line: keyboard{operator.In, v.errOut}, Echo: func() bool { return operator.Terminal }}
	return v
}

type keyboard struct {
	io.Reader
	io.Writer
}

// converse ends a script at its first failure, with that status; at a terminal it goes on.
func (v *visit) converse(ctx context.Context) int {
	shownPrompt := ""
	if paper, ok := v.out.(*screen); ok {
		shownPrompt = prompt
		v.say("NINETTY OPERATOR CONSOLE. HELP lists the commands; BYE leaves.")
		defer v.listen(paper)()
	}
	for ctx.Err() == nil {
		line, err := v.dialog.AskCommand(shownPrompt)
		if ctx.Err() != nil {
			break
		}
		if err == nil && strings.TrimSpace(line) != "" {
			err = v.execute(ctx, line)
		}
		switch {
		case errors.Is(err, errBye), errors.Is(err, io.EOF), err == nil && stopsAtOnce(line):
			return 0
		case err == nil, errors.Is(err, dialog.ErrCancelled):
		case !v.operator.Terminal, errors.As(err, new(dialog.EndedError)), v.operator.Allowed() != nil:
			return v.report(err)
		default:
			v.report(err)
		}
	}
	fmt.Fprintln(v.errOut, "\nThe server has closed the console.")
	if v.operator.Terminal {
		return 0
	}
	return StatusFailed
}

func (v *visit) execute(ctx context.Context, line string) error {
	if err := v.operator.Allowed(); err != nil {
		return err
	}
	cmd, args, err := parse(line)
	if err != nil {
		return err
	}
	if args.has("help") {
		v.describe(cmd)
		return nil
	}
	err = cmd.run(v, ctx, args)
	if errors.Is(err, errUsage) {
		return usageError{"use " + cmd.usage()}
	}
	return err
}

func (v *visit) report(err error) int {
	if err == nil || errors.Is(err, errBye) {
		return 0
	}
	fmt.Fprintln(v.errOut, terminals.Plain(err.Error()))
	if errors.As(err, new(usageError)) {
		return StatusWrongUse
	}
	return StatusFailed
}

func (v *visit) say(format string, args ...any) { fmt.Fprintf(v.out, format+"\n", args...) }

// done logs an action and tells the operator. Only what a command chooses to say is logged, never the typed line.
func (v *visit) done(action, format string, args ...any) error {
	result := fmt.Sprintf(format, args...)
	v.record(action, result)
	v.say("%s", result)
	return nil
}

func (v *visit) record(action, result string) {
	v.Log.Info().Str("operator", v.operator.Name).Str("action", action).Str("result", result).Msg("operator action")
}

// Tell shows a user's message at every open console, and reports whether there is one. It never blocks.
func (c *Console) Tell(from, text string) (heard bool) {
	message := fmt.Sprintf("%s MESSAGE FROM %s: %s", time.Now().Format("15:04"), terminals.Plain(from), terminals.Plain(text))
	c.mu.Lock()
	defer c.mu.Unlock()
	for listener := range c.listeners {
		select {
		case listener <- message:
			heard = true
		default:
		}
	}
	return heard
}

// listen shows users' messages until the returned function is called.
func (c *Console) listen(paper *screen) (stop func()) {
	messages := make(chan string, 16)
	c.mu.Lock()
	defer c.mu.Unlock()
	c.listeners[messages] = struct{}{}
	var showing sync.WaitGroup
	showing.Go(func() {
		for message := range messages {
			paper.interject(message)
		}
	})
	return func() {
		c.mu.Lock()
		delete(c.listeners, messages)
		c.mu.Unlock()
		close(messages)
		showing.Wait()
	}
}
