package terminals

import (
	"errors"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"
)

type testAssistant struct{ replying bool }

func (a *testAssistant) Commanding() bool { return !a.replying }

func (*testAssistant) Complete(line string) (choices []string) {
	for _, word := range []string{"CATALOG", "LIBRARY", "LINK", "LINT"} {
		if line != "" && strings.HasPrefix(word, strings.ToUpper(line)) {
			choices = append(choices, word)
		}
	}
	return choices
}

func (*testAssistant) Accept(line string) (string, error) {
	if line == "NO" {
		return "", errors.New("not that")
	}
	return line, nil
}

// A desk is a terminal on a line whose goroutines are not started: the test plays their parts.
type desk struct {
	*Terminal
	assistant testAssistant
	lines     []string
}

func newDesk(profile Profile) *desk {
	d := &desk{}
	d.Terminal = New(&d.assistant)
	d.Attach(NewLine(nil, profile), nobody{})
	return d
}

func (d *desk) send(reads ...string) {
	for _, data := range reads {
		d.line.receive([]byte(data), false)
	}
}

// edit sends keys and runs the editor until it wants more, prompting after each line. It returns the echo.
func (d *desk) edit(reads ...string) string {
	var echo strings.Builder
	d.send(reads...)
	for more := true; more; more = d.TypedAhead() {
		if text, end := d.Line(); end == '\r' {
			d.lines = append(d.lines, text)
			d.Print([]byte("*"))
		}
		echo.WriteString(d.printed())
	}
	return echo.String()
}

func (d *desk) printed() string {
	d.Flush()
	text := string(d.line.output)
	d.line.DiscardOutput()
	return text
}

func (d *desk) keys() string {
	var keys []byte
	for key, ok := d.Key(); ok; key, ok = d.Key() {
		keys = append(keys, key)
	}
	return string(keys)
}

// A screen is as much of a VT100 as the editor relies on, with its wrap that waits for the next character.
type screen struct {
	width, row, column int
	hanging            bool
	rows               [][]rune
}

var cursorControl = regexp.MustCompile(`^\x1b\[(\d*)([A-DJ])`)

func (s *screen) write(text string) {
	for text != "" {
		if m := cursorControl.FindStringSubmatch(text); m != nil {
			n, _ := strconv.Atoi(m[1])
			s.control(m[2][0], n)
			text = text[len(m[0]):]
			continue
		}
		r, size := utf8.DecodeRuneInString(text)
		text = text[size:]
		switch r {
		case '\r':
			s.control('D', s.width)
		case '\n':
			s.control('B', 1)
		case '\b':
			s.control('D', 1)
		default:
			s.put(r)
		}
	}
}

func (s *screen) control(final byte, n int) {
	s.hanging = false
	switch final {
	case 'A':
		s.row -= n
	case 'B':
		s.row += n
	case 'C':
		s.column = min(s.column+n, s.width-1)
	case 'D':
		s.column = max(s.column-n, 0)
	case 'J':
		s.reach()
		s.rows = s.rows[:s.row+1]
		copy(s.rows[s.row][s.column:], []rune(strings.Repeat(" ", s.width)))
	}
}

func (s *screen) reach() {
	for len(s.rows) <= s.row {
		s.rows = append(s.rows, []rune(strings.Repeat(" ", s.width)))
	}
}

func (s *screen) put(r rune) {
	if s.hanging {
		s.row, s.column = s.row+1, 0
	}
	s.reach()
	s.rows[s.row][s.column] = r
	if s.hanging = s.column == s.width-1; !s.hanging {
		s.column++
	}
}

func (s *screen) text() string {
	var all []rune
	for _, row := range s.rows {
		all = append(all, row...)
	}
	return strings.TrimRight(string(all), " ")
}

func (s *screen) place() int {
	if s.hanging {
		return (s.row + 1) * s.width
	}
	return s.row*s.width + s.column
}
