package alpha16

import (
	"slices"
	"strings"
	"sync"

	"ninetty/machines"
	"ninetty/machines/internal/asm"
)

// An assembler translates BETA source into an Object.
type assembler struct {
	*asm.Pass
	object   Object
	declared []string        // the names in EXTR directives; see externalRel
	labels   map[string]bool // the symbols that are addresses of words, kept from the first pass
	inBytes  bool            // the expression being read is a byte address
}

var symbolSyntax = asm.Syntax{SymbolChars: ":"}

func isSymbol(name string) bool {
	return symbolSyntax.IsSymbol(name) && name[0] != ':' && len(name) <= maxNameLength
}

// Assemble translates source in the syntax of Computer Automation's BETA. The result's Tape is an object tape, and its
// Image holds the words as listed, before loading.
func Assemble(source []byte) *machines.Assembly {
	a := &assembler{}
	syntax := &asm.Syntax{
		WordBits: 16, Words: MemorySize, Radix: 16, Here: '$', SymbolChars: symbolSyntax.SymbolChars,
		Number: number, Term: a.term,
		Binary: []asm.Operator{{Name: "+", Precedence: 1, Apply: asm.Add}, {Name: "-", Precedence: 1, Apply: asm.Subtract}},
	}
	labels := map[string]bool{}
	assembly := asm.Assemble(source, syntax, func(p *asm.Pass) asm.Translator {
		p.Relocatable = true
		*a = assembler{Pass: p, labels: labels}
		return a
	})
	if len(assembly.Errors) == 0 {
		assembly.Tape = a.object.tape()
	}
	return assembly
}

// Line translates one line: label, operation, operand, comment.
func (a *assembler) Line(text string) {
	if strings.HasPrefix(text, "*") {
		return
	}
	label, text := cutField(text)
	operation, text := cutField(asm.TrimBlanks(text))
	operand, _ := cutField(asm.TrimBlanks(text))
	label, operation = strings.ToUpper(label), strings.ToUpper(operation)
	if label != "" && !isSymbol(label) {
		a.Errorf("%s is not a symbol; a comment line starts with *", label)
		label = ""
	}
	if a.defining(label, operation, operand) {
		return
	}
	a.label(label)
	if in, known := mnemonics()[operation]; known {
		a.instruction(in, operand)
	} else if !a.directive(operation, operand) {
		a.Errorf("%s is not an operation; only a label may start in column 1", operation)
		a.emit(objectWord{})
	}
}

// Finish refuses an empty program.
func (a *assembler) Finish() {
	if len(a.object.words) == 0 {
		a.Errorf("the source holds no instructions or data")
	}
}

// cutField splits text at the first blank outside apostrophes.
func cutField(text string) (field, rest string) {
	quoted := false
	for i := range len(text) {
		if text[i] == '\'' {
			quoted = !quoted
		} else if !quoted && (text[i] == ' ' || text[i] == '\t') {
			return text[:i], text[i:]
		}
	}
	return text, ""
}

func (a *assembler) label(name string) {
	if name != "" {
		a.labels[name] = true
		a.Label(name)
	}
}

// defining carries out the directives that give their label a meaning of its own.
func (a *assembler) defining(label, operation, operand string) bool {
	switch operation {
	case "EQU":
		if a.needs(label, operation) {
			v := a.Eval(operand)
			a.Define(label, v)
			a.Show(v.N)
		}
	case "REF":
		if a.needs(label, operation) {
			a.label(label)
			a.emit(objectWord{fix: fixAdd, target: place{origin: a.external(label)}})
		}
	case "ORG", "ABS", "REL":
		v := a.EvalNow(operand)
		if v.N < 0 || v.N >= MemorySize || v.Rel != 0 && v.Rel != 1 {
			a.Errorf("%s is not an address in memory", operand)
			v.N = 0
		}
		a.Here, a.Relocatable = v.N, operation == "REL" || operation == "ORG" && v.Rel == 1
		a.label(label)
	default:
		return false
	}
	return true
}

func (a *assembler) needs(label, operation string) bool {
	if label == "" {
		a.Errorf("%s needs a label", operation)
	}
	return label != ""
}

