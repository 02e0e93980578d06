package pdp8

import (
	"math"
	"strconv"
	"strings"
)

// directive carries out the pseudo-operation of that name, given by its first six letters, if there is one.
func (a *pal) directive(name string) bool {
	switch name {
	case "IFDEF", "IFNDEF":
		symbol := a.symbol()
		_, permanent := a.permanent[symbol]
		a.condition((permanent || a.defined[symbol]) == (name == "IFDEF"))
	case "IFZERO", "IFNZRO":
		a.condition((a.valueNow() == 0) == (name == "IFZERO"))
	case "DUBL":
		a.numbers = a.double
	case "FLTG":
		a.numbers = a.floating
	case "EJECT":
		a.rest = "" // a page heading
	case "FIXMRI":
		a.fixReference()
	default:
		if !a.simpleDirective(name) {
			return false
		}
		a.endStatement()
	}
	return true
}

// simpleDirective carries out those that are a statement to themselves.
func (a *pal) simpleDirective(name string) bool {
	switch name {
	case "OCTAL":
		a.radix = 8
	case "DECIMA":
		a.radix = 10
	case "PAGE":
		a.page()
	case "FIELD":
		if a.valueOr(0) != 0 {
			a.Errorf("this machine has only field 0")
		}
		a.setOrigin(usualStart)
	case "RELOC":
		a.shift = a.valueOr(a.Here) - a.Here
	case "TEXT":
		a.text()
	case "ZBLOCK":
		for left := a.valueNow(); left > 0 && a.Here <= words; left-- {
			a.put(0)
		}
	case "NOPUNC", "ENPUNC":
		a.noPunch = name == "NOPUNC"
	case "EXPUNG":
		clear(a.permanent)
	case "XLIST":
		a.valueOr(0)
	case "FIXTAB", "PAUSE":
	default:
		return false
	}
	return true
}

// valueOr reads an argument that may be left out.
func (a *pal) valueOr(otherwise int) int {
	if a.atExpressionEnd() {
		return otherwise
	}
	return a.valueNow()
}

func (a *pal) page() {
	next := (a.location() + offsetMask) / pageSize
	a.setOrigin(a.valueOr(next) * pageSize)
}

func (a *pal) condition(holds bool) {
	if !a.accept('<') {
		a.giveUp("a < is missing before %q", a.rest)
	} else if !holds {
		a.skipping = 1
	}
}

func (a *pal) fixReference() {
	name := a.symbol()
	if name == "" || !a.accept('=') {
		a.giveUp("FIXMRI wants NAME=VALUE, not %q", a.rest)
		return
	}
	a.equate(name)
	a.references[name] = true
}

// text packs the string between two like characters, two 6-bit characters to a word, and ends it with a zero.
func (a *pal) text() {
	if a.peek() == endOfLine {
		a.Errorf("TEXT wants a string between two like characters")
		return
	}
	chars, rest, closed := strings.Cut(a.rest[1:], a.rest[:1])
	if !closed {
		a.Errorf("the string has no closing %s", a.rest[:1])
	}
	a.rest = rest
	chars = strings.ToUpper(chars) + "\x00\x00"
	for ; len(chars) > 1; chars = chars[2:] {
		a.put(int(chars[0]&0o77)<<6 | int(chars[1]&0o77))
	}
}

// listedNumber reads the next constant after DUBL or FLTG. Anything else ends the list.
func (a *pal) listedNumber() bool {
	if strings.IndexByte("+-.0123456789", a.peek()) < 0 {
		a.numbers = nil
		return false
	}
	end := strings.IndexAny(a.rest+" ", " \t;/>$")
	a.numbers(a.rest[:end])
	a.rest = a.rest[end:]
	return true
}

// double assembles a decimal integer in two words.
func (a *pal) double(text string) {
	n, err := strconv.ParseInt(text, 10, 24)
	if err != nil {
		a.Errorf("%s is not a decimal integer of 24 bits", text)
	}
	a.put(int(n >> 12))
	a.put(int(n))
}

// floating assembles a number for DEC's floating point package: an exponent and two words of fraction.
func (a *pal) floating(text string) {
	x, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsInf(x, 0) {
		a.Errorf("%s is not a decimal number within 1E308", text)
		x = 0
	}
	fraction, exponent := math.Frexp(x)
	bits := int(math.Round(fraction * (1 << 23)))
	if max(bits, -bits) == 1<<23 {
		bits, exponent = bits/2, exponent+1
	}
	a.put(exponent)
	a.put(bits >> 12)
	a.put(bits)
}
