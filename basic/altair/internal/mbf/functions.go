package mbf

import "math"

// The library functions round after every step, as the original does. Their
// speed is the latency of that chain, so where the range of a step is known it
// is done by the short forms in series.go, with no checks.

const (
	ln2      = 0xB17218p-24
	log2E    = 0xB8AA3Bp-23
	halfPi   = 0xC90FDBp-23
	twoPi    = 0xC90FDBp-21
	rootTwo  = 0xB504F3p-23
	rootHalf = 0xB504F3p-24
)

// add is Add for operands whose sum is known to be in range. Rounding the true
// sum is right unless it lies within a guard bit below a half, or just below a
// power of two.
func add(a, b float64) float64 {
	u := math.Float64bits(a + b)
	if u>>22&0x7F == 0x3F || u>>spareBits&0x7FFFFF == 0x7FFFFF {
		return round(guardedSum(a, b, reach8K))
	}
	return math.Float64frombits((u + halfPlace) &^ spareMask)
}

func add4K(a, b float64) float64 { return round(guardedSum(a, b, reach4K)) }

// mul is Mul for operands whose product cannot overflow.
func mul(a, b float64) float64 {
	p := float64(a * b)
	if math.Abs(p) < smallest {
		return 0
	}
	return round(p)
}

// Log returns the natural logarithm.
func Log(x float64) (float64, error) {
	if x <= 0 {
		return 0, ErrDomain
	}
	return logarithm(x), nil
}

func logarithm(x float64) float64 {
	t := 1 - round(rootTwo/nearest(withExponent(x, 128)+(rootHalf+0x1p-40), 1))
	series := factorOf(t).times(logSeries(factorOf(t).times(t)))
	return factorOf(ln2).times(add(add(series, -0.5), float64(exponent(x)-128)))
}

// Exp returns e to the power x.
func Exp(x float64) (float64, error) {
	if !(math.Abs(x) < 80 && math.Abs(x) > 0x1p-100) {
		return extremeExp(x)
	}
	n := math.Floor(factorOf(log2E).times(x)) + 1
	u := add(factorOf(ln2).times(n), -x)
	if u < expSeriesFloor {
		return extremeExp(x)
	}
	return float64(expSeries(u) * withExponent(1, int(n)+129)), nil
}

// extremeExp is Exp with every check.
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
	u := add(mul(n, ln2), -x)
	return Mul(polynomial(u, exp0, -exp1, exp2, -exp3, exp4, -exp5, 1, -1), -withExponent(1, int(n)+129))
}

// Pow returns x^y, always through the logarithm.
func Pow(x, y float64) (float64, error) {
	switch {
	case y == 0:
		return 1, nil
	case x == 0:
		return 0, nil
	case x < 0 && math.Floor(y) != y:
		return 0, ErrDomain
	}
	power, err := Mul(logarithm(math.Abs(x)), y)
	if err != nil {
		return 0, err
	}
	r, err := Exp(power)
	if x < 0 && r != 0 && isOdd(y) {
		r = -r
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
		y = float64(round(round(a/y)+y) * 0.5)
	}
	return withExponent(y, exponent(y)+e>>1-64), nil
}

// Sin returns the sine.
func Sin(x float64) (float64, error) { return sine(x, add), nil }

// Sin4K returns the sine as 4K BASIC does.
func Sin4K(x float64) (float64, error) { return sine(x, add4K), nil }

func sine(x float64, add func(a, b float64) float64) float64 {
	var u float64
	if math.Abs(x) > 4 {
		// From half a turn on, no step of the folding loses a bit.
		turns := round(x / twoPi)
		u = turns - math.Floor(turns)
		u = math.Abs(math.Abs(u-0.25)-0.5) - 0.25
	} else {
		turns, _ := Div(x, twoPi)
		u = foldTurns(turns, add)
	}
	if u == 0 {
		return 0
	}
	return factorOf(u).times(sinSeries(factorOf(u).times(u)))
}

// foldTurns brings an angle, in turns, to the one within a quarter turn of zero
// that has the same sine.
func foldTurns(turns float64, add func(a, b float64) float64) float64 {
	if turns < 0 {
		turns = add(turns, 1)
	}
	u := add(0.25, -turns)
	if u >= 0 {
		return add(-u, 0.25)
	}
	return -add(-math.Abs(add(u, 0.5)), 0.25)
}

// Cos returns the cosine.
func Cos(x float64) (float64, error) { return sine(add(x, halfPi), add), nil }

// Tan returns the tangent.
func Tan(x float64) (float64, error) { return Div(sine(x, add), sine(add(x, halfPi), add)) }

// Atn returns the arc tangent.
func Atn(x float64) (float64, error) {
	size := math.Abs(x)
	var r float64
	switch {
	case size < 1:
		r = arcTangent(size)
	case size < 0x1p100:
		r = add(halfPi, -arcTangent(round(1/size)))
	default:
		r = halfPi
	}
	if x < 0 {
		return -r, nil
	}
	return r, nil
}

// arcTangent takes x from 0 to 1.
func arcTangent(x float64) float64 {
	if x < atnSeriesFloor {
		return mul(polynomial(mul(x, x), atn0, -atn1, atn2, -atn3, atn4, -atn5, atn6, -atn7, 1), x)
	}
	return factorOf(x).times(atnSeries(factorOf(x).times(x)))
}

// FirstSeed is the state of RND when BASIC starts.
const FirstSeed = 0xCFC752p-24

// Rnd returns RND(x) given the last value returned, which is all its state.
func Rnd(last, x float64) float64 {
	if x == 0 {
		return last
	}
	if x > 0 {
		x = round(round(float64(last*0xB5447A)) + 0xA8B146p-48)
	}
	b := Bits(x)
	shuffled := b<<24 | b&0xFF00<<8 | b>>8&0xFF00 | b>>24
	return round(float64(float64(shuffled) * 0x1p-32))
}
