package cinet

import (
	"strconv"
	"strings"

	"ninetty/basic/internal/engine"
	"ninetty/basic/internal/program"
	"ninetty/basic/internal/vm"
)

const separators = ",;"

// Parse implements engine.Language.
func (l *language) Parse(line program.Line) engine.Parsed {
	p := &parser{l: l, text: line.Text}
	if p.peek() == endOfLine {
		return p.Parsed
	}
	column := p.at
	p.statement()
	if p.Problem != nil {
		p.emit(vm.Trap{Err: p.Problem})
	}
	p.Statements = []vm.Statement{{Column: column, Steps: p.steps}}
	return p.Parsed
}

func isRemark(keyword string) bool {
	return keyword == "REM" || keyword == "REMARK" || keyword == "REMARKS"
}

// parserOf returns what reads the rest of a statement, or nil if the word opens none.
func parserOf(keyword string) func(*parser) {
	switch keyword {
	case "PRINT":
		return (*parser).printStatement
	case "INPUT":
		return (*parser).inputStatement
	case "LET":
		return (*parser).letStatement
	case "GO":
		return (*parser).goStatement
	case "GOTO":
		return (*parser).gotoStatement
	case "GOSUB":
		return (*parser).gosubStatement
	case "RETURN":
		return func(p *parser) { p.emit(vm.Return{}) }
	case "IF":
		return (*parser).ifStatement
	case "FOR":
		return (*parser).forStatement
	case "NEXT":
		return (*parser).nextStatement
	case "STOP", "END":
		return func(p *parser) { p.emit(vm.Trap{Err: errEnd}) }
	case "RUN":
		return (*parser).runCommand
	case "LIST":
		return (*parser).listCommand
	case "EDIT":
		return (*parser).editCommand
	case "ERASE":
		return (*parser).eraseCommand
	}
	if isRemark(keyword) || keyword == "DIM" || keyword == "DIMENSION" {
		return func(*parser) {}
	}
	return nil
}

func (p *parser) statement() {
	word := p.word()
	switch parse := parserOf(word); {
	case parse != nil && p.keyword(word):
		parse(p)
	case parse != nil:
		p.fault(codeCommand, word+" must be followed by a blank.")
	case len(word) == 1 && strings.Contains(p.text, "="):
		p.fault(codeCommand, "An assignment must start with LET.")
	default:
		p.fault(codeCommand, gluedKeywordHint(word))
	}
}

func gluedKeywordHint(word string) string {
	for end := len(word) - 1; end > 0; end-- {
		if parserOf(word[:end]) != nil {
			return "If " + word[:end] + " is meant, a blank must follow it."
		}
	}
	return ""
}

func (p *parser) emit(step vm.Step) { p.steps = append(p.steps, step) }

// do emits an action, unless the line has already proved faulty.
func (p *parser) do(action func() error) {
	if p.Problem == nil {
		p.emit(vm.Do{Run: func(vm.Args) error { return action() }})
	}
}

// followedBy passes on an operand that is followed by the end of the line or by one of the given characters.
func (p *parser) followedBy(chars string, x vm.Expr) vm.Expr {
	if c := p.peek(); c != endOfLine && strings.IndexByte(chars, c) < 0 {
		return p.unexpected(x)
	}
	return x
}

func (p *parser) printStatement() {
	p.items(func() {
		p.emit(vm.Do{Args: []vm.Expr{p.followedBy(separators+`"#`, p.expression())}, Run: p.l.printNumber})
	})
}

func (p *parser) inputStatement() {
	p.items(func() {
		target, ok := p.target(codeName, "INPUT takes variables, text in quotes and #.")
		if !ok {
			return
		}
		if p.followedBy(separators+`"#`, target); p.Problem == nil {
			p.emit(vm.Do{Args: []vm.Expr{vm.Ref{Target: target}}, Run: p.l.inputNumber})
		}
	})
}

// items reads the list of a PRINT or an INPUT, which differ only in what they do with a value.
func (p *parser) items(value func()) {
	endsLine := true
	for p.peek() != endOfLine {
		switch endsLine = false; {
		case p.accept(separators):
		case p.accept("#"):
			p.print("\r")
		case p.accept(`"`):
			text, rest, _ := strings.Cut(p.text[p.at:], `"`) // the end of the line closes it too (manual, Appendix A)
			p.at, endsLine = len(p.text)-len(rest), true
			p.print(text)
		default:
			value()
			endsLine = true
		}
	}
	if endsLine {
		p.print("\r\n")
	}
}

func (p *parser) print(text string) {
	paper := p.l.Paper
	p.do(func() error {
		paper.Print(text)
		return nil
	})
}

