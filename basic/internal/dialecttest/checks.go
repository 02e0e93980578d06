package dialecttest

import (
	"flag"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"ninetty/basic"
	"ninetty/basic/internal/help"
)

var update = flag.Bool("update", false, "write the reference pages in docs/ anew")

// CheckHelp runs the example of every topic, each of which must have a text, and a form unless it is an error.
func CheckHelp(t *testing.T, d *basic.Dialect) {
	t.Helper()
	for _, topic := range d.Topics() {
		if topic.Text == "" || topic.Forms == nil && topic.Kind != "error" && topic.Kind != "topic" {
			t.Errorf("%s: HELP %s lacks a text or a form", d.ID(), topic.Name)
		}
		var typed strings.Builder
		for _, line := range topic.Example {
			if line.Typed {
				typed.WriteString(line.Text + "\n")
			}
		}
		teletype := New(d, basic.Options{})
		paper := teletype.Type(t, typed.String())
		if why, failed := teletype.Session.Why(nil); failed && topic.Kind != "error" {
			t.Errorf("%s: the example of %s ends in error %s:\n%s", d.ID(), topic.Name, why.Code, paper)
		}
		rest := paper
		for _, line := range topic.Example {
			var found bool
			if _, rest, found = strings.Cut(rest, strings.TrimSpace(line.Text)); !found {
				t.Errorf("%s: the example of %s does not print %q:\n%s", d.ID(), topic.Name, line.Text, paper)
				break
			}
		}
	}
}

// CheckReference holds a page in docs/ equal to a family's help source. With -update it writes the page.
func CheckReference(t *testing.T, path, title, source string) {
	t.Helper()
	want := help.Markdown(title, help.Parse(source, ""))
	if *update {
		if err := os.WriteFile(path, []byte(want), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if got, err := os.ReadFile(path); err != nil || string(got) != want {
		t.Errorf("%s is out of date: run this package's tests with -update", path)
	}
}

// CheckFreezing types keys twice in each manner: straight through, and freezing and thawing at seeded random points
// and wherever a key is awaited. The papers must be the same.
func CheckFreezing(t *testing.T, d *basic.Dialect, keys string) {
	t.Helper()
	for _, period := range []bool{false, true} {
		straight := New(d, basic.Options{Period: period})
		want := straight.Type(t, keys)
		stride := int(straight.Session.Spent()/40) + 200
		random := rand.New(rand.NewPCG(1, uint64(len(keys))))
		teletype := New(d, basic.Options{Period: period})
		for line := range strings.Lines(keys) {
			teletype.Queue(line)
			for tries := 0; ; tries++ {
				// A thawed session has to compile its program before it gets any further.
				settled := teletype.Run(1 + random.IntN(stride) + random.IntN(2)*60*len(keys))
				teletype.Refreeze(t)
				if settled {
					break
				}
				if tries > 2000 {
					t.Fatalf("%s: no end to %q when it is frozen again and again", d.ID(), line)
				}
			}
		}
		if got := teletype.Paper(); got != want {
			t.Errorf("%s, period %v: frozen and thawed, the paper is\n%s\nand not\n%s", d.ID(), period, got, want)
		}
	}
}

// Fuzz types whatever the fuzzer gives, in both manners, and then freezes, thaws, explains and renumbers.
func Fuzz(f *testing.F, d *basic.Dialect, seeds ...string) {
	for _, seed := range seeds {
		f.Add(seed, false)
		f.Add(seed, true)
	}
	f.Fuzz(func(t *testing.T, keys string, period bool) {
		for line := range strings.Lines(keys) {
			if len(line) > 255 {
				t.Skip("the terminal refuses such a line")
			}
		}
		teletype := New(d, basic.Options{Period: period, Memory: 1 << 20})
		teletype.Queue(keys)
		for range 3 {
			teletype.BreakKey = !teletype.Run(200_000)
			teletype.Refreeze(t)
		}
		teletype.Session.Why(nil)
		before := string(teletype.Session.Text())
		if _, err := teletype.Session.Renumber(10, 10, 0); err != nil && string(teletype.Session.Text()) != before {
			t.Errorf("a refused renumbering changed the program: %v", err)
		}
	})
}

// Converse runs the conversations in the files that a pattern matches, and checks each under freezing too.
//
// A conversation starts with a line "== NAME", which may go on with "period" for that manner and with the ids of the
// dialects that it is for; without ids it is for all those given. Then come the typed lines, a line "--", and the
// paper. Blanks at line ends and empty lines at either end do not count. <1B> and the like are control keys.
func Converse(t *testing.T, pattern string, dialects ...*basic.Dialect) {
	paths, _ := filepath.Glob(pattern)
	if len(paths) == 0 {
		t.Fatalf("no file matches %s", pattern)
	}
	for _, path := range paths {
		file, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, conversation := range strings.Split("\n"+string(file), "\n== ")[1:] {
			heading, body, _ := strings.Cut(conversation, "\n")
			name, marks, _ := strings.Cut(heading, " ")
			ids := strings.TrimSpace(strings.Replace(marks, "period", "", 1))
			keys, want, _ := strings.Cut(withControls(body), "\n--\n")
			for _, d := range dialects {
				if ids != "" && !strings.Contains(" "+ids+" ", " "+d.ID()+" ") {
					continue
				}
				t.Run(d.ID()+"/"+name, func(t *testing.T) {
					t.Parallel()
					converse(t, d, strings.Contains(marks, "period"), keys+"\n", want)
				})
			}
		}
	}
}

func converse(t *testing.T, d *basic.Dialect, period bool, keys, want string) {
	straight, frozen := New(d, basic.Options{Period: period}), New(d, basic.Options{Period: period})
	got := straight.Type(t, keys)
	if trim(got) != trim(want) {
		t.Fatalf("got\n%s\nwant\n%s", trim(got), trim(want))
	}
	var again strings.Builder
	for line := range strings.Lines(keys) {
		again.WriteString(frozen.Type(t, line))
		frozen.Refreeze(t)
	}
	if again.String() != got {
		t.Errorf("frozen after each line, the paper is\n%s\nand not\n%s", again.String(), got)
	}
}

var control = regexp.MustCompile(`<([01][0-9A-F]|7F)>`)

func withControls(text string) string {
	return control.ReplaceAllStringFunc(text, func(code string) string {
		if code == lineFeed {
			return code // for Queue
		}
		key, _ := strconv.ParseUint(code[1:3], 16, 8)
		return string(rune(key))
	})
}

func trim(paper string) string {
	lines := strings.Split(paper, "\n")
	for i, line := range lines {
		lines[i] = strings.TrimRight(line, " ")
	}
	return strings.Trim(strings.Join(lines, "\n"), "\n")
}
