package syntax

import "strings"

// Line parses the text of a stored line, without its number.
func Line(text string) []Stmt {
	p := parser{text: text}
	p.catch(p.statements)
	return p.stmts
}

// Direct parses a direct line. There INPUT takes its data with the statement's own cursor, so the list ends at the
// first Input, and AfterInput goes on from wherever the data ended.
func Direct(text string) []Stmt {
	p := parser{text: text, direct: true}
	p.catch(p.statements)
	return p.stmts
}

// AfterInput parses the rest of a direct line in which an Input has just read up to the given place.
func AfterInput(text string, at int) []Stmt {
	p := parser{text: text, at: at, start: at, direct: true}
	p.catch(func() {
		if p.accept(",") {
			p.inputList()
		}
		p.endStatement()
		p.statements()
	})
	return p.stmts
}

func (p *parser) statements() {
	for !p.atLineEnd() {
		if !p.accept(":") {
			p.start, p.interpreterOnly = p.at, false
			p.statement()
		}
	}
}

// statement tries the keywords in the original's order. They match by prefix, so PRNT is PR followed by N and T.
func (p *parser) statement() {
	switch {
	case p.accept("GOTO"):
		p.transfer(Goto)
	case p.accept("GOSUB"):
		p.transfer(Gosub)
	case p.accept("LET"):
		p.let()
	case p.peek() == '"':
		p.interpreterOnly = true
		p.print()
	case p.accept("PRINT") || p.accept("PR"):
		p.print()
	case p.accept("IF"):
		p.condition()
	case p.accept("INPUT"):
		p.input(true)
	case p.accept("IN"):
		p.input(false)
	case p.accept("RETURN") || p.accept("RET"):
		p.last(Return)
	case p.accept("END"):
		p.last(End)
	case p.accept("OUTPUT") || p.accept("OUT"):
		p.arguments(2)
		p.simple(Stmt{Kind: Output})
	case p.accept("REM") || p.accept("'"):
		p.takeRest(Stmt{Kind: Remark})
	case p.accept("!"):
		p.takeRest(Stmt{Kind: Assembly, Text: p.text[p.at:]})
	case p.diskStatement() || p.systemStatement():
	default:
		p.assignment(BadStatement, BadKeyword)
	}
}

func (p *parser) systemStatement() bool {
	p.interpreterOnly = true
	switch {
	case p.accept("STOP"):
		p.last(End)
	case p.accept("RUN"):
		p.takeRest(Stmt{Kind: Run})
	case p.accept("NEW") || p.accept("CLEAR") || p.accept("SCR"):
		p.takeRest(Stmt{Kind: New})
	case p.accept("LIST"):
		p.list()
	case p.accept("RDOS"):
		p.takeRest(Stmt{Kind: Exit})
	default:
		p.interpreterOnly = false
	}
	return p.interpreterOnly
}

var diskKeywords = [...]struct {
	word string
	kind Kind
}{
	{"WEOF", EndRecord}, {"TIN", TermIn}, {"TOUT", TermOut}, {"NOUT", NoOut}, {"DIN", DiskIn}, {"DOUT", DiskOut},
	{"RFLN", AskRead}, {"WFLN", AskWrite}, {"CLOSE", Close},
}

func (p *parser) diskStatement() bool {
	for _, keyword := range diskKeywords {
		if p.accept(keyword.word) {
			s := Stmt{Kind: keyword.kind}
			if s.Kind == DiskIn || s.Kind == DiskOut {
				s.Text = p.fileName()
			}
			p.simple(s)
			return true
		}
	}
	return false
}

// fileName takes the rest of the statement. A colon belongs to the name if a digit, the drive, follows it.
func (p *parser) fileName() string {
	var name strings.Builder
	for !p.atStatementEnd() {
		name.WriteByte(p.peek())
		p.at++
	}
	end := p.at
	if name.Len() > 0 && p.accept(":") && isDigit(p.peek()) {
		name.WriteString(":" + string(p.peek()))
		end = p.at + 1
	}
	p.at = end
	return name.String()
}

func (p *parser) endStatement() {
	if !p.atStatementEnd() {
		p.fail(BadStatement)
	}
}

// simple emits a statement that acts only if nothing is left of it.
func (p *parser) simple(s Stmt) {
	p.endStatement()
	p.emit(s)
}

