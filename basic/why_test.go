package basic_test

import (
	"strings"
	"testing"

	"ninetty/basic"
	"ninetty/basic/dialects"
	"ninetty/basic/internal/dialecttest"
)

func find(tb testing.TB, id string) *basic.Dialect {
	tb.Helper()
	d, err := dialects.Find(id)
	if err != nil {
		tb.Fatal(err)
	}
	return d
}

// among returns the dialects whose ids start with one of the blank-parted prefixes, or all for none.
func among(prefixes string) []*basic.Dialect {
	var chosen []*basic.Dialect
	for _, d := range dialects.All() {
		for prefix := range strings.SplitSeq(prefixes, " ") {
			if strings.HasPrefix(d.ID(), prefix) {
				chosen = append(chosen, d)
			}
		}
	}
	return chosen
}

func friendly(d *basic.Dialect) *dialecttest.Teletype { return dialecttest.New(d, basic.Options{}) }

const bigAltairs = "altair-8k altair-ext altair-mods"

func TestWhy(t *testing.T) {
	for _, c := range []struct {
		dialects, typed string
		at              string // the text from the pointer on starts so; empty if the place is not checked
		says, never     string
	}{
		{bigAltairs, "10 SCORE=1\nRUN", "ORE", "SCORE holds the keyword OR", ""},
		{"altair-8k altair-ext", "score=1", "ORE", "SCORE holds the keyword OR", ""},
		{"alpha cinet rca", "10 LET SCORE=1\nRUN", "", "letter", ""},
		{"", "10 LET A=1O\nRUN", "O", "letter O where the digit 0", ""},
		{"", "10 GOTO 1OO\n100 END\nRUN", "OO", "letter O where the digit 0", "no line 1."},
		{"", "10 G0TO 20\n20 END\nRUN", "0TO", "digit 0 where the letter O", ""},
		{"", "1O PRINT 5\nRUN", "O PRINT", "Its number has the letter O", ""},
		{"alpha cinet", "10 A=5\nRUN", "", "LET", ""},
		{"alpha cinet", "A=5", "", "LET", ""},
		{"alpha altair-4k altair-8k cinet rca", "10 PRINT USING \"##\";1\nRUN", "", "no USING. The line is valid in altair-ext.", "name may"},
		{"alpha16-1 cinet rca altair-4k", "10 MAT A=ZER\nRUN", "", "valid in alpha16-2, alpha16-3.", ""},
		{"altair", "10 MAT PRINT A\nRUN", "", "no MAT. The line is valid in alpha16-2, alpha16-3.", ""},
		{"alpha", "10 IF A=1 THEN 10 ELSE 20\n20 END\nRUN", "ELSE", "valid in altair-ext", "altair-8k"},
		{"alpha altair-8k altair-mods cinet rca", "10 DEFINT A\nRUN", "", "no DEFINT. The line is valid in altair-ext.", "holds"},
		{"alpha", "RUN", "", "END", "valid in"},
		{"alpha cinet", "10 A=5\nRUN", "A=5", "valid in altair-4k, altair-8k", ""},
		{"rca", "10 FOR I=1 TO 3\nRUN", "", "no FOR", ""},
		{"altair rca", "10 LET B=0:PRINT 1/B\nRUN", "PRINT", "zero", "valid in"},
		{"altair rca", "LET B=0:PRINT 1/B", "PRINT", "zero", "valid in"},
		{"alpha", "PRINT 1+2/0+3", "", "zero", "valid in"},
		{"altair", "10 PRINT \"é\":GOTO 50\nRUN", "50", "no line 50", ""},
		{bigAltairs, "10 ON 2 GOTO 10,50\nRUN", "50", "no line 50", ""},
		{"alpha altair-8k altair-ext", "10 DEF FNA(X)=X+*2\n20 PRINT FNA(1)\nRUN", "*2", "", ""},
		{"alpha " + bigAltairs, "10 DEF FNA(X)=1/X\n20 PRINT FNA(0)\nRUN", "", "zero", "valid in"},
	} {
		for _, d := range among(c.dialects) {
			teletype := friendly(d)
			for line := range strings.Lines(c.typed + "\n") {
				if _, refused := teletype.Session.Why(nil); !refused {
					teletype.Type(t, line)
				}
			}
			why, ok := teletype.Session.Why(dialects.All())
			reasons := strings.Join(why.Reasons, " ")
			if !ok || reasons == "" || !strings.Contains(reasons, c.says) || c.never != "" && strings.Contains(reasons, c.never) {
				t.Errorf("%s, %q: WHY says %q", d.ID(), c.typed, reasons)
			}
			if text := []rune(why.Text); why.Column > len(text) || !strings.HasPrefix(string(text[max(why.Column, 0):]), c.at) {
				t.Errorf("%s, %q: WHY points at\n%s\n%s", d.ID(), c.typed, why.Text, why.Pointer())
			}
		}
	}
}

func TestWhyHasNothingToSayOfAGoodRun(t *testing.T) {
	for _, d := range dialects.All() {
		teletype := friendly(d)
		teletype.Type(t, "10 PRINT 1\n20 END\nRUN\n")
		if why, ok := teletype.Session.Why(dialects.All()); ok {
			t.Errorf("%s: %+v", d.ID(), why)
		}
	}
}

func TestHelpFindsOneErrorByItsPrintedForm(t *testing.T) {
	for _, c := range [][3]string{
		{"alpha16-3", "//M(", "M("}, {"alpha16-3", "m)", "M)"}, {"altair-8k", "?sn error", "SN"}, {"altair-8k", "left", "LEFT$"},
	} {
		if topics := find(t, c[0]).Help(c[1]); len(topics) != 1 || !strings.HasSuffix(topics[0].Name, c[2]) {
			t.Errorf("%s: HELP %s gives %+v", c[0], c[1], topics)
		}
	}
}
