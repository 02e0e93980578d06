package altair

import (
	"ninetty/basic/altair/internal/token"
	"ninetty/basic/internal/vm"
)

// userFunction reads the name after FN.
func (p *parser) userFunction() (*vm.Function, vm.Kind) {
	name, kind := p.name()
	return p.machine.Function(name + suffixes[kind:kind+1]), kind
}

// inParentheses parses the parameters or arguments of a user's function.
func (p *parser) inParentheses(each func()) {
	if p.freeFunctions && p.peek() != '(' {
		return
	}
	for more := p.expect('('); more; more = p.freeFunctions && p.accept(',') {
		each()
	}
	p.expect(')')
}

func (p *parser) def() {
	p.expect(token.Fn)
	function, kind := p.userFunction()
	if p.isDirect() {
		p.raise(errDirect)
	}
	var parameters []*vm.Var
	hasStrings := kind == vm.String
	p.inParentheses(func() {
		v := p.machine.Var(p.name())
		p.created(p.unlessFailed(v))
		parameters, hasStrings = append(parameters, v), hasStrings || v.Kind() == vm.String
	})
	if hasStrings && !p.freeFunctions {
		p.raise(because(errType, "In 8K BASIC a function takes and gives a number."))
	}
	if !p.expect('=') {
		return
	}
	if p.callsHoldStrings {
		p.heldByCallers = p.hidden("held by callers")
		parameters = append(parameters, p.heldByCallers)
	}
	start := p.at
	body := p.apart(func() vm.Expr {
		e := p.as(kind, p.formula())
		p.ended()
		return p.unlessFailed(e, e)
	})
	p.emit(vm.Define{Function: function, Parameters: parameters, Body: body})
	p.at, p.heldByCallers = start, nil
	p.skipStatement()
}

func (p *parser) call() vm.Expr {
	function, kind := p.userFunction()
	if kind == vm.String && !p.freeFunctions {
		return vm.Fail{Err: errType}
	}
	var args []vm.Expr
	held := p.held
	p.inParentheses(func() {
		arg := p.formula()
		if args = append(args, p.as(arg.Kind(), arg)); p.callsHoldStrings && arg.Kind() == vm.String {
			p.held++
		}
	})
	if p.callsHoldStrings {
		args = append(args, p.heldDuringCall())
	}
	p.held = held
	var e vm.Expr = vm.Call{Function: function, Args: args, Result: kind}
	if kind == vm.String {
		e = p.temporary(e)
	}
	return p.unlessFailed(e, args...)
}

func (p *parser) heldDuringCall() vm.Expr {
	here := vm.Number{Value: float64(p.held)}
	if p.heldByCallers == nil {
		return here
	}
	return vm.Arithmetic{Op: vm.Add, X: p.heldByCallers, Y: here}
}
