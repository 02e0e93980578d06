package engine

import "unicode/utf8"

// printCost is the budget spent on each byte of output. It also bounds what one step prints.
const printCost = 4

// A Carriage is the state of the teletype's printer. The Core freezes and thaws it.
type Carriage struct {
	Column int // from 0
	// Width, unless 0, is the column at which a new line is started before the next character.
	Width int
	// Nulls is how many NULs follow each new line.
	Nulls int
	// Muted drops all output, without moving the carriage.
	Muted bool
	// CountsControls makes control characters other than CR take a column.
	CountsControls bool
}

// Paper is where a front end prints. It never refuses output, but printing spends budget.
type Paper struct {
	Carriage
	// Divert, unless nil, gets the output in place of the terminal. It must not keep the slice.
	Divert func(text []byte)

	core    *Core
	pending []byte
}

// Print prints text, keeping count of the column: CR sets it to 0. Bit 7 does not reach the paper, except that in the
// friendly manner a printable character in UTF-8 goes through whole and takes one column.
func (p *Paper) Print(text string) {
	if p.Muted {
		return
	}
	start := len(p.pending)
	for i := 0; i < len(text); i++ {
		size, b := 1, text[i]&0x7F
		if text[i] >= utf8.RuneSelf {
			size = p.characterSize(text[i:])
		}
		if b == '\r' && size == 1 {
			p.Column = 0
		} else if b >= ' ' || size > 1 || p.CountsControls {
			if p.Width > 0 && p.Column >= p.Width {
				p.newLine()
			}
			p.Column++
		}
		if size == 1 {
			p.pending = append(p.pending, b)
		} else {
			p.pending = append(p.pending, text[i:i+size]...)
			i += size - 1
		}
	}
	p.deliver(start)
}

func (p *Paper) characterSize(text string) int {
	if r, size := utf8.DecodeRuneInString(text); r >= '\u00a0' && !p.core.Period {
		return size
	}
	return 1
}

// Columns is how many characters Print would take text for.
func (p *Paper) Columns(text string) int {
	n := 0
	for i := 0; i < len(text); i += p.characterSize(text[i:]) {
		n++
	}
	return n
}

// Spaces prints n blanks, if n is positive.
func (p *Paper) Spaces(n int) {
	const blanks = "                                "
	for ; n > 0; n -= len(blanks) {
		p.Print(blanks[:min(n, len(blanks))])
	}
}

// NewLine prints CR LF and any Nulls.
func (p *Paper) NewLine() {
	if !p.Muted {
		start := len(p.pending)
		p.newLine()
		p.deliver(start)
	}
}

// FreshLine starts a new line unless the carriage is at column 0.
func (p *Paper) FreshLine() {
	if p.Column != 0 {
		p.NewLine()
	}
}

// Send outputs bytes as they are, without moving the column.
func (p *Paper) Send(text string) {
	if !p.Muted {
		start := len(p.pending)
		p.pending = append(p.pending, text...)
		p.deliver(start)
	}
}

// Flush hands the output so far to the terminal. The Core does so after each step; a front end need only before
// it lets something else use the Console.
func (p *Paper) Flush() {
	if len(p.pending) > 0 {
		p.core.Console.Print(p.pending)
		p.pending = p.pending[:0]
	}
}

func (p *Paper) newLine() {
	p.pending = append(p.pending, '\r', '\n')
	for range p.Nulls {
		p.pending = append(p.pending, 0)
	}
	p.Column = 0
}

// deliver accounts for the output from start on, and diverts it if need be.
func (p *Paper) deliver(start int) {
	p.core.Machine.SpendUnpaced(printCost * (len(p.pending) - start))
	if p.Divert != nil {
		p.Divert(p.pending[start:])
		p.pending = p.pending[:start]
	}
}

// record returns what f prints, which reaches the terminal too only if shown.
func (p *Paper) record(f func(), shown bool) string {
	p.Flush()
	f()
	printed := string(p.pending)
	if !shown {
		p.pending = p.pending[:0]
	}
	return printed
}
