package timeslice

import (
	"container/list"
	"fmt"
	"runtime/debug"
	"sync"
	"time"
)

// nudgeBudget is enough to echo some keys or to report a break, and too little to get ahead of other jobs.
const nudgeBudget = StepBudget / 10

// A Task is a job under a scheduler. Its methods are safe for concurrent use; the job's own Step may call all of
// them but Do and Remove.
type Task struct {
	scheduler *Scheduler
	job       Job
	done      chan struct{}

	stepping sync.Mutex // held around each Step and each Do
	removed  bool       // guarded by stepping

	// Guarded by scheduler.mu.
	state       State
	place       *list.Element // in the ready queue, or nil
	queuedAt    time.Time
	running     bool
	woken       bool // woken while running, so its last answer may be stale
	nudged      bool // as woken, and the next step is not to wait for a turn
	cancelAlarm func()
	used        time.Duration
	overrun     time.Duration // time taken beyond its quanta, which shortens its next turn
	err         error
}

// A PanicError is what Task.Err returns for a job whose Step panicked.
type PanicError struct {
	Value string
	Stack []byte
}

// Error gives the value of the panic without the stack.
func (e *PanicError) Error() string { return "job panicked: " + e.Value }

// Wake puts a waiting task at the end of the ready queue. A wake during a turn is not lost.
func (t *Task) Wake() {
	t.scheduler.mu.Lock()
	defer t.scheduler.mu.Unlock()
	switch {
	case t.running:
		t.woken = true
	case t.state != Done:
		t.enqueue()
	}
}

// Nudge is Wake for a key or a break: it gives the job one short step at once, on the caller's goroutine, so that
// echo and break do not wait for a turn. A task that is in the queue keeps its place. The caller must hold no lock
// that Step takes.
func (t *Task) Nudge() {
	s := t.scheduler
	s.mu.Lock()
	if t.running || t.state == Done || s.stopped {
		t.woken, t.nudged = true, true
		s.mu.Unlock()
		return
	}
	if t.place != nil {
		s.mu.Unlock()
		t.steps(nudgeBudget, 0) // whatever it answers, it will answer again in its turn
		return
	}
	t.claim()
	s.mu.Unlock()
	t.run(nudgeBudget, 0)
}

// Do calls f between two steps of the job, so f may touch the job's state. It does not wake the task.
func (t *Task) Do(f func()) {
	t.stepping.Lock()
	defer t.stepping.Unlock()
	f()
}

// Remove ends the task. When it returns, Step is not running and will not be called again.
func (t *Task) Remove() {
	t.Do(func() { t.removed = true })
	t.scheduler.mu.Lock()
	defer t.scheduler.mu.Unlock()
	t.finish()
}

// Done is closed when the job has answered Done, has panicked or has been removed.
func (t *Task) Done() <-chan struct{} { return t.done }

// Err returns a *PanicError if the job panicked, and otherwise nil.
func (t *Task) Err() error {
	t.scheduler.mu.Lock()
	defer t.scheduler.mu.Unlock()
	return t.err
}

// State is what the task is waiting for.
func (t *Task) State() State {
	t.scheduler.mu.Lock()
	defer t.scheduler.mu.Unlock()
	return t.state
}

// Used is the time that the job has spent in Step.
func (t *Task) Used() time.Duration {
	t.scheduler.mu.Lock()
	defer t.scheduler.mu.Unlock()
	return t.used
}

// run gives a claimed task its turn and files it by its answer.
func (t *Task) run(budget int, quantum time.Duration) {
	s := t.scheduler
	status := t.steps(budget, quantum)
	s.mu.Lock()
	if t.nudged && status.State != Done {
		t.woken, t.nudged = false, false
		s.mu.Unlock()
		status = t.steps(nudgeBudget, 0)
		s.mu.Lock()
	}
	defer s.mu.Unlock()
	t.running = false
	switch {
	case t.state == Done || status.State == Done:
		t.finish()
	case status.State == Ready || t.woken:
		t.enqueue()
	default:
		t.state, t.overrun = status.State, 0
		if status.State == Asleep {
			t.cancelAlarm = s.config.Clock.AfterFunc(status.Sleep, t.Wake)
		}
	}
}

// steps steps the job once, and again while it is ready and the quantum, less any overrun, lasts.
func (t *Task) steps(budget int, quantum time.Duration) Status {
	s := t.scheduler
	s.mu.Lock()
	allowed := quantum - t.overrun
	s.mu.Unlock()

	start := s.config.Clock.Now()
	for {
		status, err := t.step(budget)
		spent := s.config.Clock.Now().Sub(start)
		if status.State == Ready && spent < allowed {
			continue
		}
		s.mu.Lock()
		t.used += spent
		t.overrun = min(max(spent-allowed, 0), s.config.Quantum)
		if err != nil {
			t.err = err
		}
		if status.State == Done {
			t.finish()
		}
		s.mu.Unlock()
		return status
	}
}

func (t *Task) step(budget int) (status Status, err error) {
	t.stepping.Lock()
	defer t.stepping.Unlock()
	if t.removed {
		return Status{State: Done}, nil
	}
	defer func() {
		if value := recover(); value != nil {
			status, err = Status{State: Done}, &PanicError{Value: fmt.Sprint(value), Stack: debug.Stack()}
		}
		t.removed = status.State == Done
	}()
	return t.job.Step(budget), nil
}

// The methods below need scheduler.mu.

func (t *Task) claim() {
	t.stopAlarm()
	t.state, t.running, t.woken, t.nudged = Ready, true, false, false
}

func (t *Task) enqueue() {
	t.stopAlarm()
	t.state = Ready
	if t.place == nil {
		t.place = t.scheduler.ready.PushBack(t)
		t.queuedAt = t.scheduler.config.Clock.Now()
		t.scheduler.hasWork.Signal()
	}
}

func (t *Task) dequeue() {
	if t.place != nil {
		t.scheduler.ready.Remove(t.place)
		t.place = nil
	}
}

func (t *Task) stopAlarm() {
	if t.cancelAlarm != nil {
		t.cancelAlarm()
		t.cancelAlarm = nil
	}
}

func (t *Task) finish() {
	t.stopAlarm()
	t.dequeue()
	if t.state != Done {
		t.state = Done
		close(t.done)
	}
}
