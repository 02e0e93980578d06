package syntax

import (
	"strings"
	"testing"
)

func TestFaults(t *testing.T) {
	// The | marks where the fault is found.
	for marked, want := range map[string]Code{
		"PR N|T=1":        BadStatement,
		"G|OTT 5":         BadKeyword,
		"RETURN |5":       AfterTransfer,
		"IF 1=1 THEN 5|+": AfterTransfer,
		"GOSUB @1,2,3|,4": AfterTransfer,
		"A=MOD(1|)":       WantComma,
		"A=ABS(1|,2)":     WantParen,
		"PR 1;|,":         WantOperand,
		"A=|3 2 7 6 8":    BigConstant,
		"IN A,|":          WantVariable,
		"LET @5|":         WantEquals,
		"IF A |THEN":      WantRelation,
		"IN \"X|":         WantQuote,
		"A=" + strings.Repeat("(", maxDepth) + "|(((": MemoryFull,
	} {
		stmts := Line(strings.Replace(marked, "|", "", 1))
		if last := stmts[len(stmts)-1]; last.Kind != Fault || last.Code != want || last.To != strings.Index(marked, "|") {
			t.Errorf("%s ends in %+v, want fault %d", marked, last, want)
		}
	}
}

func TestFileNames(t *testing.T) {
	for line, want := range map[string]string{
		"DOUT": "", "DOUT:PR": "", "DIN a b.c": "AB.C", "DOUT A:1:PR": "A:1", "DOUT A : 0": "A:0", "DOUT A:PR": "A", "DOUT#LP": "#LP",
	} {
		if stmts := Line(line); stmts[0].Text != want || stmts[len(stmts)-1].Kind == Fault {
			t.Errorf("%s gives %+v", line, stmts)
		}
	}
}

func FuzzLine(f *testing.F) {
	f.Add(`IF MAX(1,@#2)<>-A THEN PR "X",HEX(USR(1),2);:IN "P",A,B:DOUT F.X:1:LIST 1-2`)
	f.Fuzz(func(t *testing.T, text string) {
		for _, stmts := range [][]Stmt{Line(text), Direct(text), AfterInput(text, len(text)/2), {Datum(text, 0)}} {
			for i, s := range stmts {
				if s.Start > s.To || s.To > len(text) || s.Kind == Fault && i < len(stmts)-1 {
					t.Errorf("statement %d is %+v", i, s)
				}
			}
		}
	})
}
