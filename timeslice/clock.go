package timeslice

import "time"

// A Clock is the scheduler's source of time. Tests supply their own.
type Clock interface {
	Now() time.Time
	// AfterFunc calls f once d has passed, unless the returned function is called first.
	AfterFunc(d time.Duration, f func()) (cancel func())
}

type systemClock struct{}

func (systemClock) Now() time.Time { return time.Now() }

func (systemClock) AfterFunc(d time.Duration, f func()) func() {
	timer := time.AfterFunc(d, f)
	return func() { timer.Stop() }
}
