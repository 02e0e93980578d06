package vm

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"ninetty/basic/internal/program"
)

func fault(code string) error { return &Fault{Code: code} }

func testRules() Rules {
	return Rules{
		Add: referenceAdd, Subtract: referenceSubtract, Multiply: referenceMultiply, Divide: referenceDivide,
		True: -1, Advance: referenceAdvance, DefaultBound: 10, MaxString: 255,
		Subscript: func(x float64) (int, error) { return int(math.Floor(max(-1, min(x, 1e6)))), nil },
		Sizes:     Sizes{For: 16, Gosub: 5, Call: 10},
		Faults: Faults{
			NoLine: func(int) error { return fault("US") }, NoFor: fault("NF"), NoGosub: fault("RG"),
			Subscript: fault("BS"), Memory: fault("OM"), NoFunction: fault("UF"), ArgumentCount: fault("SN"),
			Type: fault("TM"), Argument: fault("FC"), Logic: fault("FC"), LongString: fault("LS"), StringSpace: fault("OS"),
		},
	}
}

// A rig is a machine whose program is given as steps: step i is the whole of line i+1.
type rig struct {
	*Machine
	steps   []Step
	printed []string
}

func newRig(rules Rules) *rig {
	r := &rig{}
	r.Machine = New(rules, program.New(1<<20), func(line program.Line) []Statement {
		if line.Number == program.Direct {
			return nil
		}
		return []Statement{{Steps: r.steps[line.Number-1 : line.Number]}}
	}, 1<<22)
	return r
}

func (r *rig) load(steps []Step) {
	r.steps = steps
	r.source.Clear()
	for i := range steps {
		_ = r.source.Set(program.Line{Number: i + 1})
	}
}

func (r *rig) runFor(budget int) *Stop {
	r.SetBudget(budget)
	stop, _ := r.Run()
	return stop
}

func (r *rig) finish(budget int) string {
	for range 100000 {
		if stop := r.runFor(budget); stop != nil {
			return r.outcome(stop)
		}
	}
	return "no end"
}

func (r *rig) outcome(stop *Stop) string {
	if errors.Is(stop.Err, ErrProgramEnd) {
		return strings.Join(r.printed, " ")
	}
	return strings.Join(append(r.printed, fmt.Sprintf("%v@%d", stop.Err, stop.At.Line)), " ")
}

func (r *rig) v(name string) *Var {
	if strings.HasSuffix(name, "$") {
		return r.Var(name, String)
	}
	return r.Var(name, Single)
}

func (r *rig) at(name string, subscripts ...Expr) Element {
	return Element{r.Array(name, r.v(name).kind), subscripts}
}

func (r *rig) print(e Expr) Step {
	return Do{Args: []Expr{e}, Run: func(a Args) error {
		if e.Kind() == String {
			r.printed = append(r.printed, a.Text(0))
		} else {
			r.printed = append(r.printed, fmt.Sprint(a.Number(0)))
		}
		return nil
	}}
}

func (r *rig) loop(name string, from, limit, step float64) Step {
	return For{r.v(name), n(from), n(limit), n(step)}
}

func n(x float64) Expr          { return Number{Value: x} }
func s(text string) Expr        { return Literal{Text: text} }
func let(t Target, e Expr) Step { return Assign{To: t, Value: e} }
func plus(x, y Expr) Expr       { return Arithmetic{Add, x, y} }

