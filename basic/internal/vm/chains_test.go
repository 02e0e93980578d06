package vm

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
)

// A walker runs steps by walking their trees, with the reference arithmetic and Go's own strings.
type walker struct {
	numbers map[string]float64
	texts   map[string]string
}

func (w *walker) name(t Target) string {
	element, ok := t.(Element)
	if !ok {
		return t.(*Var).name
	}
	name := element.Array.name
	for _, subscript := range element.Subscripts {
		i := math.Floor(w.number(subscript))
		if i < 0 || i > 10 {
			panic(fault("BS"))
		}
		name += fmt.Sprint(",", i)
	}
	return name
}

func (w *walker) number(e Expr) float64 {
	switch e := e.(type) {
	case Number:
		return e.Value
	case Unary:
		return map[Operator]func(float64) float64{Abs: math.Abs, Floor: math.Floor}[e.Op](w.number(e.X))
	case Len:
		return float64(len(w.text(e.X)))
	case Arithmetic:
		x, err := referenceOperations[e.Op](w.number(e.X), w.number(e.Y))
		if err != nil {
			panic(err)
		}
		return x
	}
	return w.numbers[w.name(e.(Target))]
}

func (w *walker) byteFrom1(e Expr) int {
	x := w.number(e)
	if x < 1 || x >= 256 {
		panic(fault("FC"))
	}
	return int(x)
}

func (w *walker) text(e Expr) string {
	switch e := e.(type) {
	case Literal:
		return e.Text
	case Chr:
		return string([]byte{byte(w.number(e.X))})
	case Right:
		whole := w.text(e.X)
		return whole[max(0, len(whole)-w.byteFrom1(e.Length)):]
	case Mid:
		whole := w.text(e.X)
		rest := whole[min(w.byteFrom1(e.Start)-1, len(whole)):]
		return rest[:min(w.byteFrom1(e.Length), len(rest))]
	case Concat:
		joined := w.text(e.X) + w.text(e.Y)
		if len(joined) > 255 {
			panic(fault("LS"))
		}
		return joined
	}
	return w.texts[w.name(e.(Target))]
}

func holds[T float64 | string](relation Relation, x, y T) bool {
	return x < y && relation&Less != 0 || x == y && relation&Equal != 0 || x > y && relation&Greater != 0
}

// step does one step and reports whether it skips the next.
func (w *walker) step(step Step) bool {
	switch s := step.(type) {
	case Assign:
		if s.To.Kind() == String {
			w.texts[w.name(s.To)] = w.text(s.Value)
		} else {
			name := w.name(s.To)
			w.numbers[name] = w.number(s.Value)
		}
		return false
	case If:
		return w.truth(s.Condition) != s.Unless
	}
	return true
}

func (w *walker) truth(e Expr) bool {
	if logic, ok := e.(Logic); ok {
		x, y := w.truth(logic.X), w.truth(logic.Y)
		return x && y || logic.Op == Or && (x || y)
	}
	c := e.(Compare)
	if c.X.Kind() == String {
		return holds(c.Holds, w.text(c.X), w.text(c.Y))
	}
	return holds(c.Holds, w.number(c.X), w.number(c.Y))
}

// loop runs a body for I from 1 to 9, and returns the error that ends it.
func (w *walker) loop(body []Step) (err error) {
	defer func() { err = recover().(error) }()
	for w.numbers["I"] = 1; w.numbers["I"] <= 9; w.numbers["I"]++ {
		for i := 0; i < len(body); i++ {
			if w.step(body[i]) {
				i++
			}
		}
	}
	panic(ErrProgramEnd)
}

// A maker makes random steps.
type maker struct {
	*rand.Rand
	*rig
	fractions bool
}

func (m maker) subscript() Expr {
	return []Expr{m.v("I"), plus(m.v("I"), n(1)), n(float64(m.IntN(4)))}[m.IntN(3)]
}

func (m maker) target() Target {
	i, j, k := m.subscript(), m.subscript(), m.subscript()
	return []Target{m.v("A"), m.v("B"), m.at("V", i), m.at("M", i, j), m.at("C", i, j, k)}[m.IntN(5)]
}

func (m maker) number(depth int) Expr {
	switch choice := m.IntN(12); {
	case depth > 0 && choice < 8 && m.fractions:
		return Arithmetic{Operator(m.IntN(4)), m.number(depth - 1), m.number(depth - 1)}
	case depth > 0 && choice < 8:
		return Arithmetic{Operator(m.IntN(3)), m.number(depth - 1), m.number(depth - 1)}
	case depth > 0 && choice == 8:
		return Unary{Abs + Operator(m.IntN(2)), m.number(depth - 1)}
	case choice == 9:
		return []Expr{m.v("I"), n(3), Len{m.text(depth - 1)}}[m.IntN(3)]
	}
	return m.target()
}

