package alpha16

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strconv"
	"strings"
	"testing"

	"ninetty/basic"
	"ninetty/basic/internal/dialecttest"
	machine "ninetty/machines/alpha16"
)

func basic2() *basic.Dialect { return Dialects()[1] }
func basic3() *basic.Dialect { return Dialects()[2] }

func wantIn(t *testing.T, got string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(got, want) {
			t.Errorf("%q is not in\n%s", want, got)
		}
	}
}

func TestConversations(t *testing.T) { dialecttest.Converse(t, "testdata/*.txt", Dialects()...) }

func TestHelp(t *testing.T) {
	for _, d := range Dialects() {
		dialecttest.CheckHelp(t, d)
	}
	dialecttest.CheckReference(t, "../../docs/alpha16-reference.md", "ALPHA-16 BASIC reference", helpSource)
}

func TestEveryWordHasHelp(t *testing.T) {
	words := commands[:]
	for _, k := range keywords() {
		words = append(words, k.word)
	}
	for name := range builtins {
		words = append(words, name)
	}
	words = append(words, strings.Fields("AR CA CN DA DC DF DZ ER ET EX FA FO HL IA ID IM IN IO IS LG LN LS M= M( M) MA MM "+
		"MO MS MT NL NO NS NX OV RT SA SM SN SO SQ SR SS TD UF UM UQ US WA XI XP")...)
	for _, word := range words {
		if len(basic3().Help(word)) != 1 {
			t.Errorf("HELP %s gives %d topics", word, len(basic3().Help(word)))
		}
	}
}

