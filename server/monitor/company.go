package monitor

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"ninetty/storage"
	"ninetty/terminals"
	"ninetty/timeslice"
)

const (
	// maxMessages may wait for a terminal that is backed up. The operator's have an allowance beyond users'.
	maxMessages      = 16
	maxAnnouncements = 4 * maxMessages

	maxAllowed = 200
)

// announce shows a text from the operator or the system.
func (s *sitting) announce(text string) {
	s.messages.put(text, maxAnnouncements)
	s.task.Wake()
}

// deliver shows a text that another user caused.
func (s *sitting) deliver(text string) error {
	defer s.task.Wake()
	switch {
	case s.refusesMessages.Load():
		return fmt.Errorf("user %s is not taking messages", s.caller.Name)
	case !s.messages.put(text, maxMessages):
		return fmt.Errorf("user %s has too many messages waiting", s.caller.Name)
	}
	return nil
}

func (s *sitting) who(string) error {
	const row = "%4v  %-12s %-7s %-12s %-9s %8s %8s"
	s.say(row, "LINE", "USER", "WAY", "DIALECT", "STATE", "CPU", "IDLE")
	for _, r := range s.system.Who() {
		if r.Name != "" {
			s.say(row, r.Slot, r.Name, r.Way, r.Dialect, r.State, fmt.Sprintf("%.2fs", r.Used.Seconds()), r.Idle.Truncate(time.Second))
		}
	}
	for _, r := range s.system.Runs() {
		s.say(row, "-", r.Name, r.Way, r.Dialect, r.State, fmt.Sprintf("%.2fs", r.Used.Seconds()), "-")
	}
	if count := len(s.system.Waiting()); count > 0 {
		s.say("%s waiting for a line.", plural(count, "caller"))
	}
	if len(s.audience.allowed()) > 0 {
		s.showAudience()
	}
	return nil
}

func (s *sitting) tell(args string) error {
	name, text := firstWord(args)
	if text == "" {
		return errUsage
	}
	if strings.EqualFold(name, "operator") {
		if tell := s.system.config.OnTell; tell == nil || !tell(s.caller.Name, terminals.Plain(text)) {
			return errors.New("no operator is at the console")
		}
		s.say("Sent.")
		return nil
	}
	found, err := s.system.seatedAs(name)
	for _, p := range found {
		err = errors.Join(err, p.sitting.deliver(fmt.Sprintf("Message from %s: %s", s.caller.Name, terminals.Plain(text))))
	}
	if err == nil {
		s.say("Sent.")
	}
	return err
}

// An audience is who may watch a terminal, and who does. It is safe for concurrent use.
type audience struct {
	mu       sync.Mutex
	consent  map[string]bool // by name, or storage.Everyone
	watchers map[*terminals.Watcher]string
}

func (a *audience) allow(name string) error {
	a.mu.Lock()
	defer a.mu.Unlock()
	if len(a.consent) >= maxAllowed {
		return fmt.Errorf("at most %d users can be named: try ALLOW ALL", maxAllowed)
	}
	if a.consent == nil {
		a.consent, a.watchers = map[string]bool{}, map[*terminals.Watcher]string{}
	}
	a.consent[name] = true
	return nil
}

// deny withdraws consent from a user, or from everyone, and stops their watching.
func (a *audience) deny(name string) {
	a.mu.Lock()
	defer a.mu.Unlock()
	switch _, named := a.consent[name]; {
	case name == storage.Everyone:
		clear(a.consent)
	case !a.consent[storage.Everyone]:
		delete(a.consent, name)
	case named || len(a.consent) < maxAllowed:
		a.consent[name] = false
	default:
		delete(a.consent, storage.Everyone) // there is no room to make an exception
	}
	for watcher, watching := range a.watchers {
		if !a.admits(watching) {
			watcher.Stop()
			delete(a.watchers, watcher)
		}
	}
}

