package altair

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"ninetty/basic/altair/internal/mbf"
	"ninetty/basic/altair/internal/token"
	"ninetty/basic/internal/vm"
)

// function parses a call of a built-in function, which is the last thing that an operand can be.
func (p *parser) function() vm.Expr {
	keyword := p.peek()
	switch keyword {
	case token.Left, token.Right, token.Mid, token.Instr:
		p.at++
		return p.functionOfSeveral(keyword)
	}
	build := p.numericFunction(keyword)
	if build == nil {
		build = p.stringFunction(keyword)
	}
	if build == nil {
		build = p.machineFunction(keyword)
	}
	if build == nil {
		p.fail("A number, a name or a function is needed here.")
		return p.unlessFailed(nil)
	}
	p.at++
	x := p.parenthesised()
	if slices.Contains(p.Deleted, keyword) {
		return vm.Fail{After: []vm.Expr{x}, Err: because(errArgument, token.Word(keyword)+" was given up at the start.")}
	}
	e := build(x)
	if e.Kind() == vm.String {
		e = p.temporary(e)
	}
	return p.unlessFailed(e, x)
}

// A builder makes the node for a function of one argument.
type builder func(x vm.Expr) vm.Expr

func (p *parser) applying(f func(float64) (float64, error)) builder {
	return func(x vm.Expr) vm.Expr { return vm.Apply{F: f, X: p.as(vm.Single, x)} }
}

func (p *parser) numericFunction(keyword byte) builder {
	unary := func(op vm.Operator) builder { return func(x vm.Expr) vm.Expr { return p.unary(op, x) } }
	conversion := func(kind vm.Kind) builder { return func(x vm.Expr) vm.Expr { return p.as(kind, x) } }
	switch keyword {
	case token.Abs:
		return unary(vm.Abs)
	case token.Int:
		return unary(vm.Floor)
	case token.Sgn:
		return unary(vm.Sign)
	case token.Cint:
		return conversion(vm.Integer)
	case token.Csng:
		return conversion(vm.Single)
	case token.Cdbl:
		return conversion(vm.Packed)
	case token.Sqr:
		return p.applying(p.sqr)
	case token.Sin:
		return p.applying(p.sin)
	case token.Cos:
		return p.applying(mbf.Cos)
	case token.Tan:
		return p.applying(mbf.Tan)
	case token.Atn:
		return p.applying(mbf.Atn)
	case token.Log:
		return p.applying(mbf.Log)
	case token.Exp:
		return p.applying(mbf.Exp)
	case token.Rnd:
		return p.applying(p.random)
	}
	return nil
}

func (l *language) random(x float64) (float64, error) {
	l.Seed = mbf.Rnd(l.Seed, x)
	return l.Seed, nil
}

func native(result vm.Kind, run func(vm.Args) (vm.Value, error), args ...vm.Expr) vm.Expr {
	return vm.Native{Args: args, Result: result, Run: run}
}

func (p *parser) stringFunction(keyword byte) builder {
	ofText := func(result vm.Kind, run func(vm.Args) (vm.Value, error)) builder {
		return func(x vm.Expr) vm.Expr { return native(result, run, p.as(vm.String, x)) }
	}
	switch keyword {
	case token.Len:
		return func(x vm.Expr) vm.Expr { return vm.Len{X: p.as(vm.String, x)} }
	case token.Asc:
		return func(x vm.Expr) vm.Expr { return vm.Asc{X: p.as(vm.String, x)} }
	case token.Chr:
		return func(x vm.Expr) vm.Expr { return vm.Chr{X: p.whole(x)} }
	case token.Str:
		return func(x vm.Expr) vm.Expr { return p.numberAsText(p.numeric(x)) }
	case token.Val:
		if p.notation.Typed {
			return ofText(vm.Packed, p.textAsNumber)
		}
		return ofText(vm.Single, p.textAsNumber)
	case token.Hex:
		return func(x vm.Expr) vm.Expr { return native(vm.String, lowByteInHex, p.unary(vm.Floor, x)) }
	case token.Hexv:
		return ofText(vm.Single, hexValue)
	case token.Upper:
		return ofText(vm.String, inCapitals)
	}
	return nil
}

func (l *language) numberAsText(x vm.Expr) vm.Expr {
	kind := x.Kind()
	return native(vm.String, func(args vm.Args) (vm.Value, error) {
		return vm.Value{Text: string(l.format(args.Number(0), kind))}, nil
	}, x)
}

