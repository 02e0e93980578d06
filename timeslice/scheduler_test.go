package timeslice

import (
	"context"
	"errors"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

// fakeClock moves only when told to. Tests that use it give the turns themselves, on one goroutine.
type fakeClock struct {
	now    time.Time
	alarms []*alarm
}

type alarm struct {
	at   time.Time
	ring func()
}

func (c *fakeClock) Now() time.Time { return c.now }

func (c *fakeClock) AfterFunc(d time.Duration, f func()) func() {
	a := &alarm{c.now.Add(d), f}
	c.alarms = append(c.alarms, a)
	return func() { a.ring = nil }
}

func (c *fakeClock) advance(d time.Duration) {
	c.now = c.now.Add(d)
	for _, a := range c.alarms {
		if ring := a.ring; ring != nil && !a.at.After(c.now) {
			a.ring = nil
			ring()
		}
	}
}

type jobFunc func(budget int) Status

func (f jobFunc) Step(budget int) Status { return f(budget) }

func newFake() (*Scheduler, *fakeClock) {
	clock := &fakeClock{}
	return New(Config{Clock: clock, Workers: 1}), clock
}

func giveTurns(s *Scheduler, most int) {
	for ; most > 0 && s.QueueLength() > 0; most-- {
		s.giveTurn()
	}
}

func TestTurnsGoRound(t *testing.T) {
	s, clock := newFake()
	var order strings.Builder
	for _, name := range "abc" {
		s.Add(jobFunc(func(int) Status {
			order.WriteRune(name)
			clock.advance(DefaultQuantum / 2)
			return Status{}
		}))
	}
	giveTurns(s, 6)
	if got := order.String(); got != "aabbccaabbcc" {
		t.Errorf("steps went %s", got)
	}
}

func TestSharesAreEqualHoweverLongStepsTake(t *testing.T) {
	s, clock := newFake()
	var tasks []*Task
	for _, step := range []time.Duration{13, 70, 450, 1300, 1900} {
		tasks = append(tasks, s.Add(jobFunc(func(int) Status {
			clock.advance(step * time.Microsecond)
			return Status{}
		})))
	}
	giveTurns(s, 1000)
	for i, task := range tasks {
		if excess := task.Used() - 200*DefaultQuantum; excess.Abs() > DefaultQuantum {
			t.Errorf("job %d had %v", i, task.Used())
		}
	}
}

func TestWaitingJobIsSteppedOnlyWhenWoken(t *testing.T) {
	s, _ := newFake()
	steps := 0
	task := s.Add(jobFunc(func(int) Status { steps++; return Status{State: WaitRoom} }))
	giveTurns(s, 10)
	if steps != 1 || task.State() != WaitRoom {
		t.Fatalf("%d steps, state %v", steps, task.State())
	}
	task.Wake()
	task.Wake()
	if giveTurns(s, 10); steps != 2 {
		t.Errorf("%d steps after two wakes", steps)
	}
}

func TestWakeDuringAStepIsNotLost(t *testing.T) {
	s, _ := newFake()
	steps := 0
	var task *Task
	task = s.Add(jobFunc(func(int) Status {
		if steps++; steps == 1 {
			task.Wake()
		}
		return Status{State: WaitKey}
	}))
	if giveTurns(s, 10); steps != 2 {
		t.Errorf("%d steps", steps)
	}
}

func TestSleeperWakesOnTimeOrWhenWoken(t *testing.T) {
	s, clock := newFake()
	task := s.Add(jobFunc(func(int) Status { return Status{State: Asleep, Sleep: time.Second} }))
	var queued []int
	for _, event := range []func(){
		func() { clock.advance(time.Second - 1) },
		func() { clock.advance(1) },
		func() { clock.advance(time.Second / 2); task.Wake() },
		func() { clock.advance(time.Second / 2) }, // when the cancelled alarm was due
	} {
		giveTurns(s, 1)
		event()
		queued = append(queued, s.QueueLength())
	}
	if !slices.Equal(queued, []int{0, 1, 1, 0}) {
		t.Errorf("queue lengths were %v", queued)
	}
}

func TestNudgeStepsAtOnceAndKeepsThePlace(t *testing.T) {
	s, clock := newFake()
	var order strings.Builder
	job := func(name string) Job {
		return jobFunc(func(budget int) Status {
			if budget < StepBudget {
				order.WriteString(strings.ToUpper(name))
			} else {
				order.WriteString(name)
				clock.advance(DefaultQuantum)
			}
			return Status{}
		})
	}
	a, _, c := s.Add(job("a")), s.Add(job("b")), s.AddWaiting(job("c"))
	a.Nudge()
	c.Nudge()
	if giveTurns(s, 3); order.String() != "ACabc" {
		t.Errorf("steps went %s", order.String())
	}
}

func TestNudgeDuringATurnIsAnsweredInThatTurn(t *testing.T) {
	s, _ := newFake()
	steps := 0
	var task *Task
	task = s.Add(jobFunc(func(int) Status {
		if steps++; steps == 1 {
			task.Nudge()
		}
		return Status{State: WaitKey}
	}))
	if giveTurns(s, 1); steps != 2 || s.QueueLength() != 0 {
		t.Errorf("%d steps, %d queued", steps, s.QueueLength())
	}
}

func TestPanicCostsOneJob(t *testing.T) {
	s, _ := newFake()
	bad := s.Add(jobFunc(func(int) Status { panic("oops") }))
	good := s.Add(jobFunc(func(int) Status { return Status{State: Done} }))
	giveTurns(s, 10)
	<-bad.Done()
	<-good.Done()
	var panicked *PanicError
	if !errors.As(bad.Err(), &panicked) || panicked.Value != "oops" || good.Err() != nil {
		t.Errorf("errors are %v and %v", bad.Err(), good.Err())
	}
}

func TestStepsNeverOverlapNorFollowRemove(t *testing.T) {
	s := New(Config{Workers: 3, Quantum: 50 * time.Microsecond})
	ctx, stop := context.WithCancel(t.Context())
	var scheduler, callers sync.WaitGroup
	scheduler.Go(func() { s.Run(ctx) })
	for range 4 {
		var inside, removed atomic.Bool
		steps := 0
		task := s.Add(jobFunc(func(int) Status {
			if inside.Swap(true) || removed.Load() {
				t.Error("a step overlaps another or follows Remove")
			}
			defer inside.Store(false)
			steps++
			return Status{State: State(steps % 3)}
		}))
		callers.Go(func() {
			for range 500 {
				task.Nudge()
				task.Do(func() { steps++ })
				task.Wake()
			}
			task.Remove()
			removed.Store(true)
			task.Nudge()
			<-task.Done()
		})
	}
	callers.Wait()
	if err := s.Ping(ctx); err != nil {
		t.Error(err)
	}
	stop()
	scheduler.Wait()
	if err := s.Ping(ctx); err == nil {
		t.Error("a stopped scheduler answered a ping")
	}
}
