package alpha16

import (
	"ninetty/basic/internal/engine"
	"ninetty/basic/internal/program"
	"ninetty/basic/internal/vm"
)

const operatorSigns = "+-*/^<>="

// A dataPointer is the next constant for READ: an item of the first DATA line from Line on.
type dataPointer struct{ Line, Item int }

// A dataLine is a parsed DATA line: its items up to any fault.
type dataLine struct {
	line    program.Line
	items   []datum
	problem *vm.Fault
}

// A reply is a line typed to INPUT, and how far it has been read.
type reply struct {
	Text string
	Next int // the offset in Text of the next item
}

// variableList reads the list of READ or INPUT, and has each variable's steps emitted.
func (p *parser) variableList(emit func(reference)) {
	for more := true; more; more = p.take(",") {
		switch {
		case p.done() || p.sees(","):
			p.fail("MO")
		case !p.seesVariable():
			p.fail("XP")
		}
		r := p.variable()
		if p.seesOneOf(operatorSigns) {
			p.fail("XP")
		} else if !p.sees(",") {
			p.expectEnd()
		}
		p.mark("DC MM")
		emit(r)
	}
}

// assignFrom assigns to a variable what next gives.
func (l *language) assignFrom(r reference, next func(vm.Kind) (vm.Value, error)) vm.Step {
	kind := r.target.Kind()
	return l.assign([]reference{r}, vm.Native{Result: kind, Run: func(vm.Args) (vm.Value, error) { return next(kind) }})
}

func (p *parser) read() {
	p.variableList(func(r reference) { p.emit(p.assignFrom(r, p.nextDatum)) })
}

func (p *parser) restore() {
	l := p.language
	p.finish(do(func() error { l.Data = dataPointer{}; return nil }))
}

func (p *parser) data() {
	p.deferred = true
	for more := true; more; more = p.take(",") {
		p.items = append(p.items, p.datum(p.extended))
	}
}

func (l *language) nextDatum(kind vm.Kind) (vm.Value, error) {
	for {
		d := l.dataFrom(l.Data.Line)
		switch {
		case d == nil:
			return vm.Value{}, fault("DC")
		case l.Data.Item < len(d.items) && d.items[l.Data.Item].kind != kind:
			return vm.Value{}, fault("MM")
		case l.Data.Item < len(d.items):
			l.Data = dataPointer{d.line.Number, l.Data.Item + 1}
			return d.items[l.Data.Item-1].Value, nil
		case d.problem != nil:
			return vm.Value{}, &misplacedFault{d.problem, d.line}
		}
		l.Data = dataPointer{Line: d.line.Number + 1}
	}
}

// dataFrom gives the first DATA line from a line number on, or nil.
func (l *language) dataFrom(number int) *dataLine {
	d, known := l.dataLines[number]
	if known {
		return d
	}
	for p := range l.linesWith(number, "DATA") {
		d = &dataLine{p.line, p.items, p.problem}
		l.dataLines[p.line.Number] = d
		break
	}
	l.dataLines[number] = d
	return d
}

// input waits in steps of their own, so that a run can be frozen between one variable and the next.
func (p *parser) input() {
	l := p.language
	p.emit(do(func() error { l.Reply = reply{}; return nil }))
	p.variableList(func(r reference) { p.emit(do(l.awaitReply), l.assignFrom(r, l.nextReply)) })
}

// awaitReply asks until the reply has another item (4.2.4).
func (l *language) awaitReply() error {
	if s := newScanner(l.Reply.Text[l.Reply.Next:]); !s.done() {
		return nil
	}
	if l.shared && !l.Prompted {
		l.core.Paper.FreshLine()
	}
	text, err := l.ask("?")
	if err != nil {
		return err
	}
	if l.Reply = (reply{Text: text}); len(newScanner(text).text) == 0 {
		return vm.ErrAgain
	}
	return nil
}

// ask reads a line for the running program.
func (l *language) ask(prompt string) (string, error) {
	if !l.Prompted {
		l.core.Paper.Print(prompt)
	}
	return l.lineOrError(l.core.ReadLine(editor{paper: l.core.Paper, prompt: prompt}.edit))
}

func (l *language) lineOrError(text string, end byte) (string, error) {
	switch l.Prompted = end == engine.Unfinished; end {
	case engine.Unfinished:
		return "", vm.ErrWait
	case engine.Interrupted:
		return "", vm.ErrBreak
	case tooLong:
		return "", &misplacedFault{fault("XI"), program.Line{Number: program.Direct}}
	}
	return text, nil
}

func (l *language) nextReply(kind vm.Kind) (vm.Value, error) {
	s := newScanner(l.Reply.Text)
	for !s.done() && s.offsets[s.at] < l.Reply.Next {
		s.at++
	}
	var d datum
	f := catch(func() { d = s.datum(l.extended) })
	if f == nil && d.kind != kind {
		f = &vm.Fault{Code: "MM", Column: d.column}
	}
	if f != nil {
		return vm.Value{}, &misplacedFault{f, program.Line{Number: program.Direct, Text: l.Reply.Text}}
	}
	l.Reply.Next = s.column(s.at) // past the comma, or the end
	return d.Value, nil
}
