package asm

import (
	"strconv"
	"strings"
)

// maxDepth bounds the nesting of parentheses, signs and an assembler's own terms.
const maxDepth = 32

// Syntax is what differs between assemblers in symbols, expressions and listings.
type Syntax struct {
	WordBits, Words, Radix int // as in the machine's Model

	Here        byte   // the character that stands for the location counter
	SymbolChars string // what a symbol may hold besides letters and digits
	Significant int    // how many characters of a symbol count; 0 means all
	Parentheses bool   // they group

	// Number reads a word that starts with a digit, given in upper case.
	Number func(word string) (n int, ok bool)

	// Term, which may be nil, is offered the text at each operand before the usual forms. It reads a form of the
	// assembler's own, such as a character constant or a literal, and returns the text after it. It may call Scan.
	Term func(p *Pass, text string) (v Value, rest string, ok bool)

	// Binary and Unary are the operators, in upper case. A name of letters must stand as a word of its own; of other
	// names the first that matches is taken. A unary + and - are built in.
	Binary, Unary []Operator
}

// An Operator combines values. A unary one gets its operand as b.
type Operator struct {
	Name       string
	Precedence int // from 1; higher binds tighter, and equals go from left to right
	Apply      func(a, b int) int
}

// Add is the function of the operator +.
func Add(a, b int) int { return a + b }

// Subtract is the function of the operator -.
func Subtract(a, b int) int { return a - b }

// Digits reads an unsigned number of at most 32 bits in the given radix.
func Digits(word string, radix int) (n int, ok bool) {
	u, err := strconv.ParseUint(word, radix, 32)
	return int(u), err == nil
}

func (s *Syntax) canonical(name string) string {
	if s.Significant > 0 && len(name) > s.Significant {
		name = name[:s.Significant]
	}
	return strings.ToUpper(name)
}

// Word splits off the letters, digits and symbol characters at the start of text.
func (s *Syntax) Word(text string) (word, rest string) {
	n := 0
	for n < len(text) && (isDigit(text[n]) || isLetter(text[n]) || strings.IndexByte(s.SymbolChars, text[n]) >= 0) {
		n++
	}
	return text[:n], text[n:]
}

// IsSymbol reports whether text has the form of a symbol.
func (s *Syntax) IsSymbol(text string) bool {
	word, rest := s.Word(text)
	return word != "" && rest == "" && !isDigit(word[0])
}

