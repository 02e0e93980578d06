package rca

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"

	"ninetty/basic"
	"ninetty/basic/internal/dialecttest"
)

var dialect = Dialects()[0]

func TestConversations(t *testing.T) { dialecttest.Converse(t, "testdata/*.txt", dialect) }

func TestHelp(t *testing.T) {
	dialecttest.CheckHelp(t, dialect)
	dialecttest.CheckReference(t, "../../docs/rca-reference.md", "RCA Basic 1 reference", helpSource)
}

// busy has a file open each way, subroutines, left-over input, a listing, and machine code that counts for a while.
const busy = `10 A=USR(#144,#4000,#2898):A=USR(#144,#4002,#3A00):LET @#4004=#D5
20 DOUT D:PR 1;",";2:PR 3:CLOSE:DIN D:DOUT E
30 GOSUB 100
40 IF N<3 GOTO 30
50 CLOSE:TIN:INPUT "MORE",X:IN Y:LIST 100,110
60 PR RND(100);USR(#109,0,65)+USR(#4000,#2000,X)+USR(#106)+RND(100),Y:END
100 IN N:PR N*N;USR(#4000,#1000,RND(50))
110 RETURN
RUN
4,5
K
DIN E
`

func TestFreezing(t *testing.T) { dialecttest.CheckFreezing(t, dialect, busy) }

func TestFrozenFormat1(t *testing.T) {
	program, _, _ := strings.Cut(busy, "RUN")
	teletype := dialecttest.New(dialect, basic.Options{})
	teletype.Type(t, program)
	packed, err := os.ReadFile("testdata/frozen1.gz") // frozen as it awaits X
	if err != nil {
		t.Fatal(err)
	}
	unpacker, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		t.Fatal(err)
	}
	frozen, err := io.ReadAll(unpacker)
	if err := errors.Join(err, teletype.Session.Thaw(frozen)); err != nil {
		t.Fatal(err)
	}
	straight := dialecttest.New(dialect, basic.Options{})
	straight.Type(t, program+"RUN\n")
	if got, want := teletype.Type(t, "4,5\nK"), straight.Type(t, "4,5\nK"); got != want {
		t.Errorf("thawed, it prints %q and not %q", got, want)
	}
}

func TestRunawaysCanBeBroken(t *testing.T) {
	for name, program := range map[string]string{
		"a loop":       "10 GOTO 10",
		"machine code": "10 A=USR(#144,#4000,#3000):A=USR(#4000)",
		"a flood":      "10 LIST 1,10:RUN",
		"no output":    "10 NOUT:PR 1:GOTO 10",
		"the UART":     "10 A=INP(3):GOTO 10",
	} {
		teletype := dialecttest.New(dialect, basic.Options{})
		teletype.Queue(program + "\nRUN\n")
		if teletype.Run(200_000) {
			t.Errorf("%s stops by itself: %s", name, teletype.Paper())
		}
		teletype.BreakKey = true
		if paper := teletype.Type(t, "PR 5\n"); !strings.HasSuffix(paper, "\n!0 AT #10\a\n:PR 5\n5\n:") {
			t.Errorf("%s ends in %q", name, paper[max(len(paper)-40, 0):])
		}
	}
}

func TestLiveKeysReachOnlyAProgramThatPolls(t *testing.T) {
	teletype := dialecttest.New(dialect, basic.Options{Period: true})
	teletype.Queue("10 A=USR(#114,0):I=I+1:IF I<500 GOTO 10\n20 IF AND(INP(3),1)=0 GOTO 20\n30 PR INP(2);INP(4):END\nRUN\n")
	teletype.Session.SetSwitches(7)
	teletype.Run(20_000)
	teletype.Live = "A"
	if paper := teletype.Type(t, ""); !strings.Contains(paper, "\n657\n") {
		t.Errorf("the paper is %q", paper)
	}
}

func TestAnOpenFileIsOnItsTapeAtThePrompt(t *testing.T) {
	teletype := dialecttest.New(dialect, basic.Options{})
	teletype.Type(t, "DOUT log.txt:1:PR 1,\"É\":TOUT\n")
	if tape := string(teletype.Shelf["LOG.TXT-1"]); tape != "1       É\r\n" {
		t.Errorf("the shelf is %q", teletype.Shelf)
	}
}

