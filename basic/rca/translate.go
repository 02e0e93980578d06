package rca

import (
	"slices"

	"ninetty/basic/internal/engine"
	"ninetty/basic/internal/program"
	"ninetty/basic/internal/vm"
	"ninetty/basic/rca/internal/syntax"
)

// A translator turns the statements of one line into steps of the machine.
type translator struct {
	in     *interpreter
	line   program.Line
	parsed engine.Parsed
	typed  bool // the expression is a reply to INPUT, and is worked out at once

	before []vm.Step // what must be done ahead of the statement being translated
	staged bool      // the statement calls USR
}

// Parse implements engine.Language.
func (in *interpreter) Parse(line program.Line) engine.Parsed {
	t := translator{in: in, line: line}
	var stmts []syntax.Stmt
	switch {
	case !t.direct():
		stmts = syntax.Line(line.Text)
	case in.Resume > 0:
		stmts = syntax.AfterInput(line.Text, min(in.Resume, len(line.Text)))
	default:
		stmts = syntax.Direct(line.Text)
	}
	for i := 0; i < len(stmts); i++ {
		s := stmts[i]
		t.before, t.staged = nil, slices.ContainsFunc(s.Args, callsMachineCode)
		var steps []vm.Step
		switch {
		case s.Kind == syntax.If && i+1 < len(stmts) && stmts[i+1].Kind == syntax.Goto && stmts[i+1].Args[0].Op == syntax.Constant:
			i++
			steps = []vm.Step{vm.If{Condition: t.comparison(s), To: t.label(stmts[i].Args[0])}}
		case s.Kind == syntax.Input && t.direct() && (i == 0 || stmts[i-1].Kind != syntax.Discard):
			steps = slices.Concat(t.moveCursor(s.To), t.statement(s))
		default:
			steps = t.statement(s)
		}
		t.parsed.Statements = append(t.parsed.Statements, vm.Statement{Column: s.Start, Steps: append(t.before, steps...)})
	}
	t.noteTable()
	return t.parsed
}

func (t *translator) direct() bool { return t.line.Number == program.Direct }

// noteTable tells lint and RENUMBER of a line of the compiler's target table, which is never meant to run.
func (t *translator) noteTable() {
	if !syntax.IsTable(t.line.Number, t.line.Text) {
		return
	}
	if targets, ok := syntax.Table(t.line.Text); ok {
		t.parsed.Problem, t.parsed.Computed = nil, true
		for _, target := range targets {
			t.label(target)
		}
	}
}

// label notes that a constant names a line.
func (t *translator) label(e *syntax.Expr) vm.Label {
	t.parsed.References = append(t.parsed.References, engine.Reference{Start: e.From, End: e.To, Line: int(e.Value)})
	return vm.ToLine(int(e.Value))
}

func do(action func() error) []vm.Step {
	return []vm.Step{vm.Do{Run: func(vm.Args) error { return action() }}}
}

// change is do for what cannot fail.
func change(action func()) []vm.Step {
	return do(func() error { action(); return nil })
}

func (t *translator) doWith(args []*syntax.Expr, run func(vm.Args) error) []vm.Step {
	return []vm.Step{vm.Do{Args: t.expressions(args), Run: run}}
}

// moveCursor makes the rest of a direct line the data for IN.
func (t *translator) moveCursor(to int) []vm.Step {
	in := t.in
	return change(func() { in.Cursor = min(to, len(in.Buffer)) })
}

func (t *translator) comparison(s syntax.Stmt) vm.Expr {
	sides := t.expressions(s.Args)
	var holds vm.Relation
	for _, r := range [...]struct {
		ours   syntax.Relation
		theirs vm.Relation
	}{{syntax.Less, vm.Less}, {syntax.Equal, vm.Equal}, {syntax.Greater, vm.Greater}} {
		if s.Relation&r.ours != 0 {
			holds |= r.theirs
		}
	}
	return vm.Compare{Holds: holds, X: sides[0], Y: sides[1]}
}