// format returns the digits of a number, which last until the next call.
func (l *language) format(x float64, kind vm.Kind) []byte {
	const cost = 20
	l.machine.SpendUnpaced(cost)
	return l.notation.Append(l.digits[:0], toNumber(x, kind))
}

func (l *language) textAsNumber(args vm.Args) (vm.Value, error) {
	n, length, err := l.notation.Read(args.Text(0))
	l.machine.SpendUnpaced(length)
	if l.notation.Typed {
		return vm.Value{Number: pack(n)}, err
	}
	return vm.Value{Number: n.Value}, err
}

func lowByteInHex(args vm.Args) (vm.Value, error) {
	const allLowBitsZero = 1 << 32
	x := max(-allLowBitsZero, min(args.Number(0), allLowBitsZero))
	return vm.Value{Text: fmt.Sprintf("%02X", byte(int64(x)))}, nil
}

func hexValue(args vm.Args) (vm.Value, error) {
	var value int16
	for _, c := range args.Bytes(0) {
		digit := strings.IndexByte("0123456789ABCDEF", token.Capital(c))
		if digit < 0 {
			return vm.Value{}, errArgument
		}
		value = value<<4 | int16(digit)
	}
	return vm.Value{Number: float64(value)}, nil
}

func inCapitals(args vm.Args) (vm.Value, error) {
	text := slices.Clone(args.Bytes(0))
	for i, c := range text {
		text[i] = token.Capital(c)
	}
	return vm.Value{Text: string(text)}, nil
}

func position(args vm.Args) (vm.Value, error) {
	if len(args.Bytes(1)) == 0 {
		return vm.Value{}, nil
	}
	return vm.Value{Number: float64(bytes.Index(args.Bytes(0), args.Bytes(1)) + 1)}, nil
}

func (p *parser) functionOfSeveral(keyword byte) vm.Expr {
	p.expect('(')
	text := p.stringFormula()
	p.expect(',')
	release := p.hold(text)
	parts := []vm.Expr{text, nil}
	if keyword == token.Instr {
		parts[1] = p.stringFormula()
	} else {
		parts[1] = p.wholeFormula()
	}
	var length vm.Expr
	if keyword == token.Mid && p.accept(',') {
		length = p.wholeFormula()
		parts = append(parts, length)
	}
	release()
	p.expect(')')
	var e vm.Expr
	switch keyword {
	case token.Instr:
		e = native(vm.Single, position, parts...)
	case token.Left:
		e = p.temporary(vm.Left{X: text, Length: parts[1]})
	case token.Right:
		e = p.temporary(vm.Right{X: text, Length: parts[1]})
	default:
		e = p.temporary(vm.Mid{X: text, Start: parts[1], Length: length})
	}
	return p.unlessFailed(e, parts...)
}

// machineFunction builds the functions that look at the computer itself.
func (p *parser) machineFunction(keyword byte) builder {
	l := p.language
	gauge := func(x vm.Expr, read func(vm.Args) float64) vm.Expr {
		return native(vm.Single, func(args vm.Args) (vm.Value, error) { return vm.Value{Number: read(args)}, nil }, x)
	}
	switch keyword {
	case token.Pos:
		return func(x vm.Expr) vm.Expr { return gauge(x, func(vm.Args) float64 { return float64(l.paper.Column) }) }
	case token.Fre:
		return func(x vm.Expr) vm.Expr {
			if x.Kind() == vm.String {
				return gauge(x, func(vm.Args) float64 { return float64(l.machine.FreeStringSpace()) })
			}
			return gauge(x, func(vm.Args) float64 { return l.free() })
		}
	case token.Peek, token.Mem:
		return func(x vm.Expr) vm.Expr {
			if keyword == token.Mem && x.Kind() == vm.String {
				return gauge(x, l.memoryBound)
			}
			return native(vm.Single, l.peekAt, p.whole(x))
		}
	case token.Inp, token.Port:
		return func(x vm.Expr) vm.Expr { return native(vm.Single, l.in, p.whole(x)) }
	case token.Usr:
		return p.usr
	}
	return nil
}

// memoryBound is MEM of a string: where the program starts for an empty one, and otherwise where memory ends.
func (l *language) memoryBound(args vm.Args) float64 {
	if len(args.Bytes(0)) == 0 {
		return float64(int16(l.programStart))
	}
	return float64(int16(l.memoryEnd))
}
