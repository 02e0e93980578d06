package alpha16

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"unicode/utf8"

	"ninetty/basic/alpha16/internal/linkage"
	"ninetty/basic/internal/program"
	"ninetty/basic/internal/vm"
	machine "ninetty/machines/alpha16"
)

func fault(code string) *vm.Fault { return &vm.Fault{Code: code} }

func missingLine(number int) error {
	return &vm.Fault{Code: "MS", Hint: fmt.Sprintf("The line that is missing is %d.", number)}
}

// errLost ends a statement whose work in progress is gone, which takes a damaged saved state.
var errLost = &vm.Fault{Code: "WA", Hint: "The statement could not go on from where it was saved."}

// A misplacedFault lies in other text than the statement that was running: a DIM, DEF or DATA line, or a typed reply.
type misplacedFault struct {
	*vm.Fault
	line program.Line
}

// Stopped implements engine.Language. STOP, END and a break print nothing, as in the manual's sample run.
func (l *language) Stopped(stop vm.Stop) *vm.Fault {
	if l.Target != "" {
		_ = l.storeResult(math.MaxInt32) // a break must not leave a matrix half assigned
	}
	if errors.Is(stop.Err, vm.ErrProgramEnd) && l.Latest != 0 {
		stop.At = vm.Position{Line: l.Latest}
	}
	l.Prompted, l.Reply, l.Task, l.Target, l.Element, l.Latest = false, reply{}, nil, "", 0, 0
	defer l.endCalls()
	var misplaced *misplacedFault
	switch {
	case errors.Is(stop.Err, vm.ErrBreak):
		l.Reading = false
		return nil
	case errors.Is(stop.Err, errHalted), errors.Is(stop.Err, vm.ErrDirectEnd):
		return nil
	case errors.As(stop.Err, &misplaced):
		l.report(misplaced.Fault, misplaced.line)
		return misplaced.seenFrom(l.lineAt(stop.At))
	}
	f, line := faultOf(stop.Err), l.lineAt(stop.At)
	if f.Column != 0 {
		line = l.lineAt(stop.Inner)
	} else if stop.Inner.Line == stop.At.Line {
		f.Column = l.parse(line).place(f.Code)
	}
	l.report(f, line)
	return f
}

// seenFrom is the fault as WHY gives it beside the statement that was running.
func (m *misplacedFault) seenFrom(running program.Line) *vm.Fault {
	where := fmt.Sprintf("The fault is in line %d. ", m.line.Number)
	if m.line.Number == program.Direct {
		where = "The fault is in the reply that was typed. "
	}
	if begins(running.Text, "INPUT") {
		where += fmt.Sprintf("GOTO %d asks again. ", running.Number)
	}
	return &vm.Fault{Code: m.Code, Hint: strings.TrimSpace(where + m.Hint)}
}

// faultOf gives a new fault for whatever has stopped a run.
func faultOf(err error) *vm.Fault {
	var f *vm.Fault
	var raised *linkage.Fault
	switch {
	case errors.As(err, &f):
		return &vm.Fault{Code: f.Code, Column: f.Column, Hint: f.Hint}
	case errors.As(err, &raised):
		return &vm.Fault{Code: raised.Code, Hint: raised.Cause}
	case errors.Is(err, vm.ErrProgramEnd):
		return fault("ET")
	case errors.Is(err, machine.ErrZeroDivide):
		return fault("DZ")
	case errors.Is(err, machine.ErrOverflow):
		return fault("OV")
	}
	panic(fmt.Sprintf("alpha16: a run stopped with %v", err))
}

func (l *language) lineAt(at vm.Position) program.Line {
	if at.Line == program.Direct {
		return program.Line{Number: program.Direct, Text: l.core.Machine.DirectText()}
	}
	line, _ := l.core.Program.Get(at.Line)
	return line
}

// report prints an error message and under it the line (7.2). The position counts in that line as it is printed; where
// the fault has no column, it is the line's end.
func (l *language) report(f *vm.Fault, line program.Line) {
	shown, paper := line.Text, l.core.Paper
	if line.Number != program.Direct && shown != "" {
		shown = l.List(line)
	}
	end := len(shown)
	if f.Column > 0 {
		end = min(end, end-len(line.Text)+f.Column)
	}
	paper.FreshLine()
	paper.Print(fmt.Sprintf("//%s %02d", f.Code, utf8.RuneCountInString(shown[:end])))
	paper.NewLine()
	paper.Print(shown)
	paper.FreshLine()
}

// refuse reports a fault that is found while nothing runs.
func (l *language) refuse(f *vm.Fault, line program.Line) {
	l.report(f, line)
	l.core.Blame(f, line)
}
