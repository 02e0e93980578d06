package dialog

import (
	"errors"
	"io"
	"strings"
	"testing"
)

func TestAsk(t *testing.T) {
	for _, c := range []struct {
		keys, answer, paper, left string
		err                       error
	}{
		{keys: "ada\r10 PRINT\r", answer: "ada", paper: "? ada\r\n", left: "10 PRINT\r"},
		{keys: "x\x7f\x7fé\ba\n", answer: "a", paper: "? x\b \bé\b \ba\r\n"},
		{keys: "ab\x15c\r", answer: "c", paper: "? ab\b \b\b \bc\r\n"},
		{keys: "a\x1b[1;5D\x1bOAb\x1b\r", answer: "ab", paper: "? ab\r\n"},
		{keys: "a\x03", paper: "? a\r\n", err: ErrCancelled},
		{keys: "\x04", paper: "? \r\n", err: io.EOF},
		{keys: strings.Repeat("x", MaxAnswer+1), paper: "? " + strings.Repeat("x", MaxAnswer+1), err: ErrTooLong},
	} {
		var paper strings.Builder
		keys := strings.NewReader(c.keys)
		d := Dialog{Line: struct {
			io.Reader
			io.Writer
		}{keys, &paper}}
		answer, err := d.Ask("? ")
		left, _ := io.ReadAll(keys)
		if answer != c.answer || !errors.Is(err, c.err) || paper.String() != c.paper || string(left) != c.left {
			t.Errorf("%.20q: answer %q, %v, paper %.40q, left %q", c.keys, answer, err, paper.String(), left)
		}
	}
}

func TestCommandsAreRecalledAndSecretsAreNot(t *testing.T) {
	const up, down = "\x1b[A", "\x1b[B"
	d := Dialog{Line: struct {
		io.Reader
		io.Writer
	}{strings.NewReader("secret\rone\rtwo\r" + up + up + up + down + "!\r" + up + down + down + "\r"), io.Discard}}
	_, _ = d.AskSecret("")
	for _, want := range []string{"one", "two", "two!", ""} {
		if got, err := d.AskCommand(""); got != want || err != nil {
			t.Errorf("got %q, %v; want %q", got, err, want)
		}
	}
}
