package console

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"ninetty/storage"
	"ninetty/terminals"
)

// restoreLines leaves out stored slots that the config no longer has.
func (c *Console) restoreLines() {
	stored, err := c.Store.Settings()
	if err != nil {
		c.Log.Error().Err(err).Msg("the operator's settings cannot be read; all lines are on line")
	}
	for slot, name := range stored.Assignments {
		if err := c.System.Assign(slot, name); err != nil {
			c.Log.Warn().Err(err).Int("slot", slot).Str("user", name).Msg("assignment left out")
		}
	}
	onLine := slices.DeleteFunc(stored.OnLine, func(slot int) bool { return slot > c.Settings.Lines.Slots })
	if len(onLine) > 0 {
		if err := c.System.SetOnLine(onLine); err != nil {
			c.Log.Warn().Err(err).Msg("all lines are on line")
		}
	}
}

// changeLines applies a change to the slot table and stores the result. If that fails the table is put back.
func (c *Console) changeLines(change func() error) error {
	c.changingLines.Lock()
	defer c.changingLines.Unlock()
	before := c.System.Assignments()
	if err := change(); err != nil {
		return err
	}
	err := c.Store.UpdateSettings(func(stored *storage.Settings) error {
		stored.Assignments = c.System.Assignments()
		return nil
	})
	if err != nil {
		for slot := range c.System.Assignments() {
			err = errors.Join(err, c.System.Release(slot))
		}
		for slot, name := range before {
			err = errors.Join(err, c.System.Assign(slot, name))
		}
	}
	return err
}

func (v *visit) assign(_ context.Context, args arguments) error {
	name, number := args.word(0), args.word(1)
	if _, err := strconv.Atoi(number); err != nil {
		name, number = number, name
	}
	slot, err := strconv.Atoi(number)
	if err != nil {
		return errUsage
	}
	account, err := v.Store.Account(name)
	if err != nil {
		return err
	}
	if err := v.changeLines(func() error { return v.System.Assign(slot, account.Name) }); err != nil {
		return err
	}
	note := ""
	if !slices.Contains(v.System.OnLine(), slot) {
		note = " It is off line; USERS puts it on line."
	}
	return v.done("assign", "Slot %d is kept for %s.%s", slot, account.Name, note)
}

func (v *visit) release(_ context.Context, args arguments) error {
	assignments := v.System.Assignments()
	for _, slot := range slices.Sorted(maps.Keys(assignments)) {
		if strconv.Itoa(slot) == args.word(0) || strings.EqualFold(assignments[slot], args.word(0)) {
			if err := v.changeLines(func() error { return v.System.Release(slot) }); err != nil {
				return err
			}
			return v.done("release", "Slot %d is no longer kept for %s.", slot, assignments[slot])
		}
	}
	return fmt.Errorf("%q has no assignment", args.word(0))
}

// AskUsers poses BASIC-3's question at start-up. If echoed, the answers come from a terminal that shows them.
func (c *Console) AskUsers(ctx context.Context, in io.Reader, out io.Writer, echoed bool) error {
	v := c.newVisit(Operator{Name: "(start-up)", In: in, Out: out, Err: out, EchoesItself: echoed})
	v.say("ALPHA-16 BASIC-3")
	return v.users(ctx, arguments{})
}

// users follows the ALPHA-16 BASIC manual, section 8.1.3.1.
func (v *visit) users(_ context.Context, args arguments) error {
	slots := v.Settings.Lines.Slots
	onLine, legal := parseUsers(args.word(0), slots)
	switch {
	case strings.EqualFold(args.word(0), "ALL"):
		onLine = nil
	case !legal:
		return usageError{fmt.Sprintf("give user numbers from 1 to %d, parted by commas, or ALL", slots)}
	case len(args.words) == 0:
		for legal = false; !legal; {
			answer, err := v.ask(v.out, "INPUT USERS: ")
			if err != nil {
				return err
			}
			onLine, legal = parseUsers(answer, slots)
		}
	}

	v.changingLines.Lock()
	defer v.changingLines.Unlock()
	err := v.Store.UpdateSettings(func(stored *storage.Settings) error {
		stored.OnLine = onLine
		return nil
	})
	if err != nil {
		return err
	}
	if err := v.System.SetOnLine(onLine); err != nil {
		return err
	}
	return v.done("users", "On line: %s.", commaList(v.System.OnLine()))
}

// parseUsers gives nil for an empty answer, which means all lines.
func parseUsers(answer string, slots int) (onLine []int, legal bool) {
	if answer == "" {
		return nil, true
	}
	for number := range strings.SplitSeq(answer, ",") {
		slot, err := strconv.Atoi(number)
		if err != nil || slot < 1 || slot > slots || strconv.Itoa(slot) != number {
			return nil, false
		}
		onLine = append(onLine, slot)
	}
	slices.Sort(onLine)
	return slices.Compact(onLine), true
}

func commaList(numbers []int) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(numbers), "[]"), " ", ",")
}

// ask puts a question to the operator, and ends its line where there is no echo to do so.
func (v *visit) ask(to io.Writer, question string) (string, error) {
	fmt.Fprint(to, question)
	answer, err := v.dialog.Ask("")
	if !v.operator.Terminal && !v.operator.EchoesItself {
		fmt.Fprintln(to)
	}
	if errors.Is(err, io.EOF) {
		err = fmt.Errorf("no answer to %q; nothing has changed", strings.TrimSpace(question))
	}
	return answer, err
}

// fromOperator marks a message, so that users know who speaks.
const fromOperator = "OPERATOR: "

func (v *visit) broadcast(_ context.Context, args arguments) error {
	v.System.Broadcast(fromOperator + terminals.Plain(args.text(0)))
	return v.done("broadcast", "Sent to all who are signed in.")
}

func (v *visit) tell(_ context.Context, args arguments) error {
	if err := v.System.Tell(strings.ToLower(args.word(0)), fromOperator+terminals.Plain(args.text(1))); err != nil {
		return err
	}
	return v.done("tell", "Sent to %s.", args.word(0))
}

func (v *visit) sendBreak(_ context.Context, args arguments) error {
	if err := v.System.Break(strings.ToLower(args.word(0))); err != nil {
		return err
	}
	return v.done("break", "Sent a break to %s.", args.word(0))
}

func (v *visit) disconnect(_ context.Context, args arguments) error {
	reason := cmp.Or(terminals.Plain(args.text(1)), "The operator has disconnected you.")
	if err := v.System.Disconnect(strings.ToLower(args.word(0)), reason); err != nil {
		return err
	}
	return v.done("disconnect", "Disconnected %s; the work is kept.", args.word(0))
}
