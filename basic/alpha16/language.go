package alpha16

import (
	"bytes"
	"encoding/gob"
	"errors"
	"fmt"
	"math"
	"slices"

	"ninetty/basic/alpha16/internal/linkage"
	"ninetty/basic/alpha16/internal/matrix"
	"ninetty/basic/internal/engine"
	"ninetty/basic/internal/program"
	"ninetty/basic/internal/vm"
	machine "ninetty/machines/alpha16"
)

// state is all that a language keeps outside the core. It is stored, so its fields may be added to but not changed.
type state struct {
	Greeted  bool
	Prompted bool // the prompt of the line being read has been printed
	Reading  bool // TAPE has made the terminal the reader
	Listing  *listingRange

	Declared [26]bool // by letter, the arrays whose DIM has been taken in
	Sizes    [26]int  // likewise the strings; 0 for none
	Data     dataPointer
	Series   series

	Reply    reply
	Task     *matrix.Task
	Target   string // the array in which the task's result is being stored
	Element  int    // how far that, MAT READ or MAT PRINT has come
	Latest   int    // the line that ET names, if it is not the program's last
	TapeRead bool   // a subroutine has had the mounted tape put in its reader during this run
}

// A language is one user's ALPHA-16 BASIC.
type language struct {
	system
	state
	core      *engine.Core
	dataLines map[int]*dataLine // the first DATA line from each line number that READ has tried
	linked    *linkage.Machine  // nil if nothing is
}

func newLanguage(s system, core *engine.Core) *language {
	if core.Period {
		core.Machine.SetMemory(machine.MemorySize)
	}
	return &language{system: s, state: state{Greeted: core.Quiet}, core: core, dataLines: map[int]*dataLine{}}
}

// List implements engine.Language.
func (*language) List(line program.Line) string { return fmt.Sprintf("%4d %s", line.Number, line.Text) }

// Run implements engine.Language.
func (l *language) Run() {
	sizes := l.Sizes
	l.clearVariables()
	err := l.declare()
	l.recompileIfResized(sizes)
	if misplaced := (*misplacedFault)(nil); errors.As(err, &misplaced) {
		l.refuse(misplaced.Fault, misplaced.line)
		return
	}
	l.core.Machine.Start(vm.Position{})
}

func (l *language) clearVariables() {
	l.core.Machine.ClearVariables()
	l.linked.Forget()
	l.Declared, l.Sizes, l.Data, l.Series = [26]bool{}, [26]int{}, dataPointer{}, 0
}

// Edited implements engine.Language. An edit keeps the variables, but drops loops, GOSUBs and functions.
func (l *language) Edited(first, last int) {
	clear(l.dataLines)
	l.core.Machine.ClearStack()
	l.core.Machine.ForgetFunctions(0, lastLine)
	if first == 0 && last == math.MaxInt {
		l.clearVariables()
	} else if first <= l.Data.Line && l.Data.Line <= last {
		l.Data.Item = 0
	}
}

// A frozenState is stored, like state.
type frozenState struct {
	State   state
	Links   []byte
	Machine *linkage.Saved
}

// Freeze implements engine.Language.
func (l *language) Freeze() ([]byte, error) {
	frozen := frozenState{State: l.state, Links: l.Links()}
	if l.linked != nil {
		frozen.Machine = l.linked.Save()
	}
	var out bytes.Buffer
	err := gob.NewEncoder(&out).Encode(frozen)
	return out.Bytes(), err
}

// Thaw implements engine.Language.
func (l *language) Thaw(stored []byte) error {
	var frozen frozenState
	if err := gob.NewDecoder(bytes.NewReader(stored)).Decode(&frozen); err != nil {
		return err
	}
	if err := l.SetLinks(frozen.Links); err != nil {
		return err
	}
	if !frozen.State.valid() || (l.linked == nil) != (frozen.Machine == nil) {
		return errors.New("its parts do not fit together")
	}
	if l.state = frozen.State; l.linked != nil {
		return l.linked.Restore(frozen.Machine)
	}
	return nil
}

func (s *state) valid() bool {
	return min(s.Data.Item, s.Element, s.Reply.Next, slices.Min(s.Sizes[:])) >= 0 && s.Reply.Next <= len(s.Reply.Text) &&
		slices.Max(s.Sizes[:]) <= lineLength
}
