// Package focal is the floating point of DEC's FOCAL, which CINET-BASIC was built from: a 23-bit fraction and a 12-bit
// binary exponent that wraps round without an error. Every operation is rounded correctly, ties to even.
//
// The range, about 1E-616 to 1E616, is wider than float64's, yet a number travels in a float64. One whose exponent is
// within ±plainLimit is that very float64. Any other is "wide": its exponent and fraction are packed into the
// mantissa of a float64 larger (or smaller) than every plain one, and the lowest bit is set. The packing keeps order
// and sign, so Go's own comparisons and math.Abs are right for all numbers, and zero is all zero bits.
package focal

import (
	"errors"
	"math"
)

// The ways in which an operation can fail.
var (
	ErrDivide = errors.New("division by zero")
	ErrLog    = errors.New("logarithm of zero")
	ErrRoot   = errors.New("square root of a negative number")
	ErrRange  = errors.New("argument out of range")
	ErrDigits = errors.New("too many digits")
)

const (
	fractionBits = 23
	exponentSpan = 1 << 12
	plainLimit   = 500 // the product or quotient of two plain numbers is a normal float64

	signBit   = 1 << 63
	wideBit   = 1
	spareBits = 53 - fractionBits // the bits of a float64's mantissa that a plain number leaves zero
	spareMask = 1<<spareBits - 1
	keptMask  = 1<<(fractionBits-1) - 1 // the fraction without its leading 1

	halfField  = 1022 // float64's exponent field for 1/2 <= |x| < 1
	largeField = halfField + plainLimit + 1
	smallField = halfField - plainLimit - 1
)

// round keeps the first 23 significant bits of a float64.
func round(bits uint64) uint64 {
	return (bits + spareMask/2 + bits>>spareBits&1) &^ spareMask
}

// isPlain says whether a rounded float64 other than zero stands for itself.
func isPlain(bits uint64) bool {
	return bits<<1>>53-(smallField+1) <= 2*plainLimit
}

func eitherWide(a, b float64) bool {
	return (math.Float64bits(a)|math.Float64bits(b))&wideBit != 0
}

// FromFloat rounds an ordinary, finite float64.
func FromFloat(x float64) float64 {
	if bits := round(math.Float64bits(x)); isPlain(bits) {
		return math.Float64frombits(bits)
	}
	return join(x, 0)
}

// join rounds x × 2^scale and wraps its exponent.
func join(x float64, scale int) float64 {
	if x == 0 {
		return 0
	}
	fraction, exponent := math.Frexp(x)
	bits := round(math.Float64bits(fraction))
	exponent += scale + int(bits<<1>>53) - halfField // rounding may carry
	biased := (exponent + exponentSpan/2) & (exponentSpan - 1)
	exponent = biased - exponentSpan/2

	sign, kept := bits&signBit, bits>>spareBits&keptMask
	wide := sign | uint64(biased)<<fractionBits | kept<<1 | wideBit
	switch {
	case exponent > plainLimit:
		return math.Float64frombits(wide | largeField<<52)
	case exponent < -plainLimit:
		return math.Float64frombits(wide | smallField<<52)
	}
	return math.Float64frombits(sign | uint64(halfField+exponent)<<52 | kept<<spareBits)
}

// split undoes join: the number is fraction × 2^exponent, and the fraction is 0 or from 1/2 to 1 in magnitude.
func split(x float64) (fraction float64, exponent int) {
	bits := math.Float64bits(x)
	if bits&wideBit == 0 {
		return math.Frexp(x)
	}
	fraction = math.Float64frombits(bits&signBit | halfField<<52 | bits>>1&keptMask<<spareBits)
	return fraction, int(bits>>fractionBits&(exponentSpan-1)) - exponentSpan/2
}

// Add returns a+b.
func Add(a, b float64) float64 {
	if bits := round(math.Float64bits(a + b)); isPlain(bits) && !eitherWide(a, b) {
		return math.Float64frombits(bits)
	}
	return addWide(a, b)
}

func addWide(a, b float64) float64 {
	if math.Abs(a) < math.Abs(b) {
		a, b = b, a
	}
	fa, ea := split(a)
	fb, eb := split(b)
	return join(fa+math.Ldexp(fb, eb-ea), ea)
}

// Sub returns a-b.
func Sub(a, b float64) float64 { return Add(a, -b) }

// Mul returns a×b.
func Mul(a, b float64) float64 {
	if bits := round(math.Float64bits(a * b)); isPlain(bits) && !eitherWide(a, b) {
		return math.Float64frombits(bits)
	}
	fa, ea := split(a)
	fb, eb := split(b)
	return join(fa*fb, ea+eb)
}

// Div returns a/b.
func Div(a, b float64) (float64, error) {
	if b == 0 {
		return 0, ErrDivide
	}
	if bits := round(math.Float64bits(a / b)); isPlain(bits) && !eitherWide(a, b) {
		return math.Float64frombits(bits), nil
	}
	fa, ea := split(a)
	fb, eb := split(b)
	return join(fa/fb, ea-eb), nil
}
