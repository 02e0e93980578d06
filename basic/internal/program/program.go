// Package program holds the text of a BASIC program: numbered lines in order.
package program

import (
	"errors"
	"maps"
	"slices"
)

// Direct is the number of a line that was typed without one.
const Direct = -1

// lineOverhead is what a line costs besides its text, so that empty lines are bounded too.
const lineOverhead = 6

// ErrFull is returned for a line that would take a program past its size limit.
var ErrFull = errors.New("the program would be larger than a work area can hold")

// A Line is a stored line. Text is what follows the number, in the form that the dialect parses.
type Line struct {
	Number int
	Text   string
}

// A Program is a set of lines. Entering n lines in any order takes time in proportion to n log n at most.
type Program struct {
	limit    int
	size     int
	revision int
	texts    map[int]string
	ordered  []Line // nil when it has to be sorted again
}

// New returns an empty program that holds up to limit bytes.
func New(limit int) *Program {
	return &Program{limit: limit, texts: map[int]string{}}
}

// Set stores a line, replacing any of the same number. On ErrFull nothing has changed.
func (p *Program) Set(line Line) error {
	size := p.size + len(line.Text) + lineOverhead
	if old, ok := p.texts[line.Number]; ok {
		size -= len(old) + lineOverhead
	}
	if size > p.limit && size > p.size {
		return ErrFull
	}
	p.size = size
	p.texts[line.Number] = line.Text
	p.revision++
	if n := len(p.ordered); n > 0 && p.ordered[n-1].Number < line.Number {
		p.ordered = append(p.ordered, line)
	} else {
		p.ordered = nil
	}
	return nil
}

// Replace makes lines the whole program. On ErrFull nothing has changed.
func (p *Program) Replace(lines []Line) error {
	next := New(p.limit)
	for _, line := range lines {
		if err := next.Set(line); err != nil {
			return err
		}
	}
	next.revision = p.revision + 1
	*p = *next
	return nil
}

// Clear removes every line.
func (p *Program) Clear() {
	*p = Program{limit: p.limit, revision: p.revision + 1, texts: map[int]string{}}
}

// Delete removes the lines from first to last, both included, and says how many there were.
func (p *Program) Delete(first, last int) int {
	var doomed []Line
	if first != last {
		doomed = p.Range(first, last)
	} else if line, ok := p.Get(first); ok {
		doomed = []Line{line}
	}
	for _, line := range doomed {
		p.size -= len(line.Text) + lineOverhead
		delete(p.texts, line.Number)
		p.ordered = nil
		p.revision++
	}
	return len(doomed)
}

// Get returns the line of that number.
func (p *Program) Get(number int) (Line, bool) {
	text, ok := p.texts[number]
	return Line{Number: number, Text: text}, ok
}

// Lines returns all lines in order. The caller must not change the slice; later edits do not change it either.
func (p *Program) Lines() []Line {
	if p.ordered == nil {
		for _, number := range slices.Sorted(maps.Keys(p.texts)) {
			p.ordered = append(p.ordered, Line{Number: number, Text: p.texts[number]})
		}
	}
	return slices.Clip(p.ordered)
}

// Range returns the part of Lines from first to last, both included. Neither need exist.
func (p *Program) Range(first, last int) []Line {
	lines := p.Lines()
	compare := func(line Line, number int) int { return line.Number - number }
	start, _ := slices.BinarySearchFunc(lines, first, compare)
	end, found := slices.BinarySearchFunc(lines, last, compare)
	if found {
		end++
	}
	return lines[start:max(start, end)]
}

// Len is the number of lines.
func (p *Program) Len() int { return len(p.texts) }

// Revision changes whenever the text does.
func (p *Program) Revision() int { return p.revision }
