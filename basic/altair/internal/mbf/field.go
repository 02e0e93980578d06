package mbf

import (
	"strconv"
	"strings"
)

// MaxPlaces is the most digit positions that a Field may have.
const MaxPlaces = 24

// A Field is a numeric field of PRINT USING.
type Field struct {
	Left, Right  int // positions on each side of the point; a leading + or $ has one
	Point        bool
	Commas       bool
	Stars        bool // pad with asterisks
	Dollar       bool
	Plus         bool // a positive number shows its sign
	TrailingSign bool
	Exponent     bool
}

// ScanField reads the numeric field that starts format. It returns the field's
// length, which is 0 if there is none.
func ScanField(format string) (Field, int) {
	var f Field
	rest := format
	accept := func(prefix string) (found bool) {
		rest, found = strings.CutPrefix(rest, prefix)
		return found
	}
	f.Plus = accept("+")
	switch {
	case accept("**"):
		f.Stars, f.Dollar = true, accept("$")
	case accept("$$"):
		f.Dollar = true
	case !strings.HasPrefix(rest, "#") && !strings.HasPrefix(rest, ".#"):
		return Field{}, 0
	}
	rest = strings.TrimLeft(rest, "#,")
	f.Left = len(format) - len(rest)
	f.Commas = strings.Contains(format[:f.Left], ",")
	for f.Point = accept("."); f.Point && accept("#"); {
		f.Right++
	}
	f.Exponent = accept("^^^^")
	if !f.Plus {
		f.Plus = accept("+")
		f.TrailingSign = f.Plus || accept("-")
	}
	return f, len(format) - len(rest)
}

// Format returns n as the field shows it.
func (f Field) Format(n Number) (string, error) {
	if f.Left+f.Right+len(f.point()) > MaxPlaces {
		return "", ErrDomain
	}
	const tenToTheSixteen = 0xB60E1BC9BF040000
	if !f.Exponent && n.Widen().Abs() >= tenToTheSixteen {
		return string(Notation{}.Append([]byte{'%'}, n)), nil
	}
	digits, exponent := f.digits(n)
	digits = strings.Repeat("0", max(0, f.Right-len(digits))) + digits
	whole, fraction := digits[:len(digits)-f.Right], digits[len(digits)-f.Right:]
	sign := f.sign(n)
	if f.TrailingSign {
		return f.leftPart("", whole) + f.point() + fraction + exponent + sign, nil
	}
	return f.leftPart(sign, whole) + f.point() + fraction + exponent, nil
}

// digits returns the digits to show, without leading zeros, of which the last
// f.Right follow the point.
func (f Field) digits(n Number) (digits, exponent string) {
	s := n.scaled()
	zeros := s.powerOfTen + f.Right
	if f.Exponent {
		left := f.Left
		if !f.TrailingSign {
			left = max(0, left-1)
		}
		zeros = left + f.Right - s.digits
		power := s.powerOfTen + s.digits - left
		if n.Widen() == 0 {
			power = 0
		}
		exponent = string(appendExponent(nil, s.letter, power))
	}
	s.dropDigits(-zeros)
	if value := s.rounded(); value != 0 {
		digits = strconv.FormatUint(value, 10) + strings.Repeat("0", max(0, zeros))
	}
	return digits, exponent
}

func (f Field) leftPart(sign, whole string) string {
	if f.Commas && !f.Exponent {
		for at := len(whole) - 3; at > 0; at -= 3 {
			whole = whole[:at] + "," + whole[at:]
		}
	}
	if f.Dollar {
		sign += "$"
	}
	if whole == "" && (len(sign) < f.Left || f.Right == 0) {
		whole = "0"
	}
	room := f.Left - len(sign) - len(whole)
	if room < 0 {
		return "%" + sign + whole
	}
	return strings.Repeat(f.pad(), room) + sign + whole
}

func (f Field) sign(n Number) string {
	switch {
	case n.negative():
		return "-"
	case f.Plus:
		return "+"
	case f.TrailingSign:
		return f.pad()
	}
	return ""
}

func (f Field) pad() string {
	if f.Stars {
		return "*"
	}
	return " "
}

func (f Field) point() string {
	if f.Point {
		return "."
	}
	return ""
}