// target reads a variable. If there is none, the fault has the given code.
func (p *parser) target(code, hint string) (target vm.Element, ok bool) {
	switch word := p.word(); {
	case len(word) == 1:
		if target = p.variable(); p.peek() == '(' {
			p.unexpected()
		}
	case word == "" || p.function(word) != nil:
		p.fault(code, hint)
	default:
		p.fault(codeName, "")
	}
	return target, p.Problem == nil
}

// leftSide reads a variable and an equals sign.
func (p *parser) leftSide() (target vm.Element, ok bool) {
	if target, ok = p.target(codeLeftSide, ""); ok && !p.accept("=") {
		p.fault(codeLeftSide, "")
	}
	return target, p.Problem == nil
}

func (p *parser) letStatement() {
	for more := true; more; more = p.accept(separators) {
		if target, ok := p.leftSide(); ok {
			p.emit(vm.Assign{To: target, Value: p.followedBy(separators, p.expression())})
		}
	}
}

var outcomes = map[byte]vm.Relation{'<': vm.Less, '=': vm.Equal, '>': vm.Greater}

func (p *parser) ifStatement() {
	const shape = "IF takes one variable, then a relation made of <, = and >, then an expression."
	x, ok := p.target(codeSpacing, shape)
	if !ok {
		return
	}
	var relation vm.Relation
	for p.peek(); outcomes[p.next()] != 0; p.at++ {
		relation |= outcomes[p.next()]
	}
	if relation == 0 {
		p.fault(codeSpacing, shape)
		return
	}
	if outcomes[p.peek()] != 0 {
		p.fault(codeSpacing, "There must be no blank within a relation.")
		return
	}
	// The packing of numbers keeps their order, so the machine's own comparison serves.
	condition := vm.Compare{Holds: relation, X: x, Y: p.before("THEN", codeNoThen, p.expression())}
	if line := p.jumpTarget(); p.Problem == nil {
		p.emit(vm.If{Condition: condition, To: vm.ToLine(line)})
	} else { // a bad target matters only if the jump is taken
		p.emit(vm.If{Condition: condition, Unless: true, To: vm.ToNextLine()})
	}
}

// before passes on an operand and takes the connective that must follow it. Leaving that out has the given code.
func (p *parser) before(connective, code string, x vm.Expr) vm.Expr {
	switch {
	case p.keyword(connective):
		return x
	case p.peek() == endOfLine || strings.IndexByte(separators, p.peek()) >= 0 || parserOf(p.word()) != nil:
		return p.fault(code, connective+" is missing.", x)
	}
	return p.unexpected(x)
}

func (p *parser) forStatement() {
	variable, ok := p.leftSide()
	if !ok {
		return
	}
	loop := vm.For{Variable: variable, Step: number(1)}
	loop.From = p.before("TO", codeSpacing, p.expression())
	if loop.Limit = p.expression(); p.keyword("STEP") {
		loop.Step = p.expression()
	}
	loop.Step = p.followedBy("", loop.Step)
	p.emit(loop)
}

func (p *parser) nextStatement() {
	if variable, ok := p.target(codeCommand, "NEXT must name the variable of its FOR."); ok {
		if p.followedBy("", variable); p.Problem == nil {
			p.emit(vm.Next{Variable: variable})
		}
	}
}

func (p *parser) goStatement() {
	if p.keyword("TO") {
		p.gotoStatement()
	} else {
		p.fault(codeCommand, "GO must be followed by TO, a blank and a line number.")
	}
}

func (p *parser) gotoStatement() {
	if line := p.jumpTarget(); p.Problem == nil {
		p.emit(vm.Goto{To: vm.ToLine(line)})
	}
}

func (p *parser) gosubStatement() {
	if line := p.jumpTarget(); p.Problem == nil {
		p.emit(vm.Gosub{To: vm.ToLine(line)})
	}
}

// jumpTarget reads the line number that ends a jump, and notes it for RENUMBER and lint.
func (p *parser) jumpTarget() int {
	p.peek()
	start := p.at
	line, end := p.lineNumber(codeNoLine)
	if p.Problem == nil {
		p.References = append(p.References, engine.Reference{Start: start, End: end, Line: line})
	}
	return line
}

// lineNumber reads a line number that must end the line, and says where its digits end. If there is none, the fault
// has the given code.
func (p *parser) lineNumber(code string) (line, end int) {
	if !isDigit(p.peek()) {
		p.fault(code, "A line number, written in digits, must stand here.")
		return 0, p.at
	}
	end = len(p.text) - len(strings.TrimLeft(p.text[p.at:], digits))
	if line, _ = strconv.Atoi(p.text[p.at:end]); line > maxLineNumber {
		p.fault(codeArgument, "")
	}
	if p.at = end; p.peek() != endOfLine {
		p.unexpected()
	}
	return line, end
}
