package basic

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"unicode/utf8"

	"ninetty/basic/internal/program"
)

// Renumber gives the lines from the one numbered from onwards the numbers start, start+step and so on, and makes
// jumps follow. It warns of what it had to leave as it was. If it fails, nothing has changed.
func (s *Session) Renumber(start, step, from int) (warnings []string, err error) {
	numbers, err := s.newNumbers(start, step, from)
	if err != nil {
		return nil, err
	}
	taken := map[int]bool{}
	for _, number := range numbers {
		taken[number] = true
	}
	var lines []program.Line
	for _, line := range s.core.Program.Lines() {
		parsed := s.core.Language.Parse(line)
		if parsed.Computed {
			return nil, fmt.Errorf("line %d works out where to jump, so its targets cannot be made to follow", line.Number)
		}
		renumbered := program.Line{Number: numbers[line.Number], Text: line.Text}
		if parsed.Problem != nil {
			warnings = append(warnings, fmt.Sprintf("line %d does not parse, so check any jumps in it", renumbered.Number))
		}
		for _, jump := range slices.Backward(parsed.References) {
			switch target, exists := numbers[jump.Line]; {
			case exists:
				renumbered.Text = renumbered.Text[:jump.Start] + strconv.Itoa(target) + renumbered.Text[jump.End:]
			case taken[jump.Line]:
				return nil, fmt.Errorf("line %d names line %d, which is missing now and would then be another line",
					line.Number, jump.Line)
			default:
				warnings = append(warnings, fmt.Sprintf("line %d names line %d, which is missing", renumbered.Number, jump.Line))
			}
		}
		if limit := s.dialect.spec.Files.MaxLength; length(renumbered) > max(limit, length(line)) {
			return nil, fmt.Errorf("line %d would be longer than %d characters", line.Number, limit)
		}
		lines = append(lines, renumbered)
	}
	return warnings, s.replace(lines)
}

func length(line program.Line) int {
	return len(strconv.Itoa(line.Number)) + 1 + utf8.RuneCountInString(line.Text)
}

// newNumbers maps the number of every line to the one it is to have.
func (s *Session) newNumbers(start, step, from int) (map[int]int, error) {
	lowest, highest := s.dialect.LineNumbers()
	kept, moved := s.core.Program.Range(0, from-1), s.core.Program.Range(from, math.MaxInt)
	switch {
	case len(moved) == 0:
		return nil, errors.New("there are no lines to renumber")
	case step < 1 || step > highest:
		return nil, fmt.Errorf("the step must be from 1 to %d", highest)
	case start < lowest || start > highest || (len(moved)-1) > (highest-start)/step:
		return nil, fmt.Errorf("%d lines from %d in steps of %d do not fit between %d and %d",
			len(moved), start, step, lowest, highest)
	case len(kept) > 0 && start <= kept[len(kept)-1].Number:
		return nil, fmt.Errorf("starting at %d would put lines before line %d", start, kept[len(kept)-1].Number)
	}
	numbers := map[int]int{}
	for _, line := range kept {
		numbers[line.Number] = line.Number
	}
	for i, line := range moved {
		numbers[line.Number] = start + i*step
	}
	return numbers, nil
}
