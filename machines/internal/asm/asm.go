// Package asm is the frame of a two-pass assembler: lines, symbols, expressions, the listing and errors by line.
// An assembler supplies its Syntax and a function that translates one line.
package asm

import (
	"fmt"
	"strings"

	"ninetty/machines"
)

// Limits on a source text.
const (
	MaxSource = 4 << 20 // bytes
	MaxLine   = 1024    // bytes
	MaxErrors = 100     // the assembly is given up after so many
	maxWords  = 1 << 18 // words emitted, those that overwrite others included
)

// A Value is the result of an expression.
type Value struct {
	N       int
	Rel     int  // how many times the load address is to be added: 0 is absolute and 1 relocatable
	Forward bool // it uses a symbol that is defined further on, so the first pass did not know it
}

type symbol struct {
	Value
	pass  int // the last pass that defined it
	line  int
	fixed bool
}

// A Pass is one reading of the source.
type Pass struct {
	Here        int  // the location counter
	Line        int  // the number of the line being translated, from 1
	Final       bool // the second pass: every symbol is known, and words and errors are kept
	Relocatable bool // labels and the location counter have Rel 1

	syntax  *Syntax
	number  int
	symbols map[string]symbol
	out     *machines.Assembly
	entry   entry // of the current line
	listing strings.Builder
	emitted int
	depth   int
	ended   bool
}

// A Translator translates the lines of one pass.
type Translator interface {
	// Line translates a line, given without its line end. It must advance Here alike in both passes.
	Line(text string)
	// Finish is called after the last line, to emit what was held back.
	Finish()
}

// Assemble reads the source twice, each time with a new translator. The caller fills in the result's Tape.
func Assemble(source []byte, syntax *Syntax, begin func(*Pass) Translator) *machines.Assembly {
	out := &machines.Assembly{Image: machines.Image{Start: machines.NoAddress}, Symbols: map[string]int{}}
	if len(source) > MaxSource {
		out.Errors = []machines.LineError{{Line: 1, Message: fmt.Sprintf("the source is over %d bytes long", MaxSource)}}
		return out
	}
	lines := splitLines(source)
	symbols := map[string]symbol{}
	var p *Pass
	for number := 1; number <= 2; number++ {
		p = &Pass{Final: number == 2, syntax: syntax, number: number, symbols: symbols, out: out}
		p.read(lines, begin(p))
	}
	for name, s := range symbols {
		out.Symbols[name] = s.N
	}
	p.listSymbols()
	out.Listing = p.listing.String()
	return out
}

// splitLines takes any line ends, and passes over a byte order mark and a paper tape's leader and rubouts.
func splitLines(source []byte) []string {
	text := strings.TrimPrefix(string(source), "\uFEFF")
	text, _, _ = strings.Cut(text, "\x1A")
	text = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\x00", "", "\x7F", "", "\f", "").Replace(text)
	return strings.Split(strings.TrimSuffix(text, "\n"), "\n")
}

func (p *Pass) read(lines []string, t Translator) {
	for i, text := range lines {
		if p.ended {
			break
		}
		p.Line = i + 1
		if len(text) > MaxLine {
			p.Errorf("the line is over %d characters long", MaxLine)
			text = text[:MaxLine]
		} else {
			t.Line(text)
		}
		p.list(fmt.Sprint(p.Line), text)
	}
	t.Finish()
	if len(p.entry.words) > 0 || p.entry.fault != "" {
		p.list("", "")
	}
}

// Errorf reports a fault in the current line. Only the first of a line is kept, and only in the final pass.
func (p *Pass) Errorf(format string, args ...any) {
	if !p.Final || p.entry.fault != "" {
		return
	}
	p.entry.fault = plain(fmt.Sprintf(format, args...))
	if len(p.out.Errors) == MaxErrors {
		p.entry.fault = "too many errors: the assembly is given up here"
		p.ended = true
	}
	p.out.Errors = append(p.out.Errors, machines.LineError{Line: p.Line, Message: p.entry.fault})
}

// End ends the pass after the current line.
func (p *Pass) End() { p.ended = true }

// SetStart records where the program starts.
func (p *Pass) SetStart(addr int) { p.out.Image.Start = addr }

// Emit puts words at Here and advances it. Each is cut to the size of a word.
func (p *Pass) Emit(words ...int) {
	for _, word := range words {
		p.EmitAt(p.Here, word)
		p.Here++
	}
}

// EmitAt puts a word at an address of its own, as for a literal.
func (p *Pass) EmitAt(addr, word int) {
	if !p.Final {
		return
	}
	switch p.emitted++; {
	case addr < 0 || addr >= p.syntax.Words:
		p.Errorf("the program runs past the end of memory")
	case p.emitted > maxWords:
		p.Errorf("the program is over %d words long", maxWords)
	default:
		word &= 1<<p.syntax.WordBits - 1
		p.out.Image.Put(addr, uint16(word))
		p.entry.words = append(p.entry.words, placedWord{addr, word})
	}
}

// Location is the value of the location counter.
func (p *Pass) Location() Value {
	if p.Relocatable {
		return Value{N: p.Here, Rel: 1}
	}
	return Value{N: p.Here}
}

// Label defines a symbol as the location counter.
func (p *Pass) Label(name string) { p.Define(name, p.Location()) }

// Define gives a symbol its one value.
func (p *Pass) Define(name string, v Value) { p.define(name, v, true) }

// Set gives a value to a symbol that may be set again.
func (p *Pass) Set(name string, v Value) { p.define(name, v, false) }

func (p *Pass) define(name string, v Value, fixed bool) {
	name = p.syntax.canonical(name)
	old, known := p.symbols[name]
	switch {
	case known && old.pass == p.number && (fixed || old.fixed):
		p.Errorf("%s is already defined in line %d", name, old.line)
		return
	case known && fixed && old.N != v.N && !old.Forward && len(p.out.Errors) == 0:
		p.Errorf("%s has moved since the first pass: an earlier line's size depends on a later symbol", name)
	}
	p.symbols[name] = symbol{Value: v, pass: p.number, line: p.Line, fixed: fixed}
}

// Lookup returns the value of a symbol, if it has one yet.
func (p *Pass) Lookup(name string) (v Value, ok bool) {
	s, ok := p.symbols[p.syntax.canonical(name)]
	if ok && s.pass < p.number {
		if s.Forward {
			p.Errorf("%s is used before line %d can give its value, which depends on a later symbol", name, s.line)
		}
		s.Forward = true
	}
	return s.Value, ok
}
