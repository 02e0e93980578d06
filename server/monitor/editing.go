package monitor

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"ninetty/basic"
	"ninetty/timeslice"
)

const lineStep = 10

// parseRange reads "10", "10-50", "10,50", "10-" or "-50". Nothing is every line.
func parseRange(args string) (first, last int, err error) {
	from, to, ranged := strings.Cut(strings.ReplaceAll(args, ",", "-"), "-")
	if !ranged {
		to = from
	}
	first, firstErr := lineNumber(from, 0)
	last, lastErr := lineNumber(to, math.MaxInt32)
	if err = cmp.Or(firstErr, lastErr); err == nil && first > last {
		err = fmt.Errorf("line %d comes after line %d", first, last)
	}
	return first, last, err
}

func lineNumber(text string, otherwise int) (int, error) {
	if text = strings.TrimSpace(text); text == "" {
		return otherwise, nil
	}
	number, err := strconv.ParseUint(text, 10, 24)
	if err != nil {
		return 0, errUsage
	}
	return int(number), nil
}

// parseNumbers reads numbers parted by commas or spaces over their defaults.
func parseNumbers(args string, numbers ...*int) (err error) {
	given := strings.Split(args, ",")
	if len(given) == 1 {
		given = strings.Fields(args)
	}
	if len(given) > len(numbers) {
		return errUsage
	}
	for i := 0; i < len(given) && err == nil; i++ {
		*numbers[i], err = lineNumber(given[i], *numbers[i])
	}
	return err
}

func (s *sitting) list(args string) error {
	next, last, err := parseRange(args)
	if err != nil {
		return err
	}
	s.dialog = func() timeslice.Status {
		if text, number, ok := s.work.session.List(next, last); ok && !s.terminal.Break() {
			s.say("%s", text)
			next = number + 1
		} else {
			s.dialog = nil
		}
		return ready
	}
	return nil
}

func (s *sitting) deleteLines(args string) error {
	first, last, err := parseRange(args)
	if err != nil || strings.Trim(args, "-, ") == "" {
		return cmp.Or(err, errUsage)
	}
	return s.work.undoably(func() error {
		s.say("Deleted %s.", plural(s.work.session.Delete(first, last), "line"))
		return nil
	})
}

func (s *sitting) clearProgram(string) error {
	s.say("Your work area is empty. UNDO brings back what was there.")
	return s.work.undoably(func() error { return s.work.session.SetText(nil) })
}

func (s *sitting) renumber(args string) error {
	first, step, from := lineStep, lineStep, 0
	if err := parseNumbers(args, &first, &step, &from); err != nil {
		return err
	}
	w, text := s.work, s.work.text()
	options := basic.Options{Period: w.session.Period(), Quiet: true}
	var warnings []string
	s.awaitTurn(len(text), func() (err error) {
		trial := basic.NewSession(w.dialect, options)
		if err = trial.SetText(text); err == nil {
			warnings, err = trial.Renumber(first, step, from)
		}
		text = trial.Text()
		return err
	}, func() error {
		if err := w.undoably(func() error { return w.session.SetText(text) }); err != nil {
			return err
		}
		for _, warning := range warnings[:min(len(warnings), maxFindingsShown)] {
			s.sayWrapped(warning)
		}
		s.say("Renumbered.")
		return nil
	})
	return nil
}

func (s *sitting) edit(args string) error {
	number, err := strconv.Atoi(args)
	if err != nil {
		return errUsage
	}
	text, ok := s.work.session.Line(number)
	if !ok {
		return fmt.Errorf("there is no line %d", number)
	}
	s.terminal.Offer(fmt.Sprintf("%d %s", number, text))
	s.prompt("", s.store)
	return nil
}

// store takes a line with its number, as BASIC would.
func (s *sitting) store(line string) error {
	line = strings.TrimLeft(line, " ")
	text := strings.TrimLeft(line, "0123456789")
	number, err := strconv.Atoi(line[:len(line)-len(text)])
	if text = strings.TrimLeft(text, " "); err != nil || text == "" {
		return errors.New("nothing was changed, as that is not a number and a statement")
	}
	return s.work.session.Enter(number, text)
}

func (s *sitting) auto(args string) error {
	last := s.work.lastLine()
	first, step := last-last%lineStep+lineStep, lineStep
	if err := parseNumbers(args, &first, &step); err != nil || step == 0 {
		return cmp.Or(err, errUsage)
	}
	return s.autoFrom(first, step)
}

func (s *sitting) autoFrom(number, step int) error {
	if lowest, highest := s.work.dialect.LineNumbers(); number < lowest || number > highest {
		return fmt.Errorf("line numbers in %s run from %d to %d", s.work.id, lowest, highest)
	}
	if _, exists := s.work.session.Line(number); exists {
		s.say("(There is a line %d already; an empty line keeps it.)", number)
	}
	s.prompt(fmt.Sprintf("%d ", number), func(text string) error {
		if text = strings.TrimLeft(text, " "); text == "" {
			return nil
		}
		if err := s.work.session.Enter(number, text); err != nil {
			s.report(err)
			return s.autoFrom(number, step)
		}
		return s.autoFrom(number+step, step)
	})
	return nil
}
