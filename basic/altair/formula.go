package altair

import (
	"math"

	"ninetty/basic/altair/internal/mbf"
	"ninetty/basic/altair/internal/token"
	"ninetty/basic/internal/vm"
)

// A rank is how tightly an operator binds (RULES FOR EVALUATING EXPRESSIONS).
type rank int

const (
	noRank rank = iota
	orRank
	andRank
	notRank
	relationRank
	extremeRank
	sumRank
	modRank
	quotientRank
	productRank
	negationRank
	powerRank
)

// maxDepth bounds the nesting of a formula. No line that can be typed reaches it.
const maxDepth = 256

func (p *parser) rankOf(operator byte) rank {
	r := noRank
	switch operator {
	case token.Or:
		r = orRank
	case token.And:
		r = andRank
	case '<', '=', '>':
		if !p.minimal {
			r = relationRank
		}
	case token.Max, token.Min:
		r = extremeRank
	case '+', '-':
		r = sumRank
	case token.Mod:
		if r = modRank; p.realMod {
			r = productRank
		}
	case '\\':
		r = quotientRank
	case '*', '/':
		r = productRank
	case '^':
		r = powerRank
	}
	if r == noRank || !p.words.Has(operator) {
		return noRank
	}
	return r
}

func (p *parser) formula() vm.Expr       { return p.formulaAbove(noRank) }
func (p *parser) wholeFormula() vm.Expr  { return p.whole(p.formula()) }
func (p *parser) stringFormula() vm.Expr { return p.as(vm.String, p.formula()) }

// formulaAbove parses as far as the operators bind more tightly than floor.
func (p *parser) formulaAbove(floor rank) vm.Expr {
	if p.depth++; p.depth > maxDepth && p.failure == nil {
		p.failure = p.faultHere(errMemory, "The formula is nested too deeply.")
		p.notice(p.failure)
	}
	x := p.operand()
	for r := p.rankOf(p.peek()); r > floor; r = p.rankOf(p.peek()) {
		x = p.operation(x, r)
	}
	p.depth--
	return x
}

func (p *parser) operation(x vm.Expr, r rank) vm.Expr {
	operator, holds := p.peek(), vm.Relation(0)
	if r == relationRank {
		holds = p.relation()
	} else {
		p.at++
	}
	release := p.hold(x)
	y := p.formulaAbove(r)
	release()
	if _, undecided := x.(either); undecided {
		x = p.as(y.Kind(), x)
	}
	switch {
	case r == relationRank:
		return p.compare(holds, x, y)
	case operator == '+' && x.Kind() == vm.String:
		return p.temporary(vm.Concat{X: x, Y: p.as(vm.String, y)})
	}
	return p.binary(operator, x, y)
}

func (p *parser) binary(operator byte, x, y vm.Expr) vm.Expr {
	apply := func(f func(x, y float64) (float64, error), operands vm.Kind) vm.Expr {
		return vm.Apply2{F: f, X: p.as(operands, x), Y: p.as(operands, y)}
	}
	switch operator {
	case '+':
		return p.calculate(vm.Add, x, y)
	case '-':
		return p.calculate(vm.Subtract, x, y)
	case '*':
		return p.calculate(vm.Multiply, x, y)
	case '/':
		return p.calculate(vm.Divide, x, y)
	case '^':
		return apply(mbf.Pow, vm.Single)
	case '\\':
		return apply(integerQuotient, vm.Integer)
	case token.And:
		return vm.Logic{Op: vm.And, X: p.whole(x), Y: p.whole(y)}
	case token.Or:
		return vm.Logic{Op: vm.Or, X: p.whole(x), Y: p.whole(y)}
	case token.Max:
		return apply(func(x, y float64) (float64, error) { return max(x, y), nil }, vm.Single)
	case token.Min:
		return apply(func(x, y float64) (float64, error) { return min(x, y), nil }, vm.Single)
	}
	if p.realMod {
		return apply(realRemainder, vm.Single)
	}
	return apply(integerRemainder, vm.Integer)
}

func integerQuotient(x, y float64) (float64, error) {
	if y == 0 {
		return 0, errDivision
	}
	return float64(int32(x) / int32(y)), nil
}

func integerRemainder(x, y float64) (float64, error) {
	if y == 0 {
		return 0, errDivision
	}
	return float64(int32(x) % int32(y)), nil
}

func realRemainder(x, y float64) (float64, error) {
	multiple, err := mbf.Div(x, y)
	if err == nil {
		multiple, err = mbf.Mul(math.Floor(multiple), y)
	}
	if err != nil {
		return 0, err
	}
	return mbf.Sub(x, multiple)
}

// relation reads any mix of < = and >.
func (p *parser) relation() (holds vm.Relation) {
	for c := p.peek(); c >= '<' && c <= '>'; c = p.peek() {
		outcome := vm.Less << (c - '<')
		if holds&outcome != 0 && !p.minimal {
			p.fail("A relation has each of < = and > at most once.")
			break
		}
		holds |= outcome
		p.at++
	}
	return holds
}

