package console

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"ninetty/storage"
	"ninetty/terminals"
)

const (
	maxMessageOfTheDay = 2000
	maxShutdownWait    = 24 * time.Hour
	// backupPatience is how long a backup waits for its reader, holding a snapshot of the store open.
	backupPatience = 30 * time.Second
)

// reminders are the times before a shutdown at which users are warned again.
var reminders = []time.Duration{10 * time.Minute, 5 * time.Minute, time.Minute, 10 * time.Second}

func (v *visit) messageOfTheDay(_ context.Context, args arguments) error {
	if len(args.words) == 0 && !args.has("clear") {
		stored, err := v.Store.Settings()
		if stored.MessageOfTheDay != "" {
			v.say("%s", stored.MessageOfTheDay)
		} else if v.operator.Terminal {
			v.say("There is no message of the day.")
		}
		return err
	}
	if len(args.words) > 0 && args.has("clear") {
		return errUsage
	}
	lines := strings.Split(strings.ReplaceAll(args.text(0), `\n`, "\n"), "\n")
	for i, line := range lines {
		lines[i] = terminals.Plain(line)
	}
	message := strings.Join(lines, "\n")
	if len(message) > maxMessageOfTheDay {
		return fmt.Errorf("the message may have %d characters, and has %d", maxMessageOfTheDay, len(message))
	}
	err := v.Store.UpdateSettings(func(stored *storage.Settings) error {
		stored.MessageOfTheDay = message
		return nil
	})
	if err != nil {
		return err
	}
	if message == "" {
		return v.done("motd", "Cleared the message of the day.")
	}
	return v.done("motd", "Set the message of the day.")
}

func (v *visit) backup(context.Context, arguments) error {
	if v.operator.Terminal || v.interactive {
		return usageError{`the copy is binary: from a shell, use "ninetty backup FILE", or "ssh HOST console backup > FILE"`}
	}
	if err := v.Store.Snapshot(impatientWriter{v.out, v.operator.HangUp}); err != nil {
		return err
	}
	v.record("backup", "Copied the data file.")
	return nil
}

// An impatientWriter hangs up on a reader that has stalled.
type impatientWriter struct {
	to     io.Writer
	hangUp func()
}

func (w impatientWriter) Write(p []byte) (int, error) {
	defer time.AfterFunc(backupPatience, w.hangUp).Stop()
	return w.to.Write(p)
}

// A countdown is a shutdown to come: its warnings, and the stop itself.
type countdown struct{ timers []*time.Timer }

func (v *visit) shutdown(_ context.Context, args arguments) error {
	if strings.EqualFold(args.word(0), "CANCEL") {
		if !v.replaceCountdown(nil) {
			return errors.New("no shutdown is planned")
		}
		v.System.Broadcast(fromOperator + "The shutdown is cancelled.")
		return v.done("shutdown", "The shutdown is cancelled.")
	}
	wait, text, err := parseWait(args)
	if err != nil {
		return err
	}
	text = terminals.Plain(text)
	if wait == 0 {
		defer v.Stop(text)
		return v.done("shutdown", "Shutting down now.")
	}
	warn := func(left time.Duration) {
		v.System.Broadcast(fromOperator + strings.TrimSpace(fmt.Sprintf("The system will shut down in %s; your work will be kept. %s", inWords(left), text)))
	}
	planned := &countdown{[]*time.Timer{time.AfterFunc(wait, func() { v.Stop(text) })}}
	for _, left := range reminders {
		if left < wait {
			planned.timers = append(planned.timers, time.AfterFunc(wait-left, func() { warn(left) }))
		}
	}
	v.replaceCountdown(planned)
	warn(wait)
	return v.done("shutdown", "Shutting down in %s. SHUTDOWN CANCEL calls it off.", inWords(wait))
}

func (c *Console) replaceCountdown(next *countdown) (hadOne bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	previous := c.countdown
	if previous != nil {
		for _, timer := range previous.timers {
			timer.Stop()
		}
	}
	c.countdown = next
	return previous != nil
}

// parseWait takes a first word that begins like a number for the wait, so that a mistyped one stops nothing at once.
func parseWait(args arguments) (wait time.Duration, text string, err error) {
	first := strings.ToLower(args.word(0))
	if first == "now" {
		return 0, args.text(1), nil
	}
	if strings.IndexAny(first, "+-.0123456789") != 0 {
		return 0, args.text(0), nil
	}
	if _, err := strconv.Atoi(first); err == nil {
		first += "s"
	}
	if wait, err = time.ParseDuration(first); err != nil || wait < 0 || wait > maxShutdownWait {
		return 0, "", usageError{"WAIT is a number of seconds, or a time such as 5m or 1h, up to 24h"}
	}
	return wait, args.text(1), nil
}

func inWords(d time.Duration) string {
	count, unit := int(d.Round(time.Second)/time.Second), "second"
	if count >= 60 && count%60 == 0 {
		count, unit = count/60, "minute"
	}
	return fmt.Sprintf("%d %s%s", count, unit, when(count != 1, "s"))
}
