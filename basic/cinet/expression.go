package cinet

import (
	"math"
	"strings"

	"ninetty/basic/cinet/internal/focal"
	"ninetty/basic/internal/vm"
)

// maxDepth bounds the nesting of parentheses, at more than a line of 255 characters can close.
const maxDepth = 128

type operation = func(x, y float64) (float64, error)

// priorities lists the operators from the loosest. Division is looser than multiplication (manual, LET).
var priorities = [...]string{"+-", "/", "*", "^"}

var operations = map[byte]operation{
	'+': func(x, y float64) (float64, error) { return focal.Add(x, y), nil },
	'-': func(x, y float64) (float64, error) { return focal.Sub(x, y), nil },
	'*': func(x, y float64) (float64, error) { return focal.Mul(x, y), nil },
	'/': focal.Div,
	'^': focal.Pow,
}

func number(value float64) vm.Number { return vm.Number{Value: value, Of: vm.Packed} }

func (p *parser) expression() vm.Expr { return p.operators(0) }

// operators reads operands joined by operators of that priority or tighter, from left to right.
func (p *parser) operators(priority int) vm.Expr {
	if priority == len(priorities) {
		return p.operand()
	}
	var x vm.Expr = number(0) // a sign may open an expression, and binds as if this stood before it
	if c := p.peek(); priority > 0 || c != '+' && c != '-' {
		x = p.operators(priority + 1)
	}
	for p.accept(priorities[priority]) {
		f := operations[p.text[p.at-1]]
		x = combine(f, x, p.operators(priority+1))
	}
	return x
}

// combine applies an operation: at once if it has constants and no fault.
func combine(f operation, x, y vm.Expr) vm.Expr {
	a, xKnown := x.(vm.Number)
	b, yKnown := y.(vm.Number)
	if xKnown && yKnown {
		if value, err := f(a.Value, b.Value); err == nil {
			return number(value)
		}
	}
	return vm.Apply2{F: f, X: x, Y: y, Result: vm.Packed}
}

func (p *parser) operand() vm.Expr {
	switch word := p.word(); {
	case len(word) == 1:
		return p.variable()
	case word != "":
		return p.call(word)
	case p.next() == '(':
		return p.parenthesised()
	case isDigit(p.next()) || p.next() == '.':
		return p.constant()
	case p.next() == '+' || p.next() == '-':
		return p.fault(codeOperator, "A sign may only open an expression: put it in parentheses, as in 2*(-3).")
	case p.next() == '"':
		return p.fault(codeOperator, "Text can be printed, but not stored or compared.")
	}
	return p.fault(codeOperator, "A value is missing here.")
}

func (p *parser) constant() vm.Expr {
	value, length, err := focal.Scan(p.text[p.at:])
	if err != nil {
		return p.fault(codeDigits, "")
	}
	p.at += length
	return number(value)
}

func (p *parser) parenthesised() vm.Expr {
	if p.depth == maxDepth {
		return p.fault(codeStorage, "The parentheses are nested too deeply.")
	}
	p.at++
	p.depth++
	x := p.expression()
	p.depth--
	switch {
	case p.accept(")"):
		return x
	case p.next() == endOfLine:
		return p.fault(codeBrackets, "A right parenthesis is missing.", x)
	case p.next() == ',' || p.next() == ';':
		return p.fault(codeBrackets, "There can be only one subscript or argument.", x)
	}
	return p.unexpected(x)
}

func (p *parser) function(name string) func(float64) (float64, error) {
	switch name {
	case "ABS":
		return func(x float64) (float64, error) { return math.Abs(x), nil }
	case "RND":
		return p.l.random
	}
	return functions[name]
}

var functions = map[string]func(float64) (float64, error){
	"SIN": focal.Sin, "COS": focal.Cos, "ATN": focal.Atn, "EXP": focal.Exp, "LOG": focal.Log,
	"SQR": focal.Sqr, "INT": focal.Int,
}

// call reads a name of several letters, which only a function may have.
func (p *parser) call(name string) vm.Expr {
	f, opens := p.function(name), strings.HasPrefix(p.text[p.at+len(name):], "(")
	switch {
	case connectiveCodes[name] != "":
		return p.unexpected()
	case f != nil && opens:
		p.at += len(name)
		return vm.Apply{F: f, X: p.parenthesised(), Result: vm.Packed}
	case f != nil:
		return p.fault(codeBrackets, name+" must be followed at once by a left parenthesis.")
	case name == "TAN":
		return p.fault(codeFunction, "Write SIN(X)/COS(X).")
	case opens:
		return p.fault(codeFunction, "")
	}
	return p.fault(codeName, "")
}

// variable reads a letter and its subscript, if any. Each letter is one array, made on first use, with a slot for
// every subscript there can be; A is A(0).
func (p *parser) variable() vm.Element {
	array := p.l.Machine.Array(p.text[p.at:p.at+1], vm.Packed)
	p.at++
	var subscript vm.Expr = number(0)
	switch c := p.next(); {
	case c == '(':
		subscript = p.parenthesised()
	case c == '$':
		subscript = p.fault(codeName, "There are no string variables.")
	case isDigit(c):
		subscript = p.fault(codeName, "Use a subscript instead of a digit: A(1) for A1.")
	}
	return vm.Element{Array: array, Subscripts: []vm.Expr{slotOf(subscript)}}
}

func slotOf(subscript vm.Expr) vm.Expr {
	if constant, ok := subscript.(vm.Number); ok {
		if value, err := slot(constant.Value); err == nil {
			return vm.Number{Value: value, Of: vm.Integer}
		}
	}
	return vm.Apply{F: slot, X: subscript, Result: vm.Integer}
}

func slot(subscript float64) (float64, error) {
	whole, err := focal.Whole(subscript)
	return float64(whole + focal.MaxWhole), err
}
