package timeslice

import (
	"container/list"
	"context"
	"runtime"
	"sync"
	"time"
)

// DefaultQuantum is the length of a turn unless Config says otherwise.
const DefaultQuantum = 2 * time.Millisecond

// Config sets up a Scheduler. Every zero field has a default.
type Config struct {
	Quantum time.Duration
	Workers int // by default one fewer than the processors, at least one
	Clock   Clock
	// OnTurn, if set, is told how long each job stood in the ready queue. It must not block.
	OnTurn func(waited time.Duration)
}

// A Scheduler shares its workers among tasks. Its methods are safe for concurrent use.
type Scheduler struct {
	config Config

	mu      sync.Mutex // guards the fields below and the scheduling fields of every Task
	hasWork sync.Cond
	ready   list.List // of *Task
	stopped bool
}

// New returns a scheduler. No turn is given before Run.
func New(config Config) *Scheduler {
	if config.Quantum <= 0 {
		config.Quantum = DefaultQuantum
	}
	if config.Workers <= 0 {
		config.Workers = max(1, runtime.GOMAXPROCS(0)-1)
	}
	if config.Clock == nil {
		config.Clock = systemClock{}
	}
	s := &Scheduler{config: config}
	s.hasWork.L = &s.mu
	return s
}

// Run gives turns until ctx ends, and returns when the last turn is over. It may be called once.
func (s *Scheduler) Run(ctx context.Context) {
	var workers sync.WaitGroup
	for range s.config.Workers {
		workers.Go(func() {
			for s.giveTurn() {
				// Lets the goroutines that read and write terminals run even when workers fill every processor.
				runtime.Gosched()
			}
		})
	}
	<-ctx.Done()
	s.mu.Lock()
	s.stopped = true
	s.hasWork.Broadcast()
	s.mu.Unlock()
	workers.Wait()
}

// Add puts a job at the end of the ready queue.
func (s *Scheduler) Add(job Job) *Task {
	task := s.AddWaiting(job)
	task.Wake()
	return task
}

// AddWaiting adds a job that is first stepped when its task is woken, so that the caller can hand the task to
// whatever will wake it before the job runs.
func (s *Scheduler) AddWaiting(job Job) *Task {
	return &Task{scheduler: s, job: job, state: WaitKey, done: make(chan struct{})}
}

// QueueLength is the number of jobs that are ready and not on a worker.
func (s *Scheduler) QueueLength() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.ready.Len()
}

// Ping returns nil once an empty job has gone through the queue, which shows that turns are being given.
func (s *Scheduler) Ping(ctx context.Context) error {
	task := s.Add(emptyJob{})
	select {
	case <-task.Done():
		return nil
	case <-ctx.Done():
		task.Remove()
		return ctx.Err()
	}
}

type emptyJob struct{}

func (emptyJob) Step(int) Status { return Status{State: Done} }

// giveTurn waits for a ready task and runs it for a quantum. It reports false when the scheduler has stopped.
func (s *Scheduler) giveTurn() bool {
	s.mu.Lock()
	for s.ready.Len() == 0 && !s.stopped {
		s.hasWork.Wait()
	}
	if s.stopped {
		s.mu.Unlock()
		return false
	}
	task, _ := s.ready.Front().Value.(*Task)
	queuedAt := task.queuedAt
	task.dequeue()
	task.claim()
	s.mu.Unlock()

	if s.config.OnTurn != nil {
		s.config.OnTurn(s.config.Clock.Now().Sub(queuedAt))
	}
	task.run(StepBudget, s.config.Quantum)
	return true
}
