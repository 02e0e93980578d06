package cinet

import "strings"

func (p *parser) runCommand() {
	l := p.l
	if p.peek() == endOfLine {
		p.do(func() error { l.Run(); return nil })
		return
	}
	p.do(func() error { l.Machine.ClearStack(); return nil })
	p.gotoStatement()
}

func (p *parser) listCommand() {
	l, first := p.l, 0
	if p.peek() != endOfLine {
		first, _ = p.lineNumber(codeSpacing)
	}
	p.do(func() error { return l.list(first) })
}

func (p *parser) editCommand() {
	l := p.l
	line, _ := p.lineNumber(codeNoEditLine)
	p.do(func() error { return l.editStored(line) })
}

func (p *parser) eraseCommand() {
	l, first, last := p.l, 1, maxLineNumber
	if !p.keyword("ALL") {
		first, _ = p.lineNumber(codeErase)
		last = first
	} else if p.peek() != endOfLine {
		p.fault(codeErase, "")
	}
	p.do(func() error { return l.erase(first, last) })
}

// withoutLeader drops the @ signs that are typed after LIST to punch leader (manual, Saving Programs).
func withoutLeader(direct string) string {
	if strings.HasPrefix(direct, "LIST") {
		return strings.TrimRight(direct, blanks+string(keyLeader))
	}
	return direct
}
