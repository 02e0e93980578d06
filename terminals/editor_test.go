package terminals

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"
)

const (
	up, down, right, left = "\x1b[A", "\x1b[B", "\x1b[C", "\x1bOD"
	home, end, remove     = "\x1b[H", "\x1b[4~", "\x1b[3~"
)

var xterm = Profile{Type: "xterm"}

func TestKeysMakeLines(t *testing.T) {
	for _, c := range []struct{ name, typed, want string }{
		{"backspace and rubout", "ABX\bY\x7fC\r", "ABC"},
		{"erasing nothing", "\x7f\x7fA\r", "A"},
		{"arrows", "AC" + left + "B" + right + "D\r", "ABCD"},
		{"home, delete, end", "XBC" + home + remove + "A" + end + "D\r", "ABCD"},
		{"kill keys", "ONE TWO\x17SIX\x15TEN MORE\x1b[1;5D\x0b\r", "TEN "},
		{"history", "A\rB\r" + up + up + "1\rC" + up + down + "\r", "A|B|A1|C"},
		{"line ends", "A\r\nB\nC\r\x00D\r", "A|B|C|D"},
		{"UTF-8", "é日本\x7f\r", "é日"},
		{"Windows-1252", "\x93caf\xe9 \x94\r", "“café ”"},
		{"lone escape", "\x1b10 END\r", "10 END"},
		{"unknown sequence", "A\x1b[15;2~B\r", "AB"},
		{"marked paste", pasteBegins + "10\tA\n20 B\n" + pasteEnds + "C\r", "10\tA|20 B|C"},
		{"break", "A\x03B\r", "B"},
		{"completion", "cat\tX\rLIN\tK\r", "CATALOG X|LINK"},
		{"refused", "NO\rYES\r", "YES"},
		{"too long", strings.Repeat("X", MaxLine+1) + "\x7f\rA\r", "A"},
	} {
		whole, split := newDesk(xterm), newDesk(xterm)
		whole.edit(c.typed)
		// An ESC that comes alone is a key, so a read never ends in one.
		for typed := c.typed; typed != ""; {
			n := 1 + strings.Count(typed[:1], "\x1b")
			split.edit(typed[:n])
			typed = typed[n:]
		}
		for _, d := range []*desk{whole, split} {
			if got := strings.Join(d.lines, "|"); got != c.want {
				t.Errorf("%s: got %q, want %q", c.name, got, c.want)
			}
		}
	}
}

func TestEchoSuitsTheTerminal(t *testing.T) {
	for _, c := range []struct {
		profile Profile
		want    string
	}{
		{xterm, "ab\b \bc\r\n*"},
		{Profile{Type: "dumb"}, "ab\b \bc\r\n*"},
		{Profile{Type: "tty33"}, "AB\\C\r\n\x00\x00\x00*"},
		{Profile{LocalEcho: true}, "*"},
	} {
		if got := newDesk(c.profile).edit("ab\x7fc\r"); got != c.want {
			t.Errorf("%+v: got %q, want %q", c.profile, got, c.want)
		}
	}
}

func TestScreenShowsTheTextAfterAnyEditing(t *testing.T) {
	keys := []string{"a", "é", "bcdefg", "h i", "\x7f", left, left, right, home, end, remove, "\x17", "\x0b", up, down}
	for seed := range uint64(80) {
		random := rand.New(rand.NewPCG(seed, 1))
		s := &screen{width: minWidth + random.IntN(4)}
		d := newDesk(Profile{Type: "xterm", Width: s.width})
		d.editor.remember("an earlier line that wraps twice")
		prompt := strings.Repeat("?", random.IntN(14))
		d.Print([]byte(prompt))
		for range 60 {
			s.write(d.edit(keys[random.IntN(len(keys))]))
			if want := strings.TrimRight(prompt+d.Draft(), " "); s.text() != want {
				t.Fatalf("seed %d: screen has %q, want %q", seed, s.text(), want)
			}
			if want := len(prompt) + d.editor.cursor; s.place() != want {
				t.Fatalf("seed %d: cursor at %d, want %d", seed, s.place(), want)
			}
		}
	}
}

func TestRepliesHaveTheirOwnHistory(t *testing.T) {
	d := newDesk(xterm)
	d.edit("RUN\r")
	d.assistant.replying = true
	d.edit("42\r")
	d.assistant.replying = false
	d.edit(up + "\r")
	if want := []string{"RUN", "42", "RUN"}; !slices.Equal(d.lines, want) {
		t.Errorf("got %q, want %q", d.lines, want)
	}
}

func TestMessageKeepsTheLineBeingTyped(t *testing.T) {
	d := newDesk(xterm)
	d.Print([]byte("*"))
	d.edit("AC" + left)
	d.Interject("hello\x1b[2J\a")
	if got, want := d.printed(), "\x1b[1C\r\nhello\r\n*AC\x1b[1D"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	if d.edit("B\r"); d.lines[0] != "ABC" {
		t.Errorf("got %q", d.lines)
	}
}

func TestSecretLeavesNoTrace(t *testing.T) {
	d := newDesk(xterm)
	watcher := d.Watch(func() {})
	d.send("sesame\r")
	text, _ := d.Secret()
	seen, _ := watcher.Read()
	traces := d.edit(up) + seen + string(d.Scrollback())
	if text != "sesame" || strings.TrimSpace(traces) != "" {
		t.Errorf("read %q and showed %q", text, traces)
	}
}

func FuzzEditor(f *testing.F) {
	f.Add([]byte("ab\x1b[Dc\xe6\x97\r\x1b[A\x1b[200~\t"), uint8(3))
	f.Fuzz(func(t *testing.T, typed []byte, readSize uint8) {
		d := newDesk(Profile{Type: []string{"xterm", "", "tty33"}[readSize%3], Width: minWidth})
		for read := range slices.Chunk(typed, int(readSize)+1) {
			d.edit(string(read))
		}
		for _, line := range d.lines {
			if !utf8.ValidString(line) || strings.ContainsAny(line, "\x1b\r\n\x00\x7f") {
				t.Errorf("the editor gave %q", line)
			}
		}
	})
}
