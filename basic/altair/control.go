package altair

import (
	"math"
	"strings"

	"ninetty/basic/altair/internal/token"
	"ninetty/basic/internal/vm"
)

func halt(reason error) func(*parser) {
	return func(p *parser) {
		p.ended()
		p.raise(reason)
	}
}

// endOrLeave also takes END RUN, which left BASIC for a monitor that we do not have.
func (p *parser) endOrLeave() {
	p.accept(token.Run)
	halt(errEnd)(p)
}

// destination reads the line number of a jump. Only 4K looks at the text after it.
func (p *parser) destination() vm.Label {
	label := vm.ToLine(p.reference())
	if p.minimal {
		p.ended()
		return label
	}
	if p.peek() == 'O' { // it runs, but hardly as meant
		p.notice(p.faultHere(errSyntax, "The line number ends at the letter O."))
	}
	if p.failure == nil {
		p.skipStatement()
	}
	return label
}

func (p *parser) goTo()  { p.emitUnlessFailed(vm.Goto{To: p.destination()}) }
func (p *parser) gosub() { p.emitUnlessFailed(vm.Gosub{To: p.destination()}) }

func (p *parser) returnFromGosub() {
	p.ended()
	p.emitUnlessFailed(vm.Return{})
}

func (p *parser) on() {
	index := p.wholeFormula()
	step := vm.On{Gosub: p.accept(token.Gosub)}
	if !step.Gosub && !p.expect(token.Goto) {
		p.raise(p.failure, index)
		return
	}
	for more := true; more; more = p.accept(',') {
		step.To = append(step.To, vm.ToLine(p.reference()))
	}
	taken := len(step.To)
	if p.failure != nil {
		taken--
	}
	p.ended()
	step.Index = p.checkedIndex(index, taken, p.failure)
	p.failure = nil
	p.skipStatement()
	p.emit(step)
}

// checkedIndex is the index of ON, which must fit in a byte. Junk after the first lines of the list is met only when
// none of them is taken.
func (p *parser) checkedIndex(index vm.Expr, lines int, junk *vm.Fault) vm.Expr {
	if _, plain := index.(*vm.Var); !plain {
		kept := p.hidden("index of ON")
		p.emit(vm.Assign{To: kept, Value: index})
		index = kept
	}
	v := p.version
	takesLine := vm.Logic{
		Op: vm.And,
		X:  vm.Compare{Holds: vm.Greater | vm.Equal, X: index, Y: vm.Number{Value: 1}},
		Y:  vm.Compare{Holds: vm.Less, X: index, Y: vm.Number{Value: float64(min(lines, math.MaxUint8) + 1)}},
	}
	return vm.Choose{If: takesLine, Then: index, Else: vm.Apply{X: index, F: func(x float64) (float64, error) {
		if _, err := v.upTo(math.MaxUint8, x); err != nil || junk == nil {
			return 0, err
		}
		return 0, junk
	}}}
}

// An elseJump is the step of a false IF, which is aimed when its ELSE is parsed.
type elseJump struct {
	elseAt          int // in the line's code
	statement, step int
}

func (p *parser) ifThen() {
	condition := p.truth(p.formula())
	if p.commaBeforeThen {
		p.accept(',')
	}
	if !p.accept(token.Goto) {
		p.expect(token.Then)
	}
	p.branch(condition)
}

// ifRelation is the IF of 4K.
func (p *parser) ifRelation() {
	x := p.formula()
	holds := p.relation()
	if holds == 0 {
		p.fail("A relation, such as = or <, is needed here.")
	}
	condition := p.compare(holds, x, p.formula())
	p.expect(token.Then)
	p.branch(condition)
}

