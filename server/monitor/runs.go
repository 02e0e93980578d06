package monitor

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"

	"ninetty/basic/dialects"
	"ninetty/timeslice"
)

// maxRuns bounds the runs that one user has under way, which take no slot.
const maxRuns = 4

var errStoppedByOperator = errors.New("the operator has stopped the run")

// A runner is a Batch under way, as the rest of the system sees it.
type runner struct {
	system *System
	name   string
	stop   context.CancelCauseFunc
	job    atomic.Pointer[runnerJob] // nil until the program has been read
}

type runnerJob struct {
	dialect string
	task    *timeslice.Task
}

// Run runs one of a caller's tapes, time-sliced like any other job, and returns its exit status.
func (s *System) Run(ctx context.Context, caller Caller, batch Batch) (exitStatus int) {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	r := &runner{system: s, name: caller.Name, stop: stop}
	if err := s.addRunner(r); err != nil {
		return batch.fail(statusFailed, err)
	}
	defer s.removeRunner(r)
	run := &batchRun{Batch: batch, name: cmp.Or(batch.Tape, "stdin"), memory: s.config.MemoryLimit, runner: r}
	run.queue = newTapeQueue(s.shelf(caller))
	run.tapes = run.queue
	if err := run.fetch(); err != nil {
		return batch.fail(statusWrongUse, err)
	}
	run.Dialect = cmp.Or(run.Dialect, s.config.Dialect)
	status := run.execute(ctx, s.config.Scheduler)
	if run.fault != nil {
		s.config.Log.Error().Str("user", caller.Name).Str("panic", run.fault.Value).Bytes("stack", run.fault.Stack).Msg("a job panicked")
	}
	return status
}

func (r *batchRun) fetch() (err error) {
	if r.Tape == "" {
		r.file, err = ReadProgram(r.Stdin)
		return err
	}
	tape, err := r.queue.find(r.Tape)
	if _, unknown := dialects.Find(tape.Dialect); unknown == nil {
		r.Dialect = cmp.Or(r.Dialect, tape.Dialect)
	}
	r.file = tape.Data
	return err
}

func (s *System) addRunner(r *runner) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if isClosed(s.shutDown) {
		return ErrShutDown
	}
	if len(runsOf(s.runs, r.name)) >= maxRuns {
		return fmt.Errorf("you have %d runs under way, which is the most", maxRuns)
	}
	s.runs = append(s.runs, r)
	return nil
}

func (s *System) removeRunner(r *runner) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.runs = slices.DeleteFunc(s.runs, func(other *runner) bool { return other == r })
}

func (s *System) runners() []*runner {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Clone(s.runs)
}

func runsOf(all []*runner, name string) []*runner {
	return slices.DeleteFunc(slices.Clone(all), func(r *runner) bool { return !strings.EqualFold(r.name, name) })
}

// stopRuns ends a user's runs, and reports whether there were any.
func (s *System) stopRuns(name string) bool {
	runs := runsOf(s.runners(), name)
	for _, r := range runs {
		r.stop(errStoppedByOperator)
	}
	return len(runs) > 0
}

// Runs describes the calls of Run that are under way, oldest first. They have no slot.
func (s *System) Runs() []Row {
	var rows []Row
	for _, r := range s.runners() {
		row := Row{Name: r.name, Way: "run", Dialect: "-", State: "loading"}
		if job := r.job.Load(); job != nil {
			row.Dialect, row.State, row.Used = job.dialect, job.task.State().String(), job.task.Used()
		}
		rows = append(rows, row)
	}
	return rows
}
