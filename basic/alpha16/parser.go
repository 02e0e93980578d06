package alpha16

import (
	"slices"
	"strings"

	"ninetty/basic/internal/engine"
	"ninetty/basic/internal/program"
	"ninetty/basic/internal/vm"
)

// A keyword begins a statement.
type keyword struct {
	word     string
	parse    func(*parser)
	direct   bool // it works without a line number (2.2)
	extended bool // BASIC-1 lacks it
}

func keywords() [20]keyword {
	return [...]keyword{
		{word: "LET", parse: (*parser).let, direct: true},
		{word: "PRINT", parse: (*parser).print, direct: true},
		{word: "GOTO", parse: (*parser).goTo, direct: true},
		{word: "IF", parse: (*parser).ifThen},
		{word: "FOR", parse: (*parser).forLoop},
		{word: "NEXT", parse: (*parser).next},
		{word: "GOSUB", parse: func(p *parser) { p.finish(vm.Gosub{To: p.label()}) }},
		{word: "RETURN", parse: (*parser).comeBack},
		{word: "ON", parse: (*parser).on},
		{word: "REM", parse: func(*parser) {}},
		{word: "READ", parse: (*parser).read},
		{word: "DATA", parse: (*parser).data},
		{word: "RESTORE", parse: (*parser).restore},
		{word: "INPUT", parse: (*parser).input},
		{word: "DIM", parse: (*parser).dim},
		{word: "DEF", parse: (*parser).def},
		{word: "STOP", parse: (*parser).stop},
		{word: "END", parse: (*parser).stop},
		{word: "MAT", parse: (*parser).mat, extended: true},
		{word: "CALL", parse: (*parser).call, extended: true},
	}
}

var commands = [...]string{"LIST", "PUNCH", "CLEAR", "RUN", "TAPE", "TYPE"}

func isKeyword(word string) bool {
	all := keywords()
	return slices.Contains(commands[:], word) || slices.ContainsFunc(all[:], func(k keyword) bool { return k.word == word })
}

// A parser translates one line, which is one statement.
type parser struct {
	scanner
	*language
	line  program.Line
	depth int
	scope scope

	steps      []vm.Step
	references []engine.Reference
	marks      []mark
	problem    *vm.Fault
	deferred   bool // the problem belongs to a DATA item or a function's body, and passing the line does not raise it

	dimensions []dimension
	defined    string // the name of the function that the line defines
	items      []datum
}

// A mark is a place at which a fault may arise when the line runs.
type mark struct {
	codes string
	at    int
}

// Parse implements engine.Language.
func (l *language) Parse(line program.Line) engine.Parsed {
	p := l.parse(line)
	return engine.Parsed{Statements: []vm.Statement{{Steps: p.steps}}, Problem: p.problem, References: p.references}
}

func (l *language) parse(line program.Line) *parser {
	p := &parser{scanner: newScanner(line.Text), language: l, line: line}
	if p.done() {
		return p
	}
	if f := catch(func() { l.keyword(&p.scanner, line.Number).parse(p) }); f != nil {
		if p.problem = f; !p.deferred {
			p.emit(vm.Trap{Err: f})
		}
	}
	return p
}

// keyword reads the word that begins a statement. Its faults are those that are found on entry.
func (l *language) keyword(s *scanner, number int) keyword {
	for _, k := range keywords() {
		if (l.extended || !k.extended) && s.take(k.word) {
			if number == program.Direct && !k.direct {
				s.failAt(s.at-1, "NL", "")
			}
			return k
		}
	}
	if slices.ContainsFunc(commands[:], s.take) {
		s.failAt(s.at-1, "LN", "")
	}
	panic(&vm.Fault{Code: "US", Column: s.column(s.at), Hint: s.unknownHint()})
}

// Admit implements engine.Language. In the friendly manner a remark keeps its case.
func (l *language) Admit(line program.Line) (program.Line, *vm.Fault) {
	text := []byte(strings.Trim(line.Text, " \t"))
	s := newScanner(string(text))
	var k keyword
	f := catch(func() { k = l.keyword(&s, line.Number) })
	if k.word != "REM" || l.core.Period {
		s.at = len(s.text)
	}
	for i, offset := range s.offsets[:s.at] {
		text[offset] = s.text[i]
	}
	return program.Line{Number: line.Number, Text: string(text)}, f
}

// linesWith yields the parsed lines that begin with one of the words, from a line number on.
func (l *language) linesWith(first int, words ...string) func(yield func(*parser) bool) {
	return func(yield func(*parser) bool) {
		for _, line := range l.core.Program.Range(first, lastLine) {
			l.core.Machine.SpendUnpaced(2)
			if slices.ContainsFunc(words, func(word string) bool { return begins(line.Text, word) }) {
				if l.core.Machine.SpendUnpaced(parseCost * len(line.Text)); !yield(l.parse(line)) {
					return
				}
			}
		}
	}
}

// parseCost is the budget that parsing a character again takes.
const parseCost = 8

// begins is scanner.sees without the cost of a scanner.
func begins(text, word string) bool {
	for i := range len(word) {
		if text = strings.TrimLeft(text, " \t"); text == "" || upper(text[0]) != word[i] {
			return false
		}
		text = text[1:]
	}
	return true
}

func (p *parser) emit(steps ...vm.Step) { p.steps = append(p.steps, steps...) }

// finish emits the steps of a statement that has been read whole.
func (p *parser) finish(steps ...vm.Step) {
	p.expectEnd()
	p.emit(steps...)
}

// mark notes that the character just read may raise the given faults.
func (p *parser) mark(codes string) { p.marks = append(p.marks, mark{codes, p.at - 1}) }

// place gives the column at which a fault arose, if only one part of the line can raise it; else 0.
func (p *parser) place(code string) (column int) {
	for _, m := range p.marks {
		if slices.Contains(strings.Fields(m.codes), code) {
			if column != 0 && column != p.column(m.at) {
				return 0
			}
			column = p.column(m.at)
		}
	}
	return column
}

// do makes a step of a function without arguments.
func do(f func() error) vm.Step { return vm.Do{Run: func(vm.Args) error { return f() }} }
