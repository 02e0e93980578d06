package cdp1802

import (
	"strings"

	"ninetty/machines"
	"ninetty/machines/internal/asm"
	"ninetty/machines/internal/intelhex"
)

// An assembler translates one pass of ASM8 source.
type assembler struct {
	*asm.Pass
	syntax *asm.Syntax
	narrow map[string]bool // the equated names that make one byte in a DC
}

func assemble(source []byte) *machines.Assembly {
	syntax := newSyntax()
	out := asm.Assemble(source, syntax, func(p *asm.Pass) asm.Translator {
		return &assembler{Pass: p, syntax: syntax, narrow: map[string]bool{}}
	})
	if len(out.Errors) == 0 {
		out.Tape = intelhex.Write(&out.Image)
	}
	return out
}

func (a *assembler) Finish() {}

func (a *assembler) Line(text string) {
	text = withoutComment(text)
	for first, more := true, true; more; first = false {
		var statement string
		statement, text, more = asm.CutUnquoted(text, ';')
		a.statement(a.label(statement, first))
	}
}

func withoutComment(text string) string {
	quoted := false
	for i := range len(text) {
		quoted = quoted != (text[i] == '\'')
		if !quoted && strings.HasPrefix(text[i:], "..") {
			return text[:i]
		}
	}
	return text
}

func isOperation(word string) bool {
	switch word = strings.ToUpper(word); word {
	case "ORG", "DC", "DS", "PAGE", "END", "EQU":
		return true
	}
	return instructions().byName[word].name != ""
}

// label deals with a label or an equate at the start of a statement, and returns the rest. A label has a colon or
// stands in column 1. An operation's name in column 1 is a label only if another operation follows it.
func (a *assembler) label(text string, startsLine bool) string {
	name, rest := a.syntax.Word(asm.TrimBlanks(text))
	if !a.syntax.IsSymbol(name) {
		return text
	}
	apart := rest == "" || rest[0] == ' ' || rest[0] == '\t' || rest[0] == ','
	rest = asm.TrimBlanks(rest)
	next, value := a.syntax.Word(rest)
	switch {
	case strings.HasPrefix(rest, "="):
		a.equate(name, rest[1:])
		return ""
	case strings.EqualFold(next, "EQU"):
		a.equate(name, value)
		return ""
	case strings.HasPrefix(rest, ":"):
		a.Label(name)
		return rest[1:]
	case !startsLine || !apart || !strings.HasPrefix(text, name) || strings.HasPrefix(rest, "->"):
	case !isOperation(name) || isOperation(next) && !takesAddress(name, value):
		a.Label(name)
		return rest
	}
	return text
}

// takesAddress tells CALL ADD, which calls a routine, from the label CALL on an instruction with an operand.
func takesAddress(name, afterNext string) bool {
	form := instructions().byName[strings.ToUpper(name)].form
	return (form == short || form == long) && strings.TrimSpace(afterNext) == ""
}

func (a *assembler) equate(name, text string) {
	value := a.Eval(text)
	a.Define(name, value)
	a.Show(value.N)
	a.narrow[strings.ToUpper(name)] = !a.wide(text)
}

func (a *assembler) statement(text string) {
	text = strings.TrimSpace(text)
	word, rest := a.syntax.Word(text)
	in, isInstruction := instructions().byName[strings.ToUpper(word)]
	switch {
	case text == "":
	case text[0] == ',':
		a.constants(asm.Operands(text[1:]))
	case isInstruction:
		a.instruction(in, asm.Operands(rest))
	case a.directive(strings.ToUpper(word), rest):
	case strings.Contains(text, "->"):
		a.transfer(strings.Split(text, "->"))
	default:
		a.Errorf("%s is not an instruction", strings.Fields(text)[0])
	}
}

func (a *assembler) directive(name, operand string) bool {
	switch name {
	case "DC":
		a.constants(asm.Operands(operand))
	case "ORG":
		a.Here = a.inRange(a.EvalNow(operand).N, 0, MemorySize-1, "an address")
	case "DS":
		a.Here += a.inRange(a.EvalNow(operand).N, 0, max(MemorySize-a.Here, 0), "the length")
	case "PAGE":
		a.Here = (a.Here + 0xFF) &^ 0xFF
	case "END":
		if operand != "" {
			a.SetStart(a.inRange(a.Eval(operand).N, 0, MemorySize-1, "an address"))
		}
		a.End()
	default:
		return false
	}
	return true
}

