package i8080

import (
	"slices"
	"strings"

	"ninetty/machines"
	"ninetty/machines/internal/asm"
	"ninetty/machines/internal/intelhex"
)

func assemble(source []byte) *machines.Assembly {
	table := map[string]form{}
	for _, f := range forms() {
		for name := range f.opcodes {
			table[name] = f
		}
	}
	syntax := intelSyntax(table)
	assembly := asm.Assemble(source, syntax, func(p *asm.Pass) asm.Translator {
		return &assembler{Pass: p, syntax: syntax, forms: table}
	})
	if len(assembly.Errors) == 0 {
		assembly.Tape = intelhex.Write(&assembly.Image)
	}
	return assembly
}

// An assembler translates one pass.
type assembler struct {
	*asm.Pass
	syntax     *asm.Syntax
	forms      map[string]form
	conditions []bool // of the open IFs
}

var (
	directives = []string{"ORG", "EQU", "SET", "DB", "DW", "DS", "END", "IF", "ELSE", "ENDIF", "MACRO"}
	// withoutEffect shape a printed listing, or choose what is the only choice here.
	withoutEffect = []string{"TITLE", "PAGE", "EJECT", "SPACE", "ASEG", ".8080"}
)

func (a *assembler) isOperation(word string) bool {
	word = strings.ToUpper(word)
	_, ok := a.forms[word]
	return ok || slices.Contains(directives, word) || slices.Contains(withoutEffect, word)
}

// split parts a statement into its fields. A label needs no colon in the first column, or before EQU or SET.
func (a *assembler) split(text string) (label, operation, operands string) {
	first, rest := a.syntax.Word(asm.TrimBlanks(text))
	rest, colon := strings.CutPrefix(rest, ":")
	second, after := a.syntax.Word(asm.TrimBlanks(rest))
	second = strings.ToUpper(second)
	inMargin := strings.HasPrefix(text, first)
	isLabel := !a.isOperation(first) && (a.isOperation(second) || inMargin && strings.TrimSpace(rest) == "") ||
		inMargin && a.isOperation(second) && slices.Contains(withoutEffect, strings.ToUpper(first))
	if colon || isLabel || second == "EQU" || second == "SET" {
		return first, second, strings.TrimSpace(after)
	}
	return "", strings.ToUpper(first), strings.TrimSpace(rest)
}

// Line translates a line, which may have an editor's line number before it and several statements parted by "!".
func (a *assembler) Line(text string) {
	if rest := strings.TrimLeft(text, "0123456789"); rest != text && (rest == "" || rest[0] == ' ' || rest[0] == '\t') {
		text = rest[min(1, len(rest)):]
	}
	if strings.HasPrefix(text, "*") || strings.HasPrefix(text, "$") {
		return
	}
	text, _, _ = asm.CutUnquoted(withApostrophes(text), ';')
	for more := true; more; text = " " + text {
		var statement string
		statement, text, more = asm.CutUnquoted(text, '!')
		a.statement(statement)
	}
}

func (a *assembler) statement(text string) {
	label, operation, operands := a.split(text)
	if a.conditional(operation, operands) || slices.Contains(a.conditions, false) {
		return
	}
	if _, isRegister := registerCode(label); isRegister || label != "" && !a.syntax.IsSymbol(label) {
		a.Errorf("%s cannot be a label", label)
	}
	if operation == "EQU" || operation == "SET" {
		a.equate(label, operation, a.Eval(operands))
		return
	}
	if label != "" {
		a.Label(label)
	}
	if f, ok := a.forms[operation]; ok {
		a.instruction(operation, f, asm.Operands(operands))
	} else {
		a.directive(operation, operands)
	}
}

func (a *assembler) Finish() {
	if len(a.conditions) > 0 {
		a.Errorf("an ENDIF is missing")
	}
}

