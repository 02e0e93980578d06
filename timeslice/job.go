// Package timeslice is a round-robin scheduler for jobs that are resumable state machines.
//
// Ready jobs stand in one FIFO queue. A worker takes the first, steps it until its quantum is spent, and puts it
// last. A job that waits is in no queue and costs nothing until it is woken.
package timeslice

import "time"

// StepBudget is the budget of one call of Step. A unit is about one instruction of the BASIC virtual machine or of
// an emulated processor, a few nanoseconds. It is far less than a quantum, so a job sees a break within a turn.
const StepBudget = 20000

// A Job keeps all its state in data, none on a goroutine's stack.
type Job interface {
	// Step does about budget units of work and says what the job needs next. It never blocks, is never called
	// concurrently, and may be called when the job has nothing to do.
	Step(budget int) Status
}

// State is what a job needs next.
type State uint8

// The states that Step may answer.
const (
	Ready    State = iota // more processor time
	WaitKey               // a key, or anything else that a call of Wake will announce
	WaitRoom              // room to print
	Asleep                // the passing of Status.Sleep
	Done                  // nothing, ever again
)

// String names the state for a listing of users.
func (s State) String() string {
	return [...]string{"running", "input", "output", "asleep", "done"}[s]
}

// Status is the answer of Step. The zero value means ready.
type Status struct {
	State State
	Sleep time.Duration // how long an Asleep job sleeps, unless it is woken sooner
}
