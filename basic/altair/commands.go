package altair

import (
	"math"

	"ninetty/basic/altair/internal/token"
	"ninetty/basic/internal/vm"
)

// command is do for an action after which BASIC is at command level.
func (p *parser) command(action func() error) {
	p.do(func(vm.Args) error {
		if err := action(); err != nil {
			return err
		}
		return errCommanded
	})
}

func (p *parser) run() {
	l := p.language
	if p.atEnd() || p.minimal {
		p.ended()
		p.then(l.Run)
		return
	}
	p.then(func() {
		l.clear()
		l.hardware.rewind()
	})
	p.goTo()
}

func (p *parser) cont() {
	p.skipStatement() // 8K does not look at what follows
	p.contAlone()
}

func (p *parser) contAlone() {
	l := p.language
	p.ended()
	p.do(func(vm.Args) error {
		if !l.CanContinue {
			return errContinue
		}
		l.machine.Start(l.ContinueAt)
		return nil
	})
}

func (p *parser) clearAll() {
	l := p.language
	if p.atEnd() || p.minimal {
		p.then(l.clear)
		return
	}
	size := p.wholeFormula()
	p.ended()
	p.do(func(args vm.Args) error {
		space, err := l.upTo(math.MaxInt16, args.Number(0))
		if err != nil {
			return err
		}
		if space > l.room()-l.programSize() {
			return because(errMemory, "There is not that much memory for strings.")
		}
		l.StringSpace = space
		l.clear()
		l.fitMemory()
		return nil
	}, size)
}

func (p *parser) newProgram() {
	l := p.language
	p.ended()
	p.command(func() error {
		l.core.Program.Clear()
		l.replaced()
		return nil
	})
}

// replaced follows NEW, and the loading of a program.
func (l *language) replaced() {
	l.Edited(0, math.MaxInt)
	l.TraceLines = false
	l.applyTraces()
}

func trace(on bool) func(*parser) {
	return func(p *parser) {
		l := p.language
		p.then(func() {
			l.TraceLines = on
			l.applyTraces()
		})
	}
}

func (p *parser) set() {
	l := p.language
	if p.accept(token.List) {
		p.setting(math.MaxUint8, &l.paper.Width)
		return
	}
	tracing := p.accept(token.Goto)
	if !tracing && !p.accept(token.Print) || p.atEnd() {
		p.fail("SET takes GOTO or PRINT and then ON or OFF, or LIST and a width.")
		return
	}
	on := p.peek() == token.On
	p.at = p.words.After(p.line.Code, p.at)
	if tracing { // SET PRINT is for a printer, and there is none
		p.then(func() {
			l.TraceBranches = on
			l.applyTraces()
		})
	}
}

func (p *parser) null() { p.setting(71, &p.paper.Nulls) }

// setting parses a number from 0 to most, to be stored in a setting.
func (p *parser) setting(most int, setting *int) {
	v, value := p.version, p.wholeFormula()
	p.ended()
	p.do(func(args vm.Args) error {
		n, err := v.upTo(most, args.Number(0))
		if err == nil {
			*setting = n
		}
		return err
	}, value)
}

// A listRange is what LIST has still to print.
type listRange struct {
	Active      bool
	First, Last int
}

// list prints in a step of its own, which can pause and be broken into between lines.
func (p *parser) list(first, last int) {
	l := p.language
	p.ended()
	p.then(func() {
		if l.Listing = (listRange{true, first, last}); l.sparesLines {
			l.paper.NewLine()
		}
	})
	p.do(l.listSome)
}

func (l *language) listSome(vm.Args) error {
	if !l.core.Period {
		// Unbroken lines can be copied from the screen.
		defer func(width int) { l.paper.Width = width }(l.paper.Width)
		l.paper.Width = 0
	}
	for _, line := range l.core.Program.Range(l.Listing.First, l.Listing.Last) {
		l.startLine()
		l.paper.Print(l.List(line))
		l.Listing.First = line.Number + 1
		if l.machine.SpendUnpaced(len(line.Text)); l.machine.Budget() <= 0 {
			return vm.ErrAgain
		}
	}
	l.Listing = listRange{}
	return nil
}

func (p *parser) listFrom() {
	p.list(p.lineNumber(), lastLineNumber)
	p.raise(errCommanded)
}

// lineRange reads one line number, or two around a separator, of which either may be left out.
func (p *parser) lineRange(separators ...byte) (first, last int) {
	if p.atEnd() {
		return 0, lastLineNumber
	}
	first = p.lineNumber()
	for _, separator := range separators {
		if p.accept(separator) {
			return first, p.lineNumberOr(lastLineNumber)
		}
	}
	return first, first
}

func (p *parser) lineNumberOr(absent int) int {
	if !token.IsDigit(p.peek()) {
		return absent
	}
	return p.lineNumber()
}

func (p *parser) listDashRange() {
	p.list(p.lineRange('-'))
	p.raise(errCommanded)
}

func (p *parser) listCommaRange() { p.list(p.lineRange(',', '/')) }

func (p *parser) deleteDashRange() {
	l := p.language
	first, last := p.lineRange('-')
	p.ended()
	p.command(func() error {
		if _, exists := l.core.Program.Get(last); !exists || first > last {
			return because(errArgument, "The range of DELETE must end with a line that exists.")
		}
		l.deleteLines(first, last)
		return nil
	})
}

func (p *parser) deleteCommaRange() {
	l, bare := p.language, p.atEnd()
	first, last := p.lineRange(',', '/')
	if p.ended(); first > last {
		p.fail("The range runs backwards.")
	}
	if !bare {
		p.then(func() { l.deleteLines(first, last) })
	}
}

func (l *language) deleteLines(first, last int) {
	l.core.Program.Delete(first, last)
	l.Edited(first, last)
}

func (p *parser) editLine() {
	number := p.lineNumber()
	p.edit(number, number)
}

func (p *parser) editCopy() {
	number := p.lineNumber()
	if p.accept(',') || p.accept('/') {
		p.edit(number, p.lineNumberOr(number))
	} else {
		p.edit(number, number)
	}
}

func (p *parser) edit(number, source int) {
	l := p.language
	p.ended()
	p.command(func() error { return l.beginEdit(number, source) })
}

func (p *parser) numbering() numbering {
	n := numbering{Next: p.lineNumberOr(1000), Step: 100}
	if p.accept(',') || p.accept('/') {
		n.Step = p.lineNumberOr(n.Step)
	}
	p.ended()
	return n
}

func (p *parser) auto() {
	l, n := p.language, p.numbering()
	p.command(func() error {
		l.beginAuto(n)
		return nil
	})
}