func TestBanner(t *testing.T) {
	for i, d := range Dialects() {
		if got, want := dialecttest.NewWithBanner(d, basic.Options{}).Type(t, ""), fmt.Sprintf("ALPHA-16 BASIC-%d\n*", i+1); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

const everything = `10 DIM A(6,6),B(6,6),N$(4)
20 DEF FNR(X)=INT(X*RND(0))+1
30 INPUT K,N$,A(K,K)
40 FOR I=1 TO 6
50 GOSUB 120
60 NEXT I
70 MAT B=INV(A)
80 MAT PRINT B;
90 MAT READ A
100 STOP
120 FOR J=1 TO 6
130 LET A(I,J)=A(I,J)+FNR(9)
140 NEXT J
150 READ N$(2,3)
160 PRINT N$,
170 RETURN
180 DATA "AB","CD","EF"
190 DATA "GH","IJ","KL",1,2,3
RUN
2,"WXYZ!"
7
LIST
`

func TestFreezing(t *testing.T) { dialecttest.CheckFreezing(t, basic3(), everything) }

func TestFrozenFormat1(t *testing.T) {
	frozen, err := os.ReadFile("testdata/format1.frozen")
	if err != nil {
		t.Fatal(err)
	}
	teletype := dialecttest.New(basic3(), basic.Options{})
	if err := teletype.Session.SetText([]byte("10 DIM N$(2)\n20 READ A\n30 INPUT N$,B\n40 READ C\n50 PRINT A;N$;B;C\n60 DATA 1,3\n")); err != nil {
		t.Fatal(err)
	}
	if err := teletype.Session.Thaw(frozen); err != nil {
		t.Fatal(err)
	}
	wantIn(t, teletype.Type(t, "2\n"), "2\n 1  OK 2   3")
}

func TestMatrixStatementsSpendBudgetAndBreak(t *testing.T) {
	for _, statement := range []string{"B=INV(A)", "B=A*A", "PRINT A"} {
		teletype := dialecttest.New(basic3(), basic.Options{})
		teletype.Type(t, "10 DIM A(200,200),B(200,200)\n20 MAT A=IDN\n30 STOP\n40 MAT "+statement+"\nRUN\n")
		before := teletype.Session.Spent()
		if teletype.Queue("GOTO 40\n"); teletype.Run(200_000) || teletype.Session.Spent()-before > 400_000 {
			t.Errorf("MAT %s ended, or overspent: %d", statement, teletype.Session.Spent()-before)
		}
		teletype.BreakKey = true
		teletype.Type(t, "")
		wantIn(t, teletype.Type(t, "PRINT A(1,1);B(1,1)\n"), "\n 1   0  \n")
	}
}

func TestLargeArraysAreCopiedInPieces(t *testing.T) {
	teletype := dialecttest.New(basic3(), basic.Options{})
	wantIn(t, teletype.Type(t, "1 DIM A(31,42,53),B(31,42,53)\n2 LET B(31,42,53)=1\n3 LET B(17,1,29)=2\n4 LET B(17,0,29)=3\n"+
		"5 MAT A=B+B\n6 PRINT A(31,42,53);A(17,1,29);A(17,0,29);A(17,1,30)\nRUN\n"), "\n 2   4   0   0  \n")
}

func TestABreakNeverLeavesAMatrixHalfAssigned(t *testing.T) {
	outcomes := map[string]int{}
	for budget := 1000; budget < 30_000; budget += 2000 {
		teletype := dialecttest.New(basic3(), basic.Options{})
		teletype.Type(t, "1 DIM A(90,90)\n2 STOP\n3 MAT A=CON\n4 GOTO 4\nRUN\n")
		teletype.Queue("GOTO 3\n")
		teletype.Run(budget)
		teletype.Refreeze(t)
		teletype.Session.Interrupt()
		teletype.Paper()
		outcomes[teletype.Type(t, "PRINT A(1,1)-A(90,90)\n")]++
	}
	if len(outcomes) != 1 {
		t.Errorf("the first and last elements differ: %v", outcomes)
	}
}

func TestLineFeedDropsTheLine(t *testing.T) {
	teletype := dialecttest.New(basic3(), basic.Options{Period: true})
	teletype.Live = "TAPE\r\n10 INPUT A\r\nTYPE\rRUM\nRUN\r1\n2\rPRINT A\r"
	wantIn(t, teletype.Type(t, ""), "*TAPE\n*RUM\n*RUN\n?1\n?2\n", "PRINT A\n 2")
}

func TestBreakEndsAListing(t *testing.T) {
	teletype := dialecttest.New(basic3(), basic.Options{})
	teletype.Type(t, "10 REM\n20 REM\n")
	teletype.BreakKey = true
	if got := teletype.Type(t, "LIST\n"); got != "LIST\n*" {
		t.Errorf("got %q", got)
	}
}

func TestMountedTape(t *testing.T) {
	teletype := dialecttest.New(basic2(), basic.Options{Period: true})
	teletype.Session.Mount("T")
	wantIn(t, teletype.Type(t, "TAPE\n"), "Tape T was not read: nothing has been punched on it\n*")
	wantIn(t, teletype.Type(t, "10 PRINT 1\n20 PRINT 2\n30 END\nPUNCH 10,20\n"), "PUNCH 10,20\n  10 PRINT 1\n")
	teletype.Session.SetSwitches(fastTape)
	wantIn(t, teletype.Type(t, "PUNCH 20,30\nPUNCH 99\n"), "PUNCH 20,30\n*PUNCH 99\n*")
	if got := string(teletype.Shelf["T"]); got != "  20 PRINT 2\r\n  30 END\r\n" {
		t.Errorf("the tape is %q", got)
	}
	wantIn(t, teletype.Type(t, "CLEAR\n5 PRINT 0\n20 REM\nTAPE\nRUN\n"), "*TAPE\n*RUN\n 0  \n 2  \n*")

	teletype.Shelf["T"] = []byte("1 print 9\n2 A=1\n")
	wantIn(t, teletype.Type(t, "TAPE\nLIST\n"), "//US 06\n   2 A=1\n", "*LIST\n   5 PRINT 0")
}

func TestWhy(t *testing.T) {
	for typed, want := range map[string]string{
		"A=1":                           "Start the line with LET.",
		"10 LET SUM=1\nRUN":             "one letter",
		"10 IF A>1 AND B>1 THEN 9\nRUN": "no AND or OR",
		"10 IF A THEN PRINT\nRUN":       "THEN line number",
		"10 INPUT \"N\";N\nRUN":         "no prompt",
		"10 INPUT A\nRUN\nYES":          "GOTO 10 asks again",
		"10 GOTO 99\nRUN":               "missing is 99",
		"10 READ A\n20 DATA X\nRUN":     "in line 20",
		"PRINT 1:PRINT 2":               "a line of its own",
	} {
		teletype := dialecttest.New(basic3(), basic.Options{})
		teletype.Type(t, typed+"\n")
		why, _ := teletype.Session.Why(nil)
		wantIn(t, strings.Join(why.Reasons, " "), want)
	}
}

func TestRenumber(t *testing.T) {
	teletype := dialecttest.New(basic3(), basic.Options{})
	teletype.Type(t, "1 ON X GO TO 1 2, 1\n2 IF \"1\"<A$ THEN 12\n12 GOSUB2\n")
	if warnings, err := teletype.Session.Renumber(100, 5, 0); err != nil || warnings != nil {
		t.Fatal(warnings, err)
	}
	wantIn(t, string(teletype.Session.Text()), "100 ON X GO TO 110, 100\n105 IF \"1\"<A$ THEN 110\n110 GOSUB105\n")
}

func TestHostIsOfferedWhatIsNotBASIC(t *testing.T) {
	var offered []string
	host := func(line string, _ bool) bool { offered = append(offered, line); return true }
	dialecttest.New(basic3(), basic.Options{Host: host}).Type(t, "10 END\nlist 10\nLIST 10-20\nPRINT 1\nlink x\nrun\nREAD ME\n")
	if got := strings.Join(offered, "|"); got != "LIST 10-20|link x|READ ME" {
		t.Errorf("offered %s", got)
	}
}

func TestPrintedNumbersReadBack(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 25))
	for range 20000 {
		x := machine.UnpackFloat(uint16(random.Uint32()), uint16(random.Uint32()))
		field := string(appendNumber(nil, x))
		back, err := strconv.ParseFloat(strings.TrimSpace(field), 64)
		if err != nil || math.Abs(back-x) > math.Abs(x)*5.0001e-6 || len(field) > 14 {
			t.Fatalf("%g prints as %q", x, field)
		}
	}
}

