package monitor

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"ninetty/storage"
	"ninetty/terminals"
	"ninetty/timeslice"
)

const (
	// retryInterval is the time between attempts to save what the store has refused.
	retryInterval = 2 * time.Second

	// checkpointRate, in bytes a second, spaces the checkpoints of a large job, since others' writes wait behind them.
	checkpointRate = 1 << 20
)

// A saver keeps account of what a sitting owes to the store.
type saver struct {
	owed    map[string]storage.Change // by what they replace
	fresh   bool                      // some of owed has not been tried, so output is held
	holding bool                      // a commit is under way that output waits for
	failure error                     // of the last attempt
	retryAt time.Time

	jobStored   bool // the store may hold a frozen job
	jobUnderWay bool // and that job is in the middle of a run
	movedOn     bool // the job has moved on since it was last frozen
	busy        bool // it has worked or printed since it last waited
	lastMark    terminals.Mark
	quietSince  time.Time
	freezing    bool      // an errand is reading the job, which must keep still
	restedAt    time.Time // when the next checkpoint may be written

	settling *settlement
}

// A settlement is a request to save everything and stop.
type settlement struct {
	freeze bool
	result chan error
}

// put owes a change that the next output acknowledges.
func (v *saver) put(what string, change storage.Change) {
	v.putLater(what, change)
	v.fresh = true
}

// putLater owes a change that can wait for the next commit.
func (v *saver) putLater(what string, change storage.Change) {
	if v.owed == nil {
		v.owed = map[string]storage.Change{}
	}
	v.owed[what] = change
}

func (v *saver) freezeSoon() { v.quietSince = time.Time{} }

// unsaved reports whether anything has happened that the next output would acknowledge.
func (s *sitting) unsaved() bool {
	v := &s.saver
	return v.fresh || s.work.edited() || len(s.tapes.queued) > 0 || v.jobUnderWay && !s.underWay()
}

// settle stops the job and saves it, and reports whether the user's work is on disk.
func (s *sitting) settle(why departure) error {
	result := make(chan error, 1)
	s.post(func() {
		s.parked = true
		s.saver.settling = &settlement{result: result, freeze: why != saidBye || s.underWay()}
		s.partCompany()
	})
	select {
	case err := <-result:
		return err
	case <-s.task.Done():
		return nil // it panicked, and what it had not saved it had not acknowledged
	}
}

// save ends each step. It starts a commit if one is due, and sends the output that need not wait for one.
func (s *sitting) save(status timeslice.Status) timeslice.Status {
	v := &s.saver
	waits := status.State == timeslice.WaitKey
	if mark := s.terminal.Mark(); mark != v.lastMark || !waits {
		v.lastMark, v.movedOn, v.busy = mark, true, true
	}
	if waits && v.busy {
		v.busy, v.quietSince = false, time.Now()
	}
	var alarm time.Duration
	switch {
	case s.onErrand:
	case v.settling != nil:
		s.commitLast()
	case !s.unsaved():
		alarm = s.commitWhenDue(waits)
	case status.State != timeslice.Ready || !s.terminal.TypedAhead() || s.underWay():
		s.commit(false, nil) // else more of a paste can share it
	}
	if v.holding || s.unsaved() {
		s.terminal.FlushTo(0)
	} else {
		s.terminal.Flush()
	}
	if alarm > 0 && waits {
		return timeslice.Status{State: timeslice.Asleep, Sleep: alarm}
	}
	return status
}

// commitWhenDue starts a retry or a checkpoint, or says how long it is until one.
func (s *sitting) commitWhenDue(waits bool) (alarm time.Duration) {
	v := &s.saver
	freeze := waits && v.movedOn && !s.caller.Guest && !s.parked
	switch {
	case v.failure != nil:
		alarm, freeze = time.Until(v.retryAt), false // the program comes first
	case freeze:
		alarm = max(time.Until(v.quietSince.Add(s.system.config.Checkpoint)), time.Until(v.restedAt))
	default:
		return 0
	}
	if alarm <= 0 {
		s.commit(freeze, nil)
	}
	return alarm
}

