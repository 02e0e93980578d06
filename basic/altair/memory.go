package altair

import (
	"math"
	"slices"
	"strings"

	"ninetty/basic/altair/internal/token"
	"ninetty/basic/internal/program"
	"ninetty/basic/internal/vm"
)

// What the friendly manner has in place of the original's memory. A single counts this far exactly.
const (
	roomyMemory      = 8 << 20
	roomyStringSpace = 1 << 20
)

// lineOverhead is a stored line's link, number and closing zero (Appendix D).
const lineOverhead = 5

// A survey is what has to be known of the whole program to run any of it.
type survey struct {
	valid    bool
	revision int
	data     []dataList
	// seesVariables is set if the program can tell whether a variable exists. Otherwise no time is spent on that.
	seesVariables bool
}

// A measure is the size that the program would have had in the original.
type measure struct {
	valid          bool
	revision, size int
}

func (l *language) survey() *survey {
	source := l.core.Program
	if s := &l.surveyed; !s.valid || s.revision != source.Revision() {
		*s = survey{valid: true, revision: source.Revision()}
		size := 0
		for _, line := range source.Lines() {
			code := l.words.Scan(line.Text).Code
			size += lineOverhead + len(code)
			s.data = append(s.data, l.dataIn(line.Number, code)...)
			s.seesVariables = s.seesVariables || holdsAny(code, token.Fre, token.Swap)
		}
		l.measured = measure{true, s.revision, size}
	}
	return &l.surveyed
}

func (l *language) programSize() int {
	if !l.measured.valid || l.measured.revision != l.core.Program.Revision() {
		l.survey()
	}
	return l.measured.size
}

func (l *language) lineSize(text string) int {
	if text == "" {
		return 0
	}
	return lineOverhead + len(l.words.Scan(text).Code)
}

// restoreRoominess keeps one program's CLEAR from starving the next, in the friendly manner.
func (l *language) restoreRoominess() {
	if !l.core.Period {
		l.StringSpace = roomyStringSpace
	}
}

// room is the memory for the program, its variables, the stack and strings.
func (l *language) room() int {
	if !l.core.Period {
		return roomyMemory
	}
	const functionSize = 60 // an estimate
	return l.MemoryEnd - l.programStart - l.stackMargin + functionSize*len(l.Deleted)
}

// unclaimed is the memory for variables and the stack.
func (l *language) unclaimed() int { return l.room() - l.StringSpace - l.programSize() }

func (l *language) fitMemory() {
	l.machine.SetMemory(l.unclaimed())
	l.machine.SetStringSpace(l.StringSpace)
}

// storeLine enters a line, or with no text deletes one.
func (l *language) storeLine(number int, text string) error {
	source := l.core.Program
	old, _ := source.Get(number)
	text = strings.TrimLeft(text, " ")
	growth := l.lineSize(text) - l.lineSize(old.Text)
	size := l.programSize() + growth
	switch {
	case text == "":
		source.Delete(number, number)
	case growth > max(0, l.unclaimed()), source.Set(program.Line{Number: number, Text: text}) != nil:
		return because(errMemory, "There is no room for the line, which has not been stored.")
	}
	l.measured = measure{true, source.Revision(), size}
	l.Edited(number, number)
	return nil
}

// free is FRE of a number.
func (l *language) free() float64 {
	for _, v := range l.machine.Vars() {
		if l.hasValue(v) {
			_ = l.machine.Create(v) // it was set by a program that kept no count; without room it stays uncounted
		}
	}
	free := l.machine.Free()
	for _, a := range l.machine.Arrays() {
		if l.arraysLeftInFree && a.Bounds() != nil {
			free += l.arraySize(vm.Single, a.Bounds())
		}
	}
	if l.core.Period {
		return float64(int16(free))
	}
	return float64(free)
}

func (l *language) hasValue(v *vm.Var) bool {
	if isHidden(v) {
		return false
	}
	value := l.machine.Load(vm.Place{Var: v})
	return v.Exists() || math.Float64bits(value.Number) != 0 || value.Text != ""
}

func (l *language) arraySize(kind vm.Kind, bounds []int) int {
	size := l.sizes.Element[kind]
	for _, bound := range bounds {
		size = min(size*(bound+1), roomyMemory)
	}
	return size + l.sizes.Array + l.sizes.Dimension*len(bounds)
}

func (l *language) dimension(array vm.Element, args vm.Args) (err error) {
	bounds := make([]int, args.Len())
	for i := range bounds {
		if bounds[i], err = l.subscript(args.Number(i)); err != nil {
			return err
		}
	}
	if array.Array.Bounds() != nil {
		return errDimensioned
	}
	start := l.MemoryEnd - l.StringSpace - l.stackMargin - l.machine.Free()
	if l.core.Period && !l.minimal && start+l.arraySize(array.Kind(), bounds) > math.MaxUint16 {
		return because(errSubscript, "The array would reach past the 8080's last address.")
	}
	return l.machine.Dimension(array.Array, bounds)
}

func holdsAny(code string, keywords ...byte) bool {
	return slices.ContainsFunc(keywords, func(keyword byte) bool { return strings.IndexByte(code, keyword) >= 0 })
}
