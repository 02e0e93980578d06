package mbf

import (
	"cmp"
	"math/bits"
)

// A Double is a 56-bit number as it is stored: from the top, the exponent byte,
// the sign in place of the hidden bit, and the rest of the mantissa. Zero is 0.
type Double uint64

const doubleSign = 1 << 55

func (d Double) exponent() int    { return int(d >> 56) }
func (d Double) mantissa() uint64 { return uint64(d)&(doubleSign-1) | doubleSign }
func (d Double) sign() Double     { return d & doubleSign }

func pack(sign Double, e int, mantissa uint64) Double {
	return Double(e)<<56 | sign | Double(mantissa&(doubleSign-1))
}

// finishDouble normalises and rounds a mantissa that has its guard byte.
func finishDouble(sign Double, e int, guarded uint64) (Double, error) {
	shift := bits.LeadingZeros64(guarded)
	if e -= shift; guarded == 0 || e <= 0 {
		return 0, nil
	}
	rounded, carry := bits.Add64(guarded<<shift, 0x80, 0)
	if e += int(carry); e > 255 {
		return 0, ErrOverflow
	}
	return pack(sign, e, rounded>>8), nil
}

// Widen returns the double of the same value as a single.
func Widen(x float64) Double { return Double(Bits(x)) << 32 }

// Single rounds d to a single.
func (d Double) Single() (float64, error) {
	if d == 0 {
		return 0, nil
	}
	x := float64(d.mantissa() >> 24)
	if d.sign() != 0 {
		x = -x
	}
	return finish(withExponent(x, d.exponent()))
}

// Neg returns -d.
func (d Double) Neg() Double {
	if d == 0 {
		return 0
	}
	return d ^ doubleSign
}

// Abs returns the magnitude of d.
func (d Double) Abs() Double { return d &^ doubleSign }

// Sign returns -1, 0 or 1.
func (d Double) Sign() int {
	switch {
	case d == 0:
		return 0
	case d.sign() != 0:
		return -1
	}
	return 1
}

// Compare returns the sign of d-o, exactly.
func (d Double) Compare(o Double) int {
	if d.Sign() != o.Sign() {
		return cmp.Compare(d.Sign(), o.Sign())
	}
	return cmp.Compare(d, o) * d.Sign()
}

// Add returns d+o.
func (d Double) Add(o Double) (Double, error) {
	if d.Abs() < o.Abs() {
		d, o = o, d
	}
	e := d.exponent()
	shift := e - o.exponent()
	if o == 0 || shift > 56 {
		return d, nil
	}
	aligned := o.mantissa() << 8 >> shift
	if d.sign() != o.sign() {
		// The original keeps the guard byte where it should subtract it.
		return finishDouble(d.sign(), e, (d.mantissa()-aligned>>8)<<8|aligned&0xFF)
	}
	sum, carry := bits.Add64(d.mantissa()<<8, aligned, 0)
	return finishDouble(d.sign(), e+int(carry), sum>>carry|carry<<63)
}

// Sub returns d-o.
func (d Double) Sub(o Double) (Double, error) { return d.Add(o.Neg()) }

// Mul returns d*o.
func (d Double) Mul(o Double) (Double, error) {
	if d == 0 || o == 0 {
		return 0, nil
	}
	e := d.exponent() + o.exponent() - 128
	if e > 255 {
		return 0, ErrOverflow
	}
	product, _ := bits.Mul64(d.mantissa()<<8, o.mantissa()<<8)
	return finishDouble(d.sign()^o.sign(), e, product)
}

// Div returns d/o.
func (d Double) Div(o Double) (Double, error) {
	if o == 0 {
		return 0, ErrDivisionByZero
	}
	if d == 0 || o.exponent() == 255 {
		return 0, nil
	}
	dividend, divisor := d.mantissa(), o.mantissa()
	e, err := quotientExponent(d.exponent(), o.exponent(), dividend < divisor)
	if e == 0 {
		return 0, err
	}
	if dividend < divisor {
		dividend <<= 1
	}
	q, _ := bits.Div64(dividend>>8, dividend<<56, divisor)
	return pack(d.sign()^o.sign(), e, (q+1)>>1), nil
}

// Floor returns the greatest whole number that is not above d.
func (d Double) Floor() Double {
	fractionBits := 128 + 56 - d.exponent()
	switch {
	case fractionBits <= 0:
		return d
	case fractionBits >= 56:
		return Widen(float64(min(d.Sign(), 0)))
	}
	whole := d &^ (1<<fractionBits - 1)
	if whole != d && d.sign() != 0 {
		whole, _ = whole.Add(Widen(-1)) // far from overflow
	}
	return whole
}

// whole returns the whole part of a magnitude below 2^56.
func (d Double) whole() uint64 { return d.mantissa() >> (128 + 56 - d.exponent()) }

func (d Double) mul10() (Double, error) {
	if d == 0 {
		return 0, nil
	}
	if d.exponent()+2 > 255 {
		return 0, ErrOverflow
	}
	fivefold, err := d.Add(d + 2<<56)
	if err != nil || fivefold.exponent() == 255 {
		return 0, ErrOverflow
	}
	return fivefold + 1<<56, nil
}

func (d Double) div10() Double {
	q, _ := d.Div(Widen(10)) // a tenth cannot overflow
	return q
}
