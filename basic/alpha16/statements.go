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
	step := vm.For{Variable: p.counter(), Step: vm.Number{Value: 1}}
	if !p.sees("=") && strings.Contains(p.rest(), "=") {
		p.fail("FO")
	}
	p.expect("=", "M=")
	step.From = p.numeric(p.outermost(), "MM")
	p.expect("TO", "ER")
	if step.Limit = p.numeric(p.outermost(), "MM"); p.take("STEP") {
		step.Step = p.numeric(p.outermost(), "MM")
	}
	p.finish(step)
}

func (p *parser) next() { p.finish(vm.Next{Variable: p.counter()}) }
