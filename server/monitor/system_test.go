package monitor

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"ninetty/storage"
)

const altair = "altair-8k"

func TestTenthCallerIsToldAndAGhostKeepsNobodyOut(t *testing.T) {
	inClub(t, Config{}, func(c *club) {
		var users []*client
		for i := range 9 {
			users = append(users, c.signIn(fmt.Sprint("user", i+1)))
		}
		tenth := c.signIn("tenth")
		if tenth.sees("All lines are busy"); !errors.Is(tenth.err, ErrBusy) {
			t.Errorf("got %v", tenth.err)
		}
		c.signIn("user4").sees("Welcome back")
		users[3].sees("another line")
		if row := c.Who()[3]; row.Name != "user4" || row.Device != ":0A" || row.State != stateCommand {
			t.Errorf("got %+v", row)
		}
		users[0].drop()
		c.signIn("tenth").sees("ALPHA-16 BASIC-3")
	})
}

func TestIdleUserMakesWayOnlyForACaller(t *testing.T) {
	inClub(t, Config{Slots: 1, QueueLength: 2, IdleLimit: 10 * time.Minute, IdleWarning: time.Minute}, func(c *club) {
		ada := c.signIn("ada")
		ada.enter("10 END")
		if time.Sleep(time.Hour); ada.read() != "" {
			t.Error("an idle user was disturbed while nobody waited")
		}
		bob, cy := c.signIn("bob"), c.signIn("cy")
		ada.sees("someone is waiting")
		cy.sees("number 2")
		ada.enter("")
		if time.Sleep(9 * time.Minute); ada.read() != "" {
			t.Error("a key did not answer the warning")
		}
		time.Sleep(3 * time.Minute)
		ada.sees("someone is waiting", "Disconnected for being idle")
		bob.sees("number 1", "ALPHA-16")
		cy.sees("number 1")
		cy.send("\x03")
		<-cy.over
		bob.enter("BYE")
		c.signIn("ada").sees("10 END")
	})
}

func TestOperatorActions(t *testing.T) {
	heard := ""
	onTell := func(from, text string) bool { heard = from + ":" + text; return true }
	inClub(t, Config{Dialect: altair, PeriodSpeed: true, OnTell: onTell}, func(c *club) {
		if err := c.Assign(7, "ada"); err != nil {
			t.Fatal(err)
		}
		ada := c.signIn("ada")
		ada.enter("TELL OPERATOR help", "10 GOTO 10", "RUN")
		c.Broadcast("tea\x1b[2J time")
		ada.sees("tea time")
		if err := c.Break("7"); err != nil || heard != "ada:help" {
			t.Errorf("got %v, heard %q", err, heard)
		}
		ada.sees("BREAK IN 10")
		if first, second := c.Disconnect("ada", "closing"), c.Disconnect("ada", ""); first != nil || !errors.Is(second, ErrNotSignedIn) {
			t.Errorf("got %v, then %v", first, second)
		}
		ada.sees("closing")
		c.stop()
		c.signIn("bob").sees("shutting down")
	})
}