func isDigit(c byte) bool  { return '0' <= c && c <= '9' }
func isLetter(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' }

// TrimBlanks removes leading spaces and tabs.
func TrimBlanks(text string) string { return strings.TrimLeft(text, " \t") }

// Eval evaluates the whole of text. A fault is reported, and gives some value so that translation can go on.
func (p *Pass) Eval(text string) Value {
	v, rest := p.Scan(text)
	if rest = TrimBlanks(rest); rest != "" {
		p.Errorf("%q is not understood in the expression", rest)
	}
	return v
}

// EvalNow evaluates an expression that the first pass must know, as for an origin or a count. Else it gives 0.
func (p *Pass) EvalNow(text string) Value {
	v := p.Eval(text)
	if v.Forward {
		p.Errorf("%s must be defined before this line", strings.TrimSpace(text))
		return Value{}
	}
	return v
}

// Scan evaluates the expression at the start of text and returns what follows it.
func (p *Pass) Scan(text string) (v Value, rest string) { return p.binary(text, 1) }

func (p *Pass) binary(text string, precedence int) (Value, string) {
	a, rest := p.operand(text)
	for {
		op, after := p.operator(p.syntax.Binary, rest)
		if op == nil || op.Precedence < precedence {
			return a, rest
		}
		var b Value
		b, rest = p.binary(after, op.Precedence+1)
		a = p.apply(op, a, b)
	}
}

func (p *Pass) operator(operators []Operator, text string) (op *Operator, rest string) {
	text = TrimBlanks(text)
	word, _ := p.syntax.Word(text)
	for i := range operators {
		name := operators[i].Name
		if strings.EqualFold(word, name) || !isLetter(name[0]) && strings.HasPrefix(text, name) {
			return &operators[i], text[len(name):]
		}
	}
	return nil, text
}

func (p *Pass) apply(op *Operator, a, b Value) Value {
	v := Value{Forward: a.Forward || b.Forward}
	switch {
	case op.Name == "+":
		v.Rel = a.Rel + b.Rel
	case op.Name == "-":
		v.Rel = a.Rel - b.Rel
	case a.Rel != 0 || b.Rel != 0:
		p.Errorf("%s cannot be applied to a relocatable address", op.Name)
	case b.N == 0 && (op.Name == "/" || op.Name == "%" || op.Name == "MOD"):
		p.Errorf("division by zero")
		return v
	}
	v.N = op.Apply(a.N, b.N)
	return v
}

func (p *Pass) operand(text string) (v Value, rest string) {
	if p.depth++; p.depth > maxDepth {
		p.depth--
		p.Errorf("the expression is nested more than %d deep", maxDepth)
		return Value{}, ""
	}
	defer func() { p.depth-- }()

	s := p.syntax
	if text = TrimBlanks(text); text == "" {
		p.Errorf("a value is missing")
		return Value{}, ""
	}
	if s.Term != nil {
		if v, rest, ok := s.Term(p, text); ok {
			return v, rest
		}
	}
	if op, after := p.operator(s.Unary, text); op != nil {
		v, rest = p.binary(after, op.Precedence)
		return p.apply(op, Value{}, v), rest
	}
	switch c := text[0]; {
	case c == '+':
		return p.operand(text[1:])
	case c == '-':
		v, rest = p.operand(text[1:])
		v.N, v.Rel = -v.N, -v.Rel
		return v, rest
	case c == s.Here:
		return p.Location(), text[1:]
	case c == '(' && s.Parentheses:
		v, rest = p.Scan(text[1:])
		rest, closed := strings.CutPrefix(TrimBlanks(rest), ")")
		if !closed {
			p.Errorf("a ) is missing")
		}
		return v, rest
	}
	return p.numberOrSymbol(text)
}

func (p *Pass) numberOrSymbol(text string) (v Value, rest string) {
	word, rest := p.syntax.Word(text)
	switch {
	case word == "":
		p.Errorf("a value is missing before %q", text)
		return Value{}, ""
	case isDigit(word[0]):
		n, ok := p.syntax.Number(strings.ToUpper(word))
		if !ok {
			p.Errorf("%s is not a number", word)
		}
		return Value{N: n}, rest
	}
	v, ok := p.Lookup(word)
	if !ok {
		p.Errorf("%s is not defined", strings.ToUpper(word))
		v.Forward = true
	}
	return v, rest
}

// CutUnquoted splits text at the first separator that is not between apostrophes.
func CutUnquoted(text string, separator byte) (before, after string, found bool) {
	quoted := false
	for i := range len(text) {
		if text[i] == '\'' {
			quoted = !quoted
		} else if text[i] == separator && !quoted {
			return text[:i], text[i+1:], true
		}
	}
	return text, "", false
}

// Operands splits text at commas that are not between apostrophes, and trims each part. Blank text has none.
func Operands(text string) []string {
	var parts []string
	for more := strings.TrimSpace(text) != ""; more; {
		var part string
		part, text, more = CutUnquoted(text, ',')
		parts = append(parts, strings.TrimSpace(part))
	}
	return parts
}

// Quoted reads the string between apostrophes at the start of text, in which two apostrophes stand for one.
func Quoted(text string) (chars, rest string, ok bool) {
	for rest = text; strings.HasPrefix(rest, "'"); ok = true {
		part, after, closed := strings.Cut(rest[1:], "'")
		if !closed {
			return "", text, false
		}
		if ok {
			chars += "'"
		}
		chars, rest = chars+part, after
	}
	return chars, rest, ok
}
