package alpha16

import (
	"strings"

	"ninetty/machines/internal/asm"
)

// externalRel is the relocation count that stands for the nth name in EXTR. No sum or difference of two of them, or
// of one and a line's worth of labels, is another.
func externalRel(n int) int { return (maxNames + n) * externalStride }

const externalStride = 2 * asm.MaxLine

// number reads decimal, or octal after a leading zero.
func number(word string) (int, bool) {
	if word[0] == '0' {
		return asm.Digits(word, 8)
	}
	return asm.Digits(word, 10)
}

// characters packs ASCII with bit 7 set, the last character in the low byte.
func characters(chars string) (n int) {
	for _, c := range []byte(chars) {
		n = n<<8 | int(c) | 0x80
	}
	return n
}

// term reads hexadecimal and character constants, and doubles the addresses in a byte address.
func (a *assembler) term(p *asm.Pass, text string) (v asm.Value, rest string, ok bool) {
	word, rest := symbolSyntax.Word(text)
	switch {
	case text[0] == ':':
		if v.N, ok = asm.Digits(word[1:], 16); !ok {
			p.Errorf("%s is not a hexadecimal number", word)
		}
		return v, rest, true
	case text[0] == '\'':
		chars, rest, closed := asm.Quoted(text)
		if !closed || len(chars) == 0 || len(chars) > 2 {
			p.Errorf("a character constant is one or two characters between apostrophes")
			return v, "", true
		}
		return asm.Value{N: characters(chars)}, rest, true
	case !a.inBytes:
		return v, text, false
	case text[0] == '$':
		v, rest, ok = p.Location(), text[1:], true
	default:
		v, ok = p.Lookup(word)
		ok = ok && (v.Rel != 0 || a.labels[strings.ToUpper(word)])
	}
	v.N *= 2
	return v, rest, ok
}

// place evaluates an address, or a byte address.
func (a *assembler) place(text string, inBytes bool) place {
	a.inBytes = inBytes
	v := a.Eval(text)
	a.inBytes = false
	if v.N < -1<<15 || v.N >= 1<<16 {
		a.Errorf("%s does not fit in a word", text)
	}
	n := v.Rel/externalStride - maxNames
	switch {
	case v.Rel == 0 || v.Rel == 1:
		return place{origin(v.Rel), uint16(v.N)}
	case n >= 0 && n < len(a.declared) && v.Rel == externalRel(n):
		return place{a.external(a.declared[n]), uint16(v.N)}
	case v.Forward && v.Rel >= externalRel(0):
		a.Errorf("an external must be named in EXTR before it is used")
	}
	a.Errorf("%s is neither a number nor one address", text)
	return place{}
}

func (a *assembler) localPlace(text string) place {
	at := a.place(text, false)
	if at.origin >= firstExternal {
		a.Errorf("%s is external", text)
		return place{}
	}
	return at
}

// constant gives a word of DATA, in which a star marks a pointer that is followed further.
func (a *assembler) constant(text string, inBytes bool) objectWord {
	text, starred := strings.CutPrefix(text, "*")
	target := a.place(text, inBytes)
	if starred {
		target.offset |= signBit
	}
	switch {
	case target.origin == absolute:
		return objectWord{value: target.offset}
	case inBytes:
		return objectWord{fix: fixAdd | fixBytes, target: target}
	}
	return objectWord{fix: fixAdd, target: target}
}

// field evaluates an absolute number within bounds.
func (a *assembler) field(text string, least, most int) uint16 {
	v := a.Eval(text)
	if v.Rel != 0 || v.N < least || v.N > most {
		a.Errorf("%s is not a number from %d to %d", text, least, most)
		return uint16(least)
	}
	return uint16(v.N)
}

func (a *assembler) instruction(in mnemonic, operand string) {
	var w objectWord
	switch most := int(in.form.operandBits()); in.form {
	case memory:
		w = a.memoryOperand(operand, in.bytes)
	case immediate, function:
		w.value = a.field(operand, 0, most)
	case shortCount, longCount:
		w.value = a.field(operand, 1, most+1) - 1
	case branch:
		w.value = a.branchOperand(operand)
	case anyBranch:
		conditions, target, _ := asm.CutUnquoted(operand, ',')
		w.value = a.field(conditions, 0, 0x3F)<<7 | a.branchOperand(target)
	case device:
		if address, function, both := asm.CutUnquoted(operand, ','); both {
			w.value = a.field(address, 0, 0x1F)<<3 | a.field(function, 0, 7)
		} else {
			w.value = a.field(operand, 0, most)
		}
	}
	w.value |= in.code
	a.emit(w)
}

// reach gives the displacement to a target that lies at most so far ahead or behind.
func (a *assembler) reach(target place, most uint16) (d uint16, back, ok bool) {
	here := a.here()
	if d = target.offset - here.offset - 1; d > most {
		d, back = here.offset-target.offset, true
	}
	return d, back, d <= most && target.origin == here.origin
}

func (a *assembler) branchOperand(text string) uint16 {
	d, back, ok := a.reach(a.place(text, false), 0x3F)
	switch {
	case !ok:
		a.Errorf("%s is out of reach: a conditional jump goes 64 words ahead or 63 behind", text)
		return 0
	case back:
		return backward | d
	}
	return d
}

// memoryOperand chooses the mode. What is out of reach goes through a pointer that the loader puts in the scratchpad.
func (a *assembler) memoryOperand(text string, bytes bool) objectWord {
	text, starred := strings.CutPrefix(text, "*")
	text, withX := strings.CutPrefix(text, "@")
	target := a.place(text, bytes && !starred)
	mode := uint16(bit(starred)*indirect | bit(withX)*indexed)
	if target.origin == absolute && target.offset < scratchpadSize {
		return objectWord{value: mode | target.offset}
	}
	if relative, ok := a.relative(target, bytes && !starred); ok && !withX {
		return objectWord{value: mode | relative}
	}
	w := objectWord{value: mode | indirect, fix: fixPointer, target: target}
	switch {
	case bytes && starred:
		a.Errorf("the pointer %s is out of reach, and byte mode follows only one", text)
	case bytes:
		w.fix |= fixBytes
	case starred:
		w.target.offset |= signBit
	case target.origin == absolute:
		w.target.offset &= addressMask // so that @-1 is an index, not a pointer to follow
	}
	return w
}

func (a *assembler) relative(target place, inBytes bool) (modeAndDisplacement uint16, ok bool) {
	if inBytes {
		d, back, ok := a.reach(place{target.origin, target.offset / 2}, displacement)
		return [...]uint16{ahead, behind}[target.offset%2] | d, ok && !back
	}
	d, back, ok := a.reach(target, displacement)
	if back {
		return behind | d, ok
	}
	return ahead | d, ok
}
