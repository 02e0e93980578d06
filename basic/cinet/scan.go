package cinet

import (
	"strings"

	"ninetty/basic/internal/engine"
	"ninetty/basic/internal/vm"
)

const (
	blanks    = " \t"
	digits    = "0123456789"
	endOfLine = '\n'
)

func isBlank(c byte) bool  { return c == ' ' || c == '\t' }
func isDigit(c byte) bool  { return '0' <= c && c <= '9' }
func isLetter(c byte) bool { return 'A' <= c && c <= 'Z' }

// A parser translates one line. After a fault it sees only the end of the line, so all that it still builds lies
// beyond the node that raises the fault, and never runs.
type parser struct {
	l     *language
	text  string
	at    int
	depth int // of parentheses
	steps []vm.Step
	engine.Parsed
}

// next is the character at the parser's place.
func (p *parser) next() byte {
	if p.at >= len(p.text) || p.Problem != nil {
		return endOfLine
	}
	return p.text[p.at]
}

// peek passes over blanks and returns the next character.
func (p *parser) peek() byte {
	for isBlank(p.next()) {
		p.at++
	}
	return p.next()
}

// accept takes the next character after any blanks, if it is one of those given.
func (p *parser) accept(chars string) bool {
	found := strings.IndexByte(chars, p.peek()) >= 0
	if found {
		p.at++
	}
	return found
}

// word passes over blanks and returns the letters that follow, without taking them.
func (p *parser) word() string {
	if !isLetter(p.peek()) {
		return ""
	}
	end := p.at
	for end < len(p.text) && isLetter(p.text[end]) {
		end++
	}
	return p.text[p.at:end]
}

// standsAlone says whether the word at the parser's place has a blank or an end of the line on each side.
func (p *parser) standsAlone(word string) bool {
	end := p.at + len(word)
	return (p.at == 0 || isBlank(p.text[p.at-1])) && (end == len(p.text) || isBlank(p.text[end]))
}

// keyword takes a word that stands alone.
func (p *parser) keyword(word string) bool {
	found := p.word() == word && p.standsAlone(word)
	if found {
		p.at += len(word)
	}
	return found
}

// fault notes a syntax error at the parser's place, unless there has been one. It returns an operand that raises the
// line's first error once those before it have been worked out.
func (p *parser) fault(code, hint string, after ...vm.Expr) vm.Expr {
	if p.Problem == nil {
		p.Problem = &vm.Fault{Code: code, Column: p.at + 1, Hint: hint}
	}
	return vm.Fail{After: after, Err: p.Problem, Of: vm.Packed}
}

var connectiveCodes = map[string]string{"TO": codeTo, "STEP": codeStep, "THEN": codeThen}

// unexpected is fault for whatever follows an operand where it should not.
func (p *parser) unexpected(after ...vm.Expr) vm.Expr {
	code, hint := p.diagnose()
	return p.fault(code, hint, after...)
}

func (p *parser) diagnose() (code, hint string) {
	word, c := p.word(), p.peek()
	code, isConnective := connectiveCodes[word]
	switch {
	case isConnective && p.standsAlone(word):
		return code, ""
	case isConnective:
		return codeSpacing, word + " needs a blank on each side."
	case word != "" || isDigit(c) || c == '.':
		return codeSpacing, "Two values stand in a row, with no operator or comma between them."
	case c == '(':
		return codeNoOperator, ""
	case c == ')':
		return codeSpareClose, ""
	case c == ':' || c == '\\':
		return codeOperator, "A line holds only one statement."
	}
	return codeOperator, ""
}
