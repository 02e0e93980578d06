package alpha16

import (
	"math"
	"strconv"

	machine "ninetty/machines/alpha16"
)

const significantDigits = 6

// appendNumber appends the field that PRINT makes of x: a sign or blank, the number, and two blanks (4.2.5).
func appendNumber(field []byte, x float64) []byte {
	sign := byte(' ')
	if x < 0 {
		sign = '-'
	}
	return append(appendMagnitude(append(field, sign), math.Abs(x)), "  "...)
}

func appendMagnitude(field []byte, x float64) []byte {
	if x < 1e6 && x == math.Trunc(x) {
		return strconv.AppendInt(field, int64(x), 10)
	}
	// The next float64 up rounds as x does, except that an exact half goes away from zero.
	var buffer [16]byte
	scientific := strconv.AppendFloat(buffer[:0], math.Nextafter(x, math.Inf(1)), 'E', significantDigits-1, 64)
	mantissa, power := scientific[:significantDigits+1], scientific[significantDigits+1:]
	for mantissa[len(mantissa)-1] == '0' {
		mantissa = mantissa[:len(mantissa)-1]
	}
	exponent, _ := strconv.Atoi(string(power[1:]))
	first, rest := mantissa[0], mantissa[2:]
	switch {
	case exponent < -1 || exponent >= significantDigits:
		return append(append(field, mantissa...), power...)
	case exponent == -1:
		return append(append(field, '0', '.', first), rest...)
	case len(rest) <= exponent:
		return append(append(append(field, first), rest...), "00000"[:exponent-len(rest)]...)
	}
	return append(append(append(append(field, first), rest[:exponent]...), '.'), rest[exponent:]...)
}

// rounded makes a function of the machine out of one of the host.
func rounded(f func(float64) float64) func(float64) (float64, error) {
	return func(x float64) (float64, error) { return machine.Round(f(x)) }
}

func logarithm(x float64) (float64, error) {
	if x <= 0 {
		return 0, fault("LG")
	}
	return machine.Round(math.Log(x))
}

func squareRoot(x float64) (float64, error) {
	if x < 0 {
		return 0, fault("SQ")
	}
	return machine.Round(math.Sqrt(x))
}

func power(base, exponent float64) (float64, error) {
	switch {
	case base == 0 && exponent < 0:
		return 0, machine.ErrZeroDivide
	case base < 0 && exponent != math.Trunc(exponent):
		return 0, fault("LG")
	}
	return machine.Round(math.Pow(base, exponent))
}

// modulo is x-y*INT(x/y), each step rounded.
func modulo(x, y float64) (float64, error) {
	quotient, err := machine.Divide(x, y)
	if err != nil {
		return 0, err
	}
	whole, err := machine.Multiply(y, math.Floor(quotient))
	if err != nil {
		return 0, err
	}
	return machine.Subtract(x, whole)
}

// whole truncates a subscript, a column, or the selector of ON or CALL (A.3.6.1).
func whole(x float64) (int, error) {
	if math.Abs(x) >= wholeLimit {
		return 0, fault("NO")
	}
	return int(x), nil
}

// A series is the state of RND. The original's algorithm is unknown; this one is SplitMix64.
type series uint64

// next gives a number from 0 up to 1. A seed other than 0 takes the place of all that went before (6.1).
func (s *series) next(seed float64) float64 {
	if seed != 0 {
		*s = series(math.Float64bits(seed))
	}
	*s += 0x9E3779B97F4A7C15
	z := uint64(*s)
	z = (z ^ z>>30) * 0xBF58476D1CE4E5B9
	z = (z ^ z>>27) * 0x94D049BB133111EB
	return float64(z>>40) / (1 << 24)
}
