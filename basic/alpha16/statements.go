package alpha16

import (
	"errors"
	"strings"

	"ninetty/basic/internal/engine"
	"ninetty/basic/internal/program"
	"ninetty/basic/internal/vm"
)

var errHalted = errors.New("STOP or END")

func (p *parser) stop() { p.finish(vm.Trap{Err: errHalted}) }

// let takes each leading "variable=" as a target; any later = compares (4.2.6).
func (p *parser) let() {
	var targets []reference
	for r, ok := p.variableBefore("="); ok; r, ok = p.variableBefore("=") {
		targets = append(targets, r)
		p.at++
	}
	if targets == nil {
		p.noTarget("IA")
	}
	value := p.outermost()
	for _, r := range targets {
		p.checkAlike(r.target, value)
	}
	p.finish(p.assign(targets, value))
}

// noTarget finds the fault in what should have been a variable and =.
func (p *parser) noTarget(code string) {
	switch {
	case p.done():
		p.fail("MO")
	case p.seesVariable():
		if p.variable(); !strings.Contains(p.rest(), "=") {
			p.fail("M=")
		}
	}
	p.fail(code)
}

func (p *parser) label() vm.Label {
	start := p.at
	number := p.lineNumber()
	p.references = append(p.references, engine.Reference{Start: p.offsets[start], End: p.column(p.at - 1), Line: number})
	p.mark("MS")
	return vm.ToLine(number)
}

func (p *parser) goTo() {
	to := p.label()
	if p.expectEnd(); p.line.Number == program.Direct {
		p.emit(do(p.declareAgain))
	}
	p.emit(vm.Goto{To: to})
}

func (p *parser) ifThen() {
	condition := p.numeric(p.outermost(), "MM")
	p.expect("THEN", "ER")
	p.finish(vm.If{Condition: condition, To: p.label()})
}

func (p *parser) on() {
	step := vm.On{Index: p.integer(p.numeric(p.outermost(), "MM"))}
	p.expect("GOTO", "ER")
	for more := true; more; more = p.take(",") {
		step.To = append(step.To, p.label())
	}
	p.finish(step)
}

// counter reads the simple variable of FOR or NEXT.
func (p *parser) counter() *vm.Var {
	switch {
	case p.done():
		p.fail("MO")
	case !p.seesVariable():
		p.fail("FO")
	}
	name := p.name()
	if p.seesOneOf("($") {
		p.fail("FO")
	}
	return p.core.Machine.Var(name, vm.Single)
}

func (p *parser) forLoop() {
	counter := p.counter()
	step := vm.For{Variable: counter, Step: vm.Number{Value: 1}}
	if !p.sees("=") && strings.Contains(p.rest(), "=") {
		p.fail("FO")
	}
	p.expect("=", "M=")
	step.From = p.numeric(p.outermost(), "MM")
	p.expect("TO", "ER")
	bounds := strings.Replace(p.rest(), "STEP", ",", 1)
	if step.Limit = p.numeric(p.outermost(), "MM"); p.take("STEP") {
		step.Step = p.numeric(p.outermost(), "MM")
	}
	p.expectEnd()
	// The limit and the step are those at the time that FOR is reached (4.2.9), so before the counter is set.
	if strings.Contains(bounds, counter.Name()) || strings.Contains(bounds, "FN") {
		step.From = p.hold("FROM", step.From)
		step.Limit = p.hold("TO", step.Limit)
		step.Step = p.hold("STEP", step.Step)
	}
	p.noteIfProgramEndsWith("FOR")
	p.emit(step)
}

// hold works an expression out at once, into a variable that no program can name.
func (p *parser) hold(name string, e vm.Expr) vm.Expr {
	held := p.core.Machine.Var(hiddenMark+name, vm.Single)
	p.emit(vm.Assign{To: held, Value: e})
	return held
}

func (p *parser) next() {
	p.noteIfProgramEndsWith("FOR")
	p.finish(vm.Next{Variable: p.counter()})
}

func (p *parser) comeBack() {
	p.noteIfProgramEndsWith("GOSUB")
	p.finish(vm.Return{})
}

// noteIfProgramEndsWith has the line note that it has run, for ET. Only a RETURN or NEXT that leads to just after the
// last line can run off the end from elsewhere, so other programs are spared the step.
func (p *parser) noteIfProgramEndsWith(word string) {
	l, number := p.language, p.line.Number
	if lines := l.core.Program.Lines(); len(lines) > 0 && begins(lines[len(lines)-1].Text, word) {
		p.emit(do(func() error { l.Latest = number; return nil }))
	}
}
