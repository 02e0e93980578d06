// Package cinet is CINET-BASIC (DECUS 8-159), which the Computer Instruction NETWORK made out of FOCAL for a 4K PDP-8
// in 1968.
//
// Any statement may be direct and any command may be stored, so the commands are statements like the rest, and the
// conversation is only a matter of storing or running each line.
package cinet

import (
	_ "embed" // for the help
	"encoding/json"
	"errors"
	"time"

	"ninetty/basic"
	"ninetty/basic/cinet/internal/focal"
	"ninetty/basic/internal/engine"
	"ninetty/basic/internal/help"
	"ninetty/basic/internal/vm"
	"ninetty/basic/listing"
)

const (
	maxLineNumber = 2047
	directNumber  = 2080 // stands for a direct line in messages

	periodLineLength = 72   // after the line number
	maxTyped         = 1024 // keys past this many in a line, an edit or a reply are dropped, and the whole is refused
)

//go:embed help.txt
var helpSource string

// Dialects returns the one dialect of this family.
func Dialects() []*basic.Dialect { return []*basic.Dialect{dialect} }

var dialect = basic.NewDialect(engine.Spec{
	ID:     "cinet",
	Title:  "CINET-BASIC, DECUS 8-159, 1968",
	Files:  listing.Options{MinNumber: 1, MaxNumber: maxLineNumber, KeepsEmpty: true},
	Topics: func() []help.Topic { return help.Parse(helpSource, "") },
	// An estimate: it makes an assignment with one operator take about 10 ms, in software floating point.
	PeriodUnit: 600 * time.Microsecond,
	New:        func(core *engine.Core) engine.Language { return &language{Core: core, state: state{Random: core.Seed}} },
	Rules: vm.Rules{
		Advance:      advance,
		Subscript:    func(slot float64) (int, error) { return int(slot), nil },
		DefaultBound: 2 * focal.MaxWhole,
		Faults:       vm.Faults{NoLine: noLine, NoFor: errNoFor, NoGosub: errDone, Memory: errStorage},
	},
})

// advance is NEXT, which tests against the limit in one direction only (manual, FOR).
func advance(_ vm.Kind, value, step, limit float64) (next float64, again bool, err error) {
	next = focal.Add(value, step)
	return next, next <= limit, nil
}

// A language is one user's CINET-BASIC.
type language struct {
	*engine.Core
	state
}

// The state is stored, so its fields may be added to but not changed.
type state struct {
	Greeted   bool
	OwesReady bool
	Random    uint64
	Activity  activity
}

// An activity is the progress of a statement that takes more than one turn.
type activity struct {
	ListFrom int    // the next line to list, or 0 before the first
	Asked    bool   // INPUT has printed its question mark
	Reply    []byte // the number typed so far
	Edit     *edit
	Escape   escapeStage
}

// Freeze implements engine.Language.
func (l *language) Freeze() ([]byte, error) { return json.Marshal(l.state) }

// Thaw implements engine.Language.
func (l *language) Thaw(frozen []byte) error {
	if err := json.Unmarshal(frozen, &l.state); err != nil {
		return err
	}
	if len(l.Activity.Reply) > maxTyped {
		return errors.New("the reply to INPUT is too long")
	}
	return nil
}

// random is RND: an odd multiple of 2^-23 between -1 and 1, from the top of Knuth's linear congruential generator.
func (l *language) random(float64) (float64, error) {
	l.Random = l.Random*6364136223846793005 + 1442695040888963407
	return float64(int64(l.Random)>>40|1) / (1 << 23), nil
}