func (a *assembler) directive(operation, operand string) bool {
	switch operation {
	case "", "TITL":
	case "NAM":
		a.eachName(operand, a.entry)
	case "EXTR":
		a.eachName(operand, a.declare)
	case "ENT":
		a.instruction(mnemonics()["HLT"], "")
	case "RTN":
		a.instruction(mnemonics()["JMP"], "*"+operand)
	case "DATA", "BAC":
		for _, item := range a.list(operand) {
			a.emit(a.constant(item, operation == "BAC"))
		}
	case "TEXT":
		a.text(operand)
	case "RES":
		a.reserve(operand)
	case "END":
		if operand != "" {
			start := a.localPlace(operand)
			a.object.start = &start
			a.SetStart(int(start.offset))
		}
		a.End()
	default:
		return false
	}
	return true
}

func (a *assembler) list(operand string) []string {
	if operand == "" {
		a.Errorf("an operand is missing")
	}
	return asm.Operands(operand)
}

func (a *assembler) eachName(operand string, take func(name string)) {
	for _, name := range a.list(strings.ToUpper(operand)) {
		switch {
		case !isSymbol(name):
			a.Errorf("%q is not a symbol", name)
		case len(a.declared)+len(a.object.entries) >= maxNames/2:
			a.Errorf("there are more than %d names in NAM and EXTR", maxNames/2)
		default:
			take(name)
		}
	}
}

func (a *assembler) entry(name string) {
	a.object.entries = append(a.object.entries, entry{name, a.localPlace(name)})
}

func (a *assembler) declare(name string) {
	a.Define(name, asm.Value{Rel: externalRel(len(a.declared))})
	a.declared = append(a.declared, name)
}

// external gives the origin of a name, which the loader must then find.
func (a *assembler) external(name string) origin {
	i := slices.Index(a.object.externals, name)
	if i < 0 {
		if i = len(a.object.externals); i == maxNames/2 {
			a.Errorf("there are more than %d externals", i)
			return absolute
		}
		a.object.externals = append(a.object.externals, name)
	}
	return firstExternal + origin(i)
}

func (a *assembler) text(operand string) {
	chars, rest, ok := asm.Quoted(operand)
	if !ok || rest != "" {
		a.Errorf("TEXT needs characters between apostrophes")
	}
	for ; chars != ""; chars = chars[min(2, len(chars)):] {
		a.emit(objectWord{value: uint16(characters((chars + " ")[:2]))})
	}
}

func (a *assembler) reserve(operand string) {
	size, fill, filled := asm.CutUnquoted(operand, ',')
	count := a.EvalNow(size)
	if count.Rel != 0 || count.N < 0 || a.Here+count.N > MemorySize || len(a.object.words) > maxObjectWords {
		a.Errorf("there is no room for %s words", size)
		return
	}
	var word objectWord
	if filled {
		word = a.constant(fill, false)
	}
	// Only the first word is listed. The others go on the tape all the same, so that the loader knows of them.
	for i := range count.N {
		if i == 0 {
			a.emit(word)
		} else {
			a.keep(word)
			a.Here++
		}
	}
}

func (a *assembler) here() place {
	if a.Relocatable {
		return place{relocatable, uint16(a.Here)}
	}
	return place{absolute, uint16(a.Here)}
}

func (a *assembler) emit(w objectWord) {
	a.keep(w)
	if w.fix&fixAdd != 0 {
		w.value += w.target.offset
	}
	a.Emit(int(w.value))
}

func (a *assembler) keep(w objectWord) {
	if len(a.object.words) >= maxObjectWords {
		a.Errorf("the program is larger than memory")
		a.End()
	}
	w.at = a.here()
	a.object.words = append(a.object.words, w)
}

// A mnemonic is an instruction as it is written.
type mnemonic struct {
	instruction
	bytes bool // the form for byte mode, such as LDAB
}

var mnemonics = sync.OnceValue(func() map[string]mnemonic {
	names := map[string]mnemonic{}
	for _, in := range instructions[1:] {
		names[in.name] = mnemonic{instruction: in}
		if in.action.takesBytes() {
			names[in.name+"B"] = mnemonic{in, true}
		}
	}
	return names
})
