package mbf

import "math"

// The library functions round after every step, as the original does, and their speed is the latency of that chain.
// So each has a short way, by the forms in rounding.go, for the arguments at which those are exact.

const (
	ln2      = 0xB17218p-24
	log2E    = 0xB8AA3Bp-23
	rootTwo  = 0xB504F3p-23
	rootHalf = 0xB504F3p-24

	log0, log1, log2 = 0x9956AAp-24, 0xF622F1p-24, 0xB8AA45p-22 // the series, highest power first
)

// Log returns the natural logarithm.
func Log(x float64) (float64, error) {
	if x <= 0 {
		return 0, ErrDomain
	}
	return logarithm(x), nil
}

// logSides holds what differs as the mantissa is at most rootHalf or above it: the quotient is then from 1 up or
// below 1, and the series is added to a half or taken from it.
var logSides = [2]struct{ quotientLift, half, fractionLift float64 }{
	{lift, 0.5 + 0x1p-52, lift / 2},
	{lift / 2, 0.5 + guard/2, lift / 4},
}

// logarithm ignores the sign of x.
func logarithm(x float64) float64 {
	const rootHalfMantissa = rootHalf * (1 << 24)
	mantissa := int64(math.Float64bits(x)>>spareBits&(1<<23-1) | 1<<23)
	sum := (mantissa + rootHalfMantissa + 1) >> 1
	side := &logSides[uint64(rootHalfMantissa-sum)>>63]
	t := 1 + side.quotientLift - (rootTwo*(1<<23)/float64(sum) + side.quotientLift)

	// The series' inner roundings are far below its last place, and matter only if it is nearly half way.
	const clearOfHalfWay = 0x1p-23 - 0x1p-28
	square := float64(t * t)
	unrounded := log2 + float64(log1*square) + float64(log0*square*square)
	series := nearest(unrounded, 2)
	if miss := unrounded - series; miss*miss > clearOfHalfWay*clearOfHalfWay || mantissa > 1<<24-1<<12 {
		return logarithmStepByStep(t, exponent(x))
	}
	fraction := side.half - factorOf(t).times(series) + side.fractionLift - side.fractionLift
	return factorOf(ln2).times(factorOf(1).times(float64(exponent(x)-128) - fraction))
}

func logarithmStepByStep(t float64, e int) float64 {
	square := factorOf(factorOf(t).times(t))
	series := round(square.times(round(square.times(log0)+log1)) + log2)
	return factorOf(ln2).times(add(add(factorOf(t).times(series), -0.5), float64(e-128)))
}

// Exp returns e to the power x.
func Exp(x float64) (float64, error) {
	if !(x > -80 && x < 80) {
		return extremeExp(x)
	}
	n := math.Floor(factorOf(log2E).times(x)) + 1
	u := factorOf(ln2).times(n) - x
	if x < 0.25 && x > 0 { // the only difference that loses bits; inUnits rounds it
		u = ln2 + guard/2 - x
	}
	return float64(expSeries.inUnits(u) * withExponent(1, int(n)+129-unitBits)), nil
}

// extremeExp is Exp with the checks of range.
func extremeExp(x float64) (float64, error) {
	t, err := Mul(x, log2E)
	switch {
	case err != nil:
		return 0, err
	case t <= -128:
		return 0, nil
	case t >= 126:
		return 0, ErrOverflow
	}
	n := math.Floor(t) + 1
	return Mul(expSeries.stepByStep(factorOf(ln2).times(n)-x), withExponent(1, int(n)+129))
}

// Pow returns x^y, always through the logarithm.
func Pow(x, y float64) (r float64, err error) {
	switch {
	case y == 0:
		return 1, nil
	case x == 0:
		return 0, nil
	case x < 0 && math.Floor(y) != y:
		return 0, ErrDomain
	}
	log := logarithm(x)
	power := factorOf(y).times(log)
	if square := power * power; square < 0x1p-200 || square > 0x1p200 {
		if power, err = Mul(log, y); err != nil {
			return 0, err
		}
	}
	if r, err = Exp(power); x < 0 && isOdd(y) {
		r = 0 - r
	}
	return r, err
}

// isOdd takes the last bit of the mantissa for the units of a large number.
func isOdd(whole float64) bool {
	if math.Abs(whole) >= 1<<23 {
		return Bits(whole)&1 == 1
	}
	return int(whole)&1 == 1
}

// Sqr returns the square root as 8K BASIC does: x^.5.
func Sqr(x float64) (float64, error) {
	switch {
	case x == 0:
		return 0, nil
	case x < 0:
		return 0, ErrDomain
	}
	return Exp(float64(logarithm(x) * 0.5))
}

// Sqr4K returns the square root as 4K BASIC does, by four of Newton's steps.
func Sqr4K(x float64) (float64, error) {
	switch {
	case x == 0:
		return 0, nil
	case x < 0:
		return 0, ErrDomain
	}
	e := exponent(x)
	a := withExponent(x, 128+e&1)
	y := a
	for range 4 {
		y = factorOf(0.5).times(rounded(a/y) + y)
	}
	return withExponent(y, exponent(y)+e>>1-64), nil
}

// FirstSeed is the state of RND when BASIC starts.
const FirstSeed = 0xCFC752p-24

// Rnd returns RND(x) given the last value returned, which is all its state.
func Rnd(last, x float64) float64 {
	if x == 0 {
		return last
	}
	if x > 0 {
		x = round(factorOf(0xB5447A).times(last) + 0xA8B146p-48)
	}
	b := Bits(x)
	shuffled := b<<24 | b&0xFF00<<8 | b>>8&0xFF00 | b>>24
	return factorOf(0x1p-32).times(float64(shuffled))
}
