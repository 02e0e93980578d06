// Package basic runs period BASICs as jobs for the scheduler.
//
// A Dialect is a front end to the one compiler and virtual machine (internal/vm); each family of dialects is a
// sub-package, and package dialects lists them all. A Session is one user's BASIC: program, variables, prompt and
// run. It knows no socket, clock or disk, only a Console and Tapes.
package basic

import (
	"sync"
	"time"

	"ninetty/basic/internal/engine"
	"ninetty/basic/internal/help"
	"ninetty/basic/listing"
)

// A Dialect is one BASIC. It is safe for concurrent use.
type Dialect struct {
	spec   engine.Spec
	topics func() []help.Topic
}

// NewDialect is for the sub-packages of basic.
func NewDialect(spec engine.Spec) *Dialect {
	if spec.Files.MaxNumber == 0 {
		spec.Files.MaxNumber = listing.MaxNumber
	}
	if spec.Files.MaxLength == 0 {
		spec.Files.MaxLength = listing.MaxLength
	}
	return &Dialect{spec: spec, topics: sync.OnceValue(spec.Topics)}
}

// ID is the name given to --dialect and DIALECT.
func (d *Dialect) ID() string { return d.spec.ID }

// Title names the original system.
func (d *Dialect) Title() string { return d.spec.Title }

// LineNumbers returns the lowest and the highest line number.
func (d *Dialect) LineNumbers() (lowest, highest int) {
	return d.spec.Files.MinNumber, d.spec.Files.MaxNumber
}

// PeriodTime estimates how long the original would have taken over that much of Session.Spent.
func (d *Dialect) PeriodTime(spent int64) time.Duration {
	return time.Duration(spent) * d.spec.PeriodUnit
}

// Read reads a program file in any form that package listing takes. Its error is a listing.Problem.
func (d *Dialect) Read(file []byte) (*listing.Program, error) {
	return listing.Read(file, d.spec.Files)
}

// A Topic is the help on one command, statement, function, operator or error code. Its Kind is one of TopicKinds.
type Topic = help.Topic

// TopicKinds lists the kinds of Topic in the order in which to show them.
func TopicKinds() []string { return help.Kinds }

// Topics returns all of the dialect's help. The caller must not change it.
func (d *Dialect) Topics() []Topic { return d.topics() }

// Help returns the topics that a word or error code names, in either case.
func (d *Dialect) Help(word string) []Topic { return help.Find(d.topics(), word) }
