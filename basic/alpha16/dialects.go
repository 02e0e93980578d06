// Package alpha16 is the front end of Computer Automation's ALPHA-16 BASIC-1, BASIC-2 and BASIC-3. Section numbers in
// comments are those of the ALPHA-16 BASIC Reference Manual (1973).
//
// The original interpreted stored text, so nearly every fault in a line is found only when the line runs. The parser
// therefore ends a faulty line's steps with a trap. DIM, DEF and DATA lines are parsed again when a run needs them.
package alpha16

import (
	_ "embed"
	"time"

	"ninetty/basic"
	"ninetty/basic/internal/engine"
	"ninetty/basic/internal/help"
	"ninetty/basic/internal/vm"
	"ninetty/basic/listing"
	machine "ninetty/machines/alpha16"
)

// Limits.
const (
	lastLine       = 9999
	lineLength     = 72 // of the teletype, a typed line and a string
	friendlyLength = listing.MaxLength
	defaultBound   = 10
	wholeLimit     = 1 << 15 // the least magnitude that does not convert to an integer
)

//go:embed help.txt
var helpSource string

// A system is what differs between the three BASICs.
type system struct {
	id, name string
	extended bool // strings, MAT, CALL, and the functions from SIN on
	// shared is BASIC-3's monitor: the prompt of INPUT starts a line, IOC: prints none, and there is no fast punch.
	shared bool
}

var systems = [...]system{
	{id: "alpha16-1", name: "BASIC-1"},
	{id: "alpha16-2", name: "BASIC-2", extended: true},
	{id: "alpha16-3", name: "BASIC-3", extended: true, shared: true},
}

var files = listing.Options{MinNumber: 1, MaxNumber: lastLine}

// Dialects returns alpha16-1, alpha16-2 and alpha16-3.
func Dialects() []*basic.Dialect {
	var dialects []*basic.Dialect
	for _, s := range systems {
		dialects = append(dialects, basic.NewDialect(engine.Spec{
			ID:         s.id,
			Title:      "Computer Automation ALPHA-16 " + s.name + ", 1973",
			Rules:      rules(),
			Files:      files,
			Topics:     func() []help.Topic { return help.Parse(helpSource, s.id) },
			PeriodUnit: 500 * time.Microsecond, // an estimate: no timings survive
			New:        func(core *engine.Core) engine.Language { return newLanguage(s, core) },
		}))
	}
	return dialects
}

func rules() vm.Rules {
	return vm.Rules{
		Add: machine.Add, Subtract: machine.Subtract, Multiply: machine.Multiply, Divide: machine.Divide, True: 1,
		Advance: advance, LoopsInVariables: true,
		Subscript: whole, DefaultBound: defaultBound,
		MaxString: lineLength, PadStrings: true, EmptySlices: true,
		Sizes: vm.Sizes{Element: [...]int{vm.Single: 2, vm.String: 0}, Array: 3, Dimension: 1, Function: 4, Gosub: 1, Call: 4},
		Faults: vm.Faults{
			NoLine: missingLine, NoFor: fault("NX"), NoGosub: fault("RT"), Subscript: fault("SR"), Rank: fault("SN"),
			Memory: fault("WA"), NoFunction: fault("UF"), ArgumentCount: fault("FA"), LongString: fault("SO"),
		},
	}
}

// advance is NEXT (4.2.9).
func advance(_ vm.Kind, value, step, limit float64) (next float64, again bool, err error) {
	if step == 0 {
		return 0, false, machine.ErrZeroDivide
	}
	next, err = machine.Add(value, step)
	return next, (limit-next)/step >= 0, err
}
