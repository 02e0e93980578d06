package monitor

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"ninetty/basic"
	"ninetty/basic/dialects"
	"ninetty/basic/listing"
	"ninetty/machines"
)

const introduction = `You are in %s (%s).
A line with a number is stored; one without is done at once. Try:
   10 PRINT "HELLO"
   20 END
   RUN
LIST shows your program, and Ctrl-C stops it. It is kept as you type.
After an error, WHY says what went wrong.
For something to play, type LIBRARY, then %s and a name, then RUN.`

const editingHelp = `Left, Right, Home, End   move in the line
Backspace, Delete        erase a character
Ctrl-W, Ctrl-U, Ctrl-K   erase a word, to the start, to the end
Up, Down                 earlier lines
Tab                      completes a command or a tape's name
Ctrl-C                   drops the line, or stops the program
Ctrl-E                   host commands while a program or machine runs
Ctrl-S, Ctrl-Q           hold the output, let it go
EDIT 10 brings line 10 back to be changed. After PERIOD ON the keys are the manual's.`

const filesHelp = `Your tapes are files. SAVE a program, and from your own computer (with this system's port and host):
   scp -P 2222 %[1]s@HOST:MINE .        fetches the tape MINE
   scp -P 2222 game.bas %[1]s@HOST:     puts a file here, for LOAD GAME
sftp works too, the web page has its own buttons, and a program can be pasted at the prompt.`

var filesWords = []string{"FILES", "DOWNLOAD", "UPLOAD", "SCP", "SFTP"}

const localFilesHelp = `LOAD and SAVE take one of your own files if its name starts with ./ or ../ or /, as in:
   LOAD ./game.bas
A program can also be pasted at the prompt.`

const maxFindingsShown = 50

func (s *sitting) help(args string) error {
	switch word := strings.ToUpper(strings.TrimPrefix(args, "/")); {
	case word == "" && s.atMachine:
		s.say("%s\nBASIC leaves the machine. Host commands work here too: HELP HOST lists them.", s.machine.PanelHelp())
	case word == "":
		s.sayWrapped(fmt.Sprintf(introduction, s.work.dialect.Title(), s.work.id, s.spell("LOAD")))
		s.listCommands()
	case word == "HOST" || word == "COMMANDS":
		s.listCommands()
	case word == "ERRORS":
		s.listTopics("error")
	default:
		return s.explain(args, word)
	}
	return nil
}

// spell gives a host command as it must be typed here.
func (s *sitting) spell(name string) string {
	return either(s.period() || s.atMachine || len(s.work.dialect.Help(name)) > 0, "/", "") + name
}

func (s *sitting) listCommands() {
	s.say("\nHost commands%s:", either(s.period(), " (put / before them)", " (a / before one forces it)"))
	for _, group := range commandGroups() {
		var names []string
		for _, c := range group.commands {
			names = append(names, c.name)
		}
		s.sayRow(group.title, names)
	}
	s.sayWrapped("\nHELP and a word explains any command, statement, function or error code.\n" +
		"HELP BASIC lists this dialect's words. See also HELP EDITING and HELP FILES.")
}

func (s *sitting) sayRow(title string, names []string) {
	const margin = 12
	for row := range strings.SplitSeq(wrap(strings.Join(names, " "), max(s.textWidth()-margin, margin)), "\n") {
		s.say(" %-*s%s", margin-1, title, row)
		title = ""
	}
}

func (s *sitting) listTopics(kinds ...string) {
	for _, kind := range kinds {
		var names []string
		for _, topic := range s.work.dialect.Topics() {
			if topic.Kind == kind {
				names = append(names, topic.Name)
			}
		}
		if len(names) > 0 {
			s.sayRow(strings.ToUpper(kind[:1])+kind[1:]+"s", names)
		}
	}
}

