package mbf

import (
	"errors"
	"flag"
	"math"
	"math/rand/v2"
	"testing"
)

var trials = flag.Int("trials", 4000, "random operands for each operation")

// operand draws a stored number, leaning to the awkward: exponents at the ends
// or near 1, and mantissas with long runs of zeros or ones.
func operand(r *rand.Rand, width int) uint64 {
	e := [...]int{r.IntN(256), 100 + r.IntN(40), 122 + r.IntN(14), 126 + r.IntN(6), (252 + r.IntN(8)) & 255}[r.IntN(5)]
	mask := uint64(1)<<(width-1) - 1
	m := r.Uint64() & mask
	switch run := r.IntN(width); r.IntN(8) {
	case 0:
		m >>= run
	case 1:
		m = m >> run << run
	case 2:
		m = mask - m>>run
	case 3:
		m = 0
	}
	if e == 0 {
		return 0
	}
	return uint64(e)<<width | r.Uint64()&(mask+1) | m
}

func attempt(f func() number) (n number, err error) {
	defer func() {
		if failure := recover(); failure != nil {
			err = failure.(error)
		}
	}()
	return f(), nil
}

// agree holds an operation on stored numbers equal to the model's.
func agree(t *testing.T, name string, o model, got func(a, b uint64) (uint64, error), want func(a, b number) number) {
	t.Run(name, func(t *testing.T) {
		t.Parallel()
		r := rand.New(rand.NewPCG(1975, 8800))
		for range *trials {
			a, b := operand(r, o.width), operand(r, o.width)
			n, wantErr := attempt(func() number { return want(o.unpack(a), o.unpack(b)) })
			if stored, err := got(a, b); !errors.Is(err, wantErr) || stored != o.pack(n) {
				t.Fatalf("%X, %X: got %X, %v; want %X, %v", a, b, stored, err, o.pack(n), wantErr)
			}
		}
	})
}

func onSingles(f func(a, b float64) (float64, error)) func(a, b uint64) (uint64, error) {
	return func(a, b uint64) (uint64, error) {
		x, err := f(FromBits(uint32(a)), FromBits(uint32(b)))
		if math.Float64bits(FromBits(Bits(x))) != math.Float64bits(x) {
			return 0, errors.New("the result is not a single")
		}
		return uint64(Bits(x)), err
	}
}

func TestSingleOperatorsMatchTheModel(t *testing.T) {
	agree(t, "add", model8K, onSingles(Add), model8K.add)
	agree(t, "sub", model8K, onSingles(Sub), model8K.sub)
	agree(t, "add 4K", model4K, onSingles(Add4K), model4K.add)
	agree(t, "sub 4K", model4K, onSingles(Sub4K), model4K.sub)
	agree(t, "mul", model8K, onSingles(Mul), model8K.mul)
	agree(t, "div", model8K, onSingles(Div), model8K.div)
	agree(t, "tenth", model8K,
		onSingles(func(x, _ float64) (float64, error) { return div10(x), nil }),
		func(x, _ number) number { return model8K.div(x, model8K.whole(10)) })
	agree(t, "pow", model8K, onSingles(Pow), model8K.pow)
	agree(t, "rnd", model8K,
		onSingles(func(seed, x float64) (float64, error) { return Rnd(math.Abs(withExponent(seed, 120)), x), nil }),
		func(seed, x number) number { return model8K.rnd(number{e: 120, m: seed.m | 1<<23}, x) })
}

var functions = []struct {
	name  string
	fast  func(float64) (float64, error)
	model func(number) number
}{
	{"log", Log, model8K.log}, {"exp", Exp, model8K.exp}, {"sqr", Sqr, model8K.sqr},
	{"sin", Sin, model8K.sin}, {"cos", Cos, model8K.cos}, {"tan", Tan, model8K.tan}, {"atn", Atn, model8K.atn},
	{"sin 4K", Sin4K, model4K.sin}, {"sqr 4K", Sqr4K, model4K.newton},
}

func TestFunctionsMatchTheModel(t *testing.T) {
	for _, f := range functions {
		agree(t, f.name, model8K,
			onSingles(func(x, _ float64) (float64, error) { return f.fast(x) }),
			func(x, _ number) number { return f.model(x) })
	}
}

// The short ways change course at these arguments, which random ones would miss.
func TestFunctionsMatchTheModelAtTheirSeams(t *testing.T) {
	for _, f := range functions {
		for _, seam := range []float64{1, twoPi, 3 * twoPi, ln2, rootHalf, 80} {
			for scale := -34; scale <= 24; scale++ {
				for offset := range uint32(6) {
					stored := Bits(math.Ldexp(seam, scale)) + offset/2 - 1 ^ offset&1<<23
					n, wantErr := attempt(func() number { return f.model(model8K.unpack(uint64(stored))) })
					if x, err := f.fast(FromBits(stored)); !errors.Is(err, wantErr) || uint64(Bits(x)) != model8K.pack(n) {
						t.Fatalf("%s of %X: got %X, %v; want %X, %v", f.name, stored, Bits(x), err, model8K.pack(n), wantErr)
					}
				}
			}
		}
	}
}