func (m maker) text(depth int) Expr {
	if depth <= 0 {
		return []Expr{m.v("A$"), m.v("B$"), m.at("T$", m.subscript()), s("THE QUICK BROWN FOX JUMPS"[m.IntN(26):])}[m.IntN(4)]
	}
	x, length := m.text(depth-1-m.IntN(2)), n(float64(1+m.IntN(40)))
	return []Expr{
		x, Concat{x, m.text(depth - 1)}, Mid{x, m.v("I"), length}, Right{x, length}, Chr{plus(m.v("I"), n(64))},
	}[m.IntN(5)]
}

func (m maker) condition() Expr {
	switch relation := Relation(1 + m.IntN(6)); m.IntN(6) {
	case 0:
		return Logic{And + Operator(m.IntN(2)), m.condition(), m.condition()}
	case 1:
		return Compare{relation, m.text(m.IntN(2)), m.text(0)}
	default:
		return Compare{relation, m.number(m.IntN(3)), m.number(m.IntN(2))}
	}
}

// step makes a step for that line. Any jump is over the line after it.
func (m maker) step(line int) Step {
	switch m.IntN(12) {
	case 0, 1, 2:
		return If{m.condition(), m.IntN(2) == 0, ToLine(line + 2)}
	case 3:
		return Goto{ToLine(line + 2)}
	case 4, 5, 6:
		return let([]Target{m.v("A$"), m.v("B$"), m.at("T$", m.subscript())}[m.IntN(3)], m.text(m.IntN(3)))
	}
	return let(m.target(), m.number(m.IntN(4)))
}

func checkChains(t *testing.T, seed uint64) {
	m := maker{rand.New(rand.NewPCG(seed, 9)), newRig(testRules()), seed%2 == 0}
	w := &walker{map[string]float64{}, map[string]string{}}
	var body []Step
	for range 6 {
		body = append(body, m.step(len(body)+2))
	}
	body = append(body, let(m.target(), m.number(1)))
	m.load(append(append([]Step{m.loop("I", 1, 9, 1)}, body...), Next{m.v("I")}))
	places := map[string]*float64{"A": &m.v("A").number, "B": &m.v("B").number}
	vector, matrix, cube := m.Array("V", Single), m.Array("M", Single), m.Array("C", Single)
	err := errors.Join(m.Dimension(vector, []int{10}), m.Dimension(matrix, []int{10, 10}), m.Dimension(cube, []int{10, 11, 10}))
	if err != nil {
		t.Fatal(err)
	}
	for i := range 121 {
		places[fmt.Sprint("V,", i%11)], places[fmt.Sprint("M,", i%11, ",", i/11)] = &vector.numbers[i%11], &matrix.numbers[i]
	}
	for name, place := range places {
		random := rand.New(rand.NewPCG(seed, uint64(len(name))+uint64(name[0])<<8+uint64(name[len(name)-1])<<16))
		if *place = float64(random.IntN(9) - 3); m.fractions {
			*place = float64(float32(random.NormFloat64()))
		}
		w.numbers[name] = *place
	}

	m.Start(Position{})
	if got, want := m.runFor(1e6).Err, w.loop(body); got.Error() != want.Error() {
		t.Fatalf("seed %d ends with %v, not %v", seed, got, want)
	}
	for name, place := range places {
		if math.Float64bits(*place) != math.Float64bits(w.numbers[name]) {
			t.Fatalf("seed %d leaves %s at %x, not %x", seed, name, *place, w.numbers[name])
		}
	}
	for name, want := range w.numbers {
		if name[0] != 'C' {
			continue
		}
		var i, j, k int
		if _, err := fmt.Sscanf(name, "C,%d,%d,%d", &i, &j, &k); err != nil || cube.numbers[i+11*(j+12*k)] != want {
			t.Fatalf("seed %d leaves %s at %x, not %x", seed, name, cube.numbers[i+11*(j+12*k)], want)
		}
	}
	a, b := m.v("A$"), m.v("B$")
	held := a.charge() + b.charge()
	for _, element := range m.Array("T$", String).texts {
		held += element.charge()
	}
	if string(a.bytes) != w.texts["A$"] || string(b.bytes) != w.texts["B$"] || m.stringsHeld != held {
		t.Fatalf("seed %d leaves %q and %q in %d bytes, not %q and %q", seed, a.bytes, b.bytes, m.stringsHeld, w.texts["A$"], w.texts["B$"])
	}
}

func TestChainedCodeDoesWhatItsTreesSay(t *testing.T) {
	for seed := range uint64(3000) {
		checkChains(t, seed)
	}
}

func FuzzChains(f *testing.F) {
	f.Add(uint64(1973))
	f.Fuzz(checkChains)
}
