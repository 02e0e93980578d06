package cdp1802

import (
	"strings"

	"ninetty/machines/internal/asm"
)

func newSyntax() *asm.Syntax {
	return &asm.Syntax{
		WordBits: 8, Words: MemorySize, Radix: 16, Here: '$', SymbolChars: "_", Parentheses: true,
		Number: readNumber, Term: readTerm,
		Binary: []asm.Operator{
			{Name: "+", Precedence: 1, Apply: asm.Add},
			{Name: "-", Precedence: 1, Apply: asm.Subtract},
			{Name: "*", Precedence: 2, Apply: func(a, b int) int { return a * b }},
			{Name: "/", Precedence: 2, Apply: func(a, b int) int { return a / b }},
		},
	}
}

// radix gives the radix that a letter stands for, after a number or before one in quotes, or else 0.
func radix(letter byte) int {
	switch letter {
	case 'H', 'X':
		return 16
	case 'D':
		return 10
	case 'O', 'Q':
		return 8
	case 'B':
		return 2
	}
	return 0
}

func readNumber(word string) (int, bool) {
	if r := radix(word[len(word)-1]); r != 0 {
		return asm.Digits(word[:len(word)-1], r)
	}
	return asm.Digits(word, 10)
}

func leadingWord(text string) (word, rest string) {
	return (&asm.Syntax{SymbolChars: "_"}).Word(text)
}

func registerNumber(word string) (n int, ok bool) {
	if len(word) != 2 || word[0]|0x20 != 'r' {
		return 0, false
	}
	return asm.Digits(word[1:], 16)
}

// readTerm reads the operands that are ASM8's own: A(x), A.0(x), A.1(x), #FF, X'FF' and its kin, 'c', * and R0 to RF.
func readTerm(p *asm.Pass, text string) (v asm.Value, rest string, ok bool) {
	word, rest := leadingWord(text)
	word = strings.ToUpper(word)
	chars, afterQuote, quoted := asm.Quoted(rest)
	switch {
	case text[0] == '*':
		return p.Location(), text[1:], true
	case text[0] == '#':
		word, rest = leadingWord(text[1:])
		v.N, ok = asm.Digits(word, 16)
		return v, rest, ok
	case quoted && (word == "" || word == "T") && len(chars) == 1:
		return asm.Value{N: int(chars[0])}, afterQuote, true
	case quoted && len(word) == 1 && radix(word[0]) != 0:
		v.N, ok = asm.Digits(chars, radix(word[0]))
		return v, afterQuote, ok
	case word == "A":
		return readAddressPart(p, rest)
	}
	v.N, ok = registerNumber(word)
	return v, rest, ok
}

func readAddressPart(p *asm.Pass, text string) (v asm.Value, rest string, ok bool) {
	part, rest, ok := strings.Cut(text, "(")
	if !ok || part != "" && part != ".0" && part != ".1" {
		return v, "", false
	}
	v, rest = p.Scan(rest)
	rest, closed := strings.CutPrefix(asm.TrimBlanks(rest), ")")
	if !closed {
		p.Errorf("a ) is missing")
	}
	switch part {
	case ".0":
		v.N &= 0xFF
	case ".1":
		v.N = v.N >> 8 & 0xFF
	}
	return v, rest, true
}

// wide reports whether an expression makes two bytes in a DC. That depends on how it is written, and so is the same
// in both passes: it does if it has an address, a number above 255 or one written with four digits.
func (a *assembler) wide(text string) bool {
	if strings.HasPrefix(asm.TrimBlanks(text), "*") {
		return true
	}
	for text = strings.ToUpper(text); text != ""; {
		word, rest := leadingWord(text)
		chars, afterQuote, quoted := asm.Quoted(rest)
		_, isRegister := registerNumber(word)
		wide := false
		switch {
		case word == "A" && strings.HasPrefix(rest, "."):
			rest = afterParentheses(rest)
		case quoted:
			wide, rest = len(word) == 1 && radix(word[0]) != 0 && wideNumber(chars+word), afterQuote
		case text[0] == '#':
			word, rest = leadingWord(text[1:])
			wide = wideNumber(word + "H")
		case word == "":
			wide, rest = text[0] == '$', text[1:]
		case word[0] <= '9':
			wide = wideNumber(word)
		default:
			wide = !isRegister && !a.narrow[word]
		}
		if wide {
			return true
		}
		text = rest
	}
	return false
}

func wideNumber(word string) bool {
	n, _ := readNumber(word)
	switch radix(word[len(word)-1]) {
	case 0:
		return n > 255 || len(word) >= 4
	case 10, 16:
		return n > 255 || len(word) > 4
	}
	return n > 255
}

// afterParentheses gives what follows the first pair of parentheses.
func afterParentheses(text string) string {
	depth := 0
	for i := range len(text) {
		switch text[i] {
		case '(':
			depth++
		case ')':
			if depth--; depth <= 0 {
				return text[i+1:]
			}
		}
	}
	return ""
}