func TestHints(t *testing.T) {
	for line, want := range map[string]string{
		"FOR I=1 TO 3":  "no FOR",
		"A(1)=2":        "no arrays",
		"@5=1":          "needs the word LET",
		"A$=\"X\"":      "no string variables",
		"PR 1.5":        "whole numbers",
		"A=2*-3":        "sign cannot follow",
		"A=SQR(4)":      "not one of Basic 1's functions",
		"PRICE=5":       "keyword PR",
		"INDEX=5":       "keyword IN",
		"SUM=5":         "one letter",
		"GOSUB 10:PR":   "next line",
		"IF 1=1 THEN A": "write GOTO",
		"PR \"A\" 5":    "between them",
		"INPUT \"N\";N": "not by a semicolon",
		"GOTO 99":       "no line 99",
		"DIN GONE":      "no tape named GONE",
		"IN A,B":        `"RUN,1,*"`,
		"A=1O":          "letter O",
		"GOSUB @#4000":  "IDL (00) at #4000",
	} {
		teletype := dialecttest.New(dialect, basic.Options{})
		teletype.Type(t, "10 "+line+"\nRUN,1,*\n")
		if why, _ := teletype.Session.Why(nil); !strings.Contains(strings.Join(why.Reasons, " "), want) {
			t.Errorf("%s is explained by %q", line, why.Reasons)
		}
	}
}

func TestRenumber(t *testing.T) {
	teletype := dialecttest.New(dialect, basic.Options{})
	teletype.Type(t, "1 IF A=1 THEN 3\n2 go sub (0 3) \n3 LIST 1-3:IF A=0 GOTO #2\n")
	warnings, err := teletype.Session.Renumber(100, 10, 0)
	want := "100 IF A=1 THEN 120\n110 go sub (120) \n120 LIST 100-120:IF A=0 GOTO 110\n"
	if got := string(teletype.Session.Text()); got != want || err != nil || warnings != nil {
		t.Errorf("renumbered to %q, %v, %v", got, warnings, err)
	}
	teletype.Type(t, "130 GOTO A*10\n")
	if _, err := teletype.Session.Renumber(10, 10, 0); err == nil {
		t.Error("a computed GOTO is renumbered")
	}
}

func TestWordsThatAreLeftToTheHost(t *testing.T) {
	var offered []string
	host := func(line string, _ bool) bool { offered = append(offered, line); return true }
	teletype := dialecttest.New(dialect, basic.Options{Host: host})
	teletype.Type(t, "INFO\nIN A,1\nDIALECT\nPR 1\nRENUMBER\nRDOS\nCATALOG\nBASIC1.CMP:1\n")
	if got := fmt.Sprint(offered); got != "[INFO DIALECT RENUMBER CATALOG COMPILE]" {
		t.Errorf("the host is offered %s", got)
	}
}

func TestFilesAndRepliesDoNotSlowThePeriodPace(t *testing.T) {
	teletype := dialecttest.New(dialect, basic.Options{})
	teletype.Type(t, "1 DOUT F:PR 12345:CLOSE:DIN F:INPUT A:A=USR(#114,130)+@130:END\nRUN\n")
	if spent := teletype.Session.Spent(); spent > 200 {
		t.Errorf("one line counts as %d units of half a millisecond", spent)
	}
}

func FuzzSession(f *testing.F) {
	dialecttest.Fuzz(f, dialect, busy, "IN A,B,(\n1:IN C\nLET@#20=255:GOSUB@#100\n5 ?\nPR@#FF00,HEX(1,2)^\nOUT1,128:OUT3,1\n")
}

func BenchmarkPrimes(b *testing.B) {
	teletype := dialecttest.New(dialect, basic.Options{})
	teletype.Type(b, "10 N=3:C=1\n20 D=3\n30 IF D*D>N C=C+1:GOTO 50\n40 IF MOD(N,D)<>0 D=D+2:GOTO 30\n"+
		"50 N=N+2:IF N<30000 GOTO 20\n60 PR C:END\n")
	for b.Loop() {
		if paper := teletype.Type(b, "RUN\n"); !strings.Contains(paper, "3245") {
			b.Fatal(paper)
		}
	}
}