// branch translates the rest of an IF, after THEN.
func (p *parser) branch(condition vm.Expr) {
	if p.failure != nil {
		p.raise(p.failure, condition)
		return
	}
	elseAt := p.matching(token.Else)
	var otherwise vm.Step = vm.If{Condition: condition, Unless: true, To: vm.ToNextLine()}
	if to, ok := p.plainJump(); ok {
		p.emit(vm.If{Condition: condition, To: to})
		if p.at == len(p.line.Code) {
			return
		}
		otherwise = vm.Goto{To: vm.ToNextLine()}
	}
	statement := len(p.parsed.Statements) - 1
	p.elseJumps = append(p.elseJumps, elseJump{elseAt, statement, len(p.parsed.Statements[statement].Steps)})
	p.emit(otherwise)
	p.clause()
}

// plainJump takes a line number, with or without GOTO, if that is all of the statement that follows.
func (p *parser) plainJump() (vm.Label, bool) {
	start := p.at
	p.accept(token.Goto)
	rest := p.line.Code[p.at:]
	number, length := scanLineNumber(rest)
	if rest = strings.TrimLeft(rest[length:], " "); length == 0 || number > lastLineNumber || rest != "" && rest[0] != ':' {
		p.at = start
		return vm.Label{}, false
	}
	return p.destination(), true
}

// clause starts what follows THEN or ELSE: a line number, or statements.
func (p *parser) clause() {
	if p.runsOn = !token.IsDigit(p.peek()); !p.runsOn {
		p.goTo()
	}
}

// orElse ends the line for a run that reaches it, and is the way in for the IF that it belongs to.
func (p *parser) orElse() {
	p.emit(vm.Goto{To: vm.ToNextLine()})
	for _, jump := range p.elseJumps {
		if jump.elseAt != p.start {
			continue
		}
		here := vm.ToStatement(len(p.parsed.Statements))
		switch step := &p.parsed.Statements[jump.statement].Steps[jump.step]; s := (*step).(type) {
		case vm.If:
			s.To = here
			*step = s
		default:
			*step = vm.Goto{To: here}
		}
		p.parsed.Statements = append(p.parsed.Statements, vm.Statement{Column: p.line.Offset(p.at)})
		p.clause()
		return
	}
	p.skipStatement()
}

func (p *parser) forLoop() {
	var variable vm.Target
	if p.minimal {
		variable = p.target()
	} else {
		variable = p.created(p.unlessFailed(p.machine.Var(p.name())))
	}
	if variable == nil || !p.expect('=') {
		return
	}
	kind := variable.Kind()
	loop := vm.For{Variable: variable, From: p.as(kind, p.formula()), Step: vm.Number{Value: 1, Of: kind}}
	p.expect(token.To)
	rest := p.at
	if kind == vm.String || kind == vm.Packed {
		p.emit(vm.Assign{To: variable, Value: loop.From})
		p.raise(because(errType, "A loop counts in single precision or in integers."))
		p.skipStatement()
		return
	}
	loop.Limit = p.as(kind, p.formula())
	if p.accept(token.Step) {
		loop.Step = p.as(kind, p.formula())
	}
	if token.StatementLength(p.line.Code[rest:]) < p.at-rest {
		p.loopCutShort(loop)
	} else {
		p.emit(loop)
	}
}

// loopCutShort is for a FOR whose limit or step holds a conditional. The original takes the colon that it stores
// before ELSE for the end of the statement, so that later passes miss the rest of the line.
func (p *parser) loopCutShort(loop vm.For) {
	firstPass := p.hidden("first pass")
	p.emit(vm.Assign{To: firstPass, Value: vm.Number{Value: 1}})
	p.emit(loop)
	p.emit(vm.If{Condition: firstPass, Unless: true, To: vm.ToNextLine()})
	p.emit(vm.Assign{To: firstPass, Value: vm.Number{}})
}

func (p *parser) next() {
	if p.atEnd() && !p.minimal {
		p.emit(vm.Next{})
		return
	}
	for more := true; more; more = !p.minimal && p.accept(',') {
		e := p.variable()
		variable, _ := e.(vm.Target)
		if variable == nil || p.unsetIsError { // elsewhere it is enough that FOR has created it
			variable = p.created(e)
		}
		switch {
		case variable == nil:
		case variable.Kind() == vm.String:
			p.raise(errNoFor)
		default:
			p.emit(vm.Next{Variable: variable})
		}
	}
}