// explain shows all that goes by a name: at the panel, in the dialect, and among the host commands.
func (s *sitting) explain(asked, word string) error {
	before := s.terminal.Mark()
	for _, c := range machines.PanelCommands() {
		if s.atMachine && (c.Name == word || c.Short == word) {
			s.say("%s\nAt the front panel: %s.", c.Usage(), c.Help)
		}
	}
	if word == "BASIC" {
		s.listTopics(basic.TopicKinds()...)
	}
	topics := s.work.dialect.Help(asked)
	for _, topic := range topics {
		s.showTopic(topic)
	}
	if word == "EDITING" {
		s.sayWrapped(editingHelp)
	}
	if slices.Contains(filesWords, word) {
		s.sayWrapped(either(s.caller.Local, localFilesHelp, fmt.Sprintf(filesHelp, s.caller.Name)))
	}
	if c := findCommand(word); c != nil {
		s.showCommand(c, s.terminal.Mark() != before)
	}
	if s.terminal.Mark() != before {
		return nil
	}
	return s.unknownWord(asked)
}

func (s *sitting) showTopic(topic basic.Topic) {
	s.say("%s", either(len(topic.Forms) == 0, topic.Name, strings.Join(topic.Forms, "\n")))
	s.sayWrapped(topic.Text)
	if len(topic.Example) > 0 {
		s.say("Example:")
	}
	for _, line := range topic.Example {
		s.say("   %s%s", either(line.Typed, "", "   "), line.Text)
	}
}

func (s *sitting) showCommand(c *command, afterOthers bool) {
	s.say("%s%s", either(afterOthers, "\nThe host command: /", ""), c.usage())
	s.sayWrapped(c.help)
	if len(c.aliases) > 0 {
		s.say("Also called %s.", strings.Join(c.aliases, ", "))
	}
	if c.example != "" {
		s.say("Example:\n   %s", c.example)
	}
}

func (s *sitting) unknownWord(word string) error {
	var others []*basic.Dialect
	for _, dialect := range dialects.All() {
		if len(dialect.Help(word)) > 0 {
			others = append(others, dialect)
		}
	}
	if len(others) > 0 {
		return fmt.Errorf("there is no %s in %s, but there is in %s", strings.ToUpper(word), s.work.id, listIDs(others))
	}
	return fmt.Errorf("there is no help on %q: HELP BASIC lists the words of %s", word, s.work.id)
}

func listIDs(list []*basic.Dialect) string {
	var ids []string
	for _, dialect := range list {
		ids = append(ids, dialect.ID())
	}
	return listOr(ids, "no dialect")
}

func (s *sitting) why(string) error {
	explanation, ok := s.work.session.Why(dialects.All())
	if !ok {
		return errors.New("there has been no BASIC error to explain")
	}
	for line := range strings.Lines(explanation.Message) {
		// Some messages quote the line, which is about to be shown with a pointer.
		if line = strings.TrimSuffix(line, "\n"); strings.TrimSpace(line) != explanation.Text {
			s.say("%s", line)
		}
	}
	s.showExplanation(explanation)
	return nil
}

func (s *sitting) showExplanation(e basic.Explanation) {
	s.say("%s", placeOf(e))
	s.sayWrapped(strings.Join(e.Reasons, " "))
}

// placeOf is the line at fault, indented, with a pointer under it.
func placeOf(e basic.Explanation) string {
	if e.Pointer() == "" {
		return "   " + e.Text
	}
	return "   " + e.Text + "\n   " + e.Pointer()
}

var errNoProgram = errors.New("there is no program in your work area")

func (s *sitting) lint(string) error {
	text, dialect := s.work.text(), s.work.dialect
	if len(text) == 0 {
		return errNoProgram
	}
	var findings []basic.Finding
	s.awaitTurn(len(text), func() (err error) {
		var file *listing.Program
		if file, err = dialect.Read(text); err == nil {
			findings = dialect.Lint(file, dialects.All())
		}
		return err
	}, func() error {
		for _, finding := range findings[:min(len(findings), maxFindingsShown)] {
			s.showExplanation(finding.Explanation)
		}
		s.say("%s found.", plural(len(findings), "fault"))
		return nil
	})
	return nil
}
