package monitor

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"ninetty/storage"
)

// A listing checks every tape in it, so listings are errands.

func (s *sitting) catalog(args string) error {
	switch strings.ToUpper(args) {
	case "":
		s.catalogOwn()
	case "LIBRARY", "LIB", "PUBLIC":
		return s.library("")
	case "SHARED":
		s.awaitTapes(s.sharedTapes, func(tapes []storage.Tape) { s.listTapes(tapes, "Nobody shares a tape with you.") })
	case "OLD":
		s.awaitTapes(s.shelf.PreviousTapes, func(tapes []storage.Tape) { s.listTapes(tapes, "No tape has a previous version.") })
	default:
		return errUsage
	}
	return nil
}

func (s *sitting) awaitTapes(list func() ([]storage.Tape, error), show func([]storage.Tape)) {
	var tapes []storage.Tape
	s.await(func() (err error) {
		tapes, err = list()
		return err
	}, func() error {
		show(tapes)
		return nil
	})
}

func (s *sitting) catalogOwn() {
	s.awaitTapes(s.shelf.Tapes, func(own []storage.Tape) {
		s.listTapes(own, "You have no tapes. SAVE name makes one, and LIBRARY lists programs to try.")
		if usage, err := s.shelf.Usage(); err == nil && len(own) > 0 {
			s.say("%s, %d of %d bytes.", plural(usage.Tapes, "tape"), usage.Bytes, usage.Quota.Bytes)
		}
		s.awaitTapes(s.sharedTapes, func(shared []storage.Tape) {
			if len(shared) > 0 {
				s.say("Shared with you:")
				s.listTapes(shared, "")
			}
		})
	})
}

// sharedTapes names each tape as LOAD takes it.
func (s *sitting) sharedTapes() ([]storage.Tape, error) {
	tapes, err := s.shelf.SharedTapes()
	for i := range tapes {
		tapes[i].Name = tapes[i].Owner + "/" + tapes[i].Name
	}
	return tapes, err
}

func nameWidth(tapes []storage.Tape) int {
	width := 12
	for _, tape := range tapes {
		width = max(width, len(tape.Name))
	}
	return min(width, 30)
}

func (s *sitting) listTapes(tapes []storage.Tape, ifNone string) {
	if len(tapes) == 0 {
		s.sayWrapped(ifNone)
	}
	width := nameWidth(tapes)
	for _, tape := range tapes {
		remark := ""
		if tape.Damaged {
			remark = "  DAMAGED"
		} else if len(tape.Readers) > 0 {
			remark = "  shared with " + strings.Join(tape.Readers, ", ")
		}
		s.say("%-*s  %-11s %7d  %s%s", width, tape.Name, cmp.Or(tape.Dialect, "-"), tape.Size,
			tape.Modified.Local().Format("2006-01-02 15:04"), remark)
	}
}

func (s *sitting) library(string) error {
	s.awaitTapes(StockedShelf{s.shelf}.LibraryTapes, func(tapes []storage.Tape) {
		width := nameWidth(tapes)
		for _, tape := range tapes {
			row := fmt.Sprintf("%-*s  %-11s  %s", width, tape.Name, cmp.Or(tape.Dialect, "-"), title(tape.Data))
			s.say("%.*s", max(s.textWidth(), width+13), strings.TrimRight(row, " "))
		}
		s.say("%s name fetches one, and RUN starts it.", s.spell("LOAD"))
	})
	return nil
}

// title is the remark on a program's first line.
func title(program []byte) string {
	first, _, _ := strings.Cut(string(program), "\n")
	_, remark, _ := strings.Cut(first, "REM ")
	return strings.TrimSpace(remark)
}

// namesLifetime is how long Tab goes by one listing, so that a paste full of tabs cannot keep a worker listing.
const namesLifetime = time.Second

// tapeNames lists the names that a user may load.
func (s *sitting) tapeNames() []string {
	if time.Since(s.namesListedAt) >= namesLifetime {
		own, _ := s.shelf.Tapes() // completion does without what cannot be read
		shared, _ := s.sharedTapes()
		public, _ := StockedShelf{s.shelf}.LibraryTapes()
		s.names, s.namesListedAt = nil, time.Now()
		for _, tape := range slices.Concat(own, shared, public) {
			s.names = append(s.names, tape.Name)
		}
	}
	return slices.Clone(s.names)
}

// change commits something to the user's shelf and then says so.
func (s *sitting) change(done string, changes ...storage.Change) {
	s.await(func() error { return s.shelf.Commit(changes...) }, s.saying(done))
}

// saying makes the last step of a command.
func (s *sitting) saying(text string) func() error {
	return func() error {
		s.sayWrapped(text)
		return nil
	}
}

func (s *sitting) unsave(args string) error {
	name := unquote(args)
	if name == "" {
		return errUsage
	}
	s.await(func() error {
		err := s.shelf.Commit(storage.RemoveTape(name))
		if errors.Is(err, storage.ErrFull) {
			return fmt.Errorf("%w. UNSAVE keeps a copy, and PURGE does not", err)
		}
		return err
	}, s.saying(fmt.Sprintf("Removed %s. UNDO %[1]s brings it back.", name)))
	return nil
}

func (s *sitting) purge(args string) error {
	name := unquote(args)
	if name == "" {
		return errUsage
	}
	s.change(fmt.Sprintf("Removed %s for good.", name), storage.PurgeTape(name))
	return nil
}

func (s *sitting) rename(args string) error {
	names := words(args)
	if len(names) != 2 {
		return errUsage
	}
	s.change(fmt.Sprintf("%s is now %s.", names[0], names[1]), storage.RenameTape(names[0], names[1]))
	return nil
}

// tapeAndReader reads "tape [WITH] [user]".
func tapeAndReader(args string) (tape, reader string, err error) {
	given := words(args)
	if len(given) == 3 && strings.EqualFold(given[1], "WITH") {
		given = slices.Delete(given, 1, 2)
	}
	switch len(given) {
	case 1:
		return given[0], "", nil
	case 2:
		reader, err = userOrAll(given[1])
		return given[0], reader, err
	}
	return "", "", errUsage
}

func (s *sitting) share(args string) error {
	tape, reader, err := tapeAndReader(args)
	if err != nil || reader == "" {
		return cmp.Or(err, errUsage)
	}
	s.change(fmt.Sprintf("Shared with %s, to be read with LOAD %s/%s", reader, s.shelf.Owner(), tape), storage.ShareTape(tape, reader))
	return nil
}

func (s *sitting) unshare(args string) error {
	tape, reader, err := tapeAndReader(args)
	if err == nil {
		s.change(fmt.Sprintf("%s is no longer shared with %s.", tape, cmp.Or(reader, "anyone")), storage.UnshareTape(tape, reader))
	}
	return err
}
