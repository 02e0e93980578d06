// Package altair is the front end for four versions of MITS Altair BASIC: 4K, 8K, Extended, and the 8K as modified
// in 1976. Section names in comments are those of the Altair BASIC Reference Manual.
//
// One parser and one conversation serve all four; a version is the data in which they differ. A line is stored as
// it was typed and is tokenised, as the original did it, whenever it is listed or compiled. The original checked
// nothing until it ran, so the parser turns each fault into a node that raises it at the same point.
package altair

import (
	_ "embed"
	"math"
	"time"

	"ninetty/basic"
	"ninetty/basic/altair/internal/mbf"
	"ninetty/basic/altair/internal/token"
	"ninetty/basic/internal/engine"
	"ninetty/basic/internal/help"
	"ninetty/basic/internal/vm"
	"ninetty/basic/listing"
)

//go:embed help.txt
var helpSource string

const (
	lastLineNumber = 65529
	longestString  = 255

	// periodUnit is an estimate. It is also the time of an empty FOR loop's pass.
	periodUnit = 1500 * time.Microsecond
)

// Dialects returns the four versions.
func Dialects() []*basic.Dialect {
	var dialects []*basic.Dialect
	for _, v := range []*version{fourK(), eightK(), extended(), mods()} {
		dialects = append(dialects, basic.NewDialect(engine.Spec{
			ID: v.id, Title: v.title, Rules: v.rules(), Files: v.files(),
			Topics:     func() []help.Topic { return help.Parse(helpSource, v.id) },
			PeriodUnit: periodUnit,
			New:        func(core *engine.Core) engine.Language { return newLanguage(v, core) },
		}))
	}
	return dialects
}

func (v *version) files() listing.Options {
	options := listing.Options{MaxNumber: lastLineNumber, MaxLength: listing.MaxLength}
	if v.cassetteImages {
		for _, keyword := range v.words.Table {
			options.Keywords = append(options.Keywords, token.Spelling(keyword))
		}
	}
	return options
}

func (v *version) rules() vm.Rules {
	return vm.Rules{
		Add: v.add, Subtract: v.subtract, Multiply: mbf.Mul, Divide: mbf.Div, True: -1,
		Advance: v.advance, Subscript: v.subscript, DefaultBound: 10,
		Convert:    func(x float64, from, to vm.Kind) (float64, error) { return fromNumber(toNumber(x, from), to) },
		BindInTurn: v.bindsInTurn, MaxString: longestString, EmptySlices: v.emptySlices, Sizes: v.sizes,
		Faults: vm.Faults{
			NoLine: noLine, NoFor: errNoFor, NoGosub: errNoGosub, Subscript: errSubscript, Memory: errMemory,
			NoFunction: errNoFunction, ArgumentCount: errArgumentCount, Type: errType, Argument: errArgument,
			Logic: v.beyondInteger, LongString: errLongString, StringSpace: errStringSpace,
		},
	}
}

// advance leaves a loop when the variable is on the step's side of the limit; so a step of 0 leaves on equality.
func (v *version) advance(kind vm.Kind, value, step, limit float64) (next float64, again bool, err error) {
	next, err = v.add(value, step)
	if err == nil && kind == vm.Integer {
		_, err = v.integer(next)
	}
	return next, sign(next-limit) != sign(step), err
}

func sign(x float64) float64 {
	if x == 0 {
		return 0
	}
	return math.Copysign(1, x)
}

// integer floors x, which must fit in 16 bits.
func (v *version) integer(x float64) (int, error) {
	if x < math.MinInt16 || x >= math.MaxInt16+1 {
		return 0, v.beyondInteger
	}
	return int(math.Floor(x)), nil
}

// upTo floors x, which must be from 0 to most.
func (v *version) upTo(most int, x float64) (int, error) {
	n, err := v.integer(x)
	if err == nil && (n < 0 || n > most) {
		return 0, errArgument
	}
	return n, err
}

func (v *version) subscript(x float64) (int, error) { return v.upTo(math.MaxInt16, x) }
