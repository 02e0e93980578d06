package machines

import "slices"

// A loop that counts while it waits, as for a random seed, does not repeat its state, and only its length tells it
// from a delay. Our patience, in instructions, is several times the longest delay that a counter of 24 bits makes.
var patience = 1 << 28

const (
	// A loop that polls every tightPoll instructions has room for little else, so its time counts tightWeight-fold.
	tightPoll   = 12
	tightWeight = 4

	// settling, in instructions, outlasts the delay of any device, so that pending output comes first.
	settling = 2000
)

// A spin follows a machine that stays within a few instructions, heeding the keyboard, with no input or output.
type spin struct {
	addresses []int // at which it has been seen
	length    int   // of the stay, weighted
	quiet     int   // instructions since the last input or output
	known     []int // the addresses of the last stay that outlasted our patience
}

// pass counts instructions that were run without input or output.
func (s *spin) pass(done, polls int, listens bool) {
	s.quiet = min(s.quiet+done, settling)
	switch {
	case polls > 0 && (polls+1)*tightPoll > done:
		s.length = min(s.length+done*tightWeight, patience)
	case listens || (polls+1)*idleLoop > done:
		s.length = min(s.length+done, patience)
	default:
		s.interrupt()
	}
}

// interrupt ends the stay.
func (s *spin) interrupt() { s.addresses, s.length, s.quiet = s.addresses[:0], 0, 0 }

// isWaiting takes a sample of the machine's path. A loop that has once been found waiting is known again at sight,
// or each key of a paste would try our patience anew.
func (s *spin) isWaiting(path []int) bool {
	known := s.quiet >= settling
	for _, addr := range path {
		known = known && slices.Contains(s.known, addr)
		if !slices.Contains(s.addresses, addr) {
			s.addresses = append(s.addresses, addr)
		}
	}
	switch {
	case len(s.addresses) > idleLoop:
		s.addresses, s.length = s.addresses[:0], 0
	case s.length >= patience:
		s.known = append(s.known[:0], s.addresses...)
		return true
	}
	return known
}
