package basic

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"ninetty/basic/internal/program"
	"ninetty/basic/internal/vm"
)

// An Explanation puts a BASIC error in plain words. It holds no control characters but LF in Message.
type Explanation struct {
	Code    string   // the dialect's name for the error, which HELP knows; empty if it has none
	Message string   // as the dialect printed it, if the error ended a run
	Line    int      // the number of the line, or -1 for one typed without a number
	Text    string   // the line, with its number
	Column  int      // the place in Text, in characters from 0; -1 if unknown
	Reasons []string // sentences: what the error means, then what is likely to have caused it here
}

// Pointer is a line that, printed under Text, marks the place. It is empty if the place is unknown.
func (e Explanation) Pointer() string {
	if e.Column < 0 {
		return ""
	}
	return strings.Repeat(" ", e.Column) + "^"
}

// Why explains the latest BASIC error, if there has been one. Where the line does not parse, it says which of the
// other dialects would take it.
func (s *Session) Why(others []*Dialect) (Explanation, bool) {
	blame := s.core.Blamed
	if blame == nil {
		return Explanation{}, false
	}
	e := s.explain(blame.Fault, blame.Line, parsers(others))
	lines := strings.Split(blame.Message, "\n")
	for i, line := range lines {
		lines[i] = plain(line)
	}
	e.Message = strings.Join(lines, "\n")
	return e, true
}

// parsers makes a session of each dialect, to try lines on.
func parsers(dialects []*Dialect) []*Session {
	sessions := make([]*Session, len(dialects))
	for i, d := range dialects {
		sessions[i] = NewSession(d, Options{Quiet: true})
	}
	return sessions
}

func (s *Session) explain(fault vm.Fault, line program.Line, others []*Session) Explanation {
	e := place(line, fault.Column)
	e.Code, e.Reasons = fault.Code, s.dialect.reasons(fault)
	if s.parses(line) {
		return e
	}
	if mended := withZeros(line); mended != line && s.parses(mended) {
		e.Reasons = append(e.Reasons, "It has the letter O where the digit 0 is needed.")
		return e
	}
	var takers []string
	for _, other := range others {
		if other.parses(line) {
			takers = append(takers, other.dialect.ID())
		}
	}
	if takers != nil {
		e.Reasons = append(e.Reasons, fmt.Sprintf("As it stands, the line is valid in %s.", strings.Join(takers, ", ")))
	}
	return e
}

// place starts the explanation of a line, given a column in its text from 1.
func place(line program.Line, column int) Explanation {
	number := ""
	if line.Number != program.Direct {
		number = fmt.Sprint(line.Number, " ")
	}
	e := Explanation{Line: line.Number, Text: number + plain(line.Text), Column: -1}
	if column > 0 {
		e.Column = len(number) + utf8.RuneCountInString(line.Text[:min(column-1, len(line.Text))])
	}
	return e
}

func (s *Session) parses(line program.Line) bool {
	if line.Number == program.Direct {
		return s.core.Language.Accepts(line.Text)
	}
	line, err := s.admit(line.Number, line.Text)
	return err == nil && s.core.Language.Parse(line).Problem == nil
}

var digitsAndOs = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\b[0-9Oo]+\b|[0-9][0-9Oo]*[Oo]\b`) })

// withZeros turns the letter O into 0 wherever it stands among digits.
func withZeros(line program.Line) program.Line {
	line.Text = digitsAndOs().ReplaceAllStringFunc(line.Text, strings.NewReplacer("O", "0", "o", "0").Replace)
	return line
}

func (d *Dialect) reasons(fault vm.Fault) []string {
	var reasons []string
	topics := d.Help(fault.Code)
	if i := slices.IndexFunc(topics, func(t Topic) bool { return t.Kind == "error" }); i >= 0 {
		reasons = append(reasons, topics[i].Text)
	}
	if fault.Hint != "" {
		reasons = append(reasons, plain(fault.Hint))
	}
	return reasons
}

func (d *Dialect) describe(fault vm.Fault) string {
	return strings.Join(append([]string{"error " + fault.Code + "."}, d.reasons(fault)...), " ")
}

// plain replaces each character that is not printable, so that columns stay where they are.
func plain(text string) string {
	return strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) {
			return '?'
		}
		return r
	}, text)
}