var programs = []struct {
	name, want string
	rules      func(*Rules)
	steps      func(r *rig) []Step
}{
	{"nested loops", "11 12 21 22 3", nil, func(r *rig) []Step {
		return []Step{
			r.loop("I", 1, 2, 1), r.loop("J", 1, 2, 1), r.print(plus(Arithmetic{Multiply, r.v("I"), n(10)}, r.v("J"))),
			Next{}, Next{r.v("I")}, r.print(r.v("I")),
		}
	}},
	{"outer NEXT drops the inner loop", "2 1.5 NF@5", nil, func(r *rig) []Step {
		return []Step{r.loop("I", 2, 1.5, -.5), r.loop("J", 1, 9, 1), r.print(r.v("I")), Next{r.v("I")}, Next{r.v("J")}}
	}},
	{"GOSUB hides loops", "NF@3", nil, func(r *rig) []Step {
		return []Step{r.loop("I", 1, 2, 1), Gosub{ToLine(3)}, Next{r.v("I")}}
	}},
	{"loops in variables outlast their end", "1 2 RG@5", func(r *Rules) { r.LoopsInVariables = true }, func(r *rig) []Step {
		return []Step{r.loop("I", 1, 2, 1), r.print(r.v("I")), Next{r.v("I")}, Next{r.v("I")}, Return{}}
	}},
	{"loop on an element", "1 2", nil, func(r *rig) []Step {
		return []Step{For{r.at("A", n(3)), n(1), n(2), n(1)}, r.print(r.at("A", n(3))), Next{r.at("A", n(3))}}
	}},
	{"ON", "0 one 1 two one 2 3 US@5", nil, func(r *rig) []Step {
		return []Step{
			r.loop("I", 0, 3, 1), On{r.v("I"), []Label{ToLine(7), ToLine(6)}, true}, r.print(r.v("I")), Next{},
			Computed{Line: n(99)}, r.print(s("two")), r.print(s("one")), Return{},
		}
	}},
	{"endless GOSUB", "OM@1", nil, func(*rig) []Step { return []Step{Gosub{ToLine(1)}} }},
	{"the target is located first", "BS@1", nil, func(r *rig) []Step {
		return []Step{let(r.at("A", n(11)), Arithmetic{Divide, n(1), n(0)})}
	}},
	{"three subscripts", "7 0 BS@4", nil, func(r *rig) []Step {
		return []Step{
			Assign{r.at("A", n(1), n(2), n(3)), []Target{r.v("B")}, n(7)}, r.print(r.at("A", n(1), n(2), n(3))),
			r.print(r.at("A", n(3), n(2), n(1))), r.print(r.at("A", r.v("B"))),
		}
	}},
	{"recursion keeps temporaries and parameters", "55 9", nil, func(r *rig) []Step {
		x := r.v("X")
		call := func(e Expr) Expr { return Call{r.Function("F"), []Expr{e}, Single} }
		body := Choose{Compare{Less, x, n(2)}, x, plus(call(plus(x, n(-1))), call(plus(x, n(-2))))}
		return []Step{Define{r.Function("F"), []*Var{x}, body}, let(x, n(9)), r.print(call(n(10))), r.print(x)}
	}},
	{"string recursion", "CBA.ABC", func(r *Rules) { r.BindInTurn = true }, func(r *rig) []Step {
		x := r.v("X")
		call := func(e Expr) Expr { return Call{r.Function("F"), []Expr{e}, String} }
		letter := Chr{plus(x, n(64))}
		body := Choose{x, Concat{Concat{letter, call(plus(x, n(-1)))}, letter}, s(".")}
		return []Step{Define{r.Function("F"), []*Var{x}, body}, r.print(call(n(3)))}
	}},
	{"endless recursion", "OM@2", nil, func(r *rig) []Step {
		call := Call{r.Function("F"), nil, Single}
		return []Step{Define{r.Function("F"), nil, call}, r.print(call)}
	}},
	{"slices", "BCDAB DAB -1 66 FC@7", nil, func(r *rig) []Step {
		a := r.v("A$")
		return []Step{
			let(a, s("ABCD")), let(a, Concat{Mid{a, n(2), nil}, Left{a, n(2)}}), r.print(a), r.print(Right{a, n(3)}),
			r.print(Compare{Less, a, s("C")}), r.print(Asc{a}), r.print(Mid{a, n(0), n(1)}),
		}
	}},
	{"string space", "OS@2", nil, func(r *rig) []Step {
		return []Step{
			Do{Run: func(Args) error { r.SetStringSpace(50); return nil }},
			let(r.at("A$", n(1)), Concat{r.at("A$", n(1)), s("X")}), If{Compare{Less, Len{r.at("A$", n(1))}, n(26)}, false, ToLine(2)},
		}
	}},
	{"wrapping", "-32768 -32768 -3", func(r *Rules) { r.Wrap16 = true }, func(r *rig) []Step {
		return []Step{r.print(plus(n(32767), n(1))), r.print(Unary{Abs, n(-32768)}), r.print(Arithmetic{Divide, n(-7), n(2)})}
	}},
}

