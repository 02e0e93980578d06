package pdp8

import (
	"strings"

	"ninetty/machines/internal/asm"
)

// PAL's expressions are not those of the shared frame, since a blank is an operator: TAD -1 is not TAD-1.

const (
	endOfLine       = '\n'
	maxLiteralDepth = 16
)

// peek passes over blanks and returns the next character.
func (a *pal) peek() byte {
	if a.rest = asm.TrimBlanks(a.rest); a.rest == "" {
		return endOfLine
	}
	return a.rest[0]
}

func (a *pal) accept(c byte) bool {
	found := a.peek() == c
	if found {
		a.rest = a.rest[1:]
	}
	return found
}

// symbol reads a symbol, if one is next, and returns the part of it that counts.
func (a *pal) symbol() string {
	a.peek()
	word, rest := palSyntax.Word(a.rest)
	if !palSyntax.IsSymbol(word) {
		return ""
	}
	a.rest = rest
	return strings.ToUpper(word[:min(len(word), significant)])
}

func (a *pal) atExpressionEnd() bool { return strings.IndexByte("\n;/<>$)]", a.peek()) >= 0 }

// valueNow reads an expression that the first pass must know.
func (a *pal) valueNow() int {
	v := a.expression()
	if v.Forward {
		a.Errorf("this value must not depend on a later line or on a literal")
		return 0
	}
	return v.N
}

// expression ORs together the parts that blanks separate. After a memory reference instruction they are its address.
func (a *pal) expression() asm.Value {
	start := a.rest
	name := a.symbol()
	if a.references[name] && !a.atOperator() {
		return a.reference(a.lookUp(name))
	}
	a.rest = start
	v := a.sum()
	for !a.atExpressionEnd() {
		part := a.sum()
		v = asm.Value{N: v.N | part.N, Forward: v.Forward || part.Forward}
	}
	return v
}

// reference completes a memory reference instruction. An address on another page is reached through a link.
func (a *pal) reference(v asm.Value) asm.Value {
	addr := 0
	for !a.atExpressionEnd() {
		start := a.rest
		if a.symbol() == "I" && !a.atOperator() {
			v.N |= indirectBit
			continue
		}
		a.rest = start
		part := a.sum()
		addr, v.Forward = addr|part.N, v.Forward || part.Forward
	}
	switch {
	case addr < pageSize:
		v.N |= addr
	case addr&pageMask == a.location()&pageMask:
		v.N |= currentPageBit | addr&offsetMask
	case v.N&indirectBit != 0:
		a.Errorf("the pointer at %04o is neither on this page nor on page zero", addr)
	default:
		v.N |= indirectBit | currentPageBit | a.localLiteral(addr)&offsetMask
		v.Forward = true
	}
	return v
}

func (a *pal) atOperator() bool { return a.rest != "" && strings.IndexByte("+-!&^%", a.rest[0]) >= 0 }

// sum reads terms joined by operators, from left to right with no priorities.
func (a *pal) sum() asm.Value {
	var v asm.Value
	if c := a.peek(); c != '-' && c != '+' {
		v = a.term()
	}
	for a.atOperator() {
		operator := a.rest[0]
		a.rest = a.rest[1:]
		operand := a.term()
		v = asm.Value{N: a.apply(operator, v.N, operand.N) & wordMask, Forward: v.Forward || operand.Forward}
	}
	return v
}

func (a *pal) apply(operator byte, x, y int) int {
	switch operator {
	case '+':
		return x + y
	case '-':
		return x - y
	case '!':
		return x | y
	case '&':
		return x & y
	case '^':
		return x * y
	}
	if y == 0 {
		a.Errorf("division by zero")
		return 0
	}
	return x / y
}

func (a *pal) term() asm.Value {
	if name := a.symbol(); name != "" {
		return a.lookUp(name)
	}
	switch c := a.peek(); {
	case '0' <= c && c <= '9':
		return asm.Value{N: a.number()}
	case a.accept('.'):
		return asm.Value{N: a.location()}
	case c == '"' && len(a.rest) > 1:
		char := a.rest[1]
		a.rest = a.rest[2:]
		return asm.Value{N: int(char) | 0o200}
	case a.accept('('):
		return asm.Value{N: a.localLiteral(a.bracketed(')')), Forward: true}
	case a.accept('['):
		return asm.Value{N: a.literal(0, a.bracketed(']')), Forward: true}
	}
	a.giveUp("a value is missing before %q", a.rest)
	return asm.Value{}
}

// bracketed reads the content of a literal, whose closing bracket may be left out.
func (a *pal) bracketed(closing byte) int {
	if a.depth == maxLiteralDepth {
		a.giveUp("literals are nested too deeply at %q", a.rest)
		return 0
	}
	a.depth++
	v := a.expression()
	a.depth--
	a.accept(closing)
	return v.N
}

func (a *pal) number() int {
	var word string
	word, a.rest = palSyntax.Word(a.rest)
	n, ok := asm.Digits(word, a.radix)
	if !ok {
		a.Errorf("%s is not a number in base %d", word, a.radix)
	}
	return n & wordMask
}

func (a *pal) lookUp(name string) asm.Value {
	if word, ok := a.permanent[name]; ok && !a.defined[name] {
		return asm.Value{N: word}
	}
	if v, ok := a.Lookup(name); ok {
		return v
	}
	switch name {
	case "I":
		return asm.Value{N: indirectBit}
	case "Z":
		return asm.Value{}
	}
	a.Errorf("%s is not defined", name)
	return asm.Value{Forward: true}
}
