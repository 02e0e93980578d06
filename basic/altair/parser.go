package altair

import (
	"ninetty/basic/altair/internal/token"
	"ninetty/basic/internal/engine"
	"ninetty/basic/internal/program"
	"ninetty/basic/internal/vm"
)

// A parser translates one line.
//
// After a syntax error it sees only the end of the statement, so that every rule unwinds at once, and each node that
// cannot be completed becomes one that evaluates what came before and raises the error.
type parser struct {
	*language
	parsed engine.Parsed
	line   token.Line
	number int

	at      int       // in line.Code
	start   int       // of the statement
	failure *vm.Fault // in this statement
	runsOn  bool      // the next statement follows THEN or ELSE, with no colon

	elseJumps []elseJump
	depth     int // of nested formulas
	held      int // string temporaries that await their operation
	// heldByCallers counts those of the calls under way, in the body of a function. It is a hidden last parameter.
	heldByCallers *vm.Var
}

// endOfLine is what peek returns when nothing is left.
const endOfLine = 0

func (l *language) newParser(line program.Line) *parser {
	return &parser{language: l, line: l.words.Scan(line.Text), number: line.Number}
}

// Parse implements engine.Language.
func (l *language) Parse(line program.Line) engine.Parsed {
	p := l.newParser(line)
	for p.at < len(p.line.Code) {
		if !p.accept(':') {
			p.statement()
		}
	}
	return p.parsed
}

func (p *parser) statement() {
	p.peek()
	p.start, p.runsOn = p.at, false
	p.parsed.Statements = append(p.parsed.Statements, vm.Statement{Column: p.line.Offset(p.at)})
	if p.atEnd() {
		p.at = min(p.at+1, len(p.line.Code))
		return
	}
	p.dispatch()
	if !p.runsOn && !p.ended() || p.failure != nil {
		p.emit(vm.Trap{Err: p.failure})
		p.failure = nil
		p.skipStatement()
	}
}

// statements holds what all versions that have the keyword do alike.
var statements = map[byte]func(*parser){
	token.Let: (*parser).let, token.Dim: (*parser).dim, token.Erase: (*parser).erase, token.Swap: (*parser).swap,
	token.Def: (*parser).def, token.Rem: (*parser).remark, token.Data: (*parser).skipStatement,
	token.Defint: declare(vm.Integer), token.Defsng: declare(vm.Single),
	token.Defdbl: declare(vm.Packed), token.Defstr: declare(vm.String),

	token.Goto: (*parser).goTo, token.Gosub: (*parser).gosub, token.Return: (*parser).returnFromGosub,
	token.On: (*parser).on, token.If: (*parser).ifThen, token.Else: (*parser).orElse,
	token.For: (*parser).forLoop, token.Next: (*parser).next,
	token.End: halt(errEnd), token.Stop: halt(errStop),

	token.Print: (*parser).print, token.Input: (*parser).input, token.Read: (*parser).read,
	token.Restore: (*parser).restore, token.Null: (*parser).null,
	token.Poke: func(p *parser) { p.sendToDevice(p.poke) },
	token.Out:  func(p *parser) { p.sendToDevice(p.out) },
	token.Wait: (*parser).wait, token.Plot: (*parser).plot,

	token.Run: (*parser).run, token.Cont: (*parser).cont, token.Clear: (*parser).clearAll, token.New: (*parser).newProgram,
	token.List: (*parser).listFrom, token.Auto: (*parser).auto, token.Set: (*parser).set,
	token.Tron: trace(true), token.Troff: trace(false),
	token.Csave: (*parser).csave, token.Cload: (*parser).cload, token.Save: (*parser).save, token.Load: (*parser).load,
}

func (p *parser) dispatch() {
	parse := p.own[p.peek()]
	if parse == nil {
		parse = statements[p.peek()]
	}
	switch {
	case parse != nil:
		p.at++
		parse(p)
	case p.isLetter(p.peek()):
		p.let()
	default:
		p.fail("A statement cannot start with this.")
	}
}

