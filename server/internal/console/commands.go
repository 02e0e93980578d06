package console

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"
)

type command struct {
	name     string // one or two words
	form     string // what follows the name; the options that it shows are those that are taken
	min, max int    // words besides options
	help     string
	run      func(*visit, context.Context, arguments) error
}

// freeText as a command's max lets its last argument be the rest of the line.
const freeText = math.MaxInt

// commands is a function because HELP is among them.
func commands() []command {
	return []command{
		{"WHO", "[--live] [--json]", 0, 0, "list the lines and their users", (*visit).who},
		{"STATUS", "[--json]", 0, 0, "show addresses, load and host key", (*visit).status},
		{"USERS", "[1,2,...|ALL]", 0, 1, "choose the lines that are on line", (*visit).users},
		{"ASSIGN", "NAME SLOT", 2, 2, "keep a slot for a user", (*visit).assign},
		{"RELEASE", "NAME|SLOT", 1, 1, "undo ASSIGN", (*visit).release},
		{"BROADCAST", "TEXT", 1, freeText, "tell every user", (*visit).broadcast},
		{"TELL", "NAME|SLOT TEXT", 2, freeText, "tell one user", (*visit).tell},
		{"BREAK", "NAME|SLOT", 1, 1, "stop a user's program", (*visit).sendBreak},
		{"DISCONNECT", "NAME|SLOT [REASON]", 1, freeText, "hang up on a user; the work is kept", (*visit).disconnect},
		{"ACCOUNTS", "[--json]", 0, 0, "list the accounts", (*visit).listAccounts},
		{"ADD", "[--operator] NAME [KEY]", 1, freeText, "make an account; asks for a password", (*visit).add},
		{"INVITE", "[--json] [NAME]", 0, 1, "make a one-time code for a newcomer", (*visit).invite},
		{"INVITES", "[--json]", 0, 0, "list the codes not yet used", (*visit).listInvites},
		{"UNINVITE", "[NAME]", 0, 1, "withdraw codes", (*visit).uninvite},
		{"LOCK", "NAME", 1, 1, "disconnect a user and refuse sign-in", (*visit).lock},
		{"UNLOCK", "NAME", 1, 1, "undo LOCK", (*visit).unlock},
		{"REMOVE", "[--yes] NAME", 1, 1, "delete an account and all it owns", (*visit).remove},
		{"PASSWORD", "[--none] NAME", 1, 1, "set a user's password", (*visit).password},
		{"KEYS", "[--json] NAME", 1, 1, "list a user's SSH keys", (*visit).listKeys},
		{"KEYS ADD", "NAME [KEY]", 1, freeText, "add a public key", (*visit).addKey},
		{"KEYS REMOVE", "NAME NUMBER", 2, 2, "remove a key", (*visit).removeKey},
		{"OPERATOR", "NAME ON|OFF", 2, 2, "let a user reach this console by SSH", (*visit).setOperator},
		{"QUOTA", "NAME [SIZE [TAPES]|DEFAULT]", 1, 3, "show or set a user's room for tapes", (*visit).quota},
		{"MOTD", "[--clear] [TEXT]", 0, freeText, "show or set the message of the day", (*visit).messageOfTheDay},
		{"LIBRARY", "[--json]", 0, 0, "list the tapes added to the library", (*visit).listLibrary},
		{"LIBRARY ADD", "[--dialect ID] PATH...", 1, freeText, "add files or folders to the library", (*visit).addToLibrary},
		{"LIBRARY IMPORT", "[--dialect ID]", 0, 0, "add a tar archive, from standard input", (*visit).importLibrary},
		{"LIBRARY REMOVE", "TAPE", 1, freeText, "remove a tape from the library", (*visit).removeFromLibrary},
		{"BACKUP", "", 0, 0, "copy the data file to standard output", (*visit).backup},
		{"SHUTDOWN", "[WAIT|CANCEL] [TEXT]", 0, freeText, "warn users, save all work and stop", (*visit).shutdown},
		{"HELP", "[COMMAND]", 0, 2, "list the commands", (*visit).help},
		{"BYE", "", 0, 0, "leave the console", func(*visit, context.Context, arguments) error { return errBye }},
	}
}

