package syntax

// A function takes from one to most arguments.
type function struct {
	opening string
	op      Op
	most    int
}

const anyNumber = 1 << 30

var functions = [...]function{
	{"RND(", Rnd, 2}, {"AND(", And, 2}, {"OR(", Or, 2}, {"XOR(", Xor, 2}, {"MAX(", Max, anyNumber},
	{"MIN(", Min, anyNumber}, {"SGN(", Sgn, 1}, {"ABS(", Abs, 1}, {"MOD(", Mod, 2}, {"USR(", Usr, 3}, {"INP(", Inp, 1},
}

// reduce replaces the last count operands by one that applies op to them.
func (p *parser) reduce(op Op, count, from int) {
	rest := len(p.operands) - count
	e := &Expr{Op: op, Args: append([]*Expr(nil), p.operands[rest:]...), From: from, To: p.at}
	p.operands = append(p.operands[:rest], e)
}

func (p *parser) leaf(op Op, value int16, from int) {
	p.operands = append(p.operands, &Expr{Op: op, Value: value, From: from, To: p.at})
}

// expression leaves one operand. A leading sign belongs to the first term, and no other sign is allowed.
func (p *parser) expression() {
	if p.depth++; p.depth > maxDepth {
		p.fail(MemoryFull)
	}
	p.peek()
	from := p.at
	if p.accept("-") {
		p.term()
		p.reduce(Negate, 1, from)
	} else {
		p.accept("+")
		p.term()
	}
	for op, ok := p.operator("+", Add, "-", Subtract); ok; op, ok = p.operator("+", Add, "-", Subtract) {
		p.term()
		p.reduce(op, 2, from)
	}
	p.depth--
}

func (p *parser) term() {
	p.peek()
	from := p.at
	p.factor()
	for op, ok := p.operator("*", Multiply, "/", Divide); ok; op, ok = p.operator("*", Multiply, "/", Divide) {
		p.factor()
		p.reduce(op, 2, from)
	}
}

func (p *parser) operator(first string, firstOp Op, second string, secondOp Op) (Op, bool) {
	if p.accept(first) {
		return firstOp, true
	}
	return secondOp, p.accept(second)
}

func (p *parser) factor() {
	c := p.peek()
	from := p.at
	switch {
	case p.constant():
	case p.accept("("):
		p.expression()
		p.expect(")", WantParen)
	case p.accept("@"):
		p.expression()
		p.reduce(Peek, 1, from)
	case isLetter(c) && p.call():
	default:
		p.leaf(Variable, int16(p.variable(WantOperand)), from)
	}
}

// constant takes a decimal or hexadecimal constant, if one comes next.
func (p *parser) constant() bool {
	c := p.peek()
	from := p.at
	switch {
	case isDigit(c):
		n := p.decimal()
		if n > MaxLineNumber {
			p.at = from
			p.fail(BigConstant)
		}
		p.leaf(Constant, int16(n), from)
	case p.accept("#"):
		p.leaf(Constant, p.hexadecimal(), from)
	default:
		return false
	}
	return true
}

// call takes a function's call, if one comes next. Without its parenthesis a name is only letters.
func (p *parser) call() bool {
	from := p.at
	for _, f := range functions {
		if !p.accept(f.opening) {
			continue
		}
		count := p.arguments(f.most)
		if f.op == Mod && count == 1 {
			p.fail(WantComma)
		}
		if f.most == anyNumber {
			for ; count > 1; count-- {
				p.reduce(f.op, 2, from)
			}
		} else {
			p.reduce(f.op, count, from)
		}
		p.expect(")", WantParen)
		return true
	}
	return false
}

// arguments takes from one to most expressions, parted by commas, and says how many.
func (p *parser) arguments(most int) int {
	p.expression()
	count := 1
	for ; count < most && p.accept(","); count++ {
		p.expression()
	}
	return count
}

// Datum reads one item of typed input from text at the given place: a comma, if there is one, and an expression.
// It gives a Number whose To is where the next item begins, or a Fault.
func Datum(text string, at int) Stmt {
	p := parser{text: text, at: at, start: at}
	p.catch(func() {
		p.accept(",")
		p.expression()
		p.emit(Stmt{Kind: Number})
	})
	return p.stmts[0]
}

// Fold gives the value of an expression made only of constants and the four operators.
func (e *Expr) Fold() (value int16, ok bool) {
	if e.Op == Constant {
		return e.Value, true
	}
	if e.Op < Negate || e.Op > Divide {
		return 0, false
	}
	a, ok := e.Args[0].Fold()
	if !ok || e.Op == Negate {
		return -a, ok
	}
	b, ok := e.Args[1].Fold()
	switch {
	case e.Op == Add:
		return a + b, ok
	case e.Op == Subtract:
		return a - b, ok
	case e.Op == Multiply:
		return a * b, ok
	case b == 0:
		return 0, false
	}
	return a / b, ok
}