func TestDeepNestingIsRefused(t *testing.T) {
	teletype := dialecttest.New(basic3(), basic.Options{})
	wantIn(t, teletype.Type(t, "PRINT "+strings.Repeat("(", 120)+"7"+strings.Repeat(")", 120)+"\n"), "\n 7")
	wantIn(t, teletype.Type(t, "PRINT "+strings.Repeat("(", 5000)+"\n"), "//WA")
}

func FuzzTyping(f *testing.F) {
	dialecttest.Fuzz(f, basic3(), everything, "TAPE\n1 LET A$=B$(2)=\"X\"+C$(1,2)\n2 ON-1^2GOTO1,2\nTYPE\nGOTO1\n1,2\nPUNCH\n",
		"1 DIM A(2,2)\n2 MAT A=(MOD(1,2))*A\n3 CALL(1,A(1,1),A$(1),\"\")\n4 IF LEN(A$)<>.5E1 THEN 2\nRUN\n")
}

// FuzzLine holds that a line which parses without a problem raises no fault of syntax when it runs.
func FuzzLine(f *testing.F) {
	for line := range strings.Lines(everything) {
		f.Add(strings.Trim(line, "0123456789 \n"))
	}
	f.Fuzz(func(t *testing.T, text string) {
		file, err := basic3().Read([]byte("1 " + text))
		if err != nil {
			return
		}
		findings := basic3().Lint(file, nil)
		teletype := dialecttest.New(basic3(), basic.Options{Batch: true, Memory: 1 << 20})
		if teletype.Session.Load(file) != nil {
			return
		}
		teletype.Run(100_000)
		if why, failed := teletype.Session.Why(nil); failed && findings == nil && strings.Contains("ER EX M= M( M) MO UQ MA", why.Code) {
			t.Errorf("lint passes a line that gives %s", why.Code)
		}
	})
}

func BenchmarkSieve(b *testing.B) {
	teletype := dialecttest.New(basic3(), basic.Options{})
	teletype.Type(b, "10 DIM F(8000)\n20 FOR I=2 TO 4000\n30 IF F(I) THEN 70\n40 FOR J=I+I TO 8000 STEP I\n"+
		"50 LET F(J)=1\n60 NEXT J\n70 NEXT I\n80 END\n")
	for b.Loop() {
		teletype.Type(b, "RUN\n")
	}
}