var synonyms = map[string]string{"?": "HELP", "--HELP": "HELP", "EXIT": "BYE", "QUIT": "BYE", "KEY": "KEYS", "PASSWD": "PASSWORD"}

func (c command) usage() string { return strings.TrimSpace(c.name + " " + c.form) }

var (
	errBye = errors.New("bye")
	// errUsage is replaced by the form of the command that returned it.
	errUsage = errors.New("wrong use")
)

// A usageError is a mistake in the command, as against a failure to carry it out.
type usageError struct{ text string }

func (e usageError) Error() string { return e.text }

// arguments are the words after a command. Nothing is quoted: text is simply the rest of the line.
type arguments struct {
	words   []string
	tails   []string // the line as typed, from each word on
	options map[string]string
}

func (a arguments) has(option string) bool {
	_, given := a.options[option]
	return given
}

// word returns a word, or "" past the last.
func (a arguments) word(i int) string {
	if i >= len(a.words) {
		return ""
	}
	return a.words[i]
}

// text returns the line from a word on.
func (a arguments) text(from int) string {
	if from >= len(a.tails) {
		return ""
	}
	return a.tails[from]
}

func nextWord(line string) (word, rest string) {
	line = strings.TrimSpace(line)
	if end := strings.IndexFunc(line, unicode.IsSpace); end >= 0 {
		return line[:end], strings.TrimSpace(line[end:])
	}
	return line, ""
}

func lookUp(line string) (found command, rest string, err error) {
	first, rest := nextWord(line)
	second, afterSecond := nextWord(rest)
	name := strings.ToUpper(first)
	if meant, ok := synonyms[name]; ok {
		name = meant
	}
	err = usageError{fmt.Sprintf("there is no command %.40q; HELP lists them", first)}
	for _, c := range commands() {
		if c.name == name+" "+strings.ToUpper(second) {
			return c, afterSecond, nil
		} else if c.name == name {
			found, err = c, nil
		}
	}
	return found, rest, err
}

func parse(line string) (command, arguments, error) {
	cmd, rest, err := lookUp(line)
	if err != nil {
		return cmd, arguments{}, err
	}
	args := arguments{options: map[string]string{}}
	for rest != "" {
		tail, word := rest, ""
		word, rest = nextWord(rest)
		option, value, hasValue := strings.Cut(strings.ToLower(word), "=")
		mayBeText := cmd.max == freeText && len(args.words) > 0
		switch {
		case option == "--help" && !mayBeText:
			return cmd, arguments{options: map[string]string{"help": ""}}, nil
		case !strings.HasPrefix(option, "--"):
			args.words, args.tails = append(args.words, word), append(args.tails, tail)
		case strings.Contains(cmd.form, "["+option+"]") && !hasValue:
			args.options[option[2:]] = ""
		case strings.Contains(cmd.form, "["+option+" "):
			if !hasValue {
				value, rest = nextWord(rest)
			}
			args.options[option[2:]] = strings.ToLower(value)
		case mayBeText:
			args.words, args.tails = append(args.words, word), append(args.tails, tail)
		default:
			return cmd, args, usageError{fmt.Sprintf("there is no option %.40q; use %s", word, cmd.usage())}
		}
	}
	if len(args.words) < cmd.min || len(args.words) > cmd.max {
		return cmd, args, usageError{"use " + cmd.usage()}
	}
	return cmd, args, nil
}

func (v *visit) help(_ context.Context, args arguments) error {
	shown := commands()
	if len(args.words) > 0 {
		asked, _, err := lookUp(args.text(0))
		if err != nil {
			return err
		}
		shown = slices.DeleteFunc(shown, func(c command) bool { return !strings.HasPrefix(c.name+" ", asked.name+" ") })
	}
	for _, c := range shown {
		v.describe(c)
	}
	return nil
}

func (v *visit) describe(c command) { v.say("%-36s %s", c.usage(), c.help) }
