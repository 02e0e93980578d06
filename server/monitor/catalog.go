package monitor

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"ninetty/storage"
)

func (s *sitting) catalog(args string) error {
	switch strings.ToUpper(args) {
	case "":
		return s.catalogOwn()
	case "LIBRARY", "LIB", "PUBLIC":
		return s.library("")
	case "SHARED":
		tapes, err := s.shelf.SharedTapes()
		s.listTapes(s.qualified(tapes), "Nobody shares a tape with you.")
		return err
	case "OLD":
		tapes, err := s.shelf.PreviousTapes()
		s.listTapes(tapes, "No tape has a previous version.")
		return err
	}
	return errUsage
}

func (s *sitting) catalogOwn() error {
	tapes, err := s.shelf.Tapes()
	if err != nil {
		return err
	}
	s.listTapes(tapes, "You have no tapes. SAVE name makes one, and LIBRARY lists programs to try.")
	if usage, err := s.shelf.Usage(); err == nil && len(tapes) > 0 {
		s.say("%s, %d of %d bytes.", plural(usage.Tapes, "tape"), usage.Bytes, usage.Quota.Bytes)
	}
	shared, err := s.shelf.SharedTapes()
	if len(shared) > 0 {
		s.say("Shared with you:")
		s.listTapes(s.qualified(shared), "")
	}
	return err
}

func (*sitting) qualified(tapes []storage.Tape) []storage.Tape {
	for i := range tapes {
		tapes[i].Name = tapes[i].Owner + "/" + tapes[i].Name
	}
	return tapes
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
	tapes, err := libraryTapes(s.shelf)
	width := nameWidth(tapes)
	for _, tape := range tapes {
		row := fmt.Sprintf("%-*s  %-11s  %s", width, tape.Name, cmp.Or(tape.Dialect, "-"), title(tape.Data))
		s.say("%.*s", max(s.textWidth(), width+13), strings.TrimRight(row, " "))
	}
	s.say("%s name fetches one, and RUN starts it.", s.spell("LOAD"))
	return err
}

// title is the remark on a program's first line.
func title(program []byte) string {
	first, _, _ := strings.Cut(string(program), "\n")
	_, remark, _ := strings.Cut(first, "REM ")
	return strings.TrimSpace(remark)
}

// tapeNames lists the names that a user may load.
func (s *sitting) tapeNames() []string {
	own, _ := s.shelf.Tapes() // completion does without what cannot be read
	shared, _ := s.shelf.SharedTapes()
	public, _ := libraryTapes(s.shelf)
	var names []string
	for _, tape := range slices.Concat(own, s.qualified(shared), public) {
		names = append(names, tape.Name)
	}
	return names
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
	s.change(fmt.Sprintf("Removed %s. UNDO %[1]s brings it back.", name), storage.RemoveTape(name))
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