func (a *assembler) inRange(n, low, high int, what string) int {
	if n < low || n > high {
		a.Errorf("%s must be from %d to %d, not %d", what, low, high, n)
		return low
	}
	return n
}

// word evaluates what must fit in 16 bits, signed or not. Where a byte is wanted, the low one is taken.
func (a *assembler) word(text string) int {
	return a.inRange(a.Eval(text).N, -1<<15, 1<<16-1, "a value") & 0xFFFF
}

// instruction emits an instruction, and then any further operands as constants.
func (a *assembler) instruction(in instruction, operands []string) {
	operand := ""
	if len(operands) > 0 {
		operand, operands = operands[0], operands[1:]
	}
	code := int(in.code)
	switch in.form {
	case bare:
		if operand != "" {
			a.Errorf("%s takes no operand", in.name)
		}
		a.Emit(code)
	case register:
		if code += a.register(operand); code == 0 {
			a.Errorf("LDN cannot use R0: that code is IDL")
		}
		a.Emit(code)
	case port:
		a.Emit(code + a.inRange(a.Eval(operand).N, 1, 7, "a port"))
	case immediate:
		a.Emit(code, a.word(operand))
	case short:
		target := a.word(operand)
		if target>>8 != (a.Here+1)>>8 && a.wide(operand) {
			a.Errorf("%s cannot reach %04X, which is in another page", in.name, target)
		}
		a.Emit(code, target)
	case long:
		target := a.word(operand)
		a.Emit(code, target>>8, target)
	}
	a.constants(operands)
}

// register reads a register's number. The letters A to F stand for themselves unless they are symbols.
func (a *assembler) register(text string) int {
	if _, defined := a.Lookup(text); !defined && len(text) == 1 {
		if n, ok := asm.Digits(text, 16); ok {
			return n
		}
	}
	return a.inRange(a.Eval(text).N, 0, 15, "a register")
}

func (a *assembler) constants(items []string) {
	for _, item := range items {
		quoted := item
		if strings.HasPrefix(strings.ToUpper(item), "T'") {
			quoted = item[1:]
		}
		if chars, rest, ok := asm.Quoted(quoted); ok && rest == "" {
			for i := range len(chars) {
				a.Emit(int(chars[i]))
			}
			continue
		}
		value := a.word(item)
		if a.wide(item) {
			a.Emit(value>>8, value)
		} else {
			a.Emit(a.inRange(int(int16(value)), -128, 255, "a one-byte constant"))
		}
	}
}

// transfer translates the shorthand source->destination->..., in which a byte passes through D.
func (a *assembler) transfer(places []string) {
	for i, place := range places {
		place = strings.TrimSpace(place)
		name, operand := sourceInstruction(place)
		if i > 0 {
			name, operand = destinationInstruction(place)
		}
		switch {
		case name != "":
			a.instruction(instructions().byName[name], []string{operand})
		case i > 0:
			a.Errorf("%q cannot take a byte", place)
		}
	}
}

func sourceInstruction(place string) (name, operand string) {
	switch {
	case place == "":
		return "", ""
	case place == "@":
		return "LDX", ""
	case place == "@!":
		return "LDXA", ""
	case place[0] == '@' && strings.HasSuffix(place, "!"):
		return "LDA", place[1 : len(place)-1]
	case place[0] == '@':
		return "LDN", place[1:]
	case strings.HasSuffix(place, ".0"):
		return "GLO", place[:len(place)-2]
	case strings.HasSuffix(place, ".1"):
		return "GHI", place[:len(place)-2]
	}
	return "LDI", place
}

func destinationInstruction(place string) (name, operand string) {
	switch {
	case place == "@-":
		return "STXD", ""
	case strings.HasPrefix(place, "@"):
		return "STR", place[1:]
	case strings.HasSuffix(place, ".0"):
		return "PLO", place[:len(place)-2]
	case strings.HasSuffix(place, ".1"):
		return "PHI", place[:len(place)-2]
	}
	return "", ""
}
