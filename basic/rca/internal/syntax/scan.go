package syntax

import "strings"

// maxDepth bounds the nesting of expressions. No line that can be typed comes near it.
const maxDepth = 300

// endOfLine is what peek gives when nothing is left.
const endOfLine = '\r'

// A parser reads one line. Like the original it keeps finished operands on a stack, so at a fault the stack holds
// just what the original would have evaluated by then.
type parser struct {
	text     string
	at       int
	depth    int
	operands []*Expr

	stmts           []Stmt
	start           int
	direct          bool
	interpreterOnly bool
}

// catch runs parse and turns a call of fail into a Fault statement.
func (p *parser) catch(parse func()) {
	defer func() {
		switch code := recover().(type) {
		case nil:
		case Code:
			p.emit(Stmt{Kind: Fault, Code: code})
		default:
			panic(code)
		}
	}()
	parse()
}

func (p *parser) fail(code Code) {
	p.peek()
	panic(code)
}

// emit adds a statement, which takes all waiting operands as its arguments.
func (p *parser) emit(s Stmt) {
	s.Args, p.operands = p.operands, nil
	s.Start, s.To, s.InterpreterOnly = p.start, p.at, p.interpreterOnly
	p.stmts = append(p.stmts, s)
}

// peek skips blanks and gives the next character, in upper case.
func (p *parser) peek() byte {
	for p.at < len(p.text) && p.text[p.at] == ' ' {
		p.at++
	}
	if p.at == len(p.text) {
		return endOfLine
	}
	c := p.text[p.at]
	if 'a' <= c && c <= 'z' {
		c -= 'a' - 'A'
	}
	return c
}

// accept takes word if it comes next. Blanks may stand anywhere in it.
func (p *parser) accept(word string) bool {
	start := p.at
	for i := range len(word) {
		if p.peek() != word[i] {
			p.at = start
			return false
		}
		p.at++
	}
	return true
}

func (p *parser) expect(word string, otherwise Code) {
	if !p.accept(word) {
		p.fail(otherwise)
	}
}

func (p *parser) atLineEnd() bool      { return p.peek() == endOfLine }
func (p *parser) atStatementEnd() bool { return p.atLineEnd() || p.peek() == ':' }

func isDigit(c byte) bool  { return '0' <= c && c <= '9' }
func isLetter(c byte) bool { return 'A' <= c && c <= 'Z' }

// variable takes a letter and gives its place in the alphabet.
func (p *parser) variable(otherwise Code) int {
	c := p.peek()
	if !isLetter(c) {
		p.fail(otherwise)
	}
	p.at++
	return int(c - 'A')
}

// decimal takes digits and blanks, up to the last digit. Any value above MaxLineNumber comes out as one more than it.
func (p *parser) decimal() int {
	n, end := 0, p.at
	for isDigit(p.peek()) {
		n = min(n*10+int(p.peek()-'0'), MaxLineNumber+1)
		p.at++
		end = p.at
	}
	p.at = end
	return n
}

// hexadecimal takes any number of hexadecimal digits and keeps the last four.
func (p *parser) hexadecimal() int16 {
	var n int16
	for end := p.at; ; end = p.at {
		digit := strings.IndexByte("0123456789ABCDEF", p.peek())
		if digit < 0 {
			p.at = end
			return n
		}
		n = n<<4 | int16(digit)
		p.at++
	}
}

// AtEnd reports whether only blanks are left of text from at.
func AtEnd(text string, at int) bool {
	p := parser{text: text, at: at}
	return p.atLineEnd()
}

// SplitNumber parts a typed line into its line number and its text. A number above MaxLineNumber, however large,
// comes out as one more than it.
func SplitNumber(line string) (number int, text string, numbered bool) {
	p := parser{text: line}
	if !isDigit(p.peek()) {
		return 0, line, false
	}
	number = p.decimal()
	p.peek()
	return number, line[p.at:], true
}
