// Package listing reads BASIC program files as people really have them: in any common encoding, with any line ends,
// off paper tape with parity and leader, out of a word processor, or as an Altair cassette image.
//
// It knows no dialect. It yields numbered lines of UTF-8 text, or refuses the whole file with the line and the cause.
package listing

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Limits, the last two being the defaults of Options.
const (
	MaxFile   = 16 << 20 // bytes
	MaxLength = 255      // characters in a line, its number included
	MaxNumber = 65529
)

// Options are what differs between dialects. The zero value serves for plain text.
type Options struct {
	MinNumber int // the lowest line number
	MaxNumber int // the highest; 0 means MaxNumber
	MaxLength int // 0 means MaxLength

	// MayBegin holds the signs that can begin a statement though in most dialects they betray a wrapped line.
	MayBegin string
	// KeepsEmpty makes a number alone a line, which a jump may name.
	KeepsEmpty bool
	// Closing is an unnumbered line that the dialect's own saved programs end with.
	Closing string

	// Keywords spells the tokens of a cassette image, from token 80 hex up. Without it such an image is refused.
	Keywords []string
}

// A Line is one numbered line of a program.
type Line struct {
	Number   int
	Text     string // what follows the number and the blanks after it; empty only under KeepsEmpty
	FileLine int    // where it stands in the file, from 1
}

// String gives the line as one would type it.
func (l Line) String() string { return strconv.Itoa(l.Number) + " " + l.Text }

// A Program is the content of a file.
type Program struct {
	Lines    []Line    // at least one, in order of number, no number twice
	Warnings []Problem // what was passed over or assumed
}

// A Problem is a warning, or the reason why a file is refused. Its message holds no control characters.
type Problem struct {
	FileLine int // 0 if it concerns the whole file
	Message  string
}

func (p Problem) Error() string {
	if p.FileLine == 0 {
		return p.Message
	}
	return fmt.Sprintf("line %d of the file: %s", p.FileLine, p.Message)
}

func problem(fileLine int, format string, args ...any) Problem {
	return Problem{fileLine, fmt.Sprintf(format, args...)}
}

// Read reads a program file. Its error is a Problem.
func Read(file []byte, options Options) (*Program, error) {
	if len(file) > MaxFile {
		return nil, problem(0, "the file is over %d MiB long", MaxFile>>20)
	}
	if isCassette(file) {
		return read(file, options, (*reader).readCassette)
	}
	program, err := read(file, options, (*reader).readText)
	if err != nil && mayBeNoisyCassette(file) {
		if program, err := read(file, options, (*reader).readCassette); err == nil {
			return program, nil
		}
	}
	return program, err
}

func read(file []byte, options Options, format func(*reader, []byte) error) (*Program, error) {
	options.MaxNumber = cmp.Or(options.MaxNumber, MaxNumber)
	options.MaxLength = cmp.Or(options.MaxLength, MaxLength)
	r := reader{Options: options, lines: map[int]Line{}, last: -1}
	if err := format(&r, file); err != nil {
		return nil, err
	}
	if len(r.lines) == 0 {
		return nil, problem(0, "the file holds no program lines")
	}
	byNumber := func(a, b Line) int { return a.Number - b.Number }
	return &Program{Lines: slices.SortedFunc(maps.Values(r.lines), byNumber), Warnings: r.warnings}, nil
}

// maxWarnings bounds what a file of repeated lines can make us say.
const maxWarnings = 20

type reader struct {
	Options
	lines    map[int]Line
	last     int // the number of the line before, or -1
	warnings []Problem
}

func (r *reader) warn(fileLine int, format string, args ...any) {
	if len(r.warnings) < maxWarnings {
		r.warnings = append(r.warnings, problem(fileLine, format, args...))
	} else if len(r.warnings) == maxWarnings {
		r.warnings = append(r.warnings, problem(fileLine, "more warnings follow, which are not shown"))
	}
}

