package basic_test

import (
	"regexp"
	"strings"
	"testing"

	"ninetty/basic"
	"ninetty/basic/dialects"
	"ninetty/basic/internal/dialecttest"
)

func load(tb testing.TB, d *basic.Dialect, file []byte) *dialecttest.Teletype {
	tb.Helper()
	teletype := friendly(d)
	read, err := d.Read(file)
	if err == nil {
		err = teletype.Session.Load(read)
	}
	if err != nil {
		tb.Fatal(err)
	}
	return teletype
}

func TestRenumber(t *testing.T) {
	for _, c := range []struct{ dialects, before, after, warning string }{
		{"", "1 GOSUB 3|2 IF A=1 THEN 1|3 PRINT \"GOTO 1\"|4 REM GOTO 1|5 GOTO 5",
			"100 GOSUB 120|110 IF A=1 THEN 100|120 PRINT \"GOTO 1\"|130 REM GOTO 1|140 GOTO 140", ""},
		{"alpha " + bigAltairs, "1 ON A GOTO 2, 1,2|2 END", "100 ON A GOTO 110, 100,110|110 END", ""},
		{"alpha cinet altair-8k", "1 GO TO 1", "100 GO TO 100", ""},
		{bigAltairs, "1 PRINT \"é\":GOSUB1:RUN 1", "100 PRINT \"é\":GOSUB100:RUN 100", ""},
		{"altair-ext altair-mods", "1 IF A THEN 1 ELSE 2|2 END", "100 IF A THEN 100 ELSE 110|110 END", ""},
		{"altair-mods", "1 RESTORE 2|2 DATA 1", "100 RESTORE 110|110 DATA 1", ""},
		{"", "1 GOTO 7", "100 GOTO 7", "line 100 names line 7, which is missing"},
		{"", "1 PRINT (", "100 PRINT (", "line 100 does not parse"},
	} {
		for _, d := range among(c.dialects) {
			session := load(t, d, []byte(strings.ReplaceAll(c.before, "|", "\n"))).Session
			warnings, err := session.Renumber(100, 10, 0)
			got := strings.ReplaceAll(strings.TrimSpace(string(session.Text())), "\n", "|")
			if err != nil || got != c.after || !strings.HasPrefix(strings.Join(warnings, ""), c.warning) || c.warning == "" && warnings != nil {
				t.Errorf("%s: %q becomes %q, with %q and %v", d.ID(), c.before, got, warnings, err)
			}
		}
	}
}

func TestRenumberRefusesAndChangesNothing(t *testing.T) {
	for _, c := range []struct {
		dialects, program string
		start, step, from int
		reason            string
	}{
		{"rca", "1 GOTO 2|2 GOTO A*10", 10, 10, 0, "line 2 works out where to jump"},
		{"rca", "1 IF A=1 GOSUB 1+1", 10, 10, 0, "line 1 works out where to jump"},
		{"", "1 GOTO 20|2 END", 10, 10, 0, "would then be another line"},
		{"", "1 END|2 END", 70000, 10, 0, "do not fit"},
		{"", "1 END", 10, 0, 0, "the step"},
		{"", "10 END|20 END", 5, 10, 20, "before line 10"},
		{"", "10 END", 10, 10, 20, "no lines"},
	} {
		for _, d := range among(c.dialects) {
			session := load(t, d, []byte(strings.ReplaceAll(c.program, "|", "\n"))).Session
			before := string(session.Text())
			_, err := session.Renumber(c.start, c.step, c.from)
			if err == nil || !strings.Contains(err.Error(), c.reason) || string(session.Text()) != before {
				t.Errorf("%s: renumbering %q gives %v and %q", d.ID(), c.program, err, session.Text())
			}
		}
	}
}

func TestRenumberFromALineOn(t *testing.T) {
	for _, d := range dialects.All() {
		session := load(t, d, []byte("1 GOTO 3\n2 GOTO 1\n3 GOTO 2\n")).Session
		if _, err := session.Renumber(50, 5, 2); err != nil || string(session.Text()) != "1 GOTO 55\n50 GOTO 1\n55 GOTO 50\n" {
			t.Errorf("%s: %v, %q", d.ID(), err, session.Text())
		}
	}
}

// play runs a program for a bounded time on each reply, and returns the paper up to the run's end.
func play(teletype *dialecttest.Teletype, replies string) string {
	for reply := range strings.Lines("RUN\n" + replies) {
		if teletype.Queue(reply); !teletype.Run(3_000_000) || !teletype.Session.Running() {
			break
		}
	}
	return teletype.Paper()
}

func TestRenumberedGamesPlayAlike(t *testing.T) {
	t.Parallel()
	d, place := find(t, "altair-8k"), regexp.MustCompile(` IN \d+\n`)
	replies := strings.Repeat("NO\n1\n2\nYES\n3,4\n5\n10\n1,2,3\n100\n", 6)
	for name, file := range publishedGames(t) {
		renumbered := load(t, d, file)
		if _, err := renumbered.Session.Renumber(20001, 7, 0); err != nil {
			t.Errorf("%s: %v", name, err)
		}
		got, want := place.ReplaceAllString(play(renumbered, replies), "\n"), place.ReplaceAllString(play(load(t, d, file), replies), "\n")
		if renumbered.Session.Running() { // a program that never ends may be cut off at another point
			got, want = got[:min(len(got), len(want))], want[:min(len(got), len(want))]
		}
		if got != want {
			t.Errorf("%s plays differently when renumbered", name)
		}
	}
}
