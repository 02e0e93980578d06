package mbf

import "math/big"

// This file is the reference: the original's algorithms on plain integers,
// for either width, with no thought for speed. A failure panics with its error.

type model struct {
	width     int  // of the mantissa
	unlimited bool // 4K: a sum never ignores its smaller operand
}

type number struct {
	negative bool
	e        int
	m        uint64
}

var (
	model8K     = model{width: 24}
	model4K     = model{width: 24, unlimited: true}
	modelDouble = model{width: 56}
)

func (o model) unpack(stored uint64) number {
	top := uint64(1) << (o.width - 1)
	if stored>>o.width == 0 {
		return number{}
	}
	return number{stored&top != 0, int(stored >> o.width), stored&(top-1) | top}
}

func (o model) pack(n number) uint64 {
	if n.e == 0 {
		return 0
	}
	top := uint64(1) << (o.width - 1)
	stored := uint64(n.e)<<o.width | n.m&^top
	if n.negative {
		stored |= top
	}
	return stored
}

func shifted(m uint64, by int) *big.Int {
	v := new(big.Int).SetUint64(m)
	if by < 0 {
		return v.Rsh(v, uint(-by))
	}
	return v.Lsh(v, uint(by))
}

func (o model) finish(negative bool, e int, v *big.Int) number {
	if v.Sign() == 0 {
		return number{}
	}
	for ; v.BitLen() < o.width+8; e-- {
		v.Lsh(v, 1)
	}
	if e <= 0 {
		return number{}
	}
	m := v.Rsh(v.Add(v, big.NewInt(0x80)), 8).Uint64()
	if m>>o.width != 0 {
		m, e = m>>1, e+1
	}
	if e > 255 {
		panic(ErrOverflow)
	}
	return number{negative, e, m}
}

func neg(a number) number {
	a.negative = !a.negative && a.e != 0
	return a
}

func (o model) add(a, b number) number {
	if a.e < b.e {
		a, b = b, a
	}
	d := a.e - b.e
	if b.e == 0 || d > o.width && !o.unlimited {
		return a
	}
	v, t := shifted(a.m, 8), shifted(b.m, 8-d)
	if a.negative == b.negative {
		if v.Add(v, t).BitLen() > o.width+8 {
			return o.finish(a.negative, a.e+1, v.Rsh(v, 1))
		}
		return o.finish(a.negative, a.e, v)
	}
	v.Sub(v, t)
	if o.width == 56 {
		v.Add(v, shifted(t.Uint64()&255, 1))
	}
	return o.finish(a.negative != (v.Sign() < 0), a.e, v.Abs(v))
}

func (o model) sub(a, b number) number { return o.add(a, neg(b)) }

func (o model) mul(a, b number) number {
	e := a.e + b.e - 128
	if a.e == 0 || b.e == 0 || e <= 0 {
		return number{}
	}
	if e > 255 {
		panic(ErrOverflow)
	}
	v := shifted(a.m, 0)
	return o.finish(a.negative != b.negative, e, v.Rsh(v.Mul(v, shifted(b.m, 0)), uint(o.width-8)))
}

func (o model) div(a, b number) number {
	e := a.e - b.e + 127
	switch {
	case b.e == 0:
		panic(ErrDivisionByZero)
	case a.e == 0, e <= 0, o.width == 56 && b.e == 255:
		return number{}
	case e > 255:
		panic(ErrOverflow)
	}
	e = (e + 2) & 255
	v := shifted(a.m, o.width)
	if a.m < b.m {
		v.Lsh(v, 1)
		if e = (e - 1) & 255; e == 0 {
			panic(ErrOverflow)
		}
	}
	if e == 0 {
		return number{}
	}
	return number{a.negative != b.negative, e, (v.Quo(v, shifted(b.m, 0)).Uint64() + 1) >> 1}
}

func (o model) whole(n int64) number {
	return o.finish(n < 0, 128+o.width+8, big.NewInt(max(n, -n)))
}

func (o model) toInteger(a number) int64 {
	m := int64(a.m)
	if a.negative {
		m = -m
	}
	return m >> (128 + o.width - a.e)
}

func (o model) floor(a number) number {
	if a.e >= 128+o.width {
		return a
	}
	return o.whole(o.toInteger(a))
}

