package basic

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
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

// Why explains the latest BASIC error, if there has been one. Where the line does not parse, or has a keyword that
// the dialect lacks, it says which of the others would take it.
func (s *Session) Why(others []*Dialect) (Explanation, bool) {
	blame := s.core.Blamed
	if blame == nil {
		return Explanation{}, false
	}
	fault, line := numbered(blame.Fault, blame.Line)
	e := Explanation{Code: fault.Code, Line: line.Number, Column: -1, Reasons: s.dialect.reasons(fault)}
	if line.Text != "" { // an empty program has no line to blame
		e = newReader(s).explain(fault, line, readers(others))
	}
	if column, ok := s.missingTarget(fault, line); ok && slices.Contains(e.Reasons, fault.Hint) {
		e.Column = column
	}
	lines := strings.Split(blame.Message, "\n")
	for i, line := range lines {
		lines[i] = plain(line)
	}
	e.Message = strings.Join(lines, "\n")
	return e, true
}

// numbered parts a line that was refused on entry, and is blamed as it was typed, into its number and text.
func numbered(fault vm.Fault, line program.Line) (vm.Fault, program.Line) {
	typed := strings.TrimLeft(line.Text, " ")
	text := strings.TrimLeft(typed, "0123456789")
	number, err := strconv.ParseUint(typed[:len(typed)-len(text)], 10, 16)
	if text = strings.TrimLeft(text, " "); line.Number != program.Direct || err != nil || text == "" {
		return fault, line
	}
	fault.Column = max(fault.Column-(len(line.Text)-len(text)), 0)
	return fault, program.Line{Number: int(number), Text: text}
}

func (r reader) explain(fault vm.Fault, line program.Line, others []reader) Explanation {
	e, parses := place(line, fault.Column), r.parses(line)
	e.Code = fault.Code
	if !parses {
		if column, slip := r.slip(line); slip != "" {
			fault.Hint = slip
			e.Column, e.Reasons = place(line, column).Column, r.dialect.reasons(fault)
			return e
		}
	}
	words := wordsOf(line.Text)
	takers := mostFluent(those(others, func(other reader) bool { return other.parses(line) }), words)
	foreign := slices.DeleteFunc(words, func(word string) bool {
		return r.knows[word] || len(takers) == 0 || !takers[0].knows[word]
	})
	if len(foreign) > 0 && strings.Contains(fault.Hint, " name") {
		fault.Hint = "" // the dialect has taken the foreign word for a variable's name
	}
	e.Reasons = r.dialect.reasons(fault)
	switch {
	case len(foreign) > 0:
		e.Reasons = append(e.Reasons,
			fmt.Sprintf("This BASIC has no %s. The line is valid in %s.", strings.Join(foreign, " or "), idsOf(takers)))
	case !parses && len(takers) > 0:
		e.Reasons = append(e.Reasons, fmt.Sprintf("As it stands, the line is valid in %s.", idsOf(takers)))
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

// missingTarget finds, in an explanation's text, the line number that a fault says is missing.
func (s *Session) missingTarget(fault vm.Fault, line program.Line) (column int, ok bool) {
	for _, jump := range s.core.Language.Parse(line).References {
		if fault.Hint == noSuchLine(jump.Line) && jump.Start >= fault.Column-1 {
			return place(line, jump.Start+1).Column, true
		}
	}
	return 0, false
}

func noSuchLine(number int) string { return fmt.Sprintf("There is no line %d.", number) }

// A confusion is of two characters that look alike on paper.
type confusion struct {
	context  *regexp.Regexp // where one may stand for the other
	mend     *strings.Replacer
	sentence string
}

var confusions = sync.OnceValue(func() []confusion {
	return []confusion{
		{
			regexp.MustCompile(`"[^"]*"|\b[0-9Oo]*[0-9][0-9Oo]*\b|[0-9][0-9Oo]*[Oo]\b`),
			strings.NewReplacer("O", "0", "o", "0"), "It has the letter O where the digit 0 is needed.",
		},
		{
			regexp.MustCompile(`"[^"]*"|(?i)G[O0] ?T[O0]\b|G0SUB|F0R|\bT0\b|ST0P|P0KE|\b0N\b|C0S|L0G`),
			strings.NewReplacer("0", "O"), "It has the digit 0 where the letter O is needed.",
		},
		{
			regexp.MustCompile(`^[Oo][0-9Oo]* `), strings.NewReplacer("O", " ", "o", " ", "0", " "),
			"Its number has the letter O where the digit 0 is needed.",
		},
	}
})

// slip looks for a confusion that alone keeps a line from parsing, and gives its column, from 1.
func (s *Session) slip(line program.Line) (column int, sentence string) {
	for _, c := range confusions() {
		mended := line
		mended.Text = c.context.ReplaceAllStringFunc(line.Text, func(match string) string {
			if match[0] == '"' {
				return match
			}
			return c.mend.Replace(match)
		})
		if mended != line && s.parses(mended) {
			for mended.Text[column] == line.Text[column] {
				column++
			}
			return column + 1, c.sentence
		}
	}
	return 0, ""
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