func (a *assembler) conditional(operation, operands string) bool {
	last := len(a.conditions) - 1
	switch {
	case operation == "IF":
		a.conditions = append(a.conditions, !slices.Contains(a.conditions, false) && a.EvalNow(operands).N != 0)
	case operation != "ELSE" && operation != "ENDIF":
		return false
	case last < 0:
		a.Errorf("%s has no IF", operation)
	case operation == "ELSE":
		a.conditions[last] = !a.conditions[last]
	default:
		a.conditions = a.conditions[:last]
	}
	return true
}

func (a *assembler) equate(label, operation string, v asm.Value) {
	a.Show(v.N)
	switch {
	case label == "":
		a.Errorf("%s needs a name before it", operation)
	case operation == "EQU":
		a.Define(label, v)
	default:
		a.Set(label, v)
	}
}

func (a *assembler) directive(operation, operands string) {
	if slices.Contains(withoutEffect, operation) {
		return
	}
	switch operation {
	case "":
		if operands != "" {
			a.Errorf("%q is not an instruction", operands)
		}
	case "ORG":
		a.Here = a.fit(a.EvalNow(operands), 16)
	case "DS":
		a.Show(a.Here)
		if a.Here += a.fit(a.EvalNow(operands), 16); a.Here > memorySize {
			a.Errorf("the program runs past the end of memory")
		}
	case "DB", "DW":
		a.data(operation, asm.Operands(operands))
	case "END":
		if operands != "" {
			a.SetStart(a.fit(a.Eval(operands), 16))
		}
		a.End()
	case "MACRO":
		a.Errorf("this assembler has no macros")
	default:
		a.Errorf("%s is not an instruction", operation)
	}
}

func (a *assembler) data(operation string, items []string) {
	if len(items) == 0 {
		a.Errorf("a value is missing")
	}
	for _, item := range items {
		chars, rest, quoted := asm.Quoted(item)
		switch {
		case operation == "DW":
			a.emitValue(item, 2)
		case quoted && rest == "":
			for _, c := range []byte(chars) {
				a.Emit(int(c))
			}
		default:
			a.emitValue(item, 1)
		}
	}
}

func (a *assembler) emitValue(expression string, size int) {
	n := a.fit(a.Eval(expression), 8*size)
	for i := range size {
		a.Emit(n >> (8 * i))
	}
}

// fit checks that a value, signed or not, fits in so many bits. As arithmetic has 16 bits, FF80 is -128.
func (a *assembler) fit(v asm.Value, bits int) int {
	n := v.N
	if 0xFF00 <= n && n <= 0xFFFF {
		n -= 0x10000
	}
	if n < -1<<bits || n >= 1<<bits {
		a.Errorf("%d does not fit in %d bits", v.N, bits)
	}
	return n & (1<<bits - 1)
}

func (a *assembler) instruction(name string, f form, operands []string) {
	if want := len(f.fields) + min(f.data, 1); len(operands) != want {
		a.Errorf("%s takes %s", name, [...]string{"no operand", "one operand", "two operands"}[want])
		a.Here += 1 + f.data
		return
	}
	opcode := int(f.opcodes[name])
	for i, field := range f.fields {
		opcode |= a.fieldValue(name, field, operands[i]) << field.shift
	}
	if name == "MOV" && opcode == 0x76 {
		a.Errorf("MOV cannot move from memory to memory")
	}
	// The operand is evaluated first, so that $ is the address of the instruction.
	var value int
	if f.data > 0 {
		value = a.fit(a.Eval(operands[len(f.fields)]), 8*f.data)
	}
	a.Emit([]int{opcode, value, value >> 8}[:1+f.data]...)
}

// fieldValue takes a name of the field's, or, as Intel's assembler does, any expression for a register's code.
func (a *assembler) fieldValue(name string, f field, operand string) int {
	if i := slices.Index(f.names, strings.ToUpper(operand)); i >= 0 {
		return i
	}
	step := 1
	if f.shift == pairOrSP.shift {
		step = 2 // a pair goes by the code of its first register
	}
	_, isRegister := registerCode(operand)
	n := a.Eval(operand).N
	if isRegister || n < 0 || n%step != 0 || n/step >= len(f.names) {
		a.Errorf("%s takes one of %s here, not %s", name, strings.Join(f.names, " "), operand)
		return 0
	}
	return n / step
}
