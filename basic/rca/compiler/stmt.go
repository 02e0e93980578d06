package compiler

import (
	"fmt"
	"slices"
	"strings"

	"ninetty/basic/rca/internal/syntax"
	"ninetty/machines/cdp1802"
)

const badStatement = "BAD STATEMENT; LINE IGNORED"

// partialFaults are the faults after which the line's code so far is kept.
var partialFaults = map[syntax.Code]string{
	syntax.WantParen:    "RIGHT PARENTHESIS EXPECTED - CODE INCOMPLETE",
	syntax.WantRelation: "IF RELATION EXPECTED",
	syntax.WantVariable: "MISSING VARIABLE NAME",
	syntax.WantComma:    "BAD FUNCTION CALL",
}

// plainStatements are those whose code is always the same.
var plainStatements = map[syntax.Kind]string{
	syntax.Return:    "EXIT",
	syntax.End:       "LBR FINISH",
	syntax.Tab:       "CALL TAB",
	syntax.NewLine:   "CALL CRLF",
	syntax.Discard:   "CALL DROP",
	syntax.EndRecord: "CALL WEOF",
	syntax.Close:     "CALL CLOSE",
	syntax.TermIn:    "LDI 0;PHI R7",
	syntax.TermOut:   "LDI 0;PLO R7",
	syntax.NoOut:     "LDI 1;PLO R7",
	syntax.AskRead:   "CALL RFLN",
	syntax.AskWrite:  "CALL WFLN",
}

// line emits one line of the program: itself as a comment, its label and its code.
func (g *generator) line(line Line) {
	fmt.Fprintf(&g.out, ".. %-4d %s\n", line.Number, line.Text)
	g.number = line.Number
	if syntax.IsTable(line.Number, line.Text) {
		g.tableLine(line.Text)
		return
	}
	stmts := syntax.Line(line.Text)
	if len(stmts) == 0 || stmts[0].Kind != syntax.Assembly {
		fmt.Fprintf(&g.out, "L%d\n", line.Number)
		g.labelled = append(g.labelled, line.Number)
	}
	if slices.ContainsFunc(stmts, refused) {
		g.fault(badStatement)
		return
	}
	for _, s := range stmts {
		g.statement(s)
	}
	if slices.ContainsFunc(stmts, func(s syntax.Stmt) bool { return s.Kind == syntax.If }) {
		fmt.Fprintf(&g.out, "LE%d\n", line.Number)
	}
}

func refused(s syntax.Stmt) bool {
	return s.InterpreterOnly || s.Kind == syntax.Fault && partialFaults[s.Code] == ""
}

func (g *generator) statement(s syntax.Stmt) {
	switch s.Kind {
	case syntax.Remark:
	case syntax.Assembly:
		g.out.WriteString(s.Text + "\n")
	case syntax.Fault:
		g.fault(partialFaults[s.Code])
		g.code("CALL FAULT,%04XH", int(s.Code))
	case syntax.Let:
		g.value(s.Args[0])
		g.code("SEP S;DC A.0(%s)", g.variable(s.Variable))
	case syntax.Input:
		g.reads = true
		g.code("CALL INPUT;SEP S;DC A.0(%s)", g.variable(s.Variable))
	case syntax.Poke:
		g.pair(s.Args)
		g.code("GLO AC;STR XX")
	case syntax.Output:
		g.pair(s.Args)
		g.code("CALL PORTO")
	case syntax.Goto:
		g.transfer("LBR", s.Args[0])
	case syntax.Gosub:
		g.transfer("CALL", s.Args[0])
	case syntax.Call:
		g.value(s.Args[0])
	case syntax.If:
		g.pair(s.Args)
		g.code("CALL COMPAR;ANI %d;LBZ LE%d", s.Relation, g.number)
	case syntax.Text:
		g.code("CALL STRNG")
		g.text(s.Text)
	case syntax.Number:
		g.value(s.Args[0])
		g.code("CALL PRN")
	case syntax.Hex:
		g.pair(append(s.Args, &syntax.Expr{Op: syntax.Constant, Value: 4}))
		g.code("CALL PRHEX")
	case syntax.DiskIn:
		g.open(cdp1802.CommandOpen, s.Text)
		g.code("LDI 1;PHI R7")
	case syntax.DiskOut:
		g.open(cdp1802.CommandCreate, s.Text)
		g.code("LDI 2;PLO R7")
	default:
		g.code("%s", plainStatements[s.Kind])
	}
}

func (g *generator) transfer(instruction string, target *syntax.Expr) {
	if number, ok := target.Fold(); ok && number > 0 {
		g.code("%s L%d", instruction, number)
		return
	}
	g.computes = true
	g.value(target)
	g.code("%s GOTO", instruction)
}

func (g *generator) open(command byte, name string) {
	if name != "" {
		g.code("CALL OPEN,%d", command)
		g.text(name)
	}
}

// text emits a string and the zero that ends it. What cannot stand between quotes goes as numbers.
func (g *generator) text(text string) {
	var items []string
	for text != "" {
		plain := strings.IndexFunc(text+"'", func(r rune) bool { return r < ' ' || r > '~' || r == '\'' })
		if plain > 0 {
			items = append(items, "'"+text[:plain]+"'")
		} else if text[0] != 0 {
			items = append(items, fmt.Sprintf("0%02XH", text[0]))
		}
		text = text[max(plain, 1):]
	}
	for some := range slices.Chunk(append(items, "0"), 12) {
		g.code("DC %s", strings.Join(some, ","))
	}
}

func (g *generator) tableLine(text string) {
	targets, ok := syntax.Table(text)
	if !ok {
		g.fault(badStatement)
	}
	for _, target := range targets {
		g.targets = append(g.targets, int(target.Value))
	}
}
