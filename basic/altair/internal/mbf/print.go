package mbf

import (
	"math"
	"strconv"
)

// A scaled number is a magnitude brought to just as many digits before the
// point as its precision prints.
type scaled struct {
	n          Number
	digits     int
	powerOfTen int // by which n is to be multiplied
	letter     byte
}

func (n Number) negative() bool {
	if n.Precision == DoublePrecision {
		return n.Double.Sign() < 0
	}
	return n.Value < 0
}

func (n Number) scaled() scaled {
	if n.Precision == DoublePrecision {
		return scaleDouble(n.Double.Abs())
	}
	return scaleSingle(math.Abs(n.Value))
}

func scaleSingle(x float64) scaled {
	const low, high = 0xC34FF9p-7, 999999.5
	power := 0
	if x >= high {
		for ; x >= high; power++ {
			x = div10(x)
		}
	} else {
		for ; x != 0 && x < low; power-- {
			x = factorOf(10).times(x)
		}
	}
	return scaled{Number{Precision: SinglePrecision, Value: x}, 6, power, 'E'}
}

func scaleDouble(d Double) scaled {
	const low, high, tenToTheTen = 0xB2635FA9319FFFFD, 0xB60E1BC9BF03FFFE, 0xA21502F900000000
	power := 0
	for ; d != 0 && d.exponent() < 0x91; power -= 10 {
		d, _ = d.Mul(tenToTheTen)
	}
	if d >= high {
		for ; d >= high; power++ {
			d = d.div10()
		}
	} else {
		for ; d != 0 && d < low; power-- {
			d, _ = d.mul10()
		}
	}
	return scaled{Number{Precision: DoublePrecision, Double: d}, 16, power, 'D'}
}

// dropDigits divides by ten count times, if count is positive.
func (s *scaled) dropDigits(count int) {
	for range count {
		s.n.divideByTen()
		s.powerOfTen++
	}
}

// rounded returns the nearest whole number.
func (s *scaled) rounded() uint64 {
	if s.n.Precision == DoublePrecision {
		d, _ := s.n.Double.Add(Widen(0.5))
		return d.whole()
	}
	return uint64(round(s.n.Value + 0.5))
}

// Append adds n to text as STR$ writes it: a space or a minus sign, then six
// or sixteen significant digits.
func (style Notation) Append(text []byte, n Number) []byte {
	if n.negative() {
		text = append(text, '-')
	} else {
		text = append(text, ' ')
	}
	if n.Precision == DoublePrecision && n.Double == 0 {
		return append(text, '0')
	}
	if size := math.Abs(n.Value); n.Precision != DoublePrecision && size < 1e6 && size == math.Floor(size) {
		return strconv.AppendUint(text, uint64(size), 10)
	}
	s := n.scaled()
	var buffer [20]byte
	digits := strconv.AppendUint(buffer[:0], s.rounded(), 10)
	point := s.powerOfTen + s.digits
	switch {
	case point >= 0 && point <= s.digits:
		return appendPointed(text, digits, point)
	case point == -1 && style.Hundredths:
		return append(append(text, ".0"...), withoutEndZeros(digits)...)
	}
	return appendExponent(appendPointed(text, digits, 1), s.letter, point-1)
}

func appendPointed(text, digits []byte, point int) []byte {
	text = append(text, digits[:point]...)
	if fraction := withoutEndZeros(digits[point:]); len(fraction) > 0 {
		text = append(append(text, '.'), fraction...)
	}
	return text
}

func withoutEndZeros(digits []byte) []byte {
	for len(digits) > 0 && digits[len(digits)-1] == '0' {
		digits = digits[:len(digits)-1]
	}
	return digits
}

func appendExponent(text []byte, letter byte, power int) []byte {
	sign := byte('+')
	if power < 0 {
		sign, power = '-', -power
	}
	return append(text, letter, sign, byte('0'+power/10), byte('0'+power%10))
}
