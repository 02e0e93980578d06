package monitor

import (
	"fmt"
	"strings"

	"ninetty/basic/listing"
	"ninetty/machines"
	"ninetty/storage"
	"ninetty/terminals"
	"ninetty/timeslice"
)

// maxRow is the most bytes of a tape that VIEW prints in one step.
const maxRow = 4096

func (s *sitting) view(args string) error {
	if args == "" {
		return errUsage
	}
	tape, err := s.tapes.find(unquote(args))
	if err != nil {
		return err
	}
	var text string
	s.awaitTurn(len(tape.Data), func() (err error) {
		if text, _, err = listing.Text(tape.Data); err != nil {
			return fmt.Errorf("tape %s cannot be shown as text: %w", tape.Name, err)
		}
		return nil
	}, func() error {
		s.scroll(text)
		return nil
	})
	return nil
}

// scroll prints a long text a line a step, so that it can be broken into.
func (s *sitting) scroll(text string) {
	s.dialog = func() timeslice.Status {
		if text == "" || s.terminal.Break() {
			s.dialog = nil
			return ready
		}
		row, _, _ := strings.Cut(text[:min(len(text), maxRow)], "\n")
		text = strings.TrimPrefix(text[len(row):], "\n")
		s.say("%s", expandTabs(row))
		return ready
	}
}

func expandTabs(row string) string {
	var expanded strings.Builder
	for {
		before, after, found := strings.Cut(row, "\t")
		if expanded.WriteString(before); !found {
			return expanded.String()
		}
		expanded.WriteString(strings.Repeat(" ", 8-expanded.Len()%8))
		row = after
	}
}

func (s *sitting) enter(args string) error {
	name := unquote(args)
	if name == "" {
		return errUsage
	}
	if err := s.shelf.Fits(map[string]int64{name: 0}); err != nil {
		return err
	}
	s.say("Type or paste the text. A line with only a full stop ends it; Ctrl-C gives up.")
	var text []byte
	s.dialog = func() timeslice.Status {
		row, end := s.terminal.Line()
		switch {
		case end == 0:
			return waiting
		case end == terminals.KeyBreak:
			s.dialog = nil
			s.say("Nothing was written.")
		case row == "." && len(text) > machines.MaxTape:
			s.dialog = nil
			s.say("The text is over %d bytes long, so nothing was written.", machines.MaxTape)
		case row == ".":
			s.change(fmt.Sprintf("Wrote %s.", name), storage.PutTape(name, "", text))
		case len(text) <= machines.MaxTape:
			text = append(text, row+"\n"...)
		}
		return ready
	}
	return nil
}
