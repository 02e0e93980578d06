package altair

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"ninetty/basic"
	"ninetty/basic/altair/internal/token"
	"ninetty/basic/internal/dialecttest"
)

func dialect(name string) *basic.Dialect {
	all := Dialects()
	return all[slices.IndexFunc(all, func(d *basic.Dialect) bool { return d.ID() == "altair-"+name })]
}

func wantIn(t *testing.T, paper string, parts ...string) {
	t.Helper()
	rest := paper
	for _, part := range parts {
		var found bool
		if _, rest, found = strings.Cut(rest, part); !found {
			t.Errorf("%q is missing from, or out of place in:\n%s", part, paper)
			return
		}
	}
}

func TestConversations(t *testing.T) { dialecttest.Converse(t, "testdata/*.txt", Dialects()...) }

func TestHelp(t *testing.T) {
	for _, v := range []*version{fourK(), eightK(), extended(), mods()} {
		d := dialect(strings.TrimPrefix(v.id, "altair-"))
		dialecttest.CheckHelp(t, d)
		for _, keyword := range v.words.Table {
			if token.IsKeyword(keyword) && d.Help(token.Word(keyword)) == nil {
				t.Errorf("%s has no help on %s", v.id, token.Word(keyword))
			}
		}
		for _, topic := range d.Topics() {
			if topic.Kind == "error" {
				checkErrorExample(t, d, topic, v.message(topic.Name))
			}
		}
	}
	dialecttest.CheckReference(t, "../../docs/altair-reference.md", "Altair BASIC reference", helpSource)
}

func checkErrorExample(t *testing.T, d *basic.Dialect, topic basic.Topic, message string) {
	t.Helper()
	if len(d.Help(message)) == 0 {
		t.Errorf("%s has no help on %q", d.ID(), message)
	}
	if topic.Name == errDevice.Code {
		return // the test's shelf takes any name
	}
	teletype := dialecttest.New(d, basic.Options{})
	var paper string
	for _, line := range topic.Example {
		if line.Typed {
			paper = teletype.Type(t, line.Text+"\n")
		}
	}
	wantIn(t, paper, "\n"+message)
}

// busyProgram keeps every kind of state that a run can have, in the grammar that 8K and its successors share.
const busyProgram = `10 DIM W$(3):DEF FNH(X)=INT(X*100):CLEAR 400:DIM W$(3):DEF FNH(X)=INT(X*100)
20 FOR I=0 TO 3:READ W$(I):GOSUB 70:NEXT:RESTORE
30 INPUT "MORE";A,B$,C:PRINT A;B$;C,FRE("")
40 STOP:READ Z$:PRINT Z$;RND(1):END
50 DATA RED,"GREEN, PALE"
60 DATA BLUE,GREY
70 FOR J=1 TO 20:T=T+FNH(RND(1)):NEXT J:S$=S$+LEFT$(W$(I),2):PRINT S$;T:RETURN
RUN
X
1,TWO
3
LIST
CONT
`

func TestFreezing(t *testing.T) {
	dialecttest.CheckFreezing(t, dialect("4k"), "10 FOR I=1 TO 30:READ A(1):RESTORE:PRINT A(1);:NEXT I:INPUT B,C:PRINT B*C\n20 DATA RND(1)\nRUN\nI\n2\n")
	dialecttest.CheckFreezing(t, dialect("8k"), busyProgram)
	dialecttest.CheckFreezing(t, dialect("mods"), busyProgram+"SET GOTO ON\nAUTO 80\nT=0\n\x03EDIT 80\nIA\n\nRUN 70\n")
	dialecttest.CheckFreezing(t, dialect("ext"), busyProgram+
		"80 DEFDBL D:TRON:FOR I%=1 TO 9:D=D+1/7#:PRINT USING \"#.## ! \";D;\"AB\";-D;:NEXT\nRUN 80\nEDIT 80\n2S:L\n")
	dialecttest.CheckFreezing(t, dialect("8k"), // the routine counts BC down from 65536 and returns
		"10 FOR A=30000 TO 30009:READ B:POKE A,B:NEXT:POKE 73,48:POKE 74,117\n20 DATA 1,0,0,11,120,177,194,51,117,201\n30 PRINT USR(5)\nRUN\n")
}

var refreeze = flag.Bool("refreeze", false, "write the stored run in testdata anew")

func TestStoredRunOfFormat1(t *testing.T) {
	const path = "testdata/format1.frozen"
	const text = "10 DEFDBL D:D=1/3#:READ W$:FOR I%=1 TO 2:INPUT A,B:PRINT A+B;D;W$:READ W$:NEXT\n20 DATA X,Y,Z\n"
	teletype := dialecttest.New(dialect("ext"), basic.Options{})
	teletype.Type(t, text)
	if *refreeze {
		teletype.Type(t, "RUN\n1\n")
		frozen, _ := teletype.Session.Freeze()
		if err := os.WriteFile(path, frozen, 0o644); err != nil {
			t.Fatal(err)
		}
	}
	frozen, err := os.ReadFile(path)
	if err == nil {
		err = teletype.Session.Thaw(frozen)
	}
	if err != nil {
		t.Fatal(err)
	}
	wantIn(t, teletype.Type(t, "2\n3,4\n"), " 3  .3333333333333333 X", " 7  .3333333333333333 Y", "OK")
}

