package monitor

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode"

	"ninetty/basic"
	"ninetty/basic/dialects"
	"ninetty/basic/listing"
	"ninetty/machines"
	"ninetty/storage"
)

const maxWarningsShown = 10

// isPath reports whether a name is that of a file outside the store, which only a local user may give.
func (s *sitting) isPath(name string) bool {
	return s.caller.Local && !s.caller.Guest && (strings.HasPrefix(name, "/") || strings.HasPrefix(name, "./") || strings.HasPrefix(name, "../"))
}

func (s *sitting) saveProgram(args string) error {
	w := s.work
	name, text := cmp.Or(unquote(args), w.tapeName), w.text()
	if len(text) == 0 {
		return errNoProgram
	} else if name == "" {
		return errors.New("give the tape a name, as in SAVE MINE")
	}
	news := fmt.Sprintf("Saved %s (%s).", name, plural(w.session.LineCount(), "line"))
	s.await(func() error {
		if s.isPath(name) {
			return os.WriteFile(name, text, 0o666)
		}
		if old, err := s.shelf.Tape(name); err == nil && string(old.Data) != string(text) {
			news += fmt.Sprintf(" UNDO %s brings back what was there.", name)
		}
		if err := s.shelf.Commit(storage.PutTape(name, w.id, text)); err != nil {
			return fmt.Errorf("not saved: %w", err)
		}
		return nil
	}, func() error {
		w.tapeName = name
		s.sayWrapped(news)
		return nil
	})
	return nil
}

// ReadProgram reads no more of a program file than is needed to tell that it is too long.
func ReadProgram(from io.Reader) ([]byte, error) {
	return io.ReadAll(io.LimitReader(from, listing.MaxFile+1))
}

func (s *sitting) fetchProgram(name string) (storage.Tape, error) {
	if !s.isPath(name) {
		tape, err := StockedShelf{s.shelf}.Find(name)
		if errors.Is(err, storage.ErrNotFound) {
			err = fmt.Errorf("%w: CATALOG lists yours, and LIBRARY everyone's", missingTape{name})
		}
		return tape, err
	}
	file, err := os.Open(name)
	if err != nil {
		return storage.Tape{}, err
	}
	defer file.Close()
	data, err := ReadProgram(file)
	return storage.Tape{Name: name, Data: data}, err
}

func (s *sitting) load(args string) error {
	var asked *basic.Dialect
	if at := strings.LastIndexAny(args, " ,"); at > 0 {
		if asked, _ = dialects.Find(args[at+1:]); asked != nil {
			args = strings.TrimRight(args[:at], " ,")
		}
	}
	name, current := unquote(args), s.work.dialect
	if name == "" {
		return errUsage
	}
	var read readTape
	s.await(func() error {
		tape, err := s.fetchProgram(name)
		if err != nil {
			return err
		}
		remembered, _ := dialects.Find(tape.Dialect) // nil if it has none
		return s.system.inTurn(len(tape.Data), func() (err error) {
			read, err = readAs(tape, cmp.Or(asked, remembered, current))
			return err
		})
	}, func() error { return s.install(read) })
	return nil
}

// A readTape is a program that a dialect has admitted.
type readTape struct {
	storage.Tape
	dialect *basic.Dialect
	text    []byte
	remarks []string
}

func readAs(tape storage.Tape, dialect *basic.Dialect) (readTape, error) {
	read := readTape{Tape: tape, dialect: dialect}
	trial := basic.NewSession(dialect, basic.Options{Quiet: true})
	file, err := dialect.Read(tape.Data)
	if err == nil {
		err = trial.Load(file)
	}
	advice := ""
	if tape.Dialect != dialect.ID() {
		if takers := betterDialects(tape.Data, dialect); len(takers) > 0 {
			advice = fmt.Sprintf("Not all of it is valid in %s, but all is in %s: try LOAD %s %s",
				dialect.ID(), listIDs(takers), tape.Name, takers[0].ID())
		}
	}
	if err != nil {
		return read, fmt.Errorf("tape %s was not loaded: %w", tape.Name, withAdvice(err, advice))
	}
	for _, warning := range file.Warnings[:min(len(file.Warnings), maxWarningsShown)] {
		read.remarks = append(read.remarks, "Warning: "+warning.Error())
	}
	if advice != "" {
		read.remarks = append(read.remarks, advice)
	}
	read.text = trial.Text()
	return read, nil
}

// betterDialects lists those that accept all of a file, if the given one does not.
func betterDialects(file []byte, given *basic.Dialect) []*basic.Dialect {
	if len(basic.Accepting(file, []*basic.Dialect{given})) > 0 {
		return nil
	}
	return basic.Accepting(file, dialects.All())
}

func withAdvice(err error, advice string) error {
	if advice == "" {
		return err
	}
	return fmt.Errorf("%w%s %s", err, either(strings.HasSuffix(err.Error(), "."), "", "."), advice)
}