func (p *parser) operand() vm.Expr {
	for p.accept('+') {
		continue
	}
	switch c := p.peek(); {
	case token.IsDigit(c) || c == '.':
		return p.numeral()
	case p.isLetter(c):
		return p.variableValue()
	case c == '"' && !p.minimal:
		return p.temporary(p.literal())
	case c == '(':
		return p.parenthesised()
	case p.accept('-'):
		return p.unary(vm.Negate, p.formulaAbove(negationRank))
	case p.accept(token.Not):
		bits := vm.Logic{Op: vm.Or, X: p.whole(p.formulaAbove(notRank)), Y: vm.Number{}}
		return vm.Arithmetic{Op: vm.Subtract, X: vm.Number{Value: -1}, Y: bits}
	case p.accept(token.Fn):
		return p.call()
	case p.conditionals && p.accept(token.If):
		return p.conditional()
	}
	return p.function()
}

func (p *parser) numeral() vm.Expr {
	start := p.at
	n, length, err := p.notation.Read(p.line.Code[start:])
	var e vm.Expr = constant(n)
	if err != nil {
		e = vm.Fail{Err: p.faultHere(faultOf(err), "")}
	}
	p.at += length
	return e
}

func (p *parser) literal() vm.Literal {
	text, rest := unquote(p.line.Code[p.at:])
	p.at = len(p.line.Code) - len(rest)
	return vm.Literal{Text: text, Transient: p.isDirect()}
}

func (p *parser) parenthesised() vm.Expr {
	if !p.expect('(') {
		return p.unlessFailed(nil)
	}
	e := p.formula()
	p.expect(')')
	return p.unlessFailed(e, e)
}

// hold counts the temporary that a string occupies while more is parsed, until release is called.
func (p *parser) hold(e vm.Expr) (release func()) {
	before := p.held
	if _, unset := e.(vm.Existing); e.Kind() == vm.String && !isStored(e) && !unset {
		p.held++
	}
	return func() { p.held = before }
}

// temporary checks that there is a temporary for a string that is about to be made.
func (p *parser) temporary(e vm.Expr) vm.Expr {
	spare := p.stringsAtOnce - p.held
	switch {
	case spare <= 0:
		return vm.Fail{After: []vm.Expr{e}, Err: errTemporaries, Of: vm.String}
	case p.heldByCallers != nil:
		fits := vm.Compare{Holds: vm.Less, X: p.heldByCallers, Y: vm.Number{Value: float64(spare)}}
		return vm.Choose{If: fits, Then: e, Else: vm.Fail{Err: errTemporaries, Of: vm.String}}
	}
	return e
}

// conditional parses what follows IF in a formula. The original skips the arm that it does not take, so a fault in
// one arm is that arm's alone.
func (p *parser) conditional() vm.Expr {
	condition := p.truth(p.formula())
	if !p.expect(token.Then) {
		return p.unlessFailed(nil, condition)
	}
	elseAt, endAt := p.matching(token.Else), p.matching(token.End)
	first := p.apart(func() vm.Expr {
		e := p.formula()
		if endAt < 0 {
			p.fail(`"END" is needed after a conditional formula.`)
		}
		return p.unlessFailed(e, e)
	})
	var second vm.Expr = vm.Fail{Err: p.faultHere(errSyntax, "The condition is false and there is no ELSE."), Of: first.Kind()}
	if elseAt >= 0 && (elseAt < endAt || endAt < 0) {
		p.at = elseAt + 1
		second = p.apart(func() vm.Expr {
			e := p.formula()
			p.expect(token.End)
			return p.unlessFailed(e, e)
		})
	}
	if p.at = endAt + 1; endAt < 0 {
		p.at = len(p.line.Code)
	}
	choice := vm.Choose{If: condition, Then: first, Else: p.as(first.Kind(), second)}
	return either{choice, second}.simplified()
}

func (e either) simplified() vm.Expr {
	_, firstUndecided := e.Then.(either)
	_, secondUndecided := e.second.(either)
	if firstUndecided || secondUndecided || (e.Then.Kind() == vm.String) != (e.second.Kind() == vm.String) {
		return e
	}
	return e.Choose
}

// apart parses a formula whose syntax error does not stop the statement around it.
func (p *parser) apart(parse func() vm.Expr) vm.Expr {
	e := parse()
	p.failure = nil
	return e
}

// matching finds the next ELSE or END that no later IF claims, or returns -1.
func (p *parser) matching(keyword byte) int {
	open := 1
	for at := p.at; at < len(p.line.Code); at = p.words.After(p.line.Code, at) {
		switch p.line.Code[at] {
		case token.If:
			open++
		case keyword:
			if open--; open == 0 {
				return at
			}
		}
	}
	return -1
}