func TestRunawaysGetTheDialectsError(t *testing.T) {
	for _, c := range []struct{ dialect, program, want string }{
		{"4k", "10 FOR I=1 TO 2:GOSUB 10", "?OM ERROR IN 10"},
		{"8k", "10 DEF FNA(X)=FNA(X)+1:PRINT FNA(1)", "?OM ERROR IN 10"},
		{"8k", "10 DIM A$(9000):FOR I=0 TO 9000:A$(I)=A$(I)+STR$(I):NEXT:FOR J=1 TO 5:FOR I=0 TO 9000:A$(I)=A$(I)+A$(I):NEXT I,J", "ERROR IN 10"},
		{"8k", "10 PRINT " + strings.Repeat("(", 300) + "1", "?OM ERROR IN 10"},
		{"8k", "10 FOR I=1 TO 300000:OUT 7,1:NEXT", "?OM ERROR IN 10"},
		{"ext", "10 A$=A$+\"XYZ\":CLEAR 999:FOR I=1 TO 99:A$=A$+\"XYZ\":NEXT", "STRING TOO LONG IN 10"},
		{"ext", "10 DIM D#(30000,30000,30000,30000,30000)", " IN 10"},
		{"mods", "10 DEF FNA(N)=IF N THEN FNA(N+1) ELSE 0 END\n20 PRINT FNA(1)", "?MEMORY SPACE ERROR IN 20"},
	} {
		for _, period := range []bool{false, true} {
			teletype := dialecttest.New(dialect(c.dialect), basic.Options{Period: period})
			if err := teletype.Session.SetText([]byte(c.program + "\n")); err != nil {
				t.Fatal(err)
			}
			wantIn(t, teletype.Type(t, "RUN\nPRINT 6*7\n"), c.want, " 42")
		}
	}
}

func TestWhyKnowsTheTraps(t *testing.T) {
	for _, c := range []struct{ dialect, line, marked, reason string }{
		{"8k", "SCORE=0", "ORE=0", "SCORE holds the keyword OR"},
		{"8k", "PRINT TOTAL", "TOTAL", "TOTAL holds the keyword TO"},
		{"8k", "FORT=1", "", "FORT holds the keyword FOR"},
		{"8k", "X=TANK", "K", "TANK holds the keyword TAN"},
		{"8k", "IF T AND A THEN 5", "D A THEN 5", `"T AN" reads as TAN`},
		{"8k", "FORI=1TO", "", "A number, a name or a function is needed"},
		{"8k", "PRINT (1+2", "", `")" is needed`},
		{"8k", "GOTO 70", "70", "There is no line 70"},
		{"8k", "GOTO 2O", "O", "the letter O"},
		{"8k", "A=1:SWAP A,B", ",B", "valid in altair-ext"},
		{"4k", "AB=1", "B=1", "a name is one letter"},
		{"mods", "CON=1", "=1", "CON is the keyword CONT"},
	} {
		teletype := dialecttest.New(dialect(c.dialect), basic.Options{})
		teletype.Type(t, "10 "+c.line+"\nRUN\n")
		why, _ := teletype.Session.Why(Dialects())
		wantIn(t, strings.Join(why.Reasons, " "), c.reason)
		if marked := why.Text[max(why.Column, 0):]; marked != c.marked {
			t.Errorf("%s: the mark is at %q, not %q", c.line, marked, c.marked)
		}
	}
}

func TestRenumberFollowsEveryJump(t *testing.T) {
	const text = "%[1]d IF A THEN %[2]d ELSE %[1]d\n%[2]d ON A GOSUB %[1]d, %[2]d:RESTORE %[2]d:IF B GOTO %[1]d ELSE RUN %[2]d\n" +
		"%[3]d A=IF B THEN 1 ELSE 2 END:PRINT \"GOTO 1\":GOS %[3]d:REM GOTO 2\n"
	session := basic.NewSession(dialect("mods"), basic.Options{})
	if err := session.SetText(fmt.Appendf(nil, text, 1, 2, 3)); err != nil {
		t.Fatal(err)
	}
	if _, err := session.Renumber(100, 100, 0); err != nil {
		t.Fatal(err)
	}
	if got, want := string(session.Text()), fmt.Sprintf(text, 100, 200, 300); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func Fuzz4K(f *testing.F) {
	dialecttest.Fuzz(f, dialect("4k"), "10 INPUT A(1):READ B:IF A<=B THEN PRINT TAB(3);\"X\"\n20 DATA 1+A\nRUN\nSIN(2)\n")
}

func Fuzz8K(f *testing.F) {
	dialecttest.Fuzz(f, dialect("8k"), busyProgram, "POKE 73,0:POKE 74,1:?USR(INP(0))\nCSAVE A\nCLOAD?A\nWAIT 6,1,1\n")
}

func FuzzExtended(f *testing.F) {
	dialecttest.Fuzz(f, dialect("ext"), busyProgram,
		"1 DEFSTR S:DEF FNA#(S,I%)=VAL(S)\\I%:SWAP A,B(1):IF A THEN 1 ELSE ?USING\"!**$#,.#^^^^-\";S;1D3\nRUN\n2S:3DI_\nDELETE -1\n")
}

func FuzzMods(f *testing.F) {
	dialecttest.Fuzz(f, dialect("mods"), busyProgram,
		"AUTO\nDEF FNA$(S$)=IF 1 THEN S$ ELSE 2 END\nMID$(A$[1],1)=FNA$(HEX$(1)):INP PRO \"\";LINE A$\n\x03RUN\nEDIT 5,1000\n\t$DR\n\nSAVE X\nLOAD X\n")
}

func BenchmarkLoop(b *testing.B) {
	for _, d := range Dialects() {
		b.Run(d.ID(), func(b *testing.B) {
			teletype := dialecttest.New(d, basic.Options{})
			teletype.Type(b, "10 DIM A(99):S=0:FOR R=1 TO 1000:FOR I=0 TO 99:A(I)=A(I)/2+R:IF A(I)>I THEN S=S+1\n20 NEXT I:NEXT R\n")
			for b.Loop() {
				teletype.Type(b, "RUN\n")
			}
		})
	}
}
