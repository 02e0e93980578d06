package monitor

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"ninetty/storage"
	"ninetty/timeslice"
)

const (
	minBaud = 50
	maxBaud = 115200
)

func chosen[T any](choice *T, otherwise T) T {
	if choice == nil {
		return otherwise
	}
	return *choice
}

func (s *sitting) period() bool { return chosen(s.preferences.Period, s.system.config.Period) }

// applyPreferences puts into effect all the user's choices but dialect and manner.
func (s *sitting) applyPreferences() {
	p, defaults := s.preferences, s.system.config
	s.terminal.SetBaud(chosen(p.Baud, defaults.Baud))
	s.terminal.SetModel33(chosen(p.Teletype, false))
	s.pace = pace{on: chosen(p.PeriodSpeed, defaults.PeriodSpeed)}
	s.refusesMessages.Store(p.RefuseMessages)
}

func (s *sitting) preferencesChanged() {
	s.applyPreferences()
	s.saver.put("preferences", storage.PutPreferences(s.preferences))
}

func (s *sitting) baud(args string) error {
	if args != "" {
		rate, err := strconv.Atoi(args)
		if !strings.EqualFold(args, "OFF") && (err != nil || rate != 0 && (rate < minBaud || rate > maxBaud)) {
			return fmt.Errorf("the speed is OFF or a number from %d to %d; a teletype ran at 110", minBaud, maxBaud)
		}
		s.preferences.Baud = &rate
		s.preferencesChanged()
	}
	rate := chosen(s.preferences.Baud, s.system.config.Baud)
	s.say("BAUD is %s.", either(rate == 0, "OFF", strconv.Itoa(rate)))
	return nil
}

func (s *sitting) speed(args string) error {
	switch word := strings.ToUpper(args); word {
	case "":
	case "PERIOD", "FULL", "OFF":
		s.preferences.PeriodSpeed = new(word == "PERIOD")
		s.preferencesChanged()
	default:
		return errUsage
	}
	s.say("SPEED is %s.", either(s.pace.on, "PERIOD", "FULL"))
	return nil
}

func (s *sitting) teletype(args string) error {
	on, err := onOrOff(args, chosen(s.preferences.Teletype, false))
	if err == nil {
		s.preferences.Teletype = &on
		s.preferencesChanged()
		s.say("TELETYPE is %s.", either(on, "ON", "OFF"))
	}
	return err
}

func (s *sitting) takeMessages(args string) error {
	on, err := onOrOff(args, !s.preferences.RefuseMessages)
	if err == nil {
		s.preferences.RefuseMessages = !on
		s.preferencesChanged()
		s.say("MESSAGES are %s.", either(on, "ON", "OFF"))
	}
	return err
}

const (
	// These budgets keep a slowed job's steps to a few hundredths of a second of the original's time.
	pacedBudget        = 32
	pacedMachineBudget = 2000

	// paceSlack is how far a slowed job may get ahead of the original before it sleeps, or catch up after a wait.
	paceSlack = 20 * time.Millisecond
)

// A pace holds a job to the speed of the original machine.
type pace struct {
	on  bool
	due time.Time // when the original would have got this far
}

func (p *pace) charge(spent time.Duration) {
	if !p.on {
		return
	}
	if earliest := time.Now().Add(-paceSlack); p.due.Before(earliest) {
		p.due = earliest
	}
	p.due = p.due.Add(spent)
}

// slow turns the answer of a job that is ahead of the original into a sleep.
func (p *pace) slow(status timeslice.Status) timeslice.Status {
	if p.on && status.State == timeslice.Ready {
		if ahead := time.Until(p.due); ahead > paceSlack {
			return timeslice.Status{State: timeslice.Asleep, Sleep: ahead}
		}
	}
	return status
}