func (o model) poly(x number, coefficients ...uint64) number {
	r := o.unpack(coefficients[0])
	for _, c := range coefficients[1:] {
		r = o.add(o.mul(r, x), o.unpack(c))
	}
	return r
}

func (o model) odd(x number, coefficients ...uint64) number {
	return o.mul(o.poly(o.mul(x, x), coefficients...), x)
}

var (
	one         = model8K.unpack(0x81000000)
	half        = model8K.unpack(0x80000000)
	quarter     = model8K.unpack(0x7F000000)
	modelLn2    = model8K.unpack(0x80317218)
	modelHalfPi = model8K.unpack(0x81490FDB)
)

func (o model) log(x number) number {
	if x.e == 0 || x.negative {
		panic(ErrDomain)
	}
	t := o.sub(one, o.div(o.unpack(0x813504F3), o.add(number{e: 0x80, m: x.m}, o.unpack(0x803504F3))))
	series := o.odd(t, 0x801956AA, 0x807622F1, 0x8238AA45)
	return o.mul(o.add(o.sub(series, half), o.whole(int64(x.e-128))), modelLn2)
}

func (o model) exp(x number) number {
	t := o.mul(x, o.unpack(0x8138AA3B))
	if t.e >= 0x88 && t.negative {
		return number{}
	}
	if t.e >= 0x88 || o.toInteger(t) >= 126 {
		panic(ErrOverflow)
	}
	n := o.toInteger(t)
	u := o.sub(o.mul(o.whole(n+1), modelLn2), x)
	series := o.poly(u, 0x74942E40, 0x772E4F70, 0x7A88026E, 0x7C2AA0E6, 0x7EAAAA50, 0x7F7FFFFF, 0x81800000, 0x81000000)
	return o.mul(series, number{e: int(n) + 130, m: 0x800000})
}

func (o model) pow(x, y number) number {
	switch {
	case y.e == 0:
		return o.exp(y)
	case x.e == 0:
		return x
	case !x.negative:
		return o.exp(o.mul(o.log(x), y))
	case o.floor(y) != y:
		panic(ErrDomain)
	case y.m>>max(0, 0x98-y.e)&1 == 1:
		return neg(o.pow(neg(x), y))
	}
	return o.pow(neg(x), y)
}

func (o model) sqr(x number) number { return o.pow(x, half) }

func (o model) newton(x number) number {
	if x.negative {
		panic(ErrDomain)
	}
	if x.e == 0 {
		return x
	}
	a := number{e: 0x80 + x.e&1, m: x.m}
	y := a
	for range 4 {
		y = o.mul(o.add(o.div(a, y), y), half)
	}
	y.e += x.e>>1 - 64
	return y
}

func (o model) sin(x number) number {
	t := o.div(x, o.unpack(0x83490FDB))
	u := o.sub(quarter, o.sub(t, o.floor(t)))
	flip := u.negative
	if flip {
		u = o.add(u, half)
	}
	if !u.negative {
		u = neg(u)
	}
	if u = o.add(u, quarter); flip {
		u = neg(u)
	}
	return o.odd(u, 0x861ED7BA, 0x87992664, 0x87233458, 0x86A55DE0, 0x83490FDA)
}

func (o model) cos(x number) number { return o.sin(o.add(x, modelHalfPi)) }
func (o model) tan(x number) number { return o.div(o.sin(x), o.cos(x)) }

func (o model) atn(x number) number {
	c := []uint64{0x783BD74A, 0x7B846E02, 0x7C2FC1FE, 0x7D9A3174, 0x7D5A3D84, 0x7E917FC8, 0x7E4CBBE4, 0x7FAAAA6C, 0x81000000}
	switch {
	case x.negative:
		return neg(o.atn(neg(x)))
	case x.e >= 0x81:
		return o.sub(modelHalfPi, o.odd(o.div(one, x), c...))
	}
	return o.odd(x, c...)
}

func (o model) rnd(seed, x number) number {
	if x.e == 0 {
		return seed
	}
	if !x.negative {
		x = o.add(o.mul(seed, o.unpack(0x9835447A)), o.unpack(0x6828B146))
	}
	b := o.pack(x)
	e, h, m, l := b>>24, b>>16&255, b>>8&255, b&255
	return o.finish(false, 0x80, shifted(l<<24|m<<16|h<<8|e, 0))
}
