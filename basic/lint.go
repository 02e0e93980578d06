package basic

import (
	"fmt"

	"ninetty/basic/internal/program"
	"ninetty/basic/listing"
)

// A Finding is something wrong with one line of a program file.
type Finding struct {
	FileLine int
	Explanation
}

// Lint finds, without running a program, every line that does not parse and every jump to a line that is missing.
// Of a line that does not parse it says which of the other dialects would take it.
func (d *Dialect) Lint(file *listing.Program, others []*Dialect) []Finding {
	s, otherParsers := NewSession(d, Options{Quiet: true}), parsers(others)
	exists := map[int]bool{}
	for _, line := range file.Lines {
		exists[line.Number] = true
	}
	var findings []Finding
	for _, line := range file.Lines {
		for _, e := range s.lintLine(program.Line{Number: line.Number, Text: line.Text}, exists, otherParsers) {
			findings = append(findings, Finding{FileLine: line.FileLine, Explanation: e})
		}
	}
	return findings
}

func (s *Session) lintLine(typed program.Line, exists map[int]bool, others []*Session) []Explanation {
	line, fault := s.core.Language.Admit(typed)
	if fault != nil {
		return []Explanation{s.explain(*fault, typed, others)}
	}
	var found []Explanation
	parsed := s.core.Language.Parse(line)
	for _, jump := range parsed.References {
		if !exists[jump.Line] {
			e := place(line, jump.Start+1)
			e.Reasons = []string{fmt.Sprintf("There is no line %d.", jump.Line)}
			found = append(found, e)
		}
	}
	if parsed.Problem != nil {
		found = append(found, s.explain(*parsed.Problem, line, others))
	}
	return found
}

// Accepting returns those of the dialects that read a program file and parse every line of it.
func Accepting(file []byte, dialects []*Dialect) []*Dialect {
	var accepting []*Dialect
	for _, s := range parsers(dialects) {
		if s.acceptsFile(file) {
			accepting = append(accepting, s.dialect)
		}
	}
	return accepting
}

func (s *Session) acceptsFile(file []byte) bool {
	read, err := s.dialect.Read(file)
	if err != nil {
		return false
	}
	for _, line := range read.Lines {
		if !s.parses(program.Line{Number: line.Number, Text: line.Text}) {
			return false
		}
	}
	return true
}
