package basic_test

import (
	"strings"
	"testing"

	"ninetty/basic"
	"ninetty/basic/internal/dialecttest"
	"ninetty/timeslice"
)

const (
	runawayMemory = 1 << 20
	runawaySteps  = 400
	// Work and output may overshoot a step's budget by the last statement, but not without bound.
	maxSpentInAStep   = 4 * timeslice.StepBudget
	maxPrintedInAStep = 64 << 10
)

func TestRunawaysFailOrStayBreakable(t *testing.T) {
	deep := strings.Repeat("(", 118) + "1" + strings.Repeat(")", 118)
	const withStrings = "alpha16-2 alpha16-3 " + bigAltairs
	for _, c := range []struct {
		name, dialects, program string
		fails                   bool // with the dialect's own error; otherwise it must still be running
	}{
		{"loop", "", "10 GOTO 10", false},
		{"GOSUB", "", "10 GOSUB 10", true},
		{"FN", "alpha " + bigAltairs, "10 DEF FNA(X)=1+FNA(X)|20 PRINT FNA(1)|30 END", true},
		{"string FN", "altair-mods", `10 DEF FNA$(X$)=X$+FNA$(X$)|20 PRINT FNA$("AB")`, true},
		{"DIM", "alpha " + bigAltairs, "10 DIM A(32000,32000,32000,32000,32000)|20 END", true},
		{"many DIMs", "alpha altair", "10 DIM A(32000),B(32000),C(32000),D(32000),E(32000),F(32000),G(32000),H(32000),I(32000)|20 END", true},
		{"subscripts", "cinet", "10 LET A(I)=1|20 LET I=I+1|30 GOTO 10", true},
		{"string", bigAltairs, `10 A$="X"|20 A$=A$+A$:GOTO 20`, true},
		{"strings", bigAltairs, `10 DIM A$(9000):B$="X":FOR I=1 TO 7:B$=B$+B$:NEXT|20 FOR I=0 TO 9000:A$(I)=B$+"Y":NEXT`, true},
		{"partial string", "alpha16-2 alpha16-3", `10 LET I=I+1|20 LET A$(I,I)="X"|30 GOTO 10`, true},
		{"text flood", withStrings, `10 LET A$="` + strings.Repeat("X", 70) + `"|20 PRINT A$;A$;A$;|30 GOTO 20`, false},
		{"parentheses", "", "10 LET A=" + deep + "|20 GOTO 10", false},
		{"MAT INV", "alpha16-2 alpha16-3", "10 DIM A(120,120),B(120,120)|20 MAT A=IDN|30 MAT B=INV(A)|40 GOTO 30", false},
		{"MAT PRINT", "alpha16-2 alpha16-3", "10 DIM A(200,200)|20 MAT PRINT A|30 GOTO 20", false},
		{"print flood", "", "10 PRINT 1,2,3|20 GOTO 10", false},
		{"file", "rca", `10 DOUT FLOOD|20 PRINT "` + strings.Repeat("X", 70) + `"|30 GOTO 20`, true},
		{"cassette", "altair-8k altair-ext", "10 OUT 7,65:GOTO 10", false},
	} {
		for _, d := range among(c.dialects) {
			t.Run(c.name+"/"+d.ID(), func(t *testing.T) {
				t.Parallel()
				teletype := dialecttest.New(d, basic.Options{Memory: runawayMemory})
				teletype.Type(t, strings.ReplaceAll(c.program, "|", "\n")+"\n")
				text := string(teletype.Session.Text())
				runAway(t, teletype, c.fails)
				if paper := teletype.Type(t, "PRINT 6*7\n"); !strings.Contains(paper, "42") || string(teletype.Session.Text()) != text {
					t.Errorf("afterwards it prints %q and holds %q", paper, teletype.Session.Text())
				}
			})
		}
	}
}

func runAway(t *testing.T, teletype *dialecttest.Teletype, fails bool) {
	session, steps := teletype.Session, runawaySteps
	if !fails {
		steps /= 10
	}
	teletype.Queue("RUN\n")
	for settled := false; !settled && steps > 0; steps-- {
		before := session.Spent()
		settled = teletype.Run(timeslice.StepBudget)
		if spent, printed := session.Spent()-before, len(teletype.RawPaper()); spent > maxSpentInAStep || printed > maxPrintedInAStep {
			t.Fatalf("one step spent %d and printed %d bytes", spent, printed)
		}
	}
	if why, failed := session.Why(nil); failed != fails || session.Running() == fails {
		t.Fatalf("running: %v, with the error %+v", session.Running(), why)
	}
	// All that the session holds is in its record, where a number can take twice its room.
	if frozen, err := session.Freeze(); err != nil || len(frozen) > 3*runawayMemory {
		t.Errorf("its state takes %d bytes (%v)", len(frozen), err)
	}
	teletype.BreakKey = !fails
	if teletype.Run(timeslice.StepBudget); session.Running() {
		t.Fatal("Ctrl-C does not stop it within a step")
	}
}
