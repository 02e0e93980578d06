package vm

import (
	"errors"
	"math"
)

// A plain model of Altair BASIC's single precision, in integers: an exponent byte, a 24-bit mantissa and one guard
// byte. It shares nothing with the fast loop, which is held equal to it.

var (
	errOverflow = errors.New("overflow")
	errZero     = errors.New("division by zero")
)

type single struct {
	negative bool
	exponent int
	mantissa int64
}

func unpack(x float64) single {
	fraction, exponent := math.Frexp(math.Abs(x))
	return single{x < 0, exponent + 128, int64(fraction * (1 << 24))}
}

func finish(negative bool, exponent int, guarded int64) (float64, error) {
	for ; guarded != 0 && guarded < 1<<31; guarded <<= 1 {
		exponent--
	}
	if guarded == 0 || exponent <= 0 {
		return 0, nil
	}
	x := math.Ldexp(float64((guarded+0x80)>>8), exponent-128-24)
	if x >= 0x1p127 {
		return 0, errOverflow
	}
	if negative {
		x = -x
	}
	return x, nil
}

func referenceAdd(x, y float64) (float64, error) {
	if x == 0 || y == 0 {
		return x + y + 0, nil
	}
	if math.Abs(x) < math.Abs(y) {
		x, y = y, x
	}
	a, b := unpack(x), unpack(y)
	if a.exponent-b.exponent > 24 {
		return x, nil
	}
	aligned := b.mantissa << 8 >> (a.exponent - b.exponent)
	if a.negative != b.negative {
		return finish(a.negative, a.exponent, a.mantissa<<8-aligned)
	}
	sum := a.mantissa<<8 + aligned
	if sum >= 1<<32 {
		return finish(a.negative, a.exponent+1, sum>>1)
	}
	return finish(a.negative, a.exponent, sum)
}

func referenceSubtract(x, y float64) (float64, error) { return referenceAdd(x, 0-y) }

func referenceMultiply(x, y float64) (float64, error) {
	if x == 0 || y == 0 {
		return 0, nil
	}
	a, b := unpack(x), unpack(y)
	exponent := a.exponent + b.exponent - 128
	if exponent > 255 {
		return 0, errOverflow
	}
	return finish(a.negative != b.negative, exponent, a.mantissa*b.mantissa>>16)
}

// referenceDivide leaves out the original's wrap of exponents near the limits, where the fast loop never divides.
func referenceDivide(x, y float64) (float64, error) {
	if y == 0 {
		return 0, errZero
	}
	a, b := unpack(x), unpack(y)
	return finish(a.negative != b.negative, a.exponent-b.exponent+129, a.mantissa<<31/b.mantissa)
}

var referenceOperations = [...]func(x, y float64) (float64, error){
	Add: referenceAdd, Subtract: referenceSubtract, Multiply: referenceMultiply, Divide: referenceDivide,
}

func referenceAdvance(_ Kind, value, step, limit float64) (float64, bool, error) {
	next, err := referenceAdd(value, step)
	return next, step > 0 && next <= limit || step < 0 && next >= limit || step == 0 && next != limit, err
}
