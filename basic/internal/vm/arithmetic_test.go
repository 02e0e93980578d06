package vm

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"
)

// randomSingle favours the values at which rounding is delicate: whole numbers, mantissas that are nearly all ones or
// zeros, exponents some 24 apart, and the ends of the range.
func randomSingle(random *rand.Rand) float64 {
	mantissa := 1<<23 | random.Int64N(1<<23)
	exponent := random.IntN(30) - 15
	switch random.IntN(10) {
	case 0, 1:
		return float64(random.IntN(9) - 4)
	case 2:
		return float64(random.IntN(1<<25) - 1<<24)
	case 3:
		mantissa = 1<<23 + random.Int64N(2)
	case 4:
		mantissa = 1<<24 - 1 - random.Int64N(2)
	case 5:
		exponent = random.IntN(255) - 127
	}
	return math.Ldexp(float64(mantissa*(1-2*random.Int64N(2))), exponent-24)
}

// randomTree returns an expression over the variables, with a function that works it out on the reference model.
func randomTree(random *rand.Rand, variables []*Var, depth int) (Expr, func() (float64, error)) {
	if depth == 0 || random.IntN(5) == 0 {
		v := variables[random.IntN(len(variables))]
		return v, func() (float64, error) { return v.number, nil }
	}
	x, xValue := randomTree(random, variables, depth-1)
	if random.IntN(8) == 0 {
		op, f := Abs, math.Abs
		if random.IntN(2) == 0 {
			op, f = Floor, math.Floor
		}
		return Unary{op, x}, func() (float64, error) { a, err := xValue(); return f(a), err }
	}
	y, yValue := randomTree(random, variables, depth-1)
	op := Operator(random.IntN(len(referenceOperations)))
	return Arithmetic{op, x, y}, func() (float64, error) {
		a, err := xValue()
		if err != nil {
			return 0, err
		}
		b, err := yValue()
		if err != nil {
			return 0, err
		}
		return referenceOperations[op](a, b)
	}
}

func checkArithmetic(t *testing.T, seed uint64) {
	random := rand.New(rand.NewPCG(seed, 8080))
	r := newRig(testRules())
	variables := []*Var{r.v("A"), r.v("B"), r.v("C"), r.v("D")}
	tree, value := randomTree(random, variables, 1+random.IntN(3))
	result, below := variables[0], r.v("L")
	r.load([]Step{
		let(below, n(1)), If{Compare{Less, tree, variables[1]}, false, ToLine(4)}, let(below, n(0)), let(result, tree),
	})
	for round := range 300 {
		for _, v := range variables {
			if v.number = randomSingle(random); round < 20 {
				v.number = float64(random.IntN(9) - 4) // so that instructions are tried in their Exact forms
			}
		}
		before := []float64{result.number, variables[1].number, variables[2].number, variables[3].number}
		want, wantErr := value()
		r.Start(Position{})
		err := r.runFor(100000).Err
		if wantErr == nil && errors.Is(err, ErrProgramEnd) {
			if math.Float64bits(result.number) == math.Float64bits(want) && (below.number == 1) == (want < before[1]) {
				continue
			}
		} else if errors.Is(err, wantErr) && result.number == before[0] {
			continue
		}
		t.Fatalf("seed %d, round %d, on %x: got %x, %v; want %x, %v", seed, round, before, result.number, err, want, wantErr)
	}
}

func TestFastArithmeticEqualsTheReference(t *testing.T) {
	for seed := range uint64(1500) {
		checkArithmetic(t, seed)
	}
}

func FuzzArithmetic(f *testing.F) {
	f.Add(uint64(1975))
	f.Fuzz(checkArithmetic)
}

func TestLoopsCountAsTheReferenceDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 3000 {
		from, limit, step := randomSingle(random), randomSingle(random), randomSingle(random)
		if random.IntN(2) == 0 {
			step = float64(1 - 2*random.IntN(2))
		}
		r := newRig(testRules())
		r.stack = make([]frame, 4) // so that the fast loop can open the first loop
		r.load([]Step{
			r.loop("I", from, limit, step), let(r.v("N"), plus(r.v("N"), n(1))),
			If{Compare{Equal, r.v("N"), n(20)}, false, ToLine(5)}, Next{r.v("I")}, let(r.v("N"), r.v("N")),
		})
		r.Start(Position{})
		r.finish(100000)
		want, passes := from, 1.0
		for ; passes < 20; passes++ {
			next, again, err := referenceAdvance(Single, want, step, limit)
			if err == nil {
				want = next
			}
			if err != nil || !again {
				break
			}
		}
		if r.v("I").number != want || r.v("N").number != passes {
			t.Fatalf("FOR %x TO %x STEP %x ends at %x after %v passes, not %x after %v",
				from, limit, step, r.v("I").number, r.v("N").number, want, passes)
		}
	}
}
