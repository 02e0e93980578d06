package asm

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"ninetty/machines"
)

type placedWord struct{ addr, word int }

// An entry is what the listing shows beside a line of source.
type entry struct {
	words []placedWord
	shown string
	fault string
}

// Show lists a value, such as that of an equate, beside a line that emits nothing.
func (p *Pass) Show(value int) { p.entry.shown = p.model().Address(value & 0xFFFF) }

func (p *Pass) model() *machines.Model { return &machines.Model{Radix: p.syntax.Radix} }

// list writes the current line's entry: line number, address, words, source.
func (p *Pass) list(number, text string) {
	e := p.entry
	p.entry = entry{words: e.words[:0]}
	if !p.Final {
		return
	}
	m, perRow := p.model(), 1
	if p.syntax.WordBits == 8 {
		perRow = 4
	}
	width := len(m.Address(0)) + 1 + perRow*(len(m.Number(0, p.syntax.WordBits))+1)
	for first := true; first || len(e.words) > 0; first = false {
		code := e.shown
		if len(e.words) > 0 {
			addr := e.words[0].addr
			code = m.Address(addr) + " "
			for n := 0; n < perRow && len(e.words) > 0 && e.words[0].addr == addr+n; n++ {
				code += " " + m.Number(e.words[0].word, p.syntax.WordBits)
				e.words = e.words[1:]
			}
		}
		row := fmt.Sprintf("%5s  %-*s  %s", number, width, code, plain(text))
		p.listing.WriteString(strings.TrimRight(row, " ") + "\n")
		number, text = "", ""
	}
	if e.fault != "" {
		p.listing.WriteString("*****  " + e.fault + "\n")
	}
}

func (p *Pass) listSymbols() {
	if len(p.symbols) > 0 {
		p.listing.WriteByte('\n')
	}
	for row := range slices.Chunk(slices.Sorted(maps.Keys(p.symbols)), 4) {
		cells := make([]string, len(row))
		for i, name := range row {
			cells[i] = fmt.Sprintf("%-8s %s", plain(name), p.model().Address(p.symbols[name].N&0xFFFF))
		}
		p.listing.WriteString(strings.Join(cells, "    ") + "\n")
	}
}

// plain expands tabs and masks control characters, since a listing may show another user's source.
func plain(text string) string {
	var out []rune
	for _, r := range text {
		switch {
		case r == '\t':
			out = append(out, []rune("        ")[len(out)%8:]...)
		case unicode.IsControl(r):
			out = append(out, '?')
		default:
			out = append(out, r)
		}
	}
	return string(out)
}