// last emits a statement that acts only if nothing is left of the line.
func (p *parser) last(kind Kind) {
	if !p.atLineEnd() {
		p.fail(AfterTransfer)
	}
	p.emit(Stmt{Kind: kind})
}

// takeRest emits a statement after which the line is not read.
func (p *parser) takeRest(s Stmt) {
	p.emit(s)
	p.at = len(p.text)
}

func (p *parser) transfer(kind Kind) {
	if !p.accept("@") {
		p.expression()
		p.last(kind)
		return
	}
	count := p.arguments(3)
	if !p.atLineEnd() {
		p.fail(AfterTransfer)
	}
	p.reduce(Usr, count, p.start)
	p.emit(Stmt{Kind: Call})
}

func (p *parser) let() {
	if !p.accept("@") {
		p.assignment(WantVariable, WantEquals)
		return
	}
	p.expression()
	p.expect("=", WantEquals)
	p.expression()
	p.simple(Stmt{Kind: Poke})
}

func (p *parser) assignment(noVariable, noEquals Code) {
	variable := p.variable(noVariable)
	p.expect("=", noEquals)
	p.expression()
	p.simple(Stmt{Kind: Let, Variable: variable})
}

var relations = [...]struct {
	sign  string
	holds Relation
}{
	{"<=", Less | Equal}, {"=<", Less | Equal}, {">=", Greater | Equal}, {"=>", Greater | Equal},
	{"<>", Less | Greater}, {"><", Less | Greater}, {"#", Less | Greater}, {"=", Equal}, {"<", Less}, {">", Greater},
}

func (p *parser) relation() Relation {
	for _, r := range relations {
		if p.accept(r.sign) {
			return r.holds
		}
	}
	p.fail(WantRelation)
	return 0
}

// condition reads an IF up to the statement that it guards.
func (p *parser) condition() {
	p.expression()
	holds := p.relation()
	p.expression()
	p.emit(Stmt{Kind: If, Relation: holds})
	p.accept("THEN")
	p.peek()
	p.start = p.at
	if p.constant() {
		p.last(Goto)
	}
}

func (p *parser) print() {
	if p.atStatementEnd() {
		p.emit(Stmt{Kind: NewLine})
		return
	}
	for {
		p.printItem()
		if p.accept(",") {
			p.emit(Stmt{Kind: Tab})
		} else if !p.accept(";") {
			break
		}
		if p.atStatementEnd() {
			return
		}
	}
	if p.accept("^") {
		p.emit(Stmt{Kind: Text, Text: "\x13"}) // DC3 stops a teletype's reader
	}
	p.simple(Stmt{Kind: NewLine})
}

func (p *parser) printItem() {
	switch {
	case p.quoted():
	case p.accept("HEX("):
		p.arguments(2)
		p.expect(")", WantParen)
		p.emit(Stmt{Kind: Hex})
	default:
		p.expression()
		p.emit(Stmt{Kind: Number})
	}
}

// quoted takes and prints a string, if one comes next.
func (p *parser) quoted() bool {
	if !p.accept(`"`) {
		return false
	}
	text, _, closed := strings.Cut(p.text[p.at:], `"`)
	p.at += len(text)
	p.emit(Stmt{Kind: Text, Text: text})
	if !closed {
		p.fail(WantQuote)
	}
	p.at++
	return true
}

// input reads INPUT or IN. After a prompt it is the comma, not the keyword, that asks for a new line.
func (p *parser) input(newLine bool) {
	if p.quoted() {
		newLine = p.accept(",")
	}
	if newLine && isLetter(p.peek()) {
		p.emit(Stmt{Kind: Discard})
	}
	p.inputList()
	p.endStatement()
}

func (p *parser) inputList() {
	for more := true; more; more = p.accept(",") {
		p.emit(Stmt{Kind: Input, Variable: p.variable(WantVariable)})
		if p.direct {
			p.at = len(p.text)
		}
	}
}

func (p *parser) list() {
	if p.atLineEnd() {
		p.emit(Stmt{Kind: List})
		return
	}
	start := p.at
	if p.constant() && p.accept("-") {
		p.expression()
	} else {
		p.at, p.operands = start, nil
		p.arguments(2)
	}
	p.emit(Stmt{Kind: List})
	p.endStatement()
}
