package monitor

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"ninetty/storage"
)

var update = flag.Bool("update", false, "rewrite the table in docs/commands.md")

// TestScripts plays the conversations in testdata. Their lines are:
//
//	ada> text     ada, signed in if need be, types a line; Go escapes are allowed, and a final \c leaves out RETURN
//	ada< text     it comes next on ada's paper, after any amount of other text
//	ada! text     it is nowhere on the rest of that paper
//	ada drops     the line drops
//	ada calls     on a new line
//	wait 5s       time passes
//	restart       the system is shut down and started again
func TestScripts(t *testing.T) {
	files, _ := filepath.Glob("testdata/*.txt")
	if len(files) == 0 {
		t.Fatal("no scripts")
	}
	for _, file := range files {
		t.Run(filepath.Base(file), func(t *testing.T) {
			script, err := os.ReadFile(file)
			if err != nil {
				t.Fatal(err)
			}
			inClub(t, Config{Grace: time.Minute, Accounts: &fakeAccounts{}}, func(c *club) {
				p := newPlayer(c)
				for i, line := range strings.Split(string(script), "\n") {
					if err := p.play(line); err != nil {
						c.t.Fatalf("%s:%d: %v", file, i+1, err)
					}
					synctest.Wait()
				}
			})
		})
	}
}

type player struct {
	*club
	users  map[string]*client
	unread map[string]string
}

func newPlayer(c *club) *player {
	for _, name := range []string{"ada", "bob", "cy"} {
		if err := c.config.Store.CreateAccount(storage.Account{Name: name}); err != nil {
			c.t.Fatal(err)
		}
	}
	return &player{club: c, users: map[string]*client{}, unread: map[string]string{}}
}

func (p *player) play(line string) error {
	head, text, _ := strings.Cut(line, " ")
	name := strings.TrimRight(head, "><!")
	switch {
	case line == "" || head == "#":
	case head == "restart":
		p.club = p.restart()
	case head == "wait":
		d, err := time.ParseDuration(text)
		time.Sleep(d)
		return err
	case head == name && text == "drops":
		p.users[name].drop()
	case head == name && text == "calls":
		p.users[name], p.unread[name] = p.signIn(name), ""
	default:
		text, held := strings.CutSuffix(text, `\c`)
		text, err := strconv.Unquote(`"` + strings.ReplaceAll(text, `"`, `\"`) + `"`)
		if err != nil {
			return err
		}
		return p.converse(name, head[len(name):], text, held)
	}
	return nil
}

func (p *player) converse(name, mark, text string, held bool) error {
	if p.users[name] == nil {
		p.users[name] = p.signIn(name)
	}
	paper := p.unread[name] + p.users[name].read()
	_, rest, found := strings.Cut(paper, text)
	switch {
	case mark == ">":
		p.users[name].send(text + either(held, "", "\r"))
		p.unread[name] = ""
	case mark == "<" && found:
		p.unread[name] = rest
	case mark == "!" && !found:
		p.unread[name] = paper
	default:
		return fmt.Errorf("%s%s %q does not hold of:\n%s", name, mark, text, paper)
	}
	return nil
}

func TestHelpExplainsEveryCommandAndItsExampleWorks(t *testing.T) {
	inClub(t, Config{}, func(c *club) {
		newPlayer(c)
		ada := c.signIn("ada")
		c.signIn("bob")
		if screen := ada.enter("HELP"); strings.Count(screen, "\n") > 23 {
			t.Errorf("HELP is more than a screenful:\n%s", screen)
		}
		for _, command := range commands() {
			holds(t, ada.enter("HELP "+command.name), command.usage(), command.example)
			if command.example == "" {
				continue
			}
			ada.enter("/BASIC", "10 END")
			answer := strings.ToLower(ada.enter("/"+strings.TrimPrefix(command.example, "/"), "/BAUD OFF"))
			for _, refusal := range []string{"the form is", "there is no", "not found", "not signed in", "a fault in"} {
				if strings.Contains(answer, refusal) {
					t.Errorf("%s was refused: %s", command.example, answer)
				}
			}
		}
	})
}

func TestDocsHoldTheCommandTable(t *testing.T) {
	const page, begin = "../../docs/commands.md", "## Reference\n"
	table := ""
	for _, group := range commandGroups() {
		table += "\n### " + group.title + "\n\n| Command | Does |\n|---|---|\n"
		for _, c := range group.commands {
			help := c.help + either(c.aliases == nil, "", " Also "+strings.Join(c.aliases, ", ")+".")
			help += either(c.example == "", "", " Example: `"+c.example+"`")
			table += fmt.Sprintf("| `%s` | %s |\n", strings.ReplaceAll(c.usage(), "|", `\|`), help)
		}
	}
	text, err := os.ReadFile(page)
	prose, have, _ := strings.Cut(string(text), begin)
	if *update && err == nil {
		have, err = table, os.WriteFile(page, []byte(prose+begin+table), 0o644)
	}
	if err != nil || have != table {
		t.Errorf("%s differs from the table (%v): run go test ./server/monitor -update", page, err)
	}
}
