// Package rca is the RCA Basic 1 interpreter for the CDP1802: 16-bit integers, 26 variables, one line buffer that
// commands and data share, and disk statements. Each user has an emulated 1802, in whose memory @ and USR work.
// The sub-package compiler is the compiler of the same language.
package rca

import (
	_ "embed"
	"strconv"
	"time"

	"ninetty/basic"
	"ninetty/basic/internal/engine"
	"ninetty/basic/internal/help"
	"ninetty/basic/internal/program"
	"ninetty/basic/internal/vm"
	"ninetty/basic/rca/internal/syntax"
	"ninetty/machines"
	"ninetty/machines/cdp1802"
)

//go:embed help.txt
var helpSource string

// Dialects returns the one dialect of the family.
func Dialects() []*basic.Dialect {
	return []*basic.Dialect{basic.NewDialect(engine.Spec{
		ID:    "rca",
		Title: "RCA Basic 1 for the CDP1802, 1980",
		Rules: vm.Rules{
			Wrap16: true,
			Divide: func(_, _ float64) (float64, error) { return 0, fault(syntax.DivideByZero) },
			Faults: vm.Faults{
				NoLine:  func(target int) error { return missingLine(target) },
				NoGosub: fault(syntax.NoGosub),
				Memory:  errStackFull,
			},
		},
		Files:      syntax.Files(),
		Topics:     func() []help.Topic { return help.Parse(helpSource, "") },
		PeriodUnit: 500 * time.Microsecond,
		New:        newInterpreter,
	})}
}

// An interpreter is one user's Basic 1.
type interpreter struct {
	*engine.Core
	state

	variables [26]*vm.Var
	cpu       *cdp1802.CPU
	devices   *machines.Devices
	image     []byte // the program as it was last put in memory
	imaged    int    // the program's revision then, or -1
	diskError error  // of the output being diverted
	divert    func(text []byte)
}

func newInterpreter(core *engine.Core) engine.Language {
	in := &interpreter{Core: core, imaged: -1}
	in.divert = in.writeToSink
	for i := range in.variables {
		in.variables[i] = core.Machine.Var(string(rune('A'+i)), vm.Single)
	}
	core.Paper.CountsControls = true
	in.Greeted = core.Quiet
	in.powerOn()
	return in
}

func (in *interpreter) get(variable int) int16 {
	return int16(in.Machine.Load(vm.Place{Var: in.variables[variable]}).Number)
}

func (in *interpreter) set(v *vm.Var, value int16) {
	_ = in.Machine.Store(vm.Place{Var: v}, vm.Value{Number: float64(value)}) // only a string can fail
}

// Run implements engine.Language.
func (in *interpreter) Run() {
	if err := in.run(); err != nil {
		in.Blame(in.report(err, program.Direct), program.Line{Number: program.Direct, Text: "RUN"})
	}
}

func (in *interpreter) run() error {
	if in.Program.Len() == 0 {
		return fault(syntax.NoProgram)
	}
	in.Machine.Start(vm.Position{})
	return nil
}

// Admit implements engine.Language. Nothing is checked before it runs, and lower case is kept.
func (in *interpreter) Admit(line program.Line) (program.Line, *vm.Fault) { return line, nil }

// Edited implements engine.Language. Editing keeps the variables, and open subroutines unless all the text goes.
func (in *interpreter) Edited(first, last int) {
	if first <= 1 && last >= syntax.MaxLineNumber {
		in.Machine.ClearStack()
	}
}

// List implements engine.Language.
func (in *interpreter) List(line program.Line) string {
	return strconv.Itoa(line.Number) + " " + line.Text
}
