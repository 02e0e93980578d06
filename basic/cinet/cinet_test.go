package cinet

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"ninetty/basic"
	"ninetty/basic/internal/dialecttest"
)

func TestConversations(t *testing.T) { dialecttest.Converse(t, "testdata/*.txt", dialect) }

func TestHelp(t *testing.T) {
	dialecttest.CheckHelp(t, dialect)
	dialecttest.CheckReference(t, "../../docs/cinet-reference.md", "CINET-BASIC reference", helpSource)
}

const busyProgram = `10 INPUT "HOW MANY", N, S
20 FOR I = 1 TO N
30 GOSUB 100
40 NEXT I
50 PRINT P, A(N)
60 END
100 LET A(I) = RND(0), P = (P+S)*1E9
110 PRINT A(I),#
120 RETURN
`

func TestFreezing(t *testing.T) {
	dialecttest.CheckFreezing(t, dialect, busyProgram+"RUN\n50,1.5\nLIST\nEDIT 50\n,7\nGO TO 50\n")
}

func TestFreezingAfterEveryKey(t *testing.T) {
	const keys = busyProgram + "RUN\n3,-1\x1b[A.5E2,EDIT 50\nP\x7f\x07,7\x0c\nRUN 50\n"
	for _, period := range []bool{false, true} {
		frozen := dialecttest.New(dialect, basic.Options{Period: period})
		var got string
		for _, key := range keys {
			got += frozen.Type(t, string(key))
			frozen.Refreeze(t)
		}
		if want := dialecttest.New(dialect, basic.Options{Period: period}).Type(t, keys); got != want {
			t.Errorf("period %v: the paper is\n%s\nand not\n%s", period, got, want)
		}
	}
}

func TestStoredState(t *testing.T) {
	const stored = `{"Greeted":true,"OwesReady":true,"Random":7,"Activity":{"ListFrom":30,"Asked":true,"Reply":"MTI=",
		"Edit":{"Kept":"QQ==","Rest":"Qg==","Search":65},"Escape":2}}`
	want := state{true, true, 7, activity{30, true, []byte("12"), &edit{[]byte("A"), []byte("B"), 'A'}, insideEscape}}
	var l language
	if err := l.Thaw([]byte(stored)); err != nil || !reflect.DeepEqual(l.state, want) {
		t.Errorf("thawed %+v, %v", l.state, err)
	}
	if l.Thaw([]byte(stored[:40])) == nil {
		t.Error("half a state was taken")
	}
}

func TestStartMessage(t *testing.T) {
	if got := dialecttest.NewWithBanner(dialect, basic.Options{}).Type(t, ""); got != "0000 #2080\nREADY\n" {
		t.Errorf("got %q", got)
	}
}

func TestNumberSignReturnsTheCarriageOnly(t *testing.T) {
	teletype := dialecttest.New(dialect, basic.Options{})
	teletype.Type(t, "10 PRINT \"==\",#\n20 PRINT \"//\"\n")
	teletype.Queue("RUN\n")
	teletype.Run(1e6)
	if got := teletype.RawPaper(); got != "RUN\r\n==\r//\r\n" {
		t.Errorf("got %q", got)
	}
}

func TestLineFeed(t *testing.T) {
	teletype := dialecttest.New(dialect, basic.Options{Period: true})
	teletype.Live = "\n10 PRI\nNT 13\r\nEDIT 10\r12\nRUN\r"
	if got := teletype.Type(t, ""); got != "10 PRINT 13\nEDIT 10\nPRINT 123\nRUN\n 123.         \n" {
		t.Errorf("got %q", got)
	}
}

func TestRunawaysCanBeInterrupted(t *testing.T) {
	for _, line := range []string{"GO TO 7", "PRINT 1,\n8 GO TO 7", "LIST\n8 GO TO 7", "RUN 7", "FOR I = 1 TO 2 STEP 0\n8 NEXT I"} {
		teletype := dialecttest.New(dialect, basic.Options{})
		teletype.Type(t, "7 "+line+"\nLET V = 5\n")
		if teletype.Queue("RUN\n"); teletype.Run(1e5) {
			t.Fatalf("%q came to an end", line)
		}
		teletype.BreakKey = true
		paper := strings.Replace(teletype.Type(t, "PRINT V\n"), "#0008", "#0007", 1)
		if !strings.HasSuffix(paper, "\n0000 #0007\nREADY\nPRINT V\n 5.           \n") {
			t.Errorf("%q ends with %q", line, paper[max(len(paper)-60, 0):])
		}
	}
}

func TestLimits(t *testing.T) {
	long := strings.Repeat("0", 3*maxTyped)
	for name, c := range map[string]struct {
		options    basic.Options
		keys, want string
	}{
		"an endless line":  {basic.Options{Period: true}, "10 REM " + long + "\n", "0811 #2080"},
		"an endless reply": {basic.Options{}, "INPUT A\n" + long + ",", "1486 #2080"},
		"an endless edit":  {basic.Options{}, "10 REM\nEDIT 10\nM" + long + "\n", "0811 #2080"},
		"a full work area": {basic.Options{ProgramSize: 20}, "10 REM ONE\n20 REM TWO\n", "0811 #2080"},
		"full memory":      {basic.Options{Memory: 50000}, "5 LET A = 1, B = 2\nRUN\n", "0167 #0005"},
		"parentheses":      {basic.Options{}, "PRINT " + strings.Repeat("(", 240) + "\n", "0167 #2080"},
	} {
		if got := dialecttest.New(dialect, c.options).Type(t, c.keys); !strings.HasSuffix(got, c.want+"\nREADY\n") {
			t.Errorf("%s ends with %q, want %s", name, got[max(len(got)-30, 0):], c.want)
		}
	}
}

