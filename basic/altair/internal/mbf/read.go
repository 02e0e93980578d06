package mbf

import (
	"math"
	"math/bits"
)

// A Precision is one of Extended BASIC's three types of number.
type Precision uint8

// The precisions, narrowest first.
const (
	IntegerPrecision Precision = iota
	SinglePrecision
	DoublePrecision
)

// A Number is a value of any precision.
type Number struct {
	Precision Precision
	Value     float64 // of an integer or a single
	Double    Double
}

// Single returns n rounded to a single.
func (n Number) Single() (float64, error) {
	if n.Precision == DoublePrecision {
		return n.Double.Single()
	}
	return n.Value, nil
}

// Widen returns n as a double.
func (n Number) Widen() Double {
	if n.Precision == DoublePrecision {
		return n.Double
	}
	return Widen(n.Value)
}

// Integer returns the floor of n, which must fit in 16 bits.
func (n Number) Integer() (float64, error) {
	x := math.Floor(n.Value)
	if n.Precision == DoublePrecision {
		x = FromBits(uint32(n.Double.Floor() >> 32))
	}
	if x < math.MinInt16 || x > math.MaxInt16 {
		return 0, ErrOverflow
	}
	return x, nil
}

func (n *Number) divideByTen() {
	if n.Precision == DoublePrecision {
		n.Double = n.Double.div10()
	} else {
		n.Value = div10(n.Value)
	}
}

// A Notation is one version's way of writing numbers.
type Notation struct {
	Typed      bool // numbers have three precisions, D exponents and the suffixes % ! #
	LowerCase  bool // an exponent's letter may be in lower case
	Hundredths bool // .01 prints so, not as 1E-02
}

// Read reads the number that starts text, with an optional sign, and returns
// how many bytes it took. Spaces are passed over, and no digits at all are 0.
func (style Notation) Read(text string) (Number, int, error) {
	r := reader{Notation: style, text: text}
	if !style.Typed {
		r.n.Precision = SinglePrecision
	}
	negative := r.sign()
	scale := -r.mantissa()
	if r.exponentLetter() {
		scale += r.exponent()
	}
	wantInteger := r.suffix()
	r.scale(scale)
	if negative {
		r.n.Value, r.n.Double = 0-r.n.Value, r.n.Double.Neg()
	}
	if wantInteger && r.err == nil {
		r.n.Value, r.err = r.n.Integer()
		r.n.Precision = IntegerPrecision
	}
	r.peek()
	if r.err != nil {
		return r.n, r.at, ErrOverflow // the only failure; returning r.err would move text to the heap
	}
	return r.n, r.at, nil
}

type reader struct {
	Notation
	text string
	at   int
	n    Number
	err  error // the first failure; the rest of the number is still passed over
}

func (r *reader) peek() byte {
	for ; r.at < len(r.text); r.at++ {
		if c := r.text[r.at]; c != ' ' {
			return c
		}
	}
	return 0
}

func (r *reader) accept(c byte) bool {
	if r.peek() != c {
		return false
	}
	r.at++
	return true
}

func (r *reader) acceptLetter(c byte) bool {
	return r.accept(c) || r.LowerCase && r.accept(c+'a'-'A')
}

func (r *reader) sign() (negative bool) { return !r.accept('+') && r.accept('-') }

func (r *reader) digit() (int, bool) {
	c := r.peek()
	if c < '0' || c > '9' {
		return 0, false
	}
	r.at++
	return int(c - '0'), true
}

// mantissa gathers the digits and returns how many followed the point.
func (r *reader) mantissa() (decimals int) {
	for d, ok := r.digit(); ok; d, ok = r.digit() {
		r.append(d)
	}
	if !r.accept('.') {
		return 0
	}
	r.atLeast(SinglePrecision)
	for d, ok := r.digit(); ok; d, ok = r.digit() {
		r.append(d)
		decimals++
	}
	return decimals
}

func (r *reader) append(digit int) {
	if r.n.Precision != DoublePrecision && r.n.Value < 1e6 { // nothing is rounded yet
		if r.n.Value = r.n.Value*10 + float64(digit); r.n.Value > math.MaxInt16 {
			r.n.Precision = SinglePrecision
		}
		return
	}
	if r.Typed {
		r.atLeast(DoublePrecision)
	}
	r.timesTen()
	switch {
	case r.err != nil:
	case r.n.Precision == DoublePrecision:
		r.n.Double, r.err = r.n.Double.Add(Widen(float64(digit)))
	default:
		r.n.Value, r.err = Add(r.n.Value, float64(digit))
	}
}

func (r *reader) atLeast(p Precision) {
	if p == DoublePrecision {
		r.n = Number{Precision: p, Double: r.n.Widen()}
	}
	r.n.Precision = max(r.n.Precision, p)
}

func (r *reader) exponentLetter() bool {
	switch {
	case r.acceptLetter('E'):
		r.atLeast(SinglePrecision)
	case r.Typed && r.acceptLetter('D'):
		r.atLeast(DoublePrecision)
	default:
		return false
	}
	return true
}

func (r *reader) exponent() int {
	const beyondAnyRange = 999
	negative := r.sign()
	e := 0
	for d, ok := r.digit(); ok; d, ok = r.digit() {
		if r.Typed {
			e = min(e*10+d, beyondAnyRange)
		} else {
			// The original multiplies by ten in one byte, and with rotations for shifts: 1E99999 is 1E17.
			e = int(bits.RotateLeft8(bits.RotateLeft8(byte(e), 2)+byte(e), 1) + byte(d))
		}
	}
	if negative {
		return -e
	}
	return e
}

func (r *reader) suffix() (integer bool) {
	switch {
	case !r.Typed:
	case r.accept('#'):
		r.atLeast(DoublePrecision)
	case r.accept('!') && r.err == nil:
		r.n.Value, r.err = r.n.Single()
		r.n.Precision = SinglePrecision
	default:
		return r.accept('%')
	}
	return false
}

func (r *reader) scale(powerOfTen int) {
	if !r.Typed {
		powerOfTen = int(int8(powerOfTen))
	}
	for ; powerOfTen > 0; powerOfTen-- {
		r.timesTen()
	}
	for ; powerOfTen < 0; powerOfTen++ {
		r.n.divideByTen()
	}
}

func (r *reader) timesTen() {
	switch {
	case r.err != nil:
	case r.n.Precision == DoublePrecision:
		r.n.Double, r.err = r.n.Double.mul10()
	default:
		r.n.Value, r.err = mul10(r.n.Value)
	}
}