func TestDoublesMatchTheModel(t *testing.T) {
	on := func(f func(a, b Double) (Double, error)) func(a, b uint64) (uint64, error) {
		return func(a, b uint64) (uint64, error) {
			d, err := f(Double(a), Double(b))
			return uint64(d), err
		}
	}
	o := modelDouble
	agree(t, "add", o, on(Double.Add), o.add)
	agree(t, "sub", o, on(Double.Sub), o.sub)
	agree(t, "mul", o, on(Double.Mul), o.mul)
	agree(t, "div", o, on(Double.Div), o.div)
	agree(t, "floor", o,
		on(func(a, _ Double) (Double, error) { return a.Floor(), nil }),
		func(a, _ number) number { return o.floor(a) })
	agree(t, "narrow", o,
		on(func(a, _ Double) (Double, error) {
			x, err := a.Single()
			return Widen(x), err
		}),
		func(a, _ number) number {
			n := model8K.finish(a.negative, a.e, shifted(a.m, -24))
			n.m <<= 32
			return n
		})
}

func TestReadThenPrint(t *testing.T) {
	plain, typed := Notation{Hundredths: true}, Notation{Hundredths: true, Typed: true}
	for _, c := range []struct {
		style            Notation
		text, want, rest string
	}{
		{plain, "1 2.5 0,7", " 12.5", ",7"},
		{plain, "-.0625", "-.0625", ""},
		{Notation{}, ".0625", " 6.25E-02", ""},
		{plain, "4.5.6", " 4.5", ".6"},
		{plain, "999999.6", " 1E+06", ""},
		{plain, "3E258", " 300", ""},
		{plain, "2E99999", " 2E+17", ""},
		{plain, "7e2", " 7", "e2"},
		{Notation{LowerCase: true}, "7e2", " 700", ""},
		{plain, "2D3", " 2", "D3"},
		{typed, "2D-3", " 2D-03", ""},
		{typed, "87654321.25", " 87654321.25", ""},
		{typed, "87654321!", " 8.76543E+07", ""},
		{typed, "9.75%", " 9", ""},
		{typed, "5E-300", " 0", ""},
	} {
		n, used, err := c.style.Read(c.text)
		if got := string(c.style.Append(nil, n)); got != c.want || c.text[used:] != c.rest || err != nil {
			t.Errorf("%q: got %q, rest %q, %v; want %q, rest %q", c.text, got, c.text[used:], err, c.want, c.rest)
		}
	}
}

func TestFields(t *testing.T) {
	for _, c := range [][3]string{
		{"###.#", "7.25", "  7.3"},
		{"**$#,###.##-", "-4321.5", "**$4,321.50-"},
		{"+##", "100", "%+100"},
		{"#.##", "-.25", "-.25"},
		{"##.##^^^^", "6250", " 6.25E+03"},
		{"##", "3E17", "% 3E+17"},
	} {
		field, length := ScanField(c[0] + " and")
		n, _, _ := Notation{Typed: true}.Read(c[1])
		if got, err := field.Format(n); got != c[2] || length != len(c[0]) || err != nil {
			t.Errorf("%q of %s: got %q, length %d, %v; want %q", c[0], c[1], got, length, err, c[2])
		}
	}
}

func FuzzReadAndFormat(f *testing.F) {
	f.Add("-12.5E3", "**$#,###.##^^^^-", true)
	f.Add("1D-38", ".#", false)
	f.Fuzz(func(t *testing.T, text, format string, typed bool) {
		style := Notation{Typed: typed}
		n, used, err := style.Read(text)
		if used > len(text) {
			t.Fatalf("took %d bytes of %q", used, text)
		}
		if err != nil {
			return
		}
		if printed := style.Append(nil, n); len(printed) > 22 {
			t.Fatalf("%q prints as %q", text, printed)
		}
		if field, length := ScanField(format); length > 0 {
			if shown, err := field.Format(n); err == nil && shown[0] != '%' && len(shown) != length {
				t.Fatalf("%q in %q is %q", text, format, shown)
			}
		}
	})
}

func BenchmarkFunctions(b *testing.B) {
	for _, f := range functions {
		b.Run(f.name, func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				_, _ = f.fast(round(float64(i&1023+1) / 100))
			}
		})
	}
}
