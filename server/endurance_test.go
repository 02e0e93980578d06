package server_test

import (
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/pkg/sftp"
	gossh "golang.org/x/crypto/ssh"
)

var soakTime = flag.Duration("soak", 0, "run the soak for this long")

// A worker edits, saves and uploads until its line dies. Each piece of work bears a serial number, and goes to one of
// a few places in turn.
type worker struct {
	name   string
	serial int
	// The last serial acknowledged at each place. A later one may be there too: the kill may have cut off its prompt.
	lines, uploads map[int]int
	saves          map[string]int
	acknowledged   int
}

const places = 5

func uploadOf(serial int) string { return strings.Repeat(fmt.Sprintf("10 REM N%d.\n", serial), 400) }

func (w *worker) work(tty *teletype, files *sftp.Client) error {
	enter := func(line string) error {
		answer, err := tty.strike(line + "\r").await(prompt)
		if strings.Contains(answer, "//") {
			return fmt.Errorf("%s: %q", line, answer)
		}
		return err
	}
	for {
		w.serial++
		place := w.serial % places
		if err := enter(fmt.Sprintf("%d REM N%d.", place+1, w.serial)); err != nil {
			return err
		}
		w.lines[place] = w.serial
		w.acknowledged++
		if w.serial%2 == 0 {
			tape := fmt.Sprint("S", place)
			if err := enter("SAVE " + tape); err != nil {
				return err
			}
			w.saves[tape] = w.serial
		} else {
			if upload(files, fmt.Sprint("U", place), uploadOf(w.serial)) != nil {
				return errEnded
			}
			w.uploads[place] = w.serial
		}
		w.acknowledged++
	}
}

var serialMark = regexp.MustCompile(`REM N(\d+)\.`)

func serialsIn(text string) (serials []int) {
	for _, mark := range serialMark.FindAllStringSubmatch(text, -1) {
		serial, _ := strconv.Atoi(mark[1])
		serials = append(serials, serial)
	}
	return serials
}

func holds(text string, serial int) bool {
	return slices.ContainsFunc(serialsIn(text), func(found int) bool { return found >= serial && found%places == serial%places })
}

func (w *worker) verify(t *testing.T, tty *teletype, files *sftp.Client) {
	t.Helper()
	tty.strike("LIST\r").expect("LIST")
	program := tty.expect(prompt)
	for _, serial := range w.lines {
		if !holds(program, serial) {
			t.Fatalf("%s lost line N%d: %q", w.name, serial, program)
		}
	}
	for tape, serial := range w.saves {
		if text, err := download(files, tape); !holds(text, serial) {
			t.Fatalf("%s lost tape %s of N%d: %q, %v", w.name, tape, serial, text, err)
		}
	}
	for place, serial := range w.uploads {
		if text, err := download(files, fmt.Sprint("U", place)); !holds(text, serial) || text != uploadOf(serialsIn(text)[0]) {
			t.Fatalf("%s lost upload N%d: %d bytes, %v", w.name, serial, len(text), err)
		}
	}
}

func TestNothingAcknowledgedIsLostToKills(t *testing.T) {
	kills := 4
	if *long {
		kills = 200
	}
	h := newHost(t)
	random := rand.New(rand.NewPCG(1, 2))
	var workers []*worker
	for i := range 9 {
		workers = append(workers, &worker{name: userName(i), lines: map[int]int{}, uploads: map[int]int{}, saves: map[string]int{}})
	}
	for round := 0; ; round++ {
		var working sync.WaitGroup
		var jobs []func()
		for _, w := range workers {
			tty, files := h.sit(w.name), h.files(w.name)
			w.verify(t, tty, files)
			jobs = append(jobs, func() {
				if err := w.work(tty, files); !errors.Is(err, errEnded) {
					t.Errorf("%s: %v", w.name, err)
				}
			})
		}
		acknowledged := 0
		for _, w := range workers {
			acknowledged += w.acknowledged
		}
		if round >= kills && acknowledged > 0 {
			t.Logf("%d kills, %d acknowledged edits, saves and uploads", round, acknowledged)
			return
		}
		for _, job := range jobs {
			working.Go(job)
		}
		time.Sleep(time.Duration(random.IntN(300_000)) * time.Microsecond)
		h.kill()
		working.Wait()
		h.start(h.serve())
	}
}

// visits are the ways in which a user of the soak spends a call. Each leaves the sitting at its prompt or running.
var visits = []string{
	"10 PRINT 1\r20 GOTO 10\r30 END\rRUN\r",
	"10 LET A=A+1\r20 GOTO 10\r30 END\rRUN\r",
	"10 DIM B(2000)\r20 INPUT A\r30 END\rRUN\r",
	"SAVE T\rLOAD T\rCATALOG\rWHO\r",
	"HELP\rBYE\r",
}

func (h *host) visit(name string, random *rand.Rand) error {
	client, _, err := h.dial(name, gossh.PublicKeys(keyOf(name)))
	if err != nil {
		return err
	}
	defer client.Close()
	tty, err := openTerminal(h.t, client, "")
	if err != nil {
		return err
	}
	if _, err := tty.await("\n"); err != nil {
		return err
	}
	serial := random.IntN(100_000) + 100_000
	if _, err := tty.strike(fmt.Sprintf("\x03\rPRINT %d+1\r", serial)).await(strconv.Itoa(serial + 1)); err != nil {
		return fmt.Errorf("%w: %q", err, tty.tail())
	}
	tty.strike(visits[random.IntN(len(visits))])
	time.Sleep(time.Duration(random.IntN(100)) * time.Millisecond)
	return nil
}

// comeAndGo has nine callers at a time visit under many names, and returns the number of visits.
func (h *host) comeAndGo(duration time.Duration, seed uint64) (total int) {
	var callers sync.WaitGroup
	var counts [9]int
	deadline := time.Now().Add(duration)
	for i := range counts {
		callers.Go(func() {
			random := rand.New(rand.NewPCG(seed, uint64(i)))
			for ; time.Now().Before(deadline); counts[i]++ {
				name := userName(i*10 + random.IntN(4))
				if err := h.visit(name, random); err != nil {
					h.t.Errorf("%s: %v", name, err)
					return
				}
			}
		})
	}
	callers.Wait()
	for _, count := range counts {
		total += count
	}
	return total
}

var liveHeap = regexp.MustCompile(`->(\d+) MB`)

func TestSoak(t *testing.T) {
	duration := 2 * time.Second
	if *long {
		duration = 10 * time.Minute
	}
	duration = max(duration, *soakTime)
	h := stoppedHost(t, `lines.grace = "100ms"`, `lines.checkpoint = "20ms"`, "lines.slots = 20")
	serve := h.serve()
	serve.Env = append(serve.Env, "GODEBUG=gctrace=1") // which gives the heap that is live after each collection
	h.start(serve)
	before := h.atRest()
	var peaks []int
	for quarter := range 4 {
		start := len(h.log.all())
		count := h.comeAndGo(duration/4, uint64(quarter))
		h.awaitQuiet(before)
		peak := 0
		for _, figure := range liveHeap.FindAllStringSubmatch(h.log.all()[start:], -1) {
			size, _ := strconv.Atoi(figure[1])
			peak = max(peak, size)
		}
		peaks = append(peaks, peak)
		t.Logf("%d visits; live heap at most %d MB; then %d goroutines", count, peak, h.status().Goroutines)
	}
	if peaks[3] > 2*peaks[0]+16 {
		t.Errorf("the live heap grew: %v MB", peaks)
	}
}
