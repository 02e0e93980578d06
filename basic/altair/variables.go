package altair

import (
	"strings"

	"ninetty/basic/altair/internal/token"
	"ninetty/basic/internal/program"
	"ninetty/basic/internal/vm"
)

// suffixes are the marks of type, indexed by kind.
const suffixes = "!%#$"

func (p *parser) isDirect() bool { return p.number == program.Direct }

// name reads a name, of which two characters count, and works out its type.
func (p *parser) name() (string, vm.Kind) {
	if !p.isLetter(p.peek()) {
		p.fail("A name is needed here.")
		return "A", vm.Single
	}
	name := []byte{token.Capital(p.peek())}
	for p.at++; token.IsDigit(p.peek()) || p.isLetter(p.peek()) && !p.minimal; p.at++ {
		if len(name) == 1 {
			name = append(name, token.Capital(p.peek()))
		} else if p.minimal {
			break
		}
	}
	kind := p.Kinds[name[0]-'A']
	if marked := strings.IndexByte(suffixes, p.peek()); marked >= 0 && (p.notation.Typed || p.peek() == '$' && !p.minimal) {
		kind = vm.Kind(marked)
		p.at++
	}
	return string(name), kind
}

// hidden returns a variable of the front end's own. The blank in its name keeps programs from it.
func (p *parser) hidden(name string) *vm.Var { return p.machine.Var(name, vm.Single) }

func isHidden(v *vm.Var) bool { return strings.Contains(v.Name(), " ") }

// variable parses a simple variable or an element. It returns a vm.Target, or a vm.Fail.
func (p *parser) variable() vm.Expr {
	name, kind := p.name()
	closer := byte(')')
	if p.brackets && p.accept('[') {
		closer = ']'
	} else if !p.accept('(') {
		return p.unlessFailed(p.machine.Var(name, kind))
	}
	subscripts := []vm.Expr{p.wholeFormula()}
	for !p.minimal && p.accept(',') {
		subscripts = append(subscripts, p.wholeFormula())
	}
	p.expect(closer)
	return p.unlessFailed(vm.Element{Array: p.machine.Array(name, kind), Subscripts: subscripts}, subscripts...)
}

func (p *parser) variableValue() vm.Expr {
	column := p.line.Offset(p.at) + 1
	e := p.variable()
	if v, ok := e.(*vm.Var); ok && p.unsetIsError {
		return vm.Existing{Var: v, Err: &vm.Fault{Code: errUnset.Code, Column: column}}
	}
	return e
}

// target parses a variable that is to be given a value, and so comes to exist. It returns nil after a syntax error.
func (p *parser) target() vm.Target { return p.created(p.variable()) }

func (p *parser) created(e vm.Expr) vm.Target {
	target, ok := e.(vm.Target)
	if !ok {
		p.raise(p.failure, e)
		return nil
	}
	if v, ok := e.(*vm.Var); ok && (p.core.Period || p.unsetIsError || p.isDirect() || p.survey().seesVariables) {
		p.emit(vm.Create{Var: v})
	}
	return target
}

func (p *parser) let() {
	target := p.target()
	if target == nil {
		return
	}
	if !p.accept('=') {
		p.fail(`This is no keyword, so it is taken for a variable, which needs "=" and a value.`)
		p.raise(p.failure, target)
		return
	}
	p.emit(vm.Assign{To: target, Value: p.as(target.Kind(), p.formula())})
}

func (p *parser) dim() {
	for more := true; more; more = !p.atEnd() && p.expect(',') {
		if array, ok := p.target().(vm.Element); ok {
			l := p.language
			p.do(func(args vm.Args) error { return l.dimension(array, args) }, array.Subscripts...)
		}
	}
}

func (p *parser) erase() {
	machine := p.machine
	for more := true; more; more = p.accept(',') {
		array := machine.Array(p.name())
		p.do(func(vm.Args) error {
			if array.Bounds() == nil {
				return because(errArgument, "There is no such array to erase.")
			}
			machine.Erase(array)
			return nil
		})
	}
}

func (p *parser) swap() {
	first := p.variable()
	p.expect(',')
	second := p.variable()
	x, ok := first.(vm.Target)
	y, alsoOK := second.(vm.Target)
	if !ok || !alsoOK {
		p.raise(p.failure, first, second)
		return
	}
	l := p.language
	p.do(func(args vm.Args) error { return l.exchange(args.Place(0), args.Place(1), x.Kind() == y.Kind()) },
		vm.Ref{Target: x}, vm.Ref{Target: y})
}

func (l *language) exchange(a, b vm.Place, alike bool) error {
	if a.Var != nil && !l.hasValue(a.Var) || b.Var != nil && !l.hasValue(b.Var) {
		return because(errArgument, "SWAP needs variables that have been given values.")
	}
	if !alike {
		return because(errType, "SWAP needs two variables of one type.")
	}
	x, y := l.machine.Load(a), l.machine.Load(b)
	// Emptying both first leaves the string space that the exchange needs.
	for _, err := range [...]error{
		l.machine.Store(a, vm.Value{}), l.machine.Store(b, vm.Value{}), l.machine.Store(a, y), l.machine.Store(b, x),
	} {
		if err != nil {
			return err
		}
	}
	return nil
}

// declare is DEFINT and its kin.
func declare(kind vm.Kind) func(*parser) {
	return func(p *parser) {
		l := p.language
		for more := true; more; more = p.accept(',') {
			first := p.letter('A')
			last := first
			if p.accept('-') {
				last = p.letter(first)
			}
			p.then(func() {
				kinds := l.Kinds
				for letter := first; letter <= last; letter++ {
					kinds[letter-'A'] = kind
				}
				l.setKinds(kinds)
			})
		}
	}
}

func (p *parser) letter(least byte) byte {
	c := p.peek()
	if !token.IsLetter(c) || c < least {
		p.fail("A letter from " + string(rune(least)) + " to Z is needed here.")
		return least
	}
	p.at++
	return c
}

// overwrite is MID$ on the left of an assignment.
func (p *parser) overwrite() {
	p.expect('(')
	target := p.target()
	if target == nil {
		return
	}
	if target.Kind() != vm.String {
		p.raise(errType)
	}
	p.expect(',')
	start, count := p.wholeFormula(), vm.Expr(vm.Number{Value: longestString})
	if p.accept(',') {
		count = p.wholeFormula()
	}
	p.expect(')')
	p.expect('=')
	p.do(p.overwriteText, vm.Ref{Target: target}, start, count, p.stringFormula())
}

func (l *language) overwriteText(args vm.Args) error {
	start, err := l.upTo(longestString, args.Number(1))
	count, countErr := l.upTo(longestString, args.Number(2))
	if err != nil || countErr != nil || start == 0 {
		return errArgument
	}
	place := args.Place(0)
	old := l.machine.Load(place)
	if old.Constant && len(old.Text) > l.machine.FreeStringSpace() {
		return errStringSpace
	}
	text := []byte(old.Text)
	copy(text[min(start-1, len(text)):min(start-1+count, len(text))], args.Bytes(3))
	if err := l.machine.Store(place, vm.Value{}); err != nil { // the new text takes the old one's space
		return err
	}
	return l.machine.Store(place, vm.Value{Text: string(text)})
}
