package server_test

import (
	"fmt"
	"strings"
	"testing"

	gossh "golang.org/x/crypto/ssh"
)

func (tty *teletype) startEndlessLoop() {
	tty.t.Helper()
	tty.enter("10 LET A=7", `20 PRINT "LOOP";"ING"`, "30 GOTO 30")
	tty.strike("RUN\r").expect("LOOPING")
}

func TestNineShareTheSystemAndTheTenthWaits(t *testing.T) {
	h := newHost(t)
	var loopers []*teletype
	for i := range 8 {
		loopers = append(loopers, h.sit(userName(i)))
		loopers[i].startEndlessLoop()
	}
	ninth := h.call("ada")
	ninth.expect("ALPHA-16 BASIC-3", prompt)
	ninth.check("PRINT 6*7", "42")
	h.eventually("every loop given time", func() bool {
		given := 0
		for _, row := range h.who() {
			if row.State == "running" && row.Used > 0.01 {
				given++
			}
		}
		return given == 8
	})
	if got, want := h.rowOf("ada"), (whoRow{Slot: 9, Device: ":16", Interrupt: ":5A"}); got.Slot != want.Slot ||
		got.Device != want.Device || got.Interrupt != want.Interrupt || got.Way != "ssh" || got.Dialect != "alpha16-3" {
		t.Errorf("ada's row is %+v", got)
	}

	tenth := h.call("bob")
	tenth.expect("All lines are busy", "number 1")
	ninth.strike("BYE\r")
	must(t, ninth.session.Wait())
	tenth.expect("ALPHA-16 BASIC-3", prompt)

	loopers[0].strike("\x03")
	_, err := loopers[1].session.SendRequest("break", true, gossh.Marshal(struct{ Length uint32 }{500}))
	must(t, err)
	must(t, loopers[2].session.Signal(gossh.SIGINT))
	h.operate("break user3")
	for _, broken := range loopers[:4] {
		broken.expect(prompt)
		broken.check("PRINT A*A", "49")
	}
}

func TestWithNoQueueABusySystemSaysSoAndFails(t *testing.T) {
	h := newHost(t, "lines.slots = 1", "lines.queue = 0")
	h.sit("ada")
	bob := h.call("bob")
	bob.expect("All lines are busy")
	if bob.session.Wait() == nil {
		t.Error("the exit status was 0")
	}
	h.execute(h.connect("bob"), "run", "10 PRINT 6*7\n20 END\n").want(t, 0, "42")
}

func TestAnIdleUserGivesWayOnlyToSomeoneWaiting(t *testing.T) {
	h := newHost(t, "lines.slots = 1", `lines.idle = "20ms"`, `lines.idle_warning = "600ms"`)
	ada := h.sit("ada")
	ada.enter("10 REM KEPT")
	bob := h.call("bob")
	ada.expect("idle", "Disconnected")
	bob.expect(prompt)
	bob.strike("BYE\r").expectEnd()
	h.sit("ada").check("LIST", "KEPT")
}

func TestAUserTakesOverTheirOwnGhost(t *testing.T) {
	h := newHost(t, "lines.slots = 1", "lines.queue = 0")
	ghost := h.sit("ada")
	ghost.enter("10 INPUT A", "20 PRINT A*2", "30 END")
	ghost.strike("RUN\r").expect("RUN\r\n", "?")
	ada := h.call("ada")
	ghost.expect("another line")
	ghost.expectEnd()
	ada.expect("RUN\r\n", "?")
	ada.strike("21\r").expect("42", prompt)
}

func TestADroppedLineFreesItsSlotAndKeepsItsPlace(t *testing.T) {
	for _, grace := range []string{"0s", "1h"} {
		t.Run("grace "+grace, func(t *testing.T) {
			h := newHost(t, "lines.slots = 1", fmt.Sprintf("lines.grace = %q", grace))
			ada := h.sit("ada")
			ada.startEndlessLoop()
			must(t, ada.hangUp())
			h.sit("bob").strike("BYE\r").expectEnd()
			ada = h.call("ada")
			ada.expect("LOOPING")
			ada.strike("\x03").expect(prompt)
			ada.check("PRINT A*A", "49")
		})
	}
}

func TestAPasteIsOnDiskByItsLastPrompt(t *testing.T) {
	h := newHost(t)
	var paste strings.Builder
	for i := 1; i <= 2000; i++ {
		fmt.Fprintf(&paste, "%d LET S=S+%d\r", i+1, i%10)
	}
	ada := h.sit("ada")
	ada.enter("1 LET S=0", "9000 PRINT S", "9999 END")
	ada.strike(paste.String()).expect("2001 LET S=S+0", prompt)
	h.kill()
	h.start(h.serve())
	h.sit("ada").check("RUN", "9000")
}

