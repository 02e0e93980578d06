package alpha16

import (
	"math"

	"ninetty/basic/internal/vm"
)

// maxNesting bounds the parser's recursion. No line of 255 characters reaches it.
const maxNesting = 256

var relations = [...]struct {
	sign  string
	holds vm.Relation
}{
	{"<=", vm.Less | vm.Equal}, {">=", vm.Greater | vm.Equal}, {"<>", vm.Less | vm.Greater},
	{"<", vm.Less}, {">", vm.Greater}, {"=", vm.Equal},
}

func isString(e vm.Expr) bool { return e.Kind() == vm.String }

// outermost reads an expression that is in no parentheses.
func (p *parser) outermost() vm.Expr {
	e := p.expression()
	if p.sees(")") {
		p.fail("M(")
	}
	return e
}

// numeric checks the expression that has just been read.
func (p *parser) numeric(e vm.Expr, code string) vm.Expr {
	if isString(e) {
		p.failAt(p.at-1, code, "")
	}
	return e
}

// expression reads operators in the order of 3.7. All go from left to right.
func (p *parser) expression() vm.Expr {
	x := p.sum()
	for holds := p.relation(); holds != 0; holds = p.relation() {
		y := p.sum()
		p.checkAlike(x, y)
		x = vm.Compare{Holds: holds, X: x, Y: y}
	}
	return x
}

func (p *parser) relation() vm.Relation {
	for _, r := range relations {
		if p.take(r.sign) {
			return r.holds
		}
	}
	return 0
}

func (p *parser) checkAlike(x, y vm.Expr) {
	if isString(x) != isString(y) {
		p.failAt(p.at-1, "MM", "")
	}
}

func (p *parser) sum() vm.Expr {
	x := p.product()
	for {
		switch {
		case p.take("+"):
			y := p.product()
			if p.checkAlike(x, y); isString(x) {
				x = vm.Concat{X: x, Y: y}
				p.mark("SO")
			} else {
				x = p.arithmetic(vm.Add, x, y)
			}
		case p.take("-"):
			x = p.arithmetic(vm.Subtract, p.numeric(x, "IO"), p.product())
		default:
			return x
		}
	}
}

func (p *parser) product() vm.Expr {
	x := p.signed(p.power)
	for {
		switch {
		case p.take("*"):
			x = p.arithmetic(vm.Multiply, p.numeric(x, "IO"), p.signed(p.power))
		case p.take("/"):
			x = p.arithmetic(vm.Divide, p.numeric(x, "IO"), p.signed(p.power))
			p.mark("DZ")
		default:
			return x
		}
	}
}

func (p *parser) arithmetic(op vm.Operator, x, y vm.Expr) vm.Expr {
	p.mark("OV")
	return vm.Arithmetic{Op: op, X: x, Y: p.numeric(y, "IO")}
}

// signed reads any signs and then an operand. Signs may stand anywhere (3.6), and bind less tightly than ^.
func (p *parser) signed(operand func() vm.Expr) vm.Expr {
	start, negative := p.at, false
	for ; p.seesOneOf("+-"); p.at++ {
		negative = negative != p.sees("-")
	}
	if p.at == start {
		return operand()
	}
	x := p.numeric(operand(), "IO")
	if negative {
		return vm.Unary{Op: vm.Negate, X: x}
	}
	return x
}

func (p *parser) power() vm.Expr {
	x := p.operand()
	for p.take("^") {
		base, exponent := p.numeric(x, "IO"), p.numeric(p.signed(p.operand), "IO")
		x = vm.Apply2{F: power, X: base, Y: exponent}
		p.mark("OV DZ LG")
	}
	return x
}

func (p *parser) operand() vm.Expr {
	if p.depth++; p.depth > maxNesting {
		p.fail("WA")
	}
	defer func() { p.depth-- }()
	switch {
	case p.seesNumber():
		return vm.Number{Value: p.number()}
	case p.sees(`"`):
		p.checkStrings()
		return vm.Literal{Text: p.quoted()}
	case p.take("("):
		x := p.expression()
		p.expect(")", "M)")
		return x
	case p.seesFunction():
		return p.function()
	case !isLetter(p.peek(0)):
		p.fail("MO")
	}
	return p.variable().value()
}

