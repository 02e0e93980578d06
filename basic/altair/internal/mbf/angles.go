package mbf

import "math"

const (
	halfPi = 0xC90FDBp-23
	twoPi  = 0xC90FDBp-21

	// No quotient of singles is so near half way that a product with the reciprocal rounds otherwise. It errs upward,
	// so that a quotient that is a power of two does not fall just short.
	perTwoPi = (1 + 0x1p-52) / twoPi
)

// Sin returns the sine.
func Sin(x float64) (float64, error) { return sine(x, reach8K), nil }

// Sin4K returns the sine as 4K BASIC does.
func Sin4K(x float64) (float64, error) { return sine(x, reach4K), nil }

// Cos returns the cosine.
func Cos(x float64) (float64, error) { return sine(add(x, halfPi), reach8K), nil }

// Tan returns the tangent.
func Tan(x float64) (float64, error) { return Div(sine(x, reach8K), sine(add(x, halfPi), reach8K)) }

// turnGrids holds, by the sign of an angle, the only rounding in its folding: a positive one is taken from a quarter
// turn, and a negative one is first added to a whole turn.
var turnGrids = [2]struct{ guard, lift float64 }{{-guard / 4, lift * 1.5 / 8}, {guard, lift * 1.5 / 2}}

var unitsBySign = [2]float64{unit, -unit}

func sine(x float64, reach int) float64 {
	if square := x * x; square < 0x1p-32 || square > 0x1p40 {
		u := foldTurns(x, reach)
		return factorOf(u).times(sinSeries.stepByStep(factorOf(u).times(u)))
	}
	grid := &turnGrids[math.Float64bits(x)>>63]
	turns := factorOf(perTwoPi).times(x) + grid.guard + grid.lift - grid.lift
	const halvesLift = 0x1.8p51
	halves := turns + halvesLift // its last bit counts half turns, each of which changes the sign
	u := turns - (halves - halvesLift)
	f := factorOf(u * unitsBySign[math.Float64bits(halves)&1])
	return f.times(sinSeries.inUnits(float64(u * u)))
}

// foldTurns brings any angle to the one, in turns, within a quarter turn of zero that has the same sine.
func foldTurns(x float64, reach int) float64 {
	add := func(a, b float64) float64 { return round(guardedSum(a, b, reach)) }
	turns, _ := Div(x, twoPi) // it cannot overflow
	u := add(0.25, -add(turns, -math.Floor(turns)))
	if u >= 0 {
		return add(-u, 0.25)
	}
	return -add(-math.Abs(add(u, 0.5)), 0.25)
}

var rightAngles = [2]float64{halfPi + guard, -halfPi - guard}

// Atn returns the arc tangent.
func Atn(x float64) (float64, error) {
	if square := float64(x * x); square < 1 {
		return factorOf(x * unit).times(atnSeries.inUnits(square)), nil
	}
	inverse := rounded(1 / x)
	rest := factorOf(inverse * unit).times(atnSeries.inUnits(float64(inverse * inverse)))
	return rounded(rightAngles[math.Float64bits(x)>>63] - rest), nil
}