func (s *sitting) commitLast() {
	last := s.saver.settling
	s.saver.settling = nil
	if !last.freeze && s.saver.jobStored {
		s.saver.put("job", storage.PutJob(jobName, nil))
	}
	s.commit(last.freeze && !s.caller.Guest, func() {
		s.terminal.Flush()
		last.result <- s.saver.failure
	})
}

// commit writes all that is owed. A frozen job is written apart, so that its size cannot cost the program.
func (s *sitting) commit(freeze bool, then func()) {
	v := &s.saver
	v.holding = s.unsaved()
	s.work.queue()
	if v.jobStored && (len(v.owed) > 0 || v.jobUnderWay && !s.underWay()) {
		v.put("job", storage.PutJob(jobName, nil)) // it is out of date
		v.jobStored, v.jobUnderWay = false, false
	}
	var storeJob func() error
	if freeze {
		storeJob = s.beginFreeze()
	}
	owed, commitTapes, mark := v.owed, s.tapes.take(), s.terminal.Mark()
	v.owed, v.fresh = nil, false
	var jobErr, tapesErr error
	s.runErrand(func() error {
		tapesErr = commitTapes()
		err := s.shelf.Commit(slices.Collect(maps.Values(owed))...)
		if freeze && err == nil {
			jobErr = storeJob()
		}
		return err
	}, func(err error) {
		s.tapes.written(tapesErr)
		s.afterCommit(owed, err, tapesErr, jobErr)
		v.holding, v.freezing = false, false
		if err == nil && tapesErr == nil {
			s.terminal.FlushTo(mark)
		}
		if then != nil {
			then()
		}
	})
}

// beginFreeze holds the job still, and returns the errand's part of freezing it: a large one would hold up a worker.
func (s *sitting) beginFreeze() (store func() error) {
	v, encode := &s.saver, s.freezer()
	v.freezing, v.movedOn, v.jobStored, v.jobUnderWay = true, false, true, s.underWay()
	return func() error {
		var job []byte
		err := s.guard(func() (err error) {
			job, err = encode()
			return err
		})
		rest := time.Duration(len(job)) * time.Second / checkpointRate
		s.post(func() { v.freezing, v.restedAt = false, time.Now().Add(rest) })
		if err = errors.Join(err, s.shelf.Commit(storage.PutJob(jobName, job))); err != nil {
			return errors.Join(err, s.shelf.Commit(storage.PutJob(jobName, nil)))
		}
		return nil
	}
}

func (s *sitting) afterCommit(tried map[string]storage.Change, err, tapesErr, jobErr error) {
	v := &s.saver
	if tapesErr != nil {
		s.warn(tapesErr)
	}
	if jobErr != nil {
		s.log.Error().Err(jobErr).Msg("a job cannot be frozen")
		if s.parked && s.underWay() {
			s.warn(fmt.Errorf("your run cannot be kept: %w", jobErr))
		}
	}
	switch {
	case err != nil && v.failure == nil:
		s.log.Error().Err(err).Msg("a work area cannot be saved")
		s.warnUnsaved(err)
	case err != nil && v.holding: // or the prompt would say that this edit is on disk
		s.warn(fmt.Errorf("still NOT SAVED: %w", err))
	case err == nil && v.failure != nil:
		s.log.Info().Msg("a work area is saved again")
		s.terminal.Interject("Your work is saved again.")
	}
	if v.failure = err; err != nil {
		maps.Copy(tried, v.owed)
		v.owed, v.retryAt, v.movedOn = tried, time.Now().Add(retryInterval), true
	}
}

func (s *sitting) warnUnsaved(cause error) {
	s.warn(fmt.Errorf("your work is NOT SAVED: %w. It is kept in memory, and will be saved when that can be done", cause))
}

func (s *sitting) warn(err error) { s.terminal.Forewarn(wrap(terminals.Sentence(err), s.textWidth())) }