func (p *parser) checkStrings() {
	if !p.extended {
		p.fail("ST")
	}
}

// seesFunction reports whether three letters and ( come next, other than a variable before TO.
func (p *parser) seesFunction() bool {
	return isLetter(p.peek(0)) && isLetter(p.peek(1)) && isLetter(p.peek(2)) && p.peek(3) == '(' &&
		p.rest()[1:3] != "TO"
}

// list reads expressions up to the ) that ends them.
func (p *parser) list() []vm.Expr {
	list := []vm.Expr{p.expression()}
	for p.take(",") {
		list = append(list, p.expression())
	}
	p.expect(")", "M)")
	return list
}

func (p *parser) numbers(list []vm.Expr, code string) []vm.Expr {
	for _, e := range list {
		p.numeric(e, code)
	}
	return list
}

// A builtin is one of the functions of 6.1.
type builtin struct {
	arguments int
	extended  bool
	faults    string
	build     func(p *parser, arguments []vm.Expr) vm.Expr
}

func unary(op vm.Operator) func(*parser, []vm.Expr) vm.Expr {
	return func(_ *parser, a []vm.Expr) vm.Expr { return vm.Unary{Op: op, X: a[0]} }
}

func apply(f func(float64) (float64, error)) func(*parser, []vm.Expr) vm.Expr {
	return func(_ *parser, a []vm.Expr) vm.Expr { return vm.Apply{F: f, X: a[0]} }
}

var builtins = map[string]builtin{
	"ABS": {1, false, "", unary(vm.Abs)},
	"INT": {1, false, "", unary(vm.Floor)},
	"SGN": {1, false, "", unary(vm.Sign)},
	"EXP": {1, false, "OV", apply(rounded(math.Exp))},
	"LOG": {1, false, "LG", apply(logarithm)},
	"SQR": {1, false, "SQ", apply(squareRoot)},
	"MOD": {2, false, "DZ OV", func(_ *parser, a []vm.Expr) vm.Expr { return vm.Apply2{F: modulo, X: a[0], Y: a[1]} }},
	"SIN": {1, true, "", apply(rounded(math.Sin))},
	"COS": {1, true, "", apply(rounded(math.Cos))},
	"TAN": {1, true, "OV", apply(rounded(math.Tan))},
	"ATN": {1, true, "", apply(rounded(math.Atan))},
	"RND": {1, true, "", func(p *parser, a []vm.Expr) vm.Expr { return vm.Native{Args: a, Run: p.random} }},
	"LEN": {1, true, "", func(_ *parser, a []vm.Expr) vm.Expr { return vm.Len{X: a[0]} }},
}

func (l *language) random(a vm.Args) (vm.Value, error) {
	return vm.Value{Number: l.Series.next(a.Number(0))}, nil
}

func (p *parser) function() vm.Expr {
	name := p.rest()[:3]
	p.at += len(name)
	if name[:2] == "FN" {
		p.mark("UF FA")
		p.at++
		return vm.Call{Function: p.core.Machine.Function(name), Args: p.numbers(p.list(), "SA")}
	}
	f, known := builtins[name]
	if !known || f.extended && !p.extended {
		p.failAt(p.at-1, "UF", unknownFunctionHint(name, known))
	}
	p.at++
	arguments := p.list()
	switch {
	case len(arguments) != f.arguments:
		p.failAt(p.at-1, "FA", "")
	case name != "LEN":
		p.numbers(arguments, "SA")
	case !isString(arguments[0]):
		p.failAt(p.at-1, "LS", "")
	}
	p.mark(f.faults)
	return f.build(p, arguments)
}

// integer makes a number fit to be truncated.
func (p *parser) integer(e vm.Expr) vm.Expr {
	p.mark("NO")
	return vm.Apply{X: e, F: func(x float64) (float64, error) {
		n, err := whole(x)
		return float64(n), err
	}}
}
