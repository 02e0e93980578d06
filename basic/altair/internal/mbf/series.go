package mbf

import (
	"math"
	"math/bits"
	"sync"
	"sync/atomic"
)

var (
	expSeries = series{terms: []float64{
		0x942E40p-36, 0xAE4F70p-33, 0x88026Ep-30, 0xAAA0E6p-28, 0xAAAA50p-26, 0xFFFFFFp-25, 1, 1,
	}}
	sinSeries = series{terms: []float64{0x9ED7BAp-18, 0x992664p-17, 0xA33458p-17, 0xA55DE0p-18, 0xC90FDAp-21}}
	atnSeries = series{terms: []float64{
		0xBBD74Ap-32, 0x846E02p-29, 0xAFC1FEp-28, 0x9A3174p-27, 0xDA3D84p-27, 0x917FC8p-26, 0xCCBBE4p-26, 0xAAAA6Cp-25, 1,
	}}
)

// A series is a polynomial whose terms alternate in sign. Each of Horner's steps is r = term - x*r, in which the
// product is rounded and cut off at the guard byte, and the difference is rounded again.
//
// Given the exponents of the product and the difference, those three roundings are one in fixed point: a bias and a
// mask. The exponents change at only a few values of x in each octave, so a table by the leading bits of x holds
// the plan of the steps. The few cells in which an exponent changes have no plan, and are done the long way.
type series struct {
	terms []float64 // 5, 8 or 9 magnitudes, highest power first

	once   sync.Once
	ready  atomic.Bool
	first  uint64 // terms[0] in fixed point
	planOf [cells]uint8
	plans  [math.MaxUint8 + 1]plan // 0 is none
}

type plan [8]step

type step struct{ bias, mask uint64 }

func (s *step) take(x, r uint64) uint64 {
	product, _ := bits.Mul64(x, r)
	return (s.bias - product) & s.mask
}

const (
	unitBits = 56 // after the fixed point
	unit     = 1.0 / (1 << unitBits)

	// The table covers this many octaves below 1.
	octaves     = 19
	octaveShift = 9
	cells       = octaves << octaveShift
	cellShift   = 52 - octaveShift // from the bits of a float64
	firstCell   = (1023 - octaves) << octaveShift
)

// inUnits rounds x and returns the value there, divided by unit.
func (s *series) inUnits(x float64) float64 {
	u := (math.Float64bits(x) + halfPlace) &^ spareMask
	cell := u>>cellShift - firstCell
	if !s.ready.Load() || cell >= cells || s.planOf[cell] == 0 {
		s.once.Do(s.tabulate)
		return s.stepByStep(math.Float64frombits(u)) / unit
	}
	fraction, r := (u<<11|1<<63)>>((1022-u>>52)&63), s.first
	p := &s.plans[s.planOf[cell]]
	r = p[3].take(fraction, p[2].take(fraction, p[1].take(fraction, p[0].take(fraction, r))))
	if len(s.terms) > 5 {
		r = p[6].take(fraction, p[5].take(fraction, p[4].take(fraction, r)))
	}
	if len(s.terms) > 8 {
		r = p[7].take(fraction, r)
	}
	return float64(int64(r))
}

func (s *series) stepByStep(x float64) float64 {
	r := s.terms[0]
	for _, term := range s.terms[1:] {
		r = add(term, -round(float64(r*x)))
	}
	return r
}

func (s *series) tabulate() {
	s.first = uint64(s.terms[0] / unit)
	latest := uint8(0)
	var fill func(from, to uint64)
	fill = func(from, to uint64) {
		low := s.planAt(math.Float64frombits((firstCell + from) << cellShift))
		switch high := s.planAt(math.Float64frombits((firstCell + to) << cellShift)); {
		case low != high && to-from > 1:
			fill(from, (from+to)/2)
			fill((from+to)/2, to)
		case low == high && low != plan{}:
			if s.plans[latest] != low {
				latest++
				s.plans[latest] = low
			}
			for cell := from; cell < to; cell++ {
				s.planOf[cell] = latest
			}
		}
	}
	fill(0, cells)
	s.ready.Store(true)
}

// planAt returns the steps for x, or none if a difference loses so many bits that its roundings do not merge.
func (s *series) planAt(x float64) (p plan) {
	lastPlace := func(x float64) uint64 { return 1 << (exponent(x/unit) - 128 - 24) }
	r := s.terms[0]
	for i, term := range s.terms[1:] {
		product := float64(r * x)
		place := lastPlace(term - round(product))
		kept := max(lastPlace(product), lastPlace(term)>>8)
		if kept > place {
			return plan{}
		}
		p[i].bias = (uint64(term/unit)+place/2)&-kept + kept - lastPlace(product)/2 - 1
		p[i].mask = -place
		r = add(term, -round(product))
	}
	return p
}
