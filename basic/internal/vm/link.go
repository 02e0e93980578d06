package vm

import (
	"math"

	"ninetty/basic/internal/program"
)

// The budget that compiling spends on each line, each byte of it, and each jump.
const (
	lineCost = 300
	byteCost = 30
	jumpCost = 50
)

// link compiles what has changed, as far as the budget goes, and reports whether all code is now up to date.
func (m *Machine) link() bool {
	if m.isStale() {
		m.programCode, m.directCode, m.compiling = nil, nil, nil
		m.revision = m.source.Revision()
	}
	if m.programCode != nil && m.directCode != nil {
		return true
	}
	if m.programCode == nil {
		if m.compiling == nil {
			m.compiling = newCompiler(m, m.source.Lines())
		}
		if !m.compiling.compileProgram() {
			return false
		}
		m.programCode, m.compiling = m.compiling.finish(), nil
	}
	c := newCompiler(m, nil)
	c.compileLine(program.Line{Number: program.Direct, Text: m.directText})
	c.end(ErrDirectEnd)
	m.directCode = c.finish()

	m.eachFrame(func(f *frame) { f.opener = m.findOpener(f.opener.site.at) })
	for _, f := range m.functions {
		f.definition = nil
	}
	return true
}

// findOpener returns the GOSUB or FOR of a statement. If it is gone, what follows the result ends the run.
func (m *Machine) findOpener(at Position) *instruction {
	at.Step = 0
	u := m.unitOf(at)
	for i := u.search(at); i < len(u.code); i++ {
		in := &u.code[i]
		if in.site.at.Line != at.Line || in.site.at.Statement != at.Statement {
			break
		}
		if in.role&opensFrame != 0 {
			return in
		}
	}
	return placeholder(at)
}

// placeholder stands for the opener of a frame until the next link.
func placeholder(at Position) *instruction {
	end := &site{at: Position{Line: program.Direct, Statement: math.MaxInt32}, run: raise(ErrDirectEnd)}
	return &[]instruction{{site: &site{at: at}}, {site: end, role: startsStep}}[0]
}

func raise(err error) callback {
	return func(*Machine, *instruction) (*instruction, error) { return nil, err }
}
