package monitor

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"ninetty/basic/dialects"
	"ninetty/basic/listing"
	"ninetty/machines"
	"ninetty/machines/catalog"
	"ninetty/terminals"
)

// errUsage is answered with the command's form.
var errUsage = errors.New("wrong use")

func findCommand(word string) *command {
	word = strings.ToUpper(word)
	all := commands()
	if at := slices.IndexFunc(all, func(c command) bool { return c.name == word || slices.Contains(c.aliases, word) }); at >= 0 {
		return &all[at]
	}
	return nil
}

// splitCommand parts a line's first letters from the rest.
func splitCommand(line string) (word, args string) {
	line = strings.TrimSpace(strings.TrimPrefix(strings.TrimSpace(line), "/"))
	args = strings.TrimLeftFunc(line, unicode.IsLetter)
	return line[:len(line)-len(args)], strings.TrimSpace(args)
}

// takeHostLine is offered each line that BASIC has no use for.
func (s *sitting) takeHostLine(line string, forced bool) bool {
	word, args := splitCommand(line)
	// Whatever goes on as an assignment would was meant for BASIC, whose error says more.
	isCommand := findCommand(word) != nil && strings.IndexAny(args, "=($") != 0
	if !forced && !isCommand && !s.runsTape(word, args) {
		return false
	}
	s.hostLine = &line
	return true
}

// runsTape spots RUN with a tape's name, which later BASICs take and none of ours does.
func (s *sitting) runsTape(word, args string) bool {
	return strings.EqualFold(word, "RUN") &&
		slices.ContainsFunc(s.tapeNames(), func(name string) bool { return sameTape(name, unquote(args)) })
}

// obey carries out a host command.
func (s *sitting) obey(line string) error {
	s.work.atRisk = false
	word, args := splitCommand(line)
	c := findCommand(word)
	if c == nil {
		if word+args == "" {
			return nil
		}
		if s.runsTape(word, args) {
			return fmt.Errorf("RUN takes no name here: type %s %s, and then RUN", s.spell("LOAD"), args)
		}
		return fmt.Errorf("there is no host command %q: HELP lists them", strings.ToUpper(either(word == "", args, word)))
	}
	err := errUsage
	if c.form != "" || args == "" {
		err = c.do(s, args)
	}
	if errors.Is(err, errUsage) {
		s.say("The form is: %s", c.usage())
		return nil
	}
	return err
}

// prompt reads a command.
func (s *sitting) prompt(text string, then func(line string) error) {
	s.tapes.beginCommand()
	s.read(text, s.terminal.Line, then)
	s.takesCommands = true
}

func (s *sitting) obeyWhileSuspended(line string) error {
	if strings.TrimSpace(line) == "" {
		return s.resume("")
	}
	return s.obey(line)
}

func (s *sitting) resume(string) error {
	if s.suspended == nil {
		return errors.New("you are in BASIC, and no program is waiting")
	}
	s.terminal.TakeUp(*s.suspended)
	s.suspended = nil
	return nil
}

func (s *sitting) stop(string) error {
	err := s.resume("")
	if err == nil {
		s.terminal.Abandon()
		s.work.session.Interrupt()
	}
	return err
}

func (s *sitting) bye(string) error {
	s.say("Goodbye.")
	s.parked = true
	s.visit.end(saidBye, "")
	return nil
}

// An assistant tells a sitting's line editor what is being typed.
type assistant struct{ *sitting }

func (a assistant) Commanding() bool {
	if a.dialog != nil {
		return a.takesCommands
	}
	return !a.work.session.Running()
}

func (a assistant) Accept(line string) (string, error) {
	if a.Commanding() {
		line = listing.Tidy(line)
	}
	word, _ := splitCommand(line)
	mayBeLong := a.Commanding() && strings.EqualFold(word, "KEYS")
	if length := utf8.RuneCountInString(line); length > listing.MaxLength && !mayBeLong {
		return "", fmt.Errorf("that line has %d characters and the most is %d, so none of it was taken", length, listing.MaxLength)
	}
	return line, nil
}

func (a assistant) Complete(line string) []string {
	typed := line[strings.LastIndexByte(line, ' ')+1:]
	word, _ := splitCommand(line)
	var choices []string
	switch c := findCommand(word); {
	case word == "":
	case typed == strings.TrimLeft(line, " "):
		for _, name := range a.firstWords() {
			choices = append(choices, either(typed[0] == '/', "/", "")+name)
		}
	case c != nil && c.choices != nil:
		choices = c.choices(a.sitting)
	}
	choices = slices.DeleteFunc(choices, func(choice string) bool {
		return !strings.HasPrefix(strings.ToUpper(choice), strings.ToUpper(typed)) || terminals.Plain(choice) != choice
	})
	slices.Sort(choices)
	return slices.Compact(choices)
}

// firstWords are those that a command may begin with.
func (s *sitting) firstWords() []string {
	var names []string
	for _, c := range commands() {
		names = append(names, c.name)
	}
	if s.atMachine {
		for _, c := range machines.PanelCommands() {
			names = append(names, c.Name)
		}
		return names
	}
	for _, topic := range s.work.dialect.Topics() {
		if topic.Kind == "command" || topic.Kind == "statement" {
			names = append(names, strings.Fields(topic.Name)[0])
		}
	}
	return names
}

func (s *sitting) helpWords() []string {
	names := append(s.firstWords(), "BASIC", "ERRORS", "EDITING", "FILES")
	for _, topic := range s.work.dialect.Topics() {
		names = append(names, topic.Name)
	}
	return names
}

func (s *sitting) userNames() []string {
	var names []string
	for _, row := range s.system.Who() {
		if row.Name != "" {
			names = append(names, row.Name)
		}
	}
	return names
}

func (s *sitting) tapesAndProcessors() []string {
	names := s.tapeNames()
	for _, model := range catalog.All() {
		names = append(names, model.ID)
	}
	return names
}

func (*sitting) dialectIDs() []string {
	var ids []string
	for _, dialect := range dialects.All() {
		ids = append(ids, dialect.ID())
	}
	return ids
}

func oneOf(choices ...string) func(*sitting) []string {
	return func(*sitting) []string { return slices.Clone(choices) }
}
