package alpha16

import (
	"math"
	"slices"

	"ninetty/basic/internal/vm"
)

// A dimension is one item of a DIM statement.
type dimension struct {
	name   string // a letter, with $ for a string
	bounds []int
	column int
}

func (p *parser) dim() {
	for more := true; more; more = p.take(",") {
		p.dimensions = append(p.dimensions, p.dimension())
	}
	p.expectEnd()
}

func (p *parser) dimension() dimension {
	if !isLetter(p.peek(0)) {
		p.fail("ID")
	}
	d := dimension{name: p.rest()[:1], column: p.column(p.at)}
	if p.at++; p.sees("$") {
		p.checkStrings()
		p.at++
		d.name += "$"
	}
	p.expect("(", "ID")
	for more := true; more; more = p.take(",") {
		d.bounds = append(d.bounds, p.bound())
	}
	if len(d.name) > 1 && (len(d.bounds) > 1 || d.bounds[0] > lineLength) {
		p.failAt(p.at-1, "ID", "")
	}
	if !p.done() && !p.sees(")") {
		p.fail("ID")
	}
	p.expect(")", "M)")
	return d
}

func (p *parser) bound() int {
	if !p.seesNumber() {
		p.failAt(p.at, "ID", "")
	}
	x := p.number()
	if x < 1 || x != math.Trunc(x) {
		p.failAt(p.at-1, "ID", "")
	}
	return int(min(x, wholeLimit))
}

func (p *parser) def() {
	if !p.seesFunction() || !p.sees("FN") {
		p.fail("ER")
	}
	name := p.rest()[:3]
	p.at += len(name) + 1
	step := vm.Define{Function: p.core.Machine.Function(name)}
	p.scope = scope{}
	for more := true; more; more = p.take(",") {
		if !isLetter(p.peek(0)) {
			p.fail("ER")
		}
		parameter := p.name()
		if p.scope[parameter] != nil || p.sees("$") {
			p.failAt(p.at, "ER", "The arguments are simple numeric variables, no two alike.")
		}
		p.scope[parameter] = p.core.Machine.Var(name+hiddenMark+parameter, vm.Single)
		step.Parameters = append(step.Parameters, p.scope[parameter])
	}
	p.expect(")", "M)")
	p.expect("=", "M=")
	p.defined, p.deferred = name, true
	if p.problem = catch(func() { step.Body = p.numeric(p.outermost(), "MM"); p.expectEnd() }); p.problem != nil {
		step.Body = vm.Fail{Err: p.problem}
	}
	p.emit(step)
}

// declare takes in every DIM and DEF line, as RUN and a direct GOTO do before the first statement (1.1.3).
func (l *language) declare() error {
	seen := map[string]bool{}
	for p := range l.linesWith(1, "DIM", "DEF") {
		f := p.problem
		if f == nil || p.deferred {
			f = l.takeIn(p, seen)
		}
		if f != nil {
			return &misplacedFault{f, p.line}
		}
	}
	return nil
}

// declareAgain is for a direct GOTO, which clears nothing.
func (l *language) declareAgain() error {
	defer l.recompileIfResized(l.Sizes)
	return l.declare()
}

func (l *language) recompileIfResized(before [26]int) {
	if l.Sizes != before {
		l.core.Machine.Recompile()
	}
}

func (l *language) takeIn(p *parser, seen map[string]bool) *vm.Fault {
	if m := l.core.Machine; p.defined != "" {
		if seen[p.defined] {
			return &vm.Fault{Code: "DF", Column: p.column(len("DEFFN"))}
		}
		if seen[p.defined] = true; m.Define(m.Function(p.defined), vm.Position{Line: p.line.Number}) != nil {
			return fault("WA")
		}
	}
	for _, d := range p.dimensions {
		code := "DA"
		if !seen[d.name] {
			code = l.dimension(d)
		}
		if seen[d.name] = true; code != "" {
			return &vm.Fault{Code: code, Column: d.column}
		}
	}
	return nil
}

// dimension declares an array or a string, or gives the code of the fault. Declaring one again as it is does nothing.
func (l *language) dimension(d dimension) (code string) {
	m, letter := l.core.Machine, d.name[0]-'A'
	if len(d.name) > 1 {
		size, place := d.bounds[0], vm.Place{Var: m.Var(d.name, vm.String)}
		if l.Sizes[letter] != 0 && l.Sizes[letter] != size || len(m.Load(place).Text) > size {
			return "DA"
		}
		l.Sizes[letter] = size
		return ""
	}
	switch array := m.Array(d.name, vm.Single); {
	case l.Declared[letter] && slices.Equal(array.Bounds(), d.bounds):
	case array.Bounds() != nil:
		return "DA"
	case slices.Max(d.bounds) >= wholeLimit || m.Dimension(array, d.bounds) != nil:
		return "WA"
	}
	l.Declared[letter] = true
	return ""
}