// admits needs mu.
func (a *audience) admits(name string) bool {
	if allowed, named := a.consent[name]; named {
		return allowed
	}
	return a.consent[storage.Everyone]
}

// join returns nil if the user has no consent.
func (a *audience) join(name string, terminal *terminals.Terminal, wake func()) *terminals.Watcher {
	a.mu.Lock()
	defer a.mu.Unlock()
	if !a.admits(name) {
		return nil
	}
	watcher := terminal.Watch(wake)
	a.watchers[watcher] = name
	return watcher
}

func (a *audience) leave(watcher *terminals.Watcher) {
	a.mu.Lock()
	defer a.mu.Unlock()
	watcher.Stop()
	delete(a.watchers, watcher)
}

func (a *audience) allowed() []string {
	a.mu.Lock()
	defer a.mu.Unlock()
	return slices.DeleteFunc(slices.Sorted(maps.Keys(a.consent)), func(name string) bool { return !a.consent[name] })
}

func (a *audience) watching() []string {
	a.mu.Lock()
	defer a.mu.Unlock()
	return slices.Sorted(maps.Values(a.watchers))
}

func (s *sitting) showAudience() {
	s.sayWrapped(fmt.Sprintf("Allowed to watch you: %s. Watching now: %s.",
		listOr(s.audience.allowed(), "nobody"), listOr(s.audience.watching(), "nobody")))
}

// userOrAll reads a user's name, or ALL.
func userOrAll(word string) (string, error) {
	if strings.EqualFold(word, storage.Everyone) {
		return storage.Everyone, nil
	}
	return storage.UserName(word)
}

func (s *sitting) allow(args string) error {
	if args != "" {
		name, err := userOrAll(args)
		if err != nil {
			return err
		}
		if err := s.audience.allow(name); err != nil {
			return err
		}
		found, _ := s.system.seatedAs(name) // consent may be given in advance
		for _, p := range found {
			_ = p.sitting.deliver(fmt.Sprintf("%s lets you watch: type WATCH %[1]s", s.caller.Name))
		}
	}
	s.showAudience()
	return nil
}

func (s *sitting) deny(args string) (err error) {
	name := storage.Everyone
	if args != "" {
		if name, err = userOrAll(args); err != nil {
			return err
		}
	}
	s.audience.deny(name)
	s.showAudience()
	return nil
}

func (s *sitting) watch(name string) error {
	if name == "" {
		return errUsage
	}
	found, err := s.system.seatedAs(name)
	if err != nil {
		return err
	}
	other, me := found[0].sitting, s.caller.Name
	if other == s {
		return errors.New("that is your own terminal")
	}
	watcher := other.audience.join(me, other.terminal, s.task.Wake)
	if watcher == nil {
		if err := other.deliver(fmt.Sprintf("%s asks to watch your terminal. To agree, type /ALLOW %[1]s", me)); err != nil {
			return err
		}
		return fmt.Errorf("user %s has not allowed you to watch, and has now been asked", other.caller.Name)
	}
	other.announce(fmt.Sprintf("%s is watching your terminal. /DENY ends that.", me))
	s.say("Watching %s. RETURN or Ctrl-C stops.", other.caller.Name)
	s.stopWatching = func() {
		other.audience.leave(watcher)
		_ = other.deliver(me + " has stopped watching.") // a courtesy
		s.dialog, s.stopWatching = nil, nil
		s.say("No longer watching %s.", other.caller.Name)
	}
	s.dialog = func() timeslice.Status { return s.relay(watcher) }
	return nil
}

func (s *sitting) relay(watcher *terminals.Watcher) timeslice.Status {
	text, stopped := watcher.Read()
	s.terminal.PrintPrivately([]byte(text)) // consent does not pass on to those who watch the watcher
	key, struck := s.terminal.Key()
	if stopped || struck && (key == '\r' || key == terminals.KeyBreak) {
		s.stopWatching()
	} else if !struck {
		return waiting
	}
	return ready
}
