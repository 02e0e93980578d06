package linkage

import (
	"slices"

	"ninetty/machines/alpha16"
)

// A Symbol is one of BASIC's variables. The machine changes Numbers and Text in place.
type Symbol struct {
	Name    string    // two characters: a letter, then a blank, a digit, ( or $
	Bounds  []int     // of an array
	Numbers []float64 // a simple variable's value, or an array's elements with the first subscript varying fastest
	Size    int       // the greatest length of a string
	Text    []byte
}

// The words of an entry, counted down from its pointer (A.3.2). The manual's pictures of arrays and strings are lost,
// so from the third word on their layout is ours.
const (
	lengthWord = 1
	valueWord  = 3 // the first of a simple variable's two, which rise from here
	rankWord   = 2 // an array's bounds follow, then its elements
	sizeWord   = 2
	countWord  = 3 // a string's characters rise from the bottom of its entry
)

// The room that arrays must leave.
const (
	stackRoom  = 3072 // the arguments that fit in a line, and what a subroutine adds
	scalarRoom = 26*11*4 + 26*(4+36)
)

func (s *Symbol) isString() bool { return s.Name[1] == '$' }

// words is the length of the symbol's entry.
func (s *Symbol) words() int {
	switch {
	case s.isString():
		return 1 + countWord + (s.Size+1)/2
	case s.Bounds != nil:
		return 1 + rankWord + len(s.Bounds) + 2*len(s.Numbers)
	}
	return 1 + valueWord
}

// valueAt is the address of the first word of one of Numbers. Elements fall in address.
func (s *Symbol) valueAt(pointer uint16, index int) uint16 {
	if s.Bounds == nil {
		return pointer - valueWord
	}
	return pointer - uint16(rankWord+len(s.Bounds)+2+2*index)
}

func (s *Symbol) textAt(pointer uint16) uint16 { return pointer + 1 - uint16(s.words()) }

// A placing gives a symbol its pointer.
type placing struct {
	Name    string
	Pointer uint16
	Words   int
}

// A loan is a place of its own for an element of an array that does not fit in the table.
type loan struct {
	Name    string
	Index   int
	Address uint16
}

// Forget empties the symbol table, as RUN does. Until then a symbol keeps its pointer.
func (m *Machine) Forget() {
	if m != nil {
		m.progress.Table = nil
	}
}

func (m *Machine) pointerOf(name string) (pointer uint16, ok bool) {
	for _, p := range m.progress.Table {
		if p.Name == name {
			return p.Pointer, true
		}
	}
	return 0, false
}

func find(symbols []Symbol, name string) *Symbol {
	for i := range symbols {
		if symbols[i].Name == name {
			return &symbols[i]
		}
	}
	return nil
}

// place adds the new symbols at the end of the table. An array that does not fit is left out.
func (m *Machine) place(symbols []Symbol) {
	next := routinesStart - 1
	for _, p := range m.progress.Table {
		if s := find(symbols, p.Name); s == nil || s.words() != p.Words {
			m.progress.Table, next = nil, routinesStart-1
			break
		}
		next -= p.Words
	}
	for i := range symbols {
		s := &symbols[i]
		if _, placed := m.pointerOf(s.Name); placed || s.Bounds != nil && next-s.words() < int(m.stack)+stackRoom+scalarRoom {
			continue
		}
		m.progress.Table = append(m.progress.Table, placing{s.Name, uint16(next), s.words()})
		next -= s.words()
	}
	*m.word(uint16(next)) = 0
}

// writeTable copies the symbols into memory and gives the number of words.
func (m *Machine) writeTable(symbols []Symbol) (words int) {
	m.place(symbols)
	for _, p := range m.progress.Table {
		s, pointer := find(symbols, p.Name), p.Pointer
		m.putText(pointer, []byte(s.Name))
		*m.word(pointer - lengthWord) = uint16(p.Words)
		if s.isString() {
			*m.word(pointer - sizeWord), *m.word(pointer - countWord) = uint16(s.Size), uint16(len(s.Text))
			m.putText(s.textAt(pointer), s.Text)
		}
		for i, bound := range s.Bounds {
			*m.word(pointer - rankWord), *m.word(pointer - rankWord - 1 - uint16(i)) = uint16(len(s.Bounds)), uint16(bound)
		}
		for i, x := range s.Numbers {
			m.setFloat(s.valueAt(pointer, i), x)
		}
		words += p.Words
	}
	return words
}

// readTable copies the values in memory back to the symbols and gives the number of words. It trusts no length there.
func (m *Machine) readTable(symbols []Symbol) (words int) {
	for _, p := range m.progress.Table {
		s := find(symbols, p.Name)
		if s == nil {
			continue
		}
		for i := range s.Numbers {
			s.Numbers[i] = m.float(s.valueAt(p.Pointer, i))
		}
		if s.isString() {
			text := m.text(s.textAt(p.Pointer), min(int(*m.word(p.Pointer - countWord)), s.Size))
			// Text outside ASCII cannot be told from ASCII in memory, so what is unchanged is kept as it was.
			if !slices.EqualFunc(text, s.Text, func(now, was byte) bool { return now == was&0x7F }) {
				s.Text = text
			}
		}
		words += p.Words
	}
	for _, l := range m.progress.Loans {
		if s := find(symbols, l.Name); s != nil && l.Index >= 0 && l.Index < len(s.Numbers) {
			s.Numbers[l.Index] = m.float(l.Address)
		}
	}
	return words
}

func (m *Machine) word(address uint16) *uint16 { return &m.cpu.Memory[address%alpha16.MemorySize] }

func (m *Machine) float(address uint16) float64 {
	return alpha16.UnpackFloat(*m.word(address), *m.word(address + 1))
}

func (m *Machine) setFloat(address uint16, x float64) {
	*m.word(address), *m.word(address + 1) = alpha16.PackFloat(x)
}

// text reads characters from a word address, without their bit 7.
func (m *Machine) text(address uint16, count int) []byte {
	text := make([]byte, count)
	for i := range text {
		text[i] = m.cpu.Memory.Byte(2*address+uint16(i)) & 0x7F
	}
	return text
}

func (m *Machine) putText(address uint16, text []byte) {
	for i, c := range text {
		m.cpu.Memory.SetByte(2*address+uint16(i), c|0x80)
	}
}