func TestWorkAreasAndTheDialectOutliveAKill(t *testing.T) {
	h := newHost(t)
	key := h.status().HostKey
	ada := h.sit("ada")
	ada.enter("10 REM FIRST", "SAVE ONE")
	ada.strike("DIALECT altair-8k\r").expect("OK")
	ada.strike("10 REM SECOND\rPRINT 6*7\r").expect("42", "OK")
	h.kill()
	h.start(h.serve())
	if again := h.status().HostKey; again != key {
		t.Errorf("the host key was %s and is %s", key, again)
	}
	ada = h.call("ada")
	ada.expect("OK")
	ada.strike("LIST\r").expect("LIST\r\n", "SECOND", "OK")
	ada.strike("DIALECT alpha16-3\r").expect(prompt)
	ada.check("LIST", "FIRST")
	ada.check("CATALOG", "ONE")
}

func TestAProgramGoesOnMidInputAfterARestart(t *testing.T) {
	h := newHost(t)
	ada := h.sit("ada")
	ada.enter("10 LET S=0", "20 FOR I=1 TO 2", "30 INPUT A", "40 LET S=S+A", "50 NEXT I", "60 PRINT S*2", "70 END")
	ada.strike("RUN\r").expect("RUN\r\n", "?")
	ada.strike("100\r").expect("100\r\n", "?")
	bob := h.sit("bob")
	bob.startEndlessLoop()
	h.restart()
	ada.expect("shutting down")
	bob.expect("shutting down")

	ada = h.call("ada")
	ada.expect("?")
	ada.strike("23\r").expect("246", prompt)
	bob = h.call("bob")
	h.eventually("bob's loop running", func() bool { return h.rowOf("bob").State == "running" })
	bob.strike("\x03PRINT A*A\r").expect("49")
}

func TestRun(t *testing.T) {
	h := newHost(t)
	ada := h.connect("ada")
	must(t, upload(h.files("ada"), "my double.bas", "10 INPUT A\n20 PRINT A*2\n30 END\n"))
	if got := h.execute(ada, "run --dialect altair-8k", `10 PRINT "HELLO"`); got != (result{0, "HELLO\n", ""}) {
		t.Errorf("got %+v", got)
	}
	h.execute(ada, `run "MY DOUBLE"`, "21\r\n").want(t, 0, "42")
	h.execute(ada, `run "MY DOUBLE"`, "").want(t, 1, "")
	h.execute(ada, "run --dialect=altair-8k", "10 GOTO 20\n").want(t, 1, "US ERROR")
	h.execute(ada, "run nothing", "").want(t, 2, "nothing")
	h.execute(ada, "run --dialect cobol", "").want(t, 2, "cobol")
	h.execute(ada, "run it's", "").want(t, 2, "quotation mark")
	h.execute(ada, "run --fast", "").want(t, 2, "--fast")
	h.execute(ada, "ls", "").want(t, 2, "The commands are")
	h.execute(ada, "scp -t x", "").want(t, 1, "without -O")

	typed := h.terminal(ada, `run "my double"`)
	typed.strike("4x\x7f4\r").expect("88", "\r\n")
	must(t, typed.session.Wait())
	endless := h.terminal(ada, "run")
	endless.strike("10 PRINT 6*7\r20 GOTO 20\r30 END\r\x04").expect("42")
	endless.strike("\x03").expectEnd()
}

func TestPipedInputIsFinishedAfterItsEnd(t *testing.T) {
	h := newHost(t)
	session, err := h.connect("ada").NewSession()
	must(t, err)
	output := newPaper(t)
	session.Stdin, session.Stdout = strings.NewReader("10 FOR I=1 TO 50000\n20 NEXT I\n30 PRINT 6*7\n40 END\nRUN\n"), output
	must(t, session.Shell())
	must(t, session.Wait())
	output.expect("42")
}

func TestAFullDataFileLosesNothing(t *testing.T) {
	h := newHost(t, `limits.data_file = "1MiB"`)
	ada, hog := h.sit("ada"), h.files("hog")
	ada.enter("10 REM OLD", "SAVE WORK")
	for size, count := 64<<10, 0; size >= 1<<10; count++ {
		if upload(hog, fmt.Sprint("T", count), strings.Repeat("x", size)) != nil {
			size /= 2
		}
	}
	var paste strings.Builder
	for i := range 1500 {
		fmt.Fprintf(&paste, "%d REM %s\r", 100+i, strings.Repeat("NEW ", 40))
	}
	ada.strike(paste.String()+"SAVE WORK\r").expect("SAVE WORK", "full", prompt)
	if old, err := download(h.files("ada"), "WORK"); !strings.Contains(old, "OLD") || strings.Contains(old, "NEW") {
		t.Fatalf("the old tape is now %.50q, %v", old, err)
	}

	h.operate("remove hog")
	ada.enter("9999 END")
	h.restart()
	ada = h.sit("ada")
	ada.strike("LIST\r").expect("OLD", "1599 REM NEW", "9999 END")
}

func TestShippedProgramsCanBeDownloaded(t *testing.T) {
	files := newHost(t).files("ada")
	listed, err := files.ReadDir("library")
	if err != nil || len(listed) == 0 {
		t.Fatalf("the library lists %v, %v", listed, err)
	}
	for _, tape := range listed {
		if text, err := download(files, "library/"+tape.Name()); err != nil || !strings.Contains(text, "REM ") {
			t.Errorf("%s is %.20q, %v", tape.Name(), text, err)
		}
	}
}