func (s *sitting) install(read readTape) error {
	news := "Loaded " + read.Name
	if read.dialect != s.work.dialect {
		s.moveToDialect(read.dialect, true)
		news += " in DIALECT " + read.dialect.ID()
	}
	w := s.work
	if err := w.undoably(func() error { return w.session.SetText(read.text) }); err != nil {
		return err
	}
	w.loaded, w.tapeName, s.atMachine = w.text(), read.Name, false
	if read.Owner != "" && read.Owner != s.shelf.Owner() {
		w.tapeName = "" // or a bare SAVE might write over the user's own tape of that name
		if bytes.ContainsFunc(read.text, func(r rune) bool { return unicode.IsControl(r) && r != '\n' && r != '\a' && r != '\t' }) {
			read.remarks = append(read.remarks, fmt.Sprintf("Warning: it holds control characters, which LIST or RUN would "+
				"send to your terminal. VIEW %s/%s shows it without them.", read.Owner, read.Name))
		}
	}
	s.say("%s (%s).", news, plural(w.session.LineCount(), "line"))
	for _, remark := range read.remarks {
		s.sayWrapped(remark)
	}
	return nil
}

func (s *sitting) undo(args string) error {
	if name := unquote(args); name != "" {
		s.change(fmt.Sprintf("Tape %s is as it was before.", name), storage.RestoreTape(name))
		return nil
	}
	w := s.work
	if len(w.previous) == 0 {
		return fmt.Errorf("no program has been thrown away in %s; for a tape, give its name", w.id)
	}
	present := w.text()
	if err := w.session.SetText(w.previous); err != nil {
		return err
	}
	w.setPrevious(present)
	w.tapeName = ""
	s.say("Your earlier program is back (%s).", plural(w.session.LineCount(), "line"))
	return nil
}

func (s *sitting) mount(args string) error {
	session := s.work.session
	if name := unquote(args); strings.EqualFold(args, "OFF") {
		session.Mount("")
	} else if name != "" {
		if _, err := s.tapes.find(name); err != nil && !errors.Is(err, storage.ErrNotFound) {
			return err
		}
		session.Mount(name)
	}
	if name := session.Mounted(); name == "" {
		s.say("No tape is mounted.")
	} else if tape, err := s.tapes.find(name); err == nil {
		s.say("Tape %s is mounted (%s).", name, plural(len(tape.Data), "byte"))
	} else {
		s.say("A blank tape %s is mounted.", name)
	}
	return nil
}

func (s *sitting) chooseDialect(args string) error {
	if args == "" {
		for _, dialect := range dialects.All() {
			s.say("%-12s %s%s", dialect.ID(), dialect.Title(), either(dialect == s.work.dialect, " (in use)", ""))
		}
		return nil
	}
	dialect, err := dialects.Find(unquote(args))
	if err == nil {
		s.moveToDialect(dialect, false)
	}
	return err
}

func (s *sitting) moveToDialect(dialect *basic.Dialect, quiet bool) {
	s.useDialect(dialect, quiet)
	s.preferences.Dialect = dialect.ID()
	s.preferencesChanged()
}

func (s *sitting) chooseManner(args string) error {
	now := s.work.session.Period()
	on, err := onOrOff(args, now)
	if err != nil {
		return err
	}
	s.say("PERIOD is %s", either(on, "ON. Host commands need a / before them: /PERIOD OFF, /HELP, /BYE", "OFF."))
	if on != now {
		s.preferences.Period = &on
		s.preferencesChanged()
		s.restartSession(false)
	}
	return nil
}

func (s *sitting) link(args string) error {
	w := s.work
	defer w.queueLinks()
	if args == "" {
		return errUsage
	} else if strings.EqualFold(args, "OFF") {
		s.say("Nothing is linked now.")
		return w.session.SetLinks(nil)
	}
	tape, err := s.findObject(unquote(args))
	if err != nil {
		return err
	}
	names, err := w.session.Link(tape.Data)
	if err != nil {
		return fmt.Errorf("tape %s was not linked: %w", tape.Name, err)
	}
	s.say("Linked %s.", listOr(names, "no routine"))
	return nil
}

// findObject prefers what ASSEMBLE made of a tape to the tape itself.
func (s *sitting) findObject(name string) (storage.Tape, error) {
	if tape, err := s.tapes.find(name + ".OBJ"); err == nil {
		return tape, nil
	}
	return s.tapes.find(name)
}

func (s *sitting) switches(args string) error {
	if args != "" {
		value, err := machines.ParseNumber(args, 10)
		if err != nil || value > 0xFFFF {
			return cmp.Or(err, errors.New("there are only 16 switches"))
		}
		s.work.session.SetSwitches(value)
	}
	s.say("SWITCHES are %d (%#[1]x).", s.work.session.Switches())
	return nil
}
