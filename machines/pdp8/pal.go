package pdp8

import (
	"strings"

	"ninetty/machines"
	"ninetty/machines/internal/asm"
)

const significant = 6 // characters of a symbol

var palSyntax = &asm.Syntax{WordBits: 12, Words: words, Radix: 8, Significant: significant}

// A pal is one pass of the PAL assembler. Its methods take what they read off the front of rest.
type pal struct {
	*asm.Pass
	rest string // of the line

	permanent  map[string]int
	references map[string]bool // the symbols that are memory reference instructions
	defined    map[string]bool // the user's symbols so far, for IFDEF

	radix    int
	shift    int  // what RELOC adds to Here to give the address at which the code will run
	noPunch  bool // words and origins stay off the tape
	lag      int  // how far the tape's loading address has fallen behind Here under NOPUNCH; the next origin mends it
	skipping int  // the depth of < > within text that a condition leaves out
	depth    int  // of literals within literals

	// numbers reads one constant of the list that DUBL or FLTG has begun; it is nil outside such a list.
	numbers func(text string)

	pools [words / pageSize][]int // each page's literals, from its last word downward
	taken [words]bool             // by anything else
}

func assemble(source []byte) *machines.Assembly {
	assembly := asm.Assemble(source, palSyntax, beginPass)
	if len(assembly.Errors) == 0 {
		assembly.Image.Format, assembly.Image.Start = "BIN", startOf(&assembly.Image)
		assembly.Tape = punchBIN(&assembly.Image)
	}
	return assembly
}

func beginPass(pass *asm.Pass) asm.Translator {
	pass.Here = usualStart
	a := &pal{Pass: pass, radix: 8, permanent: permanentSymbols(), references: map[string]bool{}, defined: map[string]bool{}}
	for _, name := range memoryReferences {
		a.references[name] = true
	}
	return a
}

// Line translates the statements of a line, which semicolons part.
func (a *pal) Line(text string) {
	for a.rest = text; ; {
		a.skipUnwanted()
		switch a.peek() {
		case endOfLine, '/':
			return
		case '$':
			a.End()
			return
		case ';', '>':
			a.rest = a.rest[1:]
		default:
			a.statement()
		}
	}
}

// skipUnwanted drops text through the > that closes a false condition. As in PAL8, brackets count in comments too.
func (a *pal) skipUnwanted() {
	for ; a.skipping > 0 && a.rest != ""; a.rest = a.rest[1:] {
		switch a.rest[0] {
		case '<':
			a.skipping++
		case '>':
			a.skipping--
		}
	}
}

// statement takes at least one character.
func (a *pal) statement() {
	if a.numbers != nil && a.listedNumber() {
		return
	}
	if a.accept('*') {
		a.setOrigin(a.valueNow())
		a.endStatement()
		return
	}
	start := a.rest
	name := a.symbol()
	switch {
	case name != "" && a.accept(','):
		a.defined[name] = true
		a.Define(name, asm.Value{N: a.location()})
	case name != "" && a.accept('='):
		a.equate(name)
	case !a.directive(name):
		a.rest = start
		a.put(a.expression().N)
		a.endStatement()
	}
}

func (a *pal) equate(name string) {
	v := a.expression()
	a.defined[name] = true
	a.Set(name, v)
	a.Show(v.N)
	a.endStatement()
}

func (a *pal) endStatement() {
	if !strings.ContainsRune("\n;/>$", rune(a.peek())) {
		a.giveUp("%q is not understood", a.rest)
	}
}

// giveUp reports a fault and drops the rest of the line.
func (a *pal) giveUp(format, detail string) {
	a.Errorf(format, detail)
	a.rest = ""
}

func (a *pal) location() int { return (a.Here + a.shift) & wordMask }

func (a *pal) setOrigin(addr int) {
	here := (addr - a.shift) & wordMask
	if a.lag += here - a.Here; !a.noPunch {
		a.lag = 0
	}
	a.Here = here
	a.Show(addr & wordMask)
}

// put assembles a word at the location counter.
func (a *pal) put(word int) {
	if a.Here < words {
		if pool := a.pools[a.Here/pageSize]; a.Here%pageSize >= pageSize-len(pool) {
			a.Errorf("the page is full: %04o holds a literal or a link", a.Here)
		}
		a.taken[a.Here] = true
	}
	if a.noPunch {
		a.lag++
	} else {
		a.EmitAt(a.Here-a.lag, word)
	}
	a.Here++
}

// literal finds or makes a word of the given value at the end of a page, and returns its address.
func (a *pal) literal(page, value int) int {
	last, pool := page|offsetMask, &a.pools[page/pageSize]
	for i, held := range *pool {
		if held == value {
			return last - i
		}
	}
	addr := last - len(*pool)
	if addr < page || a.taken[addr] {
		a.Errorf("the page at %04o is full: there is no room for another literal or link", page)
		return last
	}
	*pool = append(*pool, value)
	return addr
}

// localLiteral is a literal on the page being assembled, as the running code will address it.
func (a *pal) localLiteral(value int) int {
	if a.shift%pageSize != 0 {
		a.Errorf("a literal or link needs RELOC to keep each word's place in its page")
	}
	return (a.literal(a.Here&pageMask, value) + a.shift) & wordMask
}

// Finish emits the literals.
func (a *pal) Finish() {
	if a.skipping > 0 {
		a.Errorf("a > is missing")
	}
	for page, pool := range a.pools {
		for i := len(pool) - 1; i >= 0; i-- {
			a.EmitAt(page*pageSize+offsetMask-i, pool[i])
		}
	}
}