// Each program runs straight through, and again moved to a new machine at every pause.
func TestPrograms(t *testing.T) {
	for _, p := range programs {
		t.Run(p.name, func(t *testing.T) {
			start := func() *rig {
				rules := testRules()
				if p.rules != nil {
					p.rules(&rules)
				}
				r := newRig(rules)
				r.load(p.steps(r))
				r.SetMemory(600)
				r.Start(Position{})
				return r
			}
			if got := start().finish(1000); got != p.want {
				t.Fatalf("got %q, want %q", got, p.want)
			}
			for r := start(); ; {
				for r.pc == nil {
					if stop := r.runFor(1); stop != nil {
						t.Fatal(stop)
					}
				}
				if stop := r.runFor(1); stop != nil {
					if got := r.outcome(stop); got != p.want {
						t.Errorf("moved at every pause, got %q, want %q", got, p.want)
					}
					return
				}
				next := start()
				if err := next.Restore(r.Image()); err != nil {
					t.Fatal(err)
				}
				r, next.printed = next, r.printed
			}
		})
	}
}

func TestBreakInDeepRecursionRestoresParameters(t *testing.T) {
	r := newRig(testRules())
	x := r.v("X")
	call := func(e Expr) Expr { return Call{r.Function("F"), []Expr{e}, Single} }
	less := plus(x, n(-1))
	r.load([]Step{Define{r.Function("F"), []*Var{x}, Choose{x, plus(call(less), call(less)), x}}, let(x, n(5)), r.print(call(n(99)))})
	r.Start(Position{})
	if stop := r.runFor(10000); stop != nil || r.Budget() < -2*overdraft {
		t.Fatalf("stop %v with budget %d", stop, r.Budget())
	}
	during := r.Image()
	stop := r.Break()
	if during.Running = false; stop.At.Line != 3 || x.number != 5 || !reflect.DeepEqual(during, r.Image()) {
		t.Errorf("stopped at %v with X=%v; the image was %v", stop.At, x.number, during)
	}
}

func TestTracesStartInMidRun(t *testing.T) {
	r := newRig(testRules())
	var traced []int
	r.load([]Step{
		r.loop("I", 1, 2, 1),
		Do{Run: func(Args) error {
			r.TraceLines(func(line int) { traced = append(traced, line) })
			r.TraceBranches(func(from, to int) { traced = append(traced, -10*from-to) })
			return nil
		}},
		Next{},
	})
	r.Start(Position{})
	if got := r.finish(50); got != "" || !slices.Equal(traced, []int{3, -31, 2, 3}) {
		t.Errorf("got %q and trace %v", got, traced)
	}
}

func TestLoopsDoNotAllocate(t *testing.T) {
	r := newRig(testRules())
	a := r.v("A$")
	r.load([]Step{
		r.loop("I", 1, 10, 1), let(r.at("A", r.v("I")), Arithmetic{Divide, r.v("I"), n(3)}),
		let(a, Concat{Chr{plus(r.v("I"), n(64))}, Left{a, n(9)}}), Next{}, Goto{ToLine(1)},
	})
	r.Start(Position{})
	r.runFor(100000)
	if allocations := testing.AllocsPerRun(5, func() { r.runFor(10000) }); allocations != 0 {
		t.Errorf("%v allocations in a step", allocations)
	}
}