func TestEveryEchoedLineOfAPasteIsStored(t *testing.T) {
	const lines = 2000
	store, err := storage.Open(t.TempDir(), storage.Options{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { store.Close() })
	ada := newClub(t, Config{Store: store}).dial(Caller{Name: "ada"})
	ada.awaits("*")
	ada.mu.Lock()
	ada.onOutput = func(paper string) {
		stored, _ := store.Shelf("ada").WorkArea("alpha16-3")
		if shown, kept := strings.Count(paper, "PASTED\n"), strings.Count(string(stored), "\n"); shown > kept {
			t.Errorf("%d lines were acknowledged and %d stored", shown, kept)
		}
	}
	ada.mu.Unlock()
	var paste strings.Builder
	for i := range lines {
		fmt.Fprintf(&paste, "%d REM PASTED%s", i+1, []string{"\r", "\n", "\r\n"}[i%3])
	}
	ada.send(paste.String() + "SAVE ALL\r")
	ada.awaits(fmt.Sprintf("(%d lines)", lines))
}

func TestRunawaysCanBeBrokenAndDisturbNobody(t *testing.T) {
	c := newClub(t, Config{Dialect: altair})
	looper, flooder, ada := c.dial(Caller{Name: "looper"}), c.dial(Caller{Name: "flooder"}), c.dial(Caller{Name: "ada"})
	looper.send("10 X=7:PRINT \"GO\";\"NE\"\r20 GOTO 20\rRUN\r" + strings.Repeat("TYPED AHEAD\r", 20000))
	looper.awaits("GONE")
	flooder.send("10 PRINT \"FLOOD\"\r20 GOTO 10\rRUN\r")
	flooder.awaits("FLOOD\nFLOOD")
	flooder.mu.Lock() // it stops reading
	ada.send("PRINT 6*7\r")
	ada.awaits("42")
	flooder.send("\x03")
	flooder.mu.Unlock()
	flooder.awaits("BREAK IN")
	looper.send("\x03PRINT X*X\r")
	looper.awaits("49")
}

func TestOverlongLineIsRefusedWhole(t *testing.T) {
	inClub(t, Config{}, func(c *club) {
		ada := c.signIn("ada")
		holds(t, ada.enter("10 REM "+strings.Repeat("X", 249), "SAVE X"), "256 characters", "There is no program")
	})
}

func TestControlCharactersInASharedTapeAreNotShownUnasked(t *testing.T) {
	inClub(t, Config{}, func(c *club) {
		tape := storage.PutTape("trick", "", []byte("10 PRINT \"\x1b]0;x\a\"\n"))
		if err := c.config.Store.Shelf("bob").Commit(tape, storage.ShareTape("trick", storage.Everyone)); err != nil {
			t.Fatal(err)
		}
		paper := c.signIn("ada").enter("LOAD bob/trick", "VIEW bob/trick", "/LIST", "LINT", "EDIT 10")
		if holds(t, paper, "holds control characters", "10 PRINT"); strings.Contains(paper, "\x1b") {
			t.Errorf("got %q", paper)
		}
	})
}

func TestFullDiskIsToldAndSavingResumes(t *testing.T) {
	store, err := storage.Open(t.TempDir(), storage.Options{MaxSize: 1 << 20})
	if err != nil {
		t.Fatal(err)
	}
	defer store.Close()
	hog, fillers := store.Shelf("hog"), 0
	for hog.Commit(storage.PutWorkArea(fmt.Sprint(fillers), make([]byte, 40<<10))) == nil {
		fillers++
	}
	inClub(t, Config{Store: store}, func(c *club) {
		var program []string
		for i := range 1000 {
			program = append(program, fmt.Sprint(i+1, " REM ", strings.Repeat("X", 200)))
		}
		ada := c.signIn("ada")
		holds(t, ada.enter(append(program, "SAVE BIG")...), "NOT SAVED", "Not saved: the disk is full")
		if got := ada.enter("1 REM"); !strings.HasPrefix(got, "1 REM\nStill NOT SAVED") || !strings.HasSuffix(got, ".\n*") {
			t.Errorf("the warning is not ahead of the prompt: %q", got)
		}
		holds(t, ada.enter("BYE"), "Goodbye", "NOT SAVED")
		time.Sleep(time.Minute)
		ada = c.signIn("ada")
		ada.sees("NOT SAVED")
		for i := range fillers {
			_ = hog.Commit(storage.PutWorkArea(fmt.Sprint(i), nil)) // what cannot go yet is not needed
		}
		time.Sleep(2 * retryInterval)
		ada.sees("saved again")
		if text, _ := store.Shelf("ada").WorkArea("alpha16-3"); strings.Count(string(text), "\n") != len(program) {
			t.Errorf("%d bytes were stored", len(text))
		}
	})
}

// copyWork gives a user another's work area and frozen job, as a crash would have left them.
func copyWork(c *club, to string, job []byte) *client {
	text, _ := c.config.Store.Shelf("ada").WorkArea(altair)
	if err := c.config.Store.Shelf(to).Commit(storage.PutWorkArea(altair, text), storage.PutJob(jobName, job)); err != nil {
		c.t.Fatal(err)
	}
	return c.signIn(to)
}

func TestWaitingJobIsCheckpointed(t *testing.T) {
	inClub(t, Config{Dialect: altair}, func(c *club) {
		ada, shelf := c.signIn("ada"), c.config.Store.Shelf("ada")
		ada.enter("10 A=40:INPUT B:PRINT A+B", "RUN")
		if job, _ := shelf.Job(jobName); job != nil {
			t.Error("the job was frozen at once")
		}
		time.Sleep(defaultCheckpoint)
		synctest.Wait()
		job, _ := shelf.Job(jobName)
		holds(t, copyWork(c, "twin", job).enter("2"), "42")

		first, err := os.ReadFile("testdata/format1.sitting")
		if err != nil {
			t.Fatal(err)
		}
		holds(t, copyWork(c, "elder", first).enter("3"), "43")

		damaged := copyWork(c, "unlucky", job[:len(job)/2])
		damaged.sees("cannot go on")
		holds(t, damaged.enter("LIST"), "10 A=40")

		ada.enter("1")
		if job, _ := shelf.Job(jobName); job != nil {
			t.Error("a run that has ended would come back after a crash")
		}
	})
}

func FuzzDecodeSitting(f *testing.F) {
	f.Add((&frozenSitting{dialect: []byte(altair), paper: []byte("OK")}).encode())
	f.Fuzz(func(t *testing.T, record []byte) {
		if frozen, err := decodeSitting(record); err == nil && len(frozen.encode()) > len(record) {
			t.Error("the fields hold more than the record")
		}
	})
}

type panickingAccounts struct{ Accounts }

func TestPanicInAStepKeepsTheProgram(t *testing.T) {
	inClub(t, Config{OnTell: func(string, string) bool { panic("a bug") }, Accounts: panickingAccounts{}}, func(c *club) {
		ada := c.signIn("ada")
		holds(t, ada.enter("10 REM KEPT", "TELL OPERATOR boom", "PASSWORD", "LIST"), "A fault in", "A fault in", "REM KEPT")
	})
}

func TestBatchRuns(t *testing.T) {
	c := newClub(t, Config{})
	shelf := c.config.Store.Shelf("ada")
	if err := shelf.Commit(storage.PutTape("ask", altair, []byte("10 INPUT A\r\n\r\n20 PRINT 1/A\r\n"))); err != nil {
		t.Fatal(err)
	}
	for _, test := range []struct {
		dialect, tape, stdin string
		status               int
		stdout, stderr       string
	}{
		{"", "ASK", "4\r\n", 0, "?  .25 \n", ""},
		{"", "ask", "\uFEFF4\n", 0, "?  .25 \n", ""},
		{"", "ask", "0", 1, "? ", "?/0 ERROR IN 20\nask:3: "},
		{"", "ask", "", 1, "? ", "ask:1: Line 10 asks for input"},
		{"", "", "10 PRINT \"A\"\n20 END\n", 0, "A\n", ""},
		{"", "", "10 A$=LEFT$(\"AB\",1):?A$\n", 1, "", "altair-8k"},
		{"", "", "10 END\nOOPS\n20 END\n", 1, "", "stdin:2: "},
		{"", "missing", "", 2, "", "no tape"},
		{"klingon", "ask", "", 2, "", "no dialect"},
	} {
		var stdout, stderr strings.Builder
		status := c.Run(context.Background(), Caller{Name: "ada"}, Batch{
			Dialect: test.dialect, Tape: test.tape, Stdin: strings.NewReader(test.stdin), Stdout: &stdout, Stderr: &stderr,
		})
		if status != test.status || stdout.String() != test.stdout || !strings.Contains(stderr.String(), test.stderr) ||
			test.stderr == "" && stderr.Len() > 0 {
			t.Errorf("%+v: got %d, %q, %q", test, status, stdout.String(), stderr.String())
		}
	}
}
