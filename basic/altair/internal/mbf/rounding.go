package mbf

import "math"

// These forms of rounding do not check the range, and most stay in the floating-point registers: moving a number to
// the integer registers and back takes longer than the rounding. Those fail for a number of all 53 bits that is
// within 2^-29 below a power of two.

// Adding lift times a power of two to a number of that size, and taking it away again, leaves its first 24 bits.
const lift = 1 << spareBits

// guard, times the power of two at or below a number, is just short of the last bit of the number's guard byte. A
// subtraction drops whatever lies below that bit, which rounds just as if the number were larger by this.
const guard = 0x1p-31 - 0x1p-52

// nearest rounds x, which is not half way and lies from low, a power of two, to twice low.
func nearest(x, low float64) float64 {
	lifted := float64(low * lift)
	return x + lifted - lifted
}

// rounded rounds x, which is not half way.
func rounded(x float64) float64 {
	lifted := float64(x * lift)
	return x + lifted - lifted
}

// A factor is a number made ready for multiplying.
type factor struct {
	nudged float64 // a hair larger, so that a product's half goes away from zero
	lifted float64
}

func factorOf(x float64) factor { return factor{float64(x * (1 + 0x1p-51)), float64(x * lift)} }

// times returns the rounded product.
func (f factor) times(r float64) float64 {
	lifted := float64(r * f.lifted)
	return float64(r*f.nudged) + lifted - lifted
}

// add is Add. Rounding the true sum is right unless it lies within a guard bit below a half, or just below a power
// of two.
func add(a, b float64) float64 {
	u := math.Float64bits(a + b)
	if u>>22&0x7F == 0x3F || u>>spareBits&0x7FFFFF == 0x7FFFFF {
		return round(guardedSum(a, b, reach8K))
	}
	return math.Float64frombits((u + halfPlace) &^ spareMask)
}
