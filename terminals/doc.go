// Package terminals holds the table of slots, and the terminal that a job prints on and takes keys from.
//
// A Line is one connection. It has a goroutine that reads, which only queues keys and nudges the job, and one that
// writes, which paces the output. Its methods are safe for concurrent use.
//
// A Terminal outlives its lines. It belongs to the job: echo, editing and scrollback all happen inside the job's
// step, without locks, and nothing reaches the line until the job flushes it. That is how a prompt is held back
// until the edit that it acknowledges is on disk.
//
// A Pipe stands in for a terminal when a program runs between a standard input and a standard output.
package terminals

// The keys that mean something to a terminal.
const (
	KeyBreak     = 'C' & 0x1F
	KeyAttention = 'E' & 0x1F
	KeyEnd       = 'D' & 0x1F
	keyResume    = 'Q' & 0x1F
	keyPause     = 'S' & 0x1F
	keyEscape    = 0x1B
	keyRubout    = 0x7F
)

// A Listener is told when its job may have something to do. A timeslice.Task is one.
type Listener interface {
	// Nudge announces a key, and may step the job on the caller's goroutine.
	Nudge()
	// Wake announces anything less urgent, and never steps the job.
	Wake()
}

type nobody struct{}

func (nobody) Nudge() {}
func (nobody) Wake()  {}
