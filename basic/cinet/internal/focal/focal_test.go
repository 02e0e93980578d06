package focal

import (
	"cmp"
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"
)

func number(t *testing.T, text string) float64 {
	t.Helper()
	digits, negative := strings.CutPrefix(text, "-")
	x, length, err := Scan(digits)
	if err != nil || length != len(digits) {
		t.Fatalf("Scan(%q) took %d characters, %v", digits, length, err)
	}
	if negative {
		return -x
	}
	return x
}

func TestPrintedForm(t *testing.T) {
	for typed, want := range map[string]string{
		"0": " 0.", ".": " 0.", "-0": " 0.", "8": " 8.", "-.25": "-0.25", "120.50": " 120.5", "0.1": " 0.1",
		"1234565": " 1234570.", "999999E3": " 999999000.", "1E9": " 0.1000000E10",
		"1E-5": " 0.00001", "99E-7": " 0.9900000E-05", "123456E-10": " 0.0000123456",
		"7E615": " 0.7000000E616", "-123456E-620": "-0.1234560E-614", "1E700": " 0.9574980E-533",
	} {
		if got := string(Append(nil, number(t, typed))); got != want {
			t.Errorf("%s prints as %q, want %q", typed, got, want)
		}
	}
}

func TestScanStops(t *testing.T) {
	for _, c := range []struct {
		text   string
		length int
		err    error
	}{
		{"E5", 0, nil}, {"1E", 1, nil}, {"1E+X", 1, nil}, {"1.2.3", 3, nil}, {"8388607", 7, nil},
		{"8388608", 7, ErrDigits}, {"1.0000000", 9, ErrDigits}, {"0.000000001", 11, nil}, {"1E10000", 7, ErrDigits},
	} {
		if _, length, err := Scan(c.text); length != c.length || !errors.Is(err, c.err) {
			t.Errorf("Scan(%q) = %d, %v; want %d, %v", c.text, length, err, c.length, c.err)
		}
	}
}

func TestFunctions(t *testing.T) {
	power := func(b float64) func(float64) (float64, error) {
		return func(a float64) (float64, error) { return Pow(a, b) }
	}
	for i, c := range []struct {
		function       func(float64) (float64, error)
		argument, want string
		err            error
	}{
		{Sqr, "4E600", " 0.2000000E301", nil}, {Sqr, "9E-600", " 0.3000000E-299", nil}, {Sqr, "-1", "", ErrRoot},
		{Log, "1E600", " 1381.55", nil}, {Log, "-2", " 0.693147", nil}, {Log, "1", " 0.", nil}, {Log, "0", "", ErrLog},
		{Exp, "1000", " 0.1970070E435", nil}, {Exp, "-1", " 0.367879", nil}, {Exp, "1E400", "", ErrRange},
		{Sin, "1E-400", " 0.1000000E-399", nil}, {Cos, "1E-400", " 1.", nil}, {Sin, "1E400", "", ErrRange},
		{Atn, "-1E400", "-1.5708", nil}, {Cos, "7E-4", " 1.", nil},
		{Int, "-2046.9", "-2046.", nil}, {Int, "1E-400", " 0.", nil}, {Int, "2047", "", ErrRange},
		{power(600), "10", " 0.1000000E601", nil}, {power(-2046), "2", " 0.1237740E-615", nil},
		{power(-1.5), "-4", "-0.25", nil}, {power(0), "0", " 0.", nil}, {power(-1), "0", "", ErrDivide},
		{power(2047), "1", "", ErrRange},
	} {
		x, err := c.function(number(t, c.argument))
		if got := string(Append(nil, x)); !errors.Is(err, c.err) || err == nil && got != c.want {
			t.Errorf("case %d, of %s: %q, %v; want %q, %v", i, c.argument, got, err, c.want, c.err)
		}
	}
}

func exact(x float64) *big.Float {
	fraction, exponent := split(x)
	return new(big.Float).SetMantExp(big.NewFloat(fraction), exponent)
}

// The model is math/big at 23 bits with the exponent wrapped afterwards.
func TestArithmeticAgreesWithModel(t *testing.T) {
	random := rand.New(rand.NewPCG(8, 159))
	near := func(exponent int) float64 {
		fraction := random.Int64N(1<<24) - 1<<23
		return join(float64(fraction>>random.IntN(24)), exponent+random.IntN(50)-25)
	}
	centres := []int{0, 0, 250, -250, plainLimit, -plainLimit, 1000, 2047}
	for range 20000 {
		a, b := near(centres[random.IntN(len(centres))]), near(centres[random.IntN(len(centres))])
		check := func(name string, got float64, model func(z, x, y *big.Float) *big.Float) {
			want := model(new(big.Float).SetPrec(fractionBits), exact(a), exact(b))
			exponent := want.MantExp(want)
			want.SetMantExp(want, int(int16(exponent<<4)>>4))
			if exact(got).Cmp(want) != 0 || got == 0 && math.Signbit(got) {
				t.Fatalf("%v %s %v = %v, want %v", exact(a), name, exact(b), exact(got), want)
			}
		}
		check("+", Add(a, b), (*big.Float).Add)
		check("-", Sub(a, b), (*big.Float).Sub)
		check("*", Mul(a, b), (*big.Float).Mul)
		if quotient, err := Div(a, b); err == nil {
			check("/", quotient, (*big.Float).Quo)
		}
		if cmp.Compare(a, b) != exact(a).Cmp(exact(b)) {
			t.Fatalf("%v and %v are packed out of order", exact(a), exact(b))
		}
	}
}

// What is printed must read back as a number that prints the same.
func FuzzScan(f *testing.F) {
	for _, seed := range []string{"1.5", "25E-300", ".001", "77E615"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		x, _, err := Scan(text[:min(len(text), 255)])
		if _, exponent := split(x); err != nil || max(exponent, -exponent) > 2040 {
			return
		}
		printed := string(Append(nil, x))
		again, _, err := Scan(strings.Replace(printed[1:], "0E", "E", 1))
		if err == nil && string(Append(nil, again)) != printed {
			t.Errorf("%q prints as %q, which reads back as %q", text, printed, Append(nil, again))
		}
	})
}

func BenchmarkMultiplyAdd(b *testing.B) {
	x, factor := 1.0, FromFloat(0.999)
	for b.Loop() {
		x = Add(Mul(x, factor), 1)
	}
}