// The ~ marks the place to which WHY must point.
func TestWhy(t *testing.T) {
	for _, c := range []struct{ line, code, hint string }{
		{`~PRINT"A"`, "0206", "followed by a blank"},
		{"~FORI=1 TO 2", "0206", "If FOR is meant"},
		{"~A(1) = 2", "0206", "LET"},
		{"GO ~SUB 10", "0206", "GO must"},
		{"NEXT~", "0206", "must name"},
		{"LET A~1 = 2", "0506", "A(1)"},
		{"LET ~AB = 2", "0506", "single letter"},
		{"INPUT N~$", "0506", "no string"},
		{"INPUT ~5", "0506", "takes variables"},
		{"LET A ~(1) = 2", "0464", "blank"},
		{"LET A = 1~: PRINT A", "0507", "one statement"},
		{"PRINT 2^~-1", "0507", "sign"},
		{"PRINT A(1~,2)", "0534", "one subscript"},
		{"PRINT ~TAN(1)", "0031", "SIN(X)/COS(X)"},
		{"IF ~1 = A THEN 10", "0453", "one variable"},
		{"IF A~+1 = 2 THEN 10", "0453", "one variable"},
		{"IF A < ~= 2 THEN 10", "0453", "within a relation"},
		{"IF A = 0 ~THEN10", "0453", "each side"},
		{"IF A = 1 ~GO TO 10", "0263", "THEN is missing"},
		{"IF A = 0 THEN ~STOP", "0195", "line number"},
		{"FOR A = 1~", "0453", "TO is missing"},
		{"FOR A = 1 TO 2 ~TO 3", "1657", "TO belongs"},
		{"GOSUB 1~O", "0453", "letter O"},
		{"ERASE ALL ~5", "0581", "ALL"},
	} {
		teletype := dialecttest.New(dialect, basic.Options{})
		teletype.Type(t, strings.Replace(c.line, "~", "", 1)+"\n")
		why, _ := teletype.Session.Why(nil)
		if why.Code != c.code || why.Column != strings.Index(c.line, "~") || !strings.Contains(strings.Join(why.Reasons, " "), c.hint) {
			t.Errorf("%s: %+v, want %s and %q", c.line, why, c.code, c.hint)
		}
	}
}

func TestRenumber(t *testing.T) {
	teletype := dialecttest.New(dialect, basic.Options{})
	teletype.Type(t, "1 GO TO 03\n2 IF A(1) > 2 THEN 1 \n3 GOSUB 2\n4 RUN 4\n5 PRINT \"GOTO 1\"\n")
	warnings, err := teletype.Session.Renumber(100, 100, 0)
	want := "100 GO TO 300\n200 IF A(1) > 2 THEN 100 \n300 GOSUB 200\n400 RUN 400\n500 PRINT \"GOTO 1\"\n"
	if got := string(teletype.Session.Text()); got != want || warnings != nil || err != nil {
		t.Errorf("got %q, %v, %v", got, warnings, err)
	}
}

func TestEmptyLineSurvivesAFile(t *testing.T) {
	teletype := dialecttest.New(dialect, basic.Options{})
	teletype.Type(t, "10 GO TO 30\n20 PRINT 2\n30\n40 PRINT 4\n")
	file, err := dialect.Read(teletype.Session.Text())
	if err == nil {
		err = teletype.Session.Load(file)
	}
	if got := teletype.Type(t, "RUN\n"); err != nil || strings.TrimSpace(got) != "RUN\n 4." {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestHostIsOfferedOnlyWhatIsNotBASIC(t *testing.T) {
	var offered []string
	host := func(line string, _ bool) bool { offered = append(offered, line); return true }
	dialecttest.New(dialect, basic.Options{Host: host}).Type(t, "list 10\nlist 10-20\nerase all\nsave x\nrem\n")
	if want := []string{"list 10-20", "save x"}; !slices.Equal(offered, want) {
		t.Errorf("offered %q, want %q", offered, want)
	}
}

func TestBatchPrintsOnlyTheProgramsOutput(t *testing.T) {
	teletype := dialecttest.New(dialect, basic.Options{Batch: true})
	if err := teletype.Session.SetText([]byte("10 INPUT A, B\n20 PRINT A*B\n30 END\n")); err != nil {
		t.Fatal(err)
	}
	if got := teletype.Type(t, "6, 7\n"); got != "??\n 42.          \n" {
		t.Errorf("got %q", got)
	}
}

func FuzzTyping(f *testing.F) {
	dialecttest.Fuzz(f, dialect, busyProgram+"RUN\n3,4,", "5 IF A(B)<>-2^SQR(1E-9) THEN 5\nEDIT 5\n(\x0c\x07^_\x7f\nERASE 5\n")
}

func BenchmarkSieve(b *testing.B) {
	teletype := dialecttest.New(dialect, basic.Options{})
	teletype.Type(b, `10 FOR I = 2 TO 2000
20 LET F(I) = 0, N = 0
30 NEXT I
40 FOR I = 2 TO 2000
50 IF F(I) > 0 THEN 100
60 LET N = N+1
70 FOR J = I TO 2000 STEP I
80 LET F(J) = 1
90 NEXT J
100 NEXT I
110 PRINT N
`)
	for b.Loop() {
		if paper := teletype.Type(b, "RUN\n"); !strings.Contains(paper, " 303.") {
			b.Fatal(paper)
		}
	}
}
