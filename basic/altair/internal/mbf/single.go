// Package mbf is the arithmetic of Altair BASIC, bit for bit: Microsoft binary
// format numbers of 24 and 56 bits, their library functions, and the way they
// are read and printed.
//
// A single is held as the float64 of exactly its value. The format has an
// exponent byte e, 0 for zero, and a mantissa in [1/2, 1) scaled by 2^(e-128).
// Results keep one guard byte and round halves away from zero. There are no
// denormals; a negative zero is accepted as zero.
//
// A product whose rounding matters is wrapped in a float64 conversion, which
// forbids the compiler to fuse it with an addition.
package mbf

import (
	"errors"
	"math"
)

// The ways in which arithmetic fails.
var (
	ErrOverflow       = errors.New("overflow")
	ErrDivisionByZero = errors.New("division by zero")
	ErrDomain         = errors.New("argument out of range")
)

const (
	smallest = 0x1p-128 // the least positive number
	tooLarge = 0x1p127  // the least magnitude that overflows

	spareBits = 29 // of a float64's mantissa, below a single's
	spareMask = 1<<spareBits - 1
	halfPlace = 1 << (spareBits - 1)

	exponentShift = 1022 - 128 // from the exponent byte to a float64's exponent field
)

// round keeps 24 bits of x, taking halves away from zero.
func round(x float64) float64 {
	return math.Float64frombits((math.Float64bits(x) + halfPlace) &^ spareMask)
}

// exponent returns the exponent byte of a number that is not zero.
func exponent(x float64) int {
	return int(math.Float64bits(x)>>52&0x7FF) - exponentShift
}

// withExponent returns x with its exponent byte replaced.
func withExponent(x float64, e int) float64 {
	return math.Float64frombits(math.Float64bits(x)&^(0x7FF<<52) | uint64(e+exponentShift)<<52)
}

// Bits returns x as it is stored: from the top, the exponent byte, the sign in
// place of the hidden bit, and the rest of the mantissa.
func Bits(x float64) uint32 {
	if x == 0 {
		return 0
	}
	u := math.Float64bits(x)
	return uint32(exponent(x))<<24 | uint32(u>>63)<<23 | uint32(u>>spareBits)&0x7FFFFF
}

// FromBits is the inverse of Bits.
func FromBits(b uint32) float64 {
	if b>>24 == 0 {
		return 0
	}
	return math.Float64frombits(uint64(b>>23&1)<<63 | uint64(b>>24+exponentShift)<<52 | uint64(b&0x7FFFFF)<<spareBits)
}

// finish rounds an exact result and checks its range.
func finish(x float64) (float64, error) {
	if math.Abs(x) < smallest {
		return 0, nil
	}
	if x = round(x); math.Abs(x) >= tooLarge {
		return 0, ErrOverflow
	}
	return x, nil
}

// How many places an operand can be shifted before a sum ignores it.
const (
	reach8K = 24
	reach4K = 31 // 4K has no test: the operand falls off the guard byte
)

// guardedSum returns a+b, not yet rounded, without those bits of the smaller
// operand that fall below the guard byte.
func guardedSum(a, b float64, reach int) float64 {
	if math.Abs(a) < math.Abs(b) {
		a, b = b, a
	}
	shift := exponent(a) - exponent(b)
	if shift > reach {
		return a
	}
	if shift > 8 {
		b = math.Float64frombits(math.Float64bits(b) &^ (1<<(spareBits+shift-8) - 1))
	}
	return a + b
}

// Add returns a+b.
func Add(a, b float64) (float64, error) { return finish(guardedSum(a, b, reach8K)) }

// Sub returns a-b.
func Sub(a, b float64) (float64, error) { return Add(a, -b) }

// Add4K returns a+b as 4K BASIC does. It differs from Add only when a number
// 25 places smaller is taken from a power of two.
func Add4K(a, b float64) (float64, error) { return finish(guardedSum(a, b, reach4K)) }

// Sub4K returns a-b as 4K BASIC does.
func Sub4K(a, b float64) (float64, error) { return Add4K(a, -b) }

// Mul returns a*b. Overflow is judged before normalising, so 1E38*1 overflows.
func Mul(a, b float64) (float64, error) {
	if exponent(a)+exponent(b)-128 > 255 {
		return 0, ErrOverflow
	}
	return finish(float64(a * b))
}

// Div returns a/b, with the original's faults at both ends of the range.
func Div(a, b float64) (float64, error) {
	if b == 0 {
		return 0, ErrDivisionByZero
	}
	if a == 0 {
		return 0, nil
	}
	q := round(a / b)
	e, err := quotientExponent(exponent(a), exponent(b), exponent(q) == exponent(a)-exponent(b)+128)
	if e == 0 {
		return 0, err
	}
	return withExponent(q, e), nil
}

// quotientExponent works in one byte, as the original does, and so can wrap.
// It returns 0 for a quotient of zero. shifted says that the dividend has the
// smaller mantissa.
func quotientExponent(dividend, divisor int, shifted bool) (int, error) {
	e := dividend - divisor + 127
	switch {
	case e > 255, e == 255 && shifted:
		return 0, ErrOverflow
	case e <= 0:
		return 0, nil
	case shifted:
		return e + 1, nil
	}
	return (e + 2) & 255, nil
}

func mul10(x float64) (float64, error) { return finish(float64(x * 10)) }

func div10(x float64) float64 {
	if x > 0x1p-100 { // a tenth of a single is never near half way
		return factorOf(0.1).times(x)
	}
	q, _ := Div(x, 10) // a tenth cannot overflow
	return q
}