// peek returns the next token that is not a blank.
func (p *parser) peek() byte {
	for ; p.failure == nil && p.at < len(p.line.Code); p.at++ {
		if c := p.line.Code[p.at]; c != ' ' {
			return c
		}
	}
	return endOfLine
}

func (p *parser) accept(c byte) bool {
	if p.peek() != c {
		return false
	}
	p.at++
	return true
}

func (p *parser) expect(c byte) bool {
	if !p.accept(c) {
		p.fail(`"` + token.Spelling(c) + `" is needed here.`)
	}
	return p.failure == nil
}

func (p *parser) atEnd() bool { return p.peek() == endOfLine || p.peek() == ':' }

// ended demands the end of the statement.
func (p *parser) ended() bool {
	if !p.atEnd() {
		p.fail("The statement should end here.")
	}
	return p.failure == nil
}

func (p *parser) skipStatement() {
	for p.at < len(p.line.Code) && p.line.Code[p.at] != ':' {
		p.at = p.words.After(p.line.Code, p.at)
	}
}

func (p *parser) remark() { p.at = len(p.line.Code) }

// fail notes a syntax error at the next token, unless there has been one.
func (p *parser) fail(hint string) {
	if p.failure == nil {
		p.peek()
		p.failure = p.faultHere(errSyntax, p.betterHint(hint))
		p.notice(p.failure)
	}
}

func (p *parser) notice(problem *vm.Fault) {
	if p.parsed.Problem == nil {
		p.parsed.Problem = problem
	}
}

func (p *parser) faultHere(fault *vm.Fault, hint string) *vm.Fault {
	return &vm.Fault{Code: fault.Code, Column: p.line.Offset(p.at) + 1, Hint: hint}
}

// unlessFailed returns a node, or after a syntax error one that evaluates its parts and raises that.
func (p *parser) unlessFailed(node vm.Expr, parts ...vm.Expr) vm.Expr {
	if p.failure != nil {
		return vm.Fail{After: parts, Err: p.failure}
	}
	return node
}

// emit adds a step to the statement.
func (p *parser) emit(step vm.Step) {
	statement := &p.parsed.Statements[len(p.parsed.Statements)-1]
	statement.Steps = append(statement.Steps, step)
}

// emitUnlessFailed is unlessFailed for a step.
func (p *parser) emitUnlessFailed(step vm.Step, parts ...vm.Expr) {
	if p.failure != nil {
		step = vm.Trap{After: parts, Err: p.failure}
	}
	p.emit(step)
}

func (p *parser) do(run func(vm.Args) error, args ...vm.Expr) {
	p.emitUnlessFailed(vm.Do{Args: args, Run: run}, args...)
}

// then is do for an action that takes no arguments and cannot fail.
func (p *parser) then(action func()) {
	p.do(func(vm.Args) error {
		action()
		return nil
	})
}

// raise ends the run with an error that is not one of syntax.
func (p *parser) raise(err error, after ...vm.Expr) {
	p.emitUnlessFailed(vm.Trap{After: after, Err: err}, after...)
}

// lineNumber reads a line number, which is 0 if there are no digits.
func (p *parser) lineNumber() int {
	if !token.IsDigit(p.peek()) {
		return 0
	}
	number, length := scanLineNumber(p.line.Code[p.at:])
	if number > lastLineNumber {
		p.fail("Line numbers run from 0 to 65529.")
	}
	p.at += length
	return number
}

// reference is lineNumber for the line that a statement refers to.
func (p *parser) reference() int {
	p.peek()
	start := p.at
	number := p.lineNumber()
	if p.at > start && p.failure == nil {
		reference := engine.Reference{Start: p.line.Offset(start), End: p.line.Offset(p.at-1) + 1, Line: number}
		p.parsed.References = append(p.parsed.References, reference)
	}
	return number
}

// isLetter knows lower case only in the version that does.
func (p *parser) isLetter(c byte) bool {
	return token.IsLetter(c) || p.words.Compact && token.IsLetter(token.Capital(c))
}
