package basic

import (
	"slices"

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
	r, otherReaders := newReader(NewSession(d, Options{Quiet: true})), readers(others)
	exists := map[int]bool{}
	for _, line := range file.Lines {
		exists[line.Number] = true
	}
	var findings []Finding
	for _, line := range file.Lines {
		for _, e := range r.lintLine(program.Line{Number: line.Number, Text: line.Text}, exists, otherReaders) {
			findings = append(findings, Finding{FileLine: line.FileLine, Explanation: e})
		}
	}
	return findings
}

func (r reader) lintLine(typed program.Line, exists map[int]bool, others []reader) []Explanation {
	line, fault := r.core.Language.Admit(typed)
	if fault != nil {
		return []Explanation{r.explain(*fault, typed, others)}
	}
	var found []Explanation
	parsed := r.core.Language.Parse(line)
	for _, jump := range parsed.References {
		if !exists[jump.Line] {
			e := place(line, jump.Start+1)
			e.Reasons = []string{noSuchLine(jump.Line)}
			found = append(found, e)
		}
	}
	if parsed.Problem != nil {
		found = append(found, r.explain(*parsed.Problem, line, others))
	}
	return found
}

// Accepting returns those of the dialects that read a program file and parse every line of it. It leaves out any
// that does so only by overlooking a keyword that another of them has.
func Accepting(file []byte, dialects []*Dialect) []*Dialect {
	var words []string
	takers := those(readers(dialects), func(r reader) bool {
		lines, ok := r.dialect.linesOf(file)
		if !ok || slices.ContainsFunc(lines, func(line program.Line) bool { return !r.parses(line) }) {
			return false
		}
		if words == nil {
			for _, line := range lines {
				words = append(words, wordsOf(line.Text)...)
			}
		}
		return true
	})
	var accepting []*Dialect
	for _, r := range mostFluent(takers, words) {
		accepting = append(accepting, r.dialect)
	}
	return accepting
}

// BestFit guesses which of the dialects a program file, perhaps a faulty one, was written in. The likely ones are
// named by id, the likeliest first; a fault counts for more in a less likely one. It is nil if none reads the file.
func BestFit(file []byte, dialects []*Dialect, likely ...string) *Dialect {
	var best *Dialect
	var least []int
	all := readers(dialects)
	for _, r := range all {
		lines, ok := r.dialect.linesOf(file)
		if !ok {
			continue
		}
		rank := slices.Index(likely, r.dialect.ID())
		if rank < 0 {
			rank = len(likely)
		}
		if score := []int{r.misfit(lines, all) * (2 + rank), rank}; best == nil || slices.Compare(score, least) < 0 {
			best, least = r.dialect, score
		}
	}
	return best
}

// misfit counts the lines that do not parse. One whose keywords show it to be another dialect's counts for more,
// since no slip of the finger makes it.
func (r reader) misfit(lines []program.Line, others []reader) (count int) {
	const foreignWeight = 3
	for _, line := range lines {
		words := wordsOf(line.Text)
		known := r.knows.count(words)
		if slices.ContainsFunc(others, func(other reader) bool { return other.knows.count(words) > known && other.parses(line) }) {
			count += foreignWeight
		} else if !r.parses(line) {
			count++
		}
	}
	return count
}

func (d *Dialect) linesOf(file []byte) (lines []program.Line, ok bool) {
	read, err := d.Read(file)
	if err != nil {
		return nil, false
	}
	for _, line := range read.Lines {
		lines = append(lines, program.Line{Number: line.Number, Text: line.Text})
	}
	return lines, true
}
