package monitor

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"strings"

	"ninetty/basic"
	"ninetty/basic/dialects"
	"ninetty/basic/listing"
	"ninetty/terminals"
	"ninetty/timeslice"
)

// The exit statuses of a run, besides 0.
const (
	statusFailed   = 1
	statusWrongUse = 2
)

// A Batch is a run without a terminal.
type Batch struct {
	Dialect        string // by default the tape's, or else the system's
	Tape           string // if empty, the program is all of Stdin
	Random         bool   // RND starts at a random point
	Stdin          io.Reader
	Stdout, Stderr io.Writer
}

func (b Batch) fail(status int, err error) int {
	fmt.Fprintln(b.Stderr, "ninetty:", terminals.Plain(err.Error()))
	return status
}

// RunFile is Run for a program that is on no shelf. Batch.Tape is only its name in messages.
func RunFile(ctx context.Context, scheduler *timeslice.Scheduler, batch Batch, file []byte, tapes basic.Tapes) (exitStatus int) {
	run := &batchRun{Batch: batch, name: batch.Tape, file: file, tapes: tapes}
	status := run.execute(ctx, scheduler)
	if run.fault != nil {
		_, _ = batch.Stderr.Write(run.fault.Stack) // for the report of the bug
	}
	return status
}

// A batchRun is the job of a Batch.
type batchRun struct {
	Batch
	name   string
	file   []byte
	tapes  basic.Tapes
	queue  *tapeQueue // the tapes, if they are in the store
	memory int
	runner *runner // nil outside a System

	program *listing.Program
	pipe    *terminals.Pipe
	session *basic.Session
	task    *timeslice.Task
	wantsIO chan struct{} // tapes are waiting to be written
	starved bool
	fault   *timeslice.PanicError
}

func (r *batchRun) execute(ctx context.Context, scheduler *timeslice.Scheduler) int {
	dialect, err := dialects.Find(cmp.Or(r.Dialect, dialects.DefaultID))
	if err != nil {
		return r.fail(statusWrongUse, err)
	}
	if err := r.inTurn(func() error { return r.load(dialect) }); errors.Is(err, ErrShutDown) {
		return r.fail(statusFailed, err)
	} else if err != nil {
		r.complain(err, "")
		r.suggestDialect(dialect)
		return statusFailed
	}
	r.wantsIO = make(chan struct{}, 1)
	r.task = scheduler.AddWaiting(r)
	if r.runner != nil {
		r.runner.job.Store(&runnerJob{dialect.ID(), r.task})
	}
	for _, warning := range r.program.Warnings {
		r.complain(warning, "warning: ")
	}
	r.pipe.Start(r.task)
	r.task.Wake()
	err = r.attend(ctx)
	r.task.Remove()
	if err = cmp.Or(errors.Join(err, r.writeTapes()), r.task.Err()); errors.As(err, &r.fault) {
		err = errFault
	}
	if err = cmp.Or(r.pipe.Close(ctx.Done()), err); err != nil {
		return r.fail(statusFailed, err)
	}
	return r.verdict(dialect)
}

func (r *batchRun) inTurn(work func() error) error {
	if r.runner == nil {
		return work()
	}
	return r.runner.system.inTurn(len(r.file), work)
}

func interruption(ctx context.Context) error {
	if cause := context.Cause(ctx); !errors.Is(cause, context.Canceled) {
		return cause
	}
	return errors.New("the run was interrupted")
}

func (r *batchRun) load(dialect *basic.Dialect) (err error) {
	if r.program, err = dialect.Read(r.file); err != nil {
		return err
	}
	r.pipe = terminals.NewPipe(r.Stdin, r.Stdout)
	options := basic.Options{Console: r.pipe, Tapes: r.tapes, Batch: true, Memory: r.memory}
	if r.Random {
		options.Seed = rand.Uint64()
	}
	if r.queue != nil {
		r.queue.dialect = dialect.ID()
	}
	r.session = basic.NewSession(dialect, options)
	return r.session.Load(r.program)
}

// Step implements timeslice.Job.
func (r *batchRun) Step(budget int) timeslice.Status {
	status := r.session.Step(budget)
	r.pipe.Flush()
	if r.queue != nil && len(r.queue.queued) > 0 {
		select {
		case r.wantsIO <- struct{}{}:
		default:
		}
	}
	switch {
	case status.State == timeslice.WaitKey && r.pipe.Exhausted():
		r.starved = true
		return timeslice.Status{State: timeslice.Done}
	case status.State == timeslice.WaitRoom && !r.pipe.Full():
		return ready
	}
	return status
}

func (r *batchRun) attend(ctx context.Context) error {
	for {
		select {
		case <-r.wantsIO:
			if err := r.writeTapes(); err != nil {
				return err
			}
		case <-r.task.Done():
			return nil
		case <-r.pipe.Failed():
			return nil // closing the pipe gives the error
		case <-ctx.Done():
			return interruption(ctx)
		}
	}
}

func (r *batchRun) writeTapes() error {
	if r.queue == nil {
		return nil
	}
	var commit func() error
	r.task.Do(func() { commit = r.queue.take() })
	err := commit()
	r.task.Do(func() { r.queue.written(err) })
	return err
}

func (r *batchRun) verdict(dialect *basic.Dialect) int {
	if r.starved {
		number, _ := r.session.RunningLine()
		r.complain(listing.Problem{
			FileLine: r.fileLine(number), Message: fmt.Sprintf("Line %d asks for input, and the input has run out.", number),
		}, "")
		return statusFailed
	}
	explanation, failed := r.session.Why(dialects.All())
	if !failed {
		return 0
	}
	if explanation.Message != "" {
		fmt.Fprintln(r.Stderr, explanation.Message)
	}
	fmt.Fprintln(r.Stderr, Describe(r.name, basic.Finding{FileLine: r.fileLine(explanation.Line), Explanation: explanation}))
	r.suggestDialect(dialect)
	return statusFailed
}

func (r *batchRun) fileLine(number int) int {
	for _, line := range r.program.Lines {
		if line.Number == number {
			return line.FileLine
		}
	}
	return 0
}

func (r *batchRun) suggestDialect(dialect *basic.Dialect) {
	var takers []*basic.Dialect
	err := r.inTurn(func() error {
		takers = betterDialects(r.file, dialect)
		return nil
	})
	if err == nil && len(takers) > 0 {
		fmt.Fprintf(r.Stderr, "Not all of the program is valid in %s, but all is in %s: choose with --dialect.\n",
			dialect.ID(), listIDs(takers))
	}
}

func (r *batchRun) complain(err error, kind string) {
	fmt.Fprintln(r.Stderr, DescribeProblem(r.name, kind, err))
}

// Describe words a finding as a compiler would: the file and its line, the reasons, and the place.
func Describe(file string, finding basic.Finding) string {
	text := fmt.Sprintf("%s: %s", fileAndLine(file, finding.FileLine), strings.Join(finding.Reasons, " "))
	if finding.FileLine == 0 {
		return text
	}
	return text + "\n" + placeOf(finding.Explanation)
}

// DescribeProblem is Describe for what the reader of program files has to say. Kind goes before the message.
func DescribeProblem(file, kind string, err error) string {
	problem := listing.Problem{Message: err.Error()}
	errors.As(err, &problem)
	return fmt.Sprintf("%s: %s%s", fileAndLine(file, problem.FileLine), kind, terminals.Plain(problem.Message))
}

func fileAndLine(file string, line int) string {
	if line == 0 {
		return terminals.Plain(file)
	}
	return fmt.Sprintf("%s:%d", terminals.Plain(file), line)
}
