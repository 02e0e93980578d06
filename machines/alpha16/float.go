package alpha16

import (
	"errors"
	"math"
)

// The ways in which floating-point arithmetic fails.
var (
	ErrOverflow   = errors.New("the magnitude is 2^63 or more")
	ErrZeroDivide = errors.New("division by zero")
)

// The range of the floating-point format (BASIC Reference Manual, A.3.4).
const (
	MinFloat   = 0x1p-65 // the least magnitude that is not zero
	FloatLimit = 0x1p63  // the least magnitude that overflows
)

const (
	exponentBias = 64
	fractionBits = 24
	spareBits    = 53 - fractionBits // of a float64's fraction
)

// Round gives the nearest value of the format, halves away from zero. What is too small becomes zero.
//
// Every value of the format is an exact float64. A float64 has more than twice the format's bits, so rounding a
// float64 sum, product, quotient or root gives what rounding the exact one would.
func Round(x float64) (float64, error) {
	if !(math.Abs(x) < FloatLimit) {
		return 0, ErrOverflow
	}
	x = math.Float64frombits((math.Float64bits(x) + 1<<(spareBits-1)) &^ (1<<spareBits - 1))
	switch magnitude := math.Abs(x); {
	case magnitude >= FloatLimit:
		return 0, ErrOverflow
	case magnitude < MinFloat:
		return 0, nil
	}
	return x, nil
}

// Add gives a+b, rounded.
func Add(a, b float64) (float64, error) { return Round(a + b) }

// Subtract gives a-b, rounded.
func Subtract(a, b float64) (float64, error) { return Round(a - b) }

// Multiply gives a*b, rounded.
func Multiply(a, b float64) (float64, error) { return Round(a * b) }

// Divide gives a/b, rounded.
func Divide(a, b float64) (float64, error) {
	if b == 0 {
		return 0, ErrZeroDivide
	}
	return Round(a / b)
}

// PackFloat gives the two words of a value that Round has returned.
func PackFloat(x float64) (first, second uint16) {
	if x == 0 {
		return 0, 0
	}
	fraction, exponent := math.Frexp(math.Abs(x))
	bits := uint32(fraction * (1 << fractionBits))
	first = uint16(exponent+exponentBias)<<8 | uint16(bits>>16)
	if x < 0 {
		first = -first // the second word is not negated
	}
	return first, uint16(bits)
}

// UnpackFloat gives the value of any two words, also of a fraction that is not normalised.
func UnpackFloat(first, second uint16) float64 {
	sign := 1.0
	if first&signBit != 0 {
		sign, first = -1, -first&^signBit
	}
	bits := uint32(first&0xFF)<<16 | uint32(second)
	magnitude := math.Ldexp(float64(bits), int(first>>8)-exponentBias-fractionBits)
	if magnitude < MinFloat {
		return 0
	}
	return sign * magnitude
}
