package mbf

// The magnitudes of the series' coefficients, highest power first. Those of
// EXP, SIN and ATN alternate in sign.
const (
	log0, log1, log2 = 0x9956AAp-24, 0xF622F1p-24, 0xB8AA45p-22

	exp0, exp1, exp2 = 0x942E40p-36, 0xAE4F70p-33, 0x88026Ep-30
	exp3, exp4, exp5 = 0xAAA0E6p-28, 0xAAAA50p-26, 0xFFFFFFp-25

	sin0, sin1, sin2 = 0x9ED7BAp-18, 0x992664p-17, 0xA33458p-17
	sin3, sin4       = 0xA55DE0p-18, 0xC90FDAp-21

	atn0, atn1, atn2, atn3 = 0xBBD74Ap-32, 0x846E02p-29, 0xAFC1FEp-28, 0x9A3174p-27
	atn4, atn5, atn6, atn7 = 0xDA3D84p-27, 0x917FC8p-26, 0xCCBBE4p-26, 0xAAAA6Cp-25
)

// Below these arguments a term can be too small to be taken from 1 at all,
// which only polynomial allows for.
const (
	expSeriesFloor = 0x1p-20
	atnSeriesFloor = 0x1p-10
)

// polynomial is Horner's rule by whole operations.
func polynomial(x float64, coefficients ...float64) float64 {
	r := coefficients[0]
	for _, c := range coefficients[1:] {
		r = add(mul(r, x), c)
	}
	return r
}

// A factor is a single made ready for multiplying without leaving the
// floating-point registers: adding 2^29 times a product to it, and taking that
// away again, leaves its first 24 bits.
type factor struct {
	nudged float64 // a hair larger, so that a product's half goes away from zero
	lifted float64
}

func factorOf(x float64) factor {
	return factor{float64(x * (1 + 0x1p-51)), float64(x * (1 << spareBits))}
}

// times returns the rounded product, with no check of its range.
func (f factor) times(r float64) float64 {
	lift := float64(r * f.lifted)
	return float64(r*f.nudged) + lift - lift
}

// nearest rounds x, which is not half way and lies from low to twice low, a
// power of two.
func nearest(x, low float64) float64 {
	lift := float64(low * (1 << spareBits))
	return x + lift - lift
}

// guard, times the power of two at or below a coefficient, is just short of the
// last bit of the coefficient's guard byte. A subtraction drops whatever lies
// below that bit, which rounds just as if the coefficient were larger by this.
const guard = 0x1p-31 - 0x1p-52

func logSeries(square float64) float64 {
	x := factorOf(square)
	r := nearest(x.times(log0)+(log1+0x1p-53), 0.5)
	return nearest(x.times(r)+(log2+0x1p-51), 2)
}

// expSeries returns e^-u, for u up to ln 2.
func expSeries(u float64) float64 {
	x := factorOf(u)
	r := nearest(exp1+guard*0x1p-10-x.times(exp0), 0x1p-10)
	r = round(exp2 + guard*0x1p-7 - x.times(r))
	r = nearest(exp3+guard*0x1p-5-x.times(r), 0x1p-5)
	r = nearest(exp4+guard*0x1p-3-x.times(r), 0x1p-3)
	r = nearest(exp5+guard*0x1p-2-x.times(r), 0x1p-2)
	r = nearest(1+guard-x.times(r), 0.5)
	return round(1 + guard - x.times(r))
}

// sinSeries takes the square of at most a quarter turn.
func sinSeries(square float64) float64 {
	x := factorOf(square)
	r := nearest(sin1+guard*64-x.times(sin0), 64)
	r = nearest(sin2+guard*64-x.times(r), 64)
	r = nearest(sin3+guard*32-x.times(r), 32)
	return round(sin4 + guard*4 - x.times(r))
}

// atnSeries takes a square of at most 1.
func atnSeries(square float64) float64 {
	x := factorOf(square)
	r := round(atn1 + guard*0x1p-6 - x.times(atn0))
	r = round(atn2 + guard*0x1p-5 - x.times(r))
	r = round(atn3 + guard*0x1p-4 - x.times(r))
	r = round(atn4 + guard*0x1p-4 - x.times(r))
	r = round(atn5 + guard*0x1p-3 - x.times(r))
	r = round(atn6 + guard*0x1p-3 - x.times(r))
	r = round(atn7 + guard*0x1p-2 - x.times(r))
	return nearest(1+guard-x.times(r), 0.5)
}
