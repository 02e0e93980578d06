package focal

import "math"

// MaxWhole bounds a subscript, a power and the argument of INT (manual, Variables and Functions).
const MaxWhole = 2046

// Whole truncates x toward zero.
func Whole(x float64) (int, error) {
	if !(math.Abs(x) < MaxWhole+1) {
		return 0, ErrRange
	}
	return int(x), nil
}

// Int is Whole as a number.
func Int(x float64) (float64, error) {
	n, err := Whole(x)
	return float64(n), err
}

// Pow raises a to the whole part of b. As in FOCAL, 0^0 is 0.
func Pow(a, b float64) (float64, error) {
	n, err := Whole(b)
	switch {
	case err != nil:
		return 0, err
	case a == 0 && n < 0:
		return 0, ErrDivide
	case a == 0:
		return 0, nil
	}
	base, exponent := split(a)
	if math.Abs(base) < math.Sqrt2/2 { // so near 1 that no power of it leaves float64's range
		base, exponent = base*2, exponent-1
	}
	power := 1.0
	for left := max(n, -n); left > 0; left >>= 1 {
		if left&1 != 0 {
			power *= base
		}
		base *= base
	}
	if n < 0 {
		power = 1 / power
	}
	return join(power, exponent*n), nil
}

// Sqr returns the square root.
func Sqr(x float64) (float64, error) {
	if x < 0 {
		return 0, ErrRoot
	}
	fraction, exponent := split(x)
	return join(math.Sqrt(fraction*float64(1+exponent&1)), exponent>>1), nil
}

// Log returns the natural logarithm of the magnitude of x.
func Log(x float64) (float64, error) {
	if x == 0 {
		return 0, ErrLog
	}
	fraction, exponent := split(math.Abs(x))
	return FromFloat(math.Log(2*fraction) + float64(exponent-1)*math.Ln2), nil
}

// Exp returns e^x.
func Exp(x float64) (float64, error) {
	power := unpack(x) * math.Log2E
	if math.IsInf(power, 0) {
		return 0, ErrRange
	}
	whole, rest := math.Modf(power)
	return join(math.Exp2(rest), int(math.Mod(whole, exponentSpan))), nil
}

// Sin returns the sine of x radians.
func Sin(x float64) (float64, error) {
	if isTiny(x) {
		return x, nil
	}
	return circular(math.Sin, x)
}

// Cos returns the cosine of x radians.
func Cos(x float64) (float64, error) { return circular(math.Cos, x) }

// Atn returns the arctangent in radians.
func Atn(x float64) (float64, error) {
	if isTiny(x) {
		return x, nil
	}
	return FromFloat(math.Atan(unpack(x))), nil
}

func circular(function func(float64) float64, x float64) (float64, error) {
	angle := unpack(x)
	if math.IsInf(angle, 0) {
		return 0, ErrRange
	}
	return FromFloat(function(angle)), nil
}

// isTiny says that x is so small that it is its own sine and arctangent.
func isTiny(x float64) bool { return math.Abs(x) < 0x1p-100 }

// unpack gives the nearest ordinary float64, which may be infinite or zero.
func unpack(x float64) float64 { return math.Ldexp(split(x)) }
