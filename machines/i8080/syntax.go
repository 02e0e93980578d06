package i8080

import (
	"slices"
	"strings"

	"ninetty/machines/internal/asm"
)

// The precedence of Intel's operators, loosest first.
const (
	disjunction = iota + 1
	conjunction
	negation
	relation
	sum
	product
	byteOf
)

func intelSyntax(forms map[string]form) *asm.Syntax {
	s := &asm.Syntax{WordBits: 8, Words: memorySize, Radix: 16, Here: '$', SymbolChars: "?@_.$", Parentheses: true, Number: number}
	s.Term = func(p *asm.Pass, text string) (asm.Value, string, bool) {
		word, rest := s.Word(text)
		if code, ok := registerCode(word); ok {
			return asm.Value{N: code}, rest, true
		}
		// A mnemonic stands for its opcode, as in MVI A,JMP, unless it is a label too.
		if f, ok := forms[strings.ToUpper(word)]; ok {
			if _, isLabel := p.Lookup(word); !isLabel {
				return asm.Value{N: int(f.opcodes[strings.ToUpper(word)])}, rest, true
			}
		}
		return characterConstant(p, text)
	}
	// Arithmetic is unsigned and has 16 bits.
	operator := func(name string, precedence int, f func(a, b uint16) uint16) asm.Operator {
		return asm.Operator{Name: name, Precedence: precedence, Apply: func(a, b int) int { return int(f(uint16(a), uint16(b))) }}
	}
	compare := func(name string, f func(a, b uint16) bool) asm.Operator {
		return operator(name, relation, func(a, b uint16) uint16 { return -uint16(bit(f(a, b))) })
	}
	s.Binary = []asm.Operator{
		operator("OR", disjunction, func(a, b uint16) uint16 { return a | b }),
		operator("XOR", disjunction, func(a, b uint16) uint16 { return a ^ b }),
		operator("AND", conjunction, func(a, b uint16) uint16 { return a & b }),
		compare("EQ", func(a, b uint16) bool { return a == b }),
		compare("NE", func(a, b uint16) bool { return a != b }),
		compare("LT", func(a, b uint16) bool { return a < b }),
		compare("LE", func(a, b uint16) bool { return a <= b }),
		compare("GT", func(a, b uint16) bool { return a > b }),
		compare("GE", func(a, b uint16) bool { return a >= b }),
		operator("+", sum, func(a, b uint16) uint16 { return a + b }),
		operator("-", sum, func(a, b uint16) uint16 { return a - b }),
		operator("*", product, func(a, b uint16) uint16 { return a * b }),
		operator("/", product, func(a, b uint16) uint16 { return a / max(b, 1) }),
		operator("MOD", product, func(a, b uint16) uint16 { return a % max(b, 1) }),
		operator("SHL", product, func(a, b uint16) uint16 { return a << b }),
		operator("SHR", product, func(a, b uint16) uint16 { return a >> b }),
	}
	s.Unary = []asm.Operator{
		operator("NOT", negation, func(_, b uint16) uint16 { return ^b }),
		operator("HIGH", byteOf, func(_, b uint16) uint16 { return b >> 8 }),
		operator("LOW", byteOf, func(_, b uint16) uint16 { return b & 0xFF }),
	}
	return s
}

// number reads 16 bits, decimal unless the last letter says otherwise. A $ may group the digits.
func number(word string) (n int, ok bool) {
	word = strings.ReplaceAll(word, "$", "")
	radix, last := 10, len(word)-1
	if hex, prefixed := strings.CutPrefix(word, "0X"); prefixed {
		word, radix = hex, 16
	} else if i := strings.IndexByte("BOQDH", word[last]); i >= 0 {
		word, radix = word[:last], [...]int{2, 8, 8, 10, 16}[i]
	}
	n, ok = asm.Digits(word, radix)
	return n, ok && n <= 0xFFFF
}

func characterConstant(p *asm.Pass, text string) (v asm.Value, rest string, ok bool) {
	if text[0] != '\'' {
		return v, text, false
	}
	chars, rest, closed := asm.Quoted(text)
	if !closed || len(chars) < 1 || len(chars) > 2 {
		p.Errorf("a character constant is one or two characters between apostrophes")
		return v, "", true
	}
	for _, c := range []byte(chars) {
		v.N = v.N<<8 | int(c)
	}
	return v, rest, true
}

// withApostrophes rewrites the strings that are between quotation marks in Intel's form.
func withApostrophes(line string) string {
	var out strings.Builder
	for {
		before, after, opened := asm.CutUnquoted(line, '"')
		chars, rest, closed := strings.Cut(after, `"`)
		if !opened || !closed {
			return out.String() + line
		}
		out.WriteString(before + "'" + strings.ReplaceAll(chars, "'", "''") + "'")
		line = rest
	}
}

func registerCode(name string) (code int, ok bool) {
	if name = strings.ToUpper(name); name == "SP" || name == "PSW" {
		return rM, true
	}
	code = slices.Index(source.names, name)
	return code, code >= 0
}
