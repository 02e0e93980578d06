package alpha16

import "ninetty/basic/internal/vm"

const zoneWidth = 15

// print reads items and separators (4.2.5). Each item is a step, so what precedes a fault is printed.
func (p *parser) print() {
	l, open := p.language, false
	for !p.done() {
		printField := p.printElement()
		separator := p.peek(0)
		open = p.take(",") || p.take(";")
		p.emit(printField(separator == ','))
		if !open {
			p.expectEnd()
		}
	}
	if !open {
		p.emit(do(func() error { l.core.Paper.NewLine(); return nil }))
	}
}

// printElement reads an element, and gives the maker of its step, which is told whether a comma follows.
func (p *parser) printElement() func(comma bool) vm.Step {
	l := p.language
	var e vm.Expr
	switch {
	case p.take("TAB("):
		column := p.numbers(p.list(), "SA")
		if len(column) != 1 {
			p.failAt(p.at-1, "FA", "")
		}
		p.mark("NO")
		return func(bool) vm.Step { return vm.Do{Args: column, Run: l.tab} }
	case p.seesOneOf(",;"):
		e = vm.Literal{}
	case p.sees(`"`) && !p.extended:
		if e = (vm.Literal{Text: p.quoted()}); p.seesOneOf(operatorSigns) {
			p.fail("ST")
		}
	default:
		e = p.outermost()
	}
	return func(comma bool) vm.Step {
		run := func(a vm.Args) error { l.printNumber(a.Number(0), comma); return nil }
		if isString(e) {
			run = func(a vm.Args) error { l.printField(a.Text(0), comma); return nil }
		}
		return vm.Do{Args: []vm.Expr{e}, Run: run}
	}
}

func (l *language) tab(a vm.Args) error {
	column, err := whole(a.Number(0))
	if paper := l.core.Paper; column >= lineLength {
		paper.NewLine()
	} else {
		paper.Spaces(column - paper.Column)
	}
	return err
}

func (l *language) printNumber(x float64, comma bool) {
	var field [16]byte
	l.printField(string(appendNumber(field[:0], x)), comma)
}

// printField prints a field whole on one line. A comma then moves to the first free zone beyond the field's start.
func (l *language) printField(field string, comma bool) {
	paper := l.core.Paper
	if paper.Column+paper.Columns(field) > lineLength {
		paper.FreshLine()
	}
	start := paper.Column
	if paper.Print(field); !comma {
		return
	}
	zone := (max(paper.Column, start+1) + zoneWidth - 1) / zoneWidth * zoneWidth
	if zone >= lineLength {
		paper.NewLine()
	} else {
		paper.Spaces(zone - paper.Column)
	}
}