var endings = map[syntax.Kind]error{syntax.End: errEnd, syntax.New: errNew, syntax.Exit: errExit}

func (t *translator) statement(s syntax.Stmt) []vm.Step {
	in := t.in
	switch s.Kind {
	case syntax.Remark, syntax.Assembly:
		return nil
	case syntax.Fault:
		t.parsed.Problem = &vm.Fault{Code: codeName(s.Code), Column: s.To + 1, Hint: hint(t.line.Text, s)}
		return []vm.Step{vm.Trap{After: t.expressions(s.Args), Err: t.parsed.Problem}}
	case syntax.Let:
		return []vm.Step{vm.Assign{To: in.variables[s.Variable], Value: t.expression(s.Args[0])}}
	case syntax.Poke:
		return t.doWith(s.Args, in.poke)
	case syntax.Output:
		return t.doWith(s.Args, in.output)
	case syntax.Call:
		t.expression(s.Args[0])
		return nil
	case syntax.If:
		return []vm.Step{vm.If{Condition: t.comparison(s), Unless: true, To: vm.ToNextLine()}}
	case syntax.Goto, syntax.Gosub:
		return []vm.Step{t.transfer(s.Args[0], s.Kind == syntax.Gosub)}
	case syntax.Return:
		return []vm.Step{vm.Return{}}
	case syntax.End, syntax.New, syntax.Exit:
		return []vm.Step{vm.Trap{Err: endings[s.Kind]}}
	case syntax.Run:
		if t.direct() {
			return slices.Concat(t.moveCursor(s.To), do(in.run))
		}
		return do(in.run)
	case syntax.List:
		t.noteListed(s.Args)
		return slices.Concat(t.doWith(s.Args, in.beginList), do(in.continueList))
	}
	return t.inputOutput(s)
}

func (t *translator) transfer(target *syntax.Expr, gosub bool) vm.Step {
	switch {
	case target.Op != syntax.Constant:
		t.parsed.Computed = true
		return vm.Computed{Line: t.expression(target), Gosub: gosub}
	case gosub:
		return vm.Gosub{To: t.label(target)}
	}
	return vm.Goto{To: t.label(target)}
}

// noteListed has the bounds of a stored LIST follow a renumbering. They need not be lines, so lint is not to mind them.
func (t *translator) noteListed(bounds []*syntax.Expr) {
	for _, bound := range bounds {
		if _, exists := t.in.Program.Get(int(bound.Value)); exists && bound.Op == syntax.Constant {
			t.label(bound)
		}
	}
}

func (t *translator) inputOutput(s syntax.Stmt) []vm.Step {
	in := t.in
	switch s.Kind {
	case syntax.Text:
		return do(func() error { return in.print(s.Text) })
	case syntax.Number:
		return t.doWith(s.Args, in.printNumber)
	case syntax.Hex:
		return t.doWith(s.Args, in.printHex)
	case syntax.Tab:
		return do(in.tab)
	case syntax.NewLine:
		return do(in.newLine)
	case syntax.Discard:
		return change(func() { in.Cursor = len(in.Buffer) })
	case syntax.Input:
		return do(func() error { return in.input(in.variables[s.Variable]) })
	case syntax.TermIn:
		return change(func() { in.FromFile = false })
	case syntax.TermOut:
		return change(func() { in.Sink = toTerminal })
	case syntax.NoOut:
		return change(func() { in.Sink = toNowhere })
	case syntax.DiskIn:
		return do(func() error { return in.diskIn(s.Text) })
	case syntax.DiskOut:
		return do(func() error { return in.diskOut(s.Text) })
	case syntax.EndRecord:
		return do(in.endRecord)
	case syntax.Close:
		return do(in.closeFile)
	case syntax.AskRead:
		return in.askForFile("READ", in.cpu.Disk.Open)
	case syntax.AskWrite:
		return in.askForFile("WRITE", in.cpu.Disk.Create)
	}
	panic("rca: a kind of statement has no translation")
}