func (r *reader) readText(file []byte) error {
	text, warnings, err := Text(file)
	if err != nil {
		return err
	}
	r.warnings = warnings
	var title []Line
	fileLine := 0
	for line := range strings.SplitSeq(text, "\n") {
		fileLine++
		line = trim(Tidy(line))
		switch {
		case isChatter(line) || strings.EqualFold(line, r.Closing) || fileLine == 1 && strings.HasPrefix(line, "#!"):
		case isDigit(line[0]):
			if err := r.numbered(fileLine, line); err != nil {
				return err
			}
		case r.last >= 0:
			return problem(fileLine, "%s has no line number: if it is the rest of line %d, join the two",
				excerpt(line), r.last)
		case len(title) <= maxWarnings:
			title = append(title, Line{Text: line, FileLine: fileLine})
		}
	}
	if r.last < 0 && len(title) > 0 {
		return problem(title[0].FileLine, "%s has no line number, nor has any line after it: this is not a BASIC program",
			excerpt(title[0].Text))
	}
	for _, line := range title {
		r.warn(line.FileLine, "%s has no line number and was passed over", excerpt(line.Text))
	}
	slices.SortStableFunc(r.warnings, func(a, b Problem) int { return a.FileLine - b.FileLine })
	return nil
}

// isChatter reports whether a line is blank, or is what a terminal or a web page shows around a listing.
func isChatter(line string) bool {
	if line == "" || strings.HasPrefix(line, "```") {
		return true
	}
	if isDigit(line[0]) {
		return false
	}
	switch strings.ToUpper(strings.Trim(line, "*:>. ")) {
	case "", "OK", "READY", "LIST", "NEW", "RUN", "TAPE", "TYPE":
		return true
	}
	return false
}

// cannotBegin holds the characters that seldom begin a statement, but may follow digits in the rest of a wrapped line.
const cannotBegin = `0123456789,;.)=+-*/^<>`

func (r *reader) numbered(fileLine int, line string) error {
	rest := strings.TrimLeft(line, "0123456789")
	digits, text := line[:len(line)-len(rest)], strings.TrimLeft(rest, " ")
	number, err := strconv.Atoi(digits)
	if err != nil {
		return problem(fileLine, "the line number %s is too large", excerpt(digits))
	}
	switch length := utf8.RuneCountInString(line); {
	case length > r.MaxLength:
		return problem(fileLine, "line %d is too long: it has %d characters, and the limit is %d", number, length, r.MaxLength)
	case text == "" && number > r.last && r.KeepsEmpty:
	case text == "" && number > r.last:
		r.warn(fileLine, "line %d is empty and was passed over", number)
		return nil
	case text == "" || strings.Contains(cannotBegin, text[:1]) && !strings.Contains(r.MayBegin, text[:1]):
		if r.last < 0 {
			r.warn(fileLine, "%s is not a program line and was passed over", excerpt(line))
			return nil
		}
		return problem(fileLine, "%s is not a line number and a statement: if it is the rest of line %d, join the two",
			excerpt(line), r.last)
	}
	return r.add(Line{Number: number, Text: text, FileLine: fileLine})
}

// add stores a line. As at a terminal, it replaces an earlier one of the same number.
func (r *reader) add(line Line) error {
	if line.Number < r.MinNumber || line.Number > r.MaxNumber {
		return problem(line.FileLine, "the line number %d is not between %d and %d", line.Number, r.MinNumber, r.MaxNumber)
	}
	if old, ok := r.lines[line.Number]; ok && old.Text != line.Text {
		r.warn(line.FileLine, "line %d comes twice, and replaces the one in line %d of the file", line.Number, old.FileLine)
	}
	r.lines[line.Number], r.last = line, line.Number
	return nil
}

// trim removes the blanks around a line, but for those that end an unclosed string.
func trim(line string) string {
	line = strings.TrimLeft(line, " ")
	if strings.Count(line, `"`)%2 == 1 {
		return line
	}
	return strings.TrimRight(line, " ")
}

// excerpt quotes the start of a line for a message.
func excerpt(line string) string {
	const shown = 30
	if runes := []rune(line); len(runes) > shown {
		line = string(runes[:shown]) + "..."
	}
	return "'" + strings.Map(func(r rune) rune {
		if strconv.IsPrint(r) {
			return r
		}
		return '?'
	}, line) + "'"
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }
