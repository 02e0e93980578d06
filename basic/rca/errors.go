package rca

import (
	"errors"
	"fmt"
	"strconv"

	"ninetty/basic/internal/program"
	"ninetty/basic/internal/vm"
	"ninetty/basic/rca/internal/syntax"
	"ninetty/machines/cdp1802"
)

// The ways in which a run ends without an error.
var (
	errEnd       = errors.New("END")
	errNew       = errors.New("NEW")
	errColdStart = errors.New("cold start")
	errExit      = errors.New("RDOS")
)

var errStackFull = fault(syntax.MemoryFull)

// diskCode names the help topic for all that the file service says.
const diskCode = "DISK"

func codeName(code syntax.Code) string { return strconv.Itoa(int(code)) }

func fault(code syntax.Code) *vm.Fault { return &vm.Fault{Code: codeName(code)} }

func faultWithHint(code syntax.Code, hint string) *vm.Fault {
	return &vm.Fault{Code: codeName(code), Hint: hint}
}

// A missingLine is the target of a jump that has none.
type missingLine int

func (m missingLine) Error() string { return fmt.Sprintf("There is no line %d.", int(m)) }

// Stopped implements engine.Language.
func (in *interpreter) Stopped(stop vm.Stop) *vm.Fault {
	in.Prompted = false
	if errors.Is(stop.Err, vm.ErrDirectEnd) {
		return nil
	}
	blamed := in.finish(stop)
	if err := in.cpu.Disk.Flush(); err != nil {
		return in.report(err, stop.At.Line)
	}
	return blamed
}

func (in *interpreter) finish(stop vm.Stop) *vm.Fault {
	in.useTerminal()
	switch err := stop.Err; {
	case errors.Is(err, errColdStart):
		in.coldStart()
		fallthrough
	case errors.Is(err, errNew):
		in.Program.Clear()
		in.Greeted = false
	case errors.Is(err, errEnd), errors.Is(err, errExit):
		in.InDOS = errors.Is(err, errExit)
		in.Paper.NewLine()
		if in.InDOS && !in.Period {
			in.hintAtDOS()
		}
	case errors.Is(err, vm.ErrBreak):
		_ = in.report(fault(syntax.Break), stop.At.Line) // it has a number, but is nothing to explain
		return nil
	case errors.Is(err, vm.ErrProgramEnd):
		return in.report(fault(syntax.NoEnd), 0)
	case errors.Is(err, errStackFull):
		in.Machine.ClearStack()
		fallthrough
	default:
		return in.report(err, stop.At.Line)
	}
	in.Machine.ClearStack()
	return nil
}

// report prints the message for an error in a line, and gives the terminal its input and output back.
func (in *interpreter) report(err error, line int) *vm.Fault {
	in.useTerminal()
	in.Prompted = false
	defer in.Paper.NewLine()
	inProgram := line != program.Direct
	var (
		refusal *cdp1802.DiskError
		missing missingLine
		f       *vm.Fault
	)
	switch {
	case errors.As(err, &refusal):
		in.Paper.Send(refusal.Message)
		return &vm.Fault{Code: diskCode, Hint: refusal.Cause}
	case errors.As(err, &missing):
		f = faultWithHint(syntax.NoSuchLine, missing.Error())
		if missing != 0 {
			line = int(missing) // the original has already made it the current line
		}
	case !errors.As(err, &f):
		f = faultWithHint(syntax.Break, err.Error())
	}
	in.Paper.NewLine()
	in.Paper.Print("!" + f.Code)
	if inProgram {
		in.Paper.Print(" AT #" + strconv.Itoa(line))
	}
	in.Paper.Print("\a")
	return f
}
