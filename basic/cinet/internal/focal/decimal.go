package focal

import (
	"bytes"
	"math"
	"math/big"
	"strconv"
)

const (
	maxDigits   = 1<<fractionBits - 1 // the digits of a constant, read without the point, must fit the fraction
	maxExponent = 9999
	shownDigits = 6
)

// Scan reads the unsigned constant that opens text: digits with at most one point, then perhaps E, a sign and digits.
// Its length is 0 if there is none. An E that no digit follows is not part of it.
func Scan(text string) (value float64, length int, err error) {
	digits, length := scanDigits(text, 0, 0)
	scale := 0
	if length < len(text) && text[length] == '.' {
		start := length + 1
		digits, length = scanDigits(text, start, digits)
		scale = start - length
	}
	if length == 0 {
		return 0, 0, nil
	}
	exponent, length := scanExponent(text, length)
	if digits > maxDigits || max(exponent, -exponent) > maxExponent {
		return 0, length, ErrDigits
	}
	return fromDecimal(digits, scale+exponent), length, nil
}

// scanDigits appends the digits at text[at:] to sum, which stops growing once it is past maxDigits.
func scanDigits(text string, at, sum int) (total, end int) {
	for ; at < len(text) && '0' <= text[at] && text[at] <= '9'; at++ {
		sum = min(sum*10+int(text[at]-'0'), maxDigits+1)
	}
	return sum, at
}

func scanExponent(text string, at int) (exponent, end int) {
	if at+1 >= len(text) || text[at] != 'E' {
		return 0, at
	}
	start := at + 1
	if text[start] == '+' || text[start] == '-' {
		start++
	}
	exponent, end = scanDigits(text, start, 0)
	switch {
	case end == start:
		return 0, at
	case text[at+1] == '-':
		return -exponent, end
	}
	return exponent, end
}

// fromDecimal rounds digits × 10^scale.
func fromDecimal(digits, scale int) float64 {
	power := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(max(scale, -scale))), nil)
	exact, factor := big.NewFloat(float64(digits)), new(big.Float).SetInt(power)
	rounded := new(big.Float).SetPrec(fractionBits)
	if scale < 0 {
		rounded.Quo(exact, factor)
	} else {
		rounded.Mul(exact, factor)
	}
	exponent := rounded.MantExp(rounded)
	fraction, _ := rounded.Float64()
	return join(fraction, exponent)
}

// Append writes x as CINET-BASIC prints it, without the padding: a minus or a blank, then six significant digits,
// plainly from 1E-5 up to 1E9 and as 0.dddddd0Exx outside (manual, Numbers: Output).
func Append(text []byte, x float64) []byte {
	switch {
	case x == 0:
		return append(text, " 0."...)
	case x < 0:
		text = append(text, '-')
	default:
		text = append(text, ' ')
	}
	digits, point := toDecimal(math.Abs(x))
	significant := bytes.TrimRight(digits[:], "0")
	switch {
	case point < -4 || point > 9:
		text = append(append(append(text, "0."...), digits[:]...), "0E"...)
		return appendExponent(text, point)
	case point <= 0:
		return append(append(text, "0.0000"[:2-point]...), significant...)
	case point < len(significant):
		return append(append(append(text, significant[:point]...), '.'), significant[point:]...)
	}
	return append(append(append(text, significant...), "00000000"[:point-len(significant)]...), '.')
}

func appendExponent(text []byte, exponent int) []byte {
	if exponent < 0 {
		text, exponent = append(text, '-'), -exponent
	}
	if exponent < 10 {
		text = append(text, '0')
	}
	return strconv.AppendInt(text, int64(exponent), 10)
}

// toDecimal rounds a positive number, halves upward, to 0.digits × 10^point.
func toDecimal(x float64) (digits [shownDigits]byte, point int) {
	const places = 16
	var room [32]byte
	var long []byte // d.dddddddddddddddde±xx
	if math.Float64bits(x)&wideBit == 0 {
		long = strconv.AppendFloat(room[:0], x, 'e', places, 64)
	} else {
		fraction, exponent := split(x)
		long = new(big.Float).SetMantExp(big.NewFloat(fraction), exponent).Append(nil, 'e', places)
	}
	point, _ = strconv.Atoi(string(long[places+3:]))
	digits[0] = long[0]
	copy(digits[1:], long[2:])
	if long[shownDigits+1] < '5' {
		return digits, point + 1
	}
	for i := shownDigits - 1; i >= 0; i-- {
		if digits[i]++; digits[i] <= '9' {
			return digits, point + 1
		}
		digits[i] = '0'
	}
	digits[0] = '1'
	return digits, point + 2
}
