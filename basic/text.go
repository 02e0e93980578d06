package basic

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"ninetty/basic/internal/program"
	"ninetty/basic/listing"
)

// Every method here that changes the program first breaks into any run, and changes nothing if it fails.

// Revision changes whenever the program's text does.
func (s *Session) Revision() int { return s.core.Program.Revision() }

// LineCount is the number of lines in the program.
func (s *Session) LineCount() int { return s.core.Program.Len() }

// Text returns the program as a file: on each line the number, a blank and the stored text, and then LF.
func (s *Session) Text() []byte {
	var text []byte
	for _, line := range s.core.Program.Lines() {
		text = strconv.AppendInt(text, int64(line.Number), 10)
		text = append(append(append(text, ' '), line.Text...), '\n')
	}
	return text
}

// SetText makes the program exactly what it was when Text returned that text. For a user's file, use Load.
func (s *Session) SetText(text []byte) error {
	var lines []program.Line
	for line := range strings.Lines(string(text)) {
		digits, rest, _ := strings.Cut(strings.TrimSuffix(line, "\n"), " ")
		number, err := strconv.ParseUint(digits, 10, 16)
		if err != nil {
			return fmt.Errorf("line %d of the stored program has no number", len(lines)+1)
		}
		lines = append(lines, program.Line{Number: int(number), Text: rest})
	}
	return s.replace(lines)
}

// Load replaces the program with one that Dialect.Read has read. A line that the dialect refuses on entry gives a
// listing.Problem.
func (s *Session) Load(file *listing.Program) error {
	lines := make([]program.Line, len(file.Lines))
	for i, line := range file.Lines {
		var err error
		if lines[i], err = s.admit(line.Number, line.Text); err != nil {
			return listing.Problem{FileLine: line.FileLine, Message: err.Error()}
		}
	}
	return s.replace(lines)
}

func (s *Session) replace(lines []program.Line) error {
	s.Interrupt()
	if err := s.core.Program.Replace(lines); err != nil {
		return s.tooLarge(err)
	}
	s.core.Language.Edited(0, math.MaxInt)
	return nil
}

func (s *Session) tooLarge(err error) error {
	return fmt.Errorf("%w (%d bytes)", err, s.core.ProgramSize)
}

func (s *Session) admit(number int, text string) (program.Line, error) {
	line := program.Line{Number: number, Text: text}
	if lowest, highest := s.dialect.LineNumbers(); number < lowest || number > highest {
		return line, fmt.Errorf("line numbers in %s run from %d to %d", s.dialect.ID(), lowest, highest)
	}
	admitted, fault := s.core.Language.Admit(line)
	if fault != nil {
		return line, fmt.Errorf("%s refuses line %d: %s", s.dialect.ID(), number, s.dialect.describe(*fault))
	}
	return admitted, nil
}

// Enter stores one line, as typing it would.
func (s *Session) Enter(number int, text string) error {
	line, err := s.admit(number, text)
	if err != nil {
		return err
	}
	s.Interrupt()
	if err := s.core.Program.Set(line); err != nil {
		return s.tooLarge(err)
	}
	s.core.Language.Edited(number, number)
	return nil
}

// Delete removes the lines from first to last, both included, and says how many there were.
func (s *Session) Delete(first, last int) int {
	s.Interrupt()
	count := s.core.Program.Delete(first, last)
	if count > 0 {
		s.core.Language.Edited(first, last)
	}
	return count
}

// Line returns the stored text of a line, without its number.
func (s *Session) Line(number int) (text string, ok bool) {
	line, ok := s.core.Program.Get(number)
	return line.Text, ok
}

// List returns the first line from first to last as the dialect lists it, and its number. To list a range in steps,
// call it again from the number after.
func (s *Session) List(first, last int) (listed string, number int, ok bool) {
	lines := s.core.Program.Range(first, last)
	if len(lines) == 0 {
		return "", 0, false
	}
	return s.core.Language.List(lines[0]), lines[0].Number, true
}
