package alpha16

import (
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

func TestFloatWords(t *testing.T) {
	for x, want := range map[float64][2]uint16{
		0: {0, 0}, 1: {0x4180, 0}, -1: {0xBE80, 0}, 0.75: {0x40C0, 0}, -0.1: {0xC234, 0xCCCD},
		MinFloat: {0x0080, 0}, FloatLimit - 0x1p39: {0x7FFF, 0xFFFF},
	} {
		x, _ = Round(x)
		if first, second := PackFloat(x); [2]uint16{first, second} != want || UnpackFloat(first, second) != x {
			t.Errorf("%g packs as %04X %04X, want %04X", x, first, second, want)
		}
	}
}

func TestHalvesRoundAwayFromZero(t *testing.T) {
	if got, _ := Subtract(-(1 << 24), 1); got != -(1<<24 + 2) {
		t.Errorf("got %f", got)
	}
	if _, err := Add(FloatLimit-0x1p39, 0x1p38); !errors.Is(err, ErrOverflow) {
		t.Errorf("rounding up to the limit gives %v", err)
	}
	if _, err := Divide(0, 0); !errors.Is(err, ErrZeroDivide) {
		t.Errorf("0/0 gives %v", err)
	}
}

func TestArithmeticIsExactlyRounded(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 73))
	value := func() float64 {
		return UnpackFloat(uint16(random.Uint32()), uint16(random.Uint32()<<random.IntN(17)))
	}
	for range 5000 {
		a, b := value(), value()
		for i, operate := range []func(a, b float64) (float64, error){Add, Subtract, Multiply, Divide} {
			if b == 0 {
				continue
			}
			z := new(big.Float).SetPrec(fractionBits).SetMode(big.ToNearestAway)
			want, _ := []func(x, y *big.Float) *big.Float{z.Add, z.Sub, z.Mul, z.Quo}[i](big.NewFloat(a), big.NewFloat(b)).Float64()
			overflows := math.Abs(want) >= FloatLimit
			if overflows || math.Abs(want) < MinFloat {
				want = 0
			}
			if got, err := operate(a, b); got != want || (err != nil) != overflows {
				t.Fatalf("operation %d on %x, %x: got %x, %v; want %x", i, a, b, got, err, want)
			}
		}
	}
}
