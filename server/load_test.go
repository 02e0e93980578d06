package server_test

import (
	"fmt"
	"os"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"ninetty/timeslice"
)

const (
	echoSamples    = 1000
	breakSamples   = 200
	commandSamples = 100
	shareTime      = 10 * time.Second
	idleTime       = 10 * time.Second

	// Shares are measured over at least this many rounds of the queue, so that a turn more or less hardly shows.
	shareRounds = 400
	// Once work has been measured, one busy user in this many changes from BASIC to machine code.
	machineCodeEvery = 3
)

// BenchmarkLoad measures one user's terminal while all the others run endless loops or machine code, over SSH on
// loopback. The clients share the machine with the server. Run it once:
//
//	go test ./server -run '^$' -bench Load -benchtime 1x
func BenchmarkLoad(b *testing.B) {
	for _, users := range []int{9, 90} {
		b.Run(fmt.Sprint("users=", users), func(b *testing.B) {
			workers := max(1, runtime.GOMAXPROCS(0)-1)
			if workers >= users {
				workers = users - 1
			}
			h := newHost(b, fmt.Sprint("lines.slots = ", users), fmt.Sprint("scheduler.workers = ", workers))
			empty := h.residentBytes()
			var others []*teletype
			for i := range users - 1 {
				others = append(others, h.sit(userName(i)))
				others[i].enter("10 FOR I=1 TO 1000", "20 NEXT I", "30 LET N=N+1", "40 GOTO 10", "50 END", "5 LET N=0")
			}
			ada := h.sit("ada")
			h.reportIdle(b, users, empty)

			alone := workRate(others[:workers])
			shared := workRate(others)
			b.ReportMetric(100*sum(shared)/sum(alone), "work-%")

			startMixed(others)
			round := timeslice.DefaultQuantum * time.Duration(len(others)) / time.Duration(workers)
			b.ReportMetric(100*h.shareSpread(b, len(others), max(shareTime, shareRounds*round)), "share-spread-%")
			b.ReportMetric(p99(echoTimes(ada)), "echo-p99-ms")
			b.ReportMetric(p99(commandTimes(ada)), "command-p99-ms")
			b.ReportMetric(round.Seconds()*1000, "round-ms")
			b.ReportMetric(p99(breakTimes(ada, "20 GOTO 20")), "break-p99-ms")
			b.ReportMetric(p99(floodBreakTimes(ada)), "flood-break-p99-ms")
			b.ReportMetric(0, "ns/op")
		})
	}
}

func p99(times []time.Duration) (milliseconds float64) {
	slices.Sort(times)
	return times[(len(times)*99+99)/100-1].Seconds() * 1000
}

func sum(values []float64) (total float64) {
	for _, value := range values {
		total += value
	}
	return total
}

// timeUntil strikes keys after a pause that differs each time, so that they meet every phase of the quantum.
func timeUntil(tty *teletype, sample int, keys string, wants ...string) time.Duration {
	time.Sleep(time.Duration(3000+sample*617%2000) * time.Microsecond)
	start := time.Now()
	tty.strike(keys).expect(wants...)
	return time.Since(start)
}

func echoTimes(tty *teletype) (times []time.Duration) {
	for i := range echoSamples {
		if i%50 == 0 {
			tty.strike("\x03").expect(prompt)
		}
		times = append(times, timeUntil(tty, i, "Q", "Q"))
	}
	tty.strike("\x03").expect(prompt)
	return times
}

func commandTimes(tty *teletype) (times []time.Duration) {
	for i := range commandSamples {
		tty.strike("PRINT 6*7").expect("7")
		times = append(times, timeUntil(tty, i, "\r", "42", prompt))
	}
	return times
}

func breakTimes(tty *teletype, loop string) (times []time.Duration) {
	tty.enter(`10 PRINT "GO";"ING"`, loop, "30 END")
	for i := range breakSamples {
		tty.strike("RUN\r").expect("GOING")
		times = append(times, timeUntil(tty, i, "\x03", prompt))
	}
	return times
}

// floodBreakTimes breaks in only when the flood has had time to back up.
func floodBreakTimes(tty *teletype) (times []time.Duration) {
	tty.enter(`10 PRINT "`+strings.Repeat("FLOOD ", 10)+`"`, "20 GOTO 10", "30 END")
	for i := range breakSamples / 2 {
		tty.strike("RUN\r").expect("RUN", "FLOOD")
		time.Sleep(100 * time.Millisecond)
		times = append(times, timeUntil(tty, i, "\x03", prompt))
	}
	return times
}

func startAll(users []*teletype) {
	for _, tty := range users {
		tty.strike("RUN\r")
	}
	for _, tty := range users {
		tty.expect("RUN")
	}
}

// startMixed starts most users' BASIC loops, and for the rest a PDP-8 that counts for ever.
func startMixed(users []*teletype) {
	for i, tty := range users {
		if i%machineCodeEvery == 0 {
			tty.strike("BOOT pdp8\rDEPOSIT 200 2210 5200 5200\rSTART 200\r").expect("START 200")
		} else {
			tty.strike("RUN\r").expect("RUN")
		}
	}
}

// workRate is how many thousand passes a second each of these users makes when they all run together.
func workRate(users []*teletype) (rates []float64) {
	start := time.Now()
	startAll(users)
	time.Sleep(shareTime)
	for _, tty := range users {
		tty.strike("\x03")
	}
	for _, tty := range users {
		tty.expect(prompt)
	}
	elapsed := time.Since(start).Seconds()
	for _, tty := range users {
		passes, err := strconv.ParseFloat(strings.Join(strings.Fields(strings.TrimSuffix(tty.enter("PRINT N"), "*")), ""), 64)
		must(tty.t, err)
		rates = append(rates, passes/elapsed)
	}
	return rates
}

// shareSpread is the gap between the busy users who get the most processor time and the least, over the least.
func (h *host) shareSpread(b *testing.B, busy int, window time.Duration) float64 {
	before := h.who()
	time.Sleep(window)
	var shares []float64
	for i, row := range h.who() {
		if row.State == "running" {
			shares = append(shares, row.Used-before[i].Used)
		}
	}
	if len(shares) != busy {
		b.Fatalf("%d users are running, of %d", len(shares), busy)
	}
	return slices.Max(shares)/slices.Min(shares) - 1
}

func (h *host) reportIdle(b *testing.B, users, emptyBytes int) {
	if emptyBytes == 0 {
		b.Log("idle processor time and memory need Linux's /proc")
		return
	}
	time.Sleep(5 * time.Second) // for the checkpoints of jobs that wait for a key
	before := h.processorTime()
	time.Sleep(idleTime)
	b.ReportMetric(100*float64(h.processorTime()-before)/float64(idleTime), "idle-cpu-%")
	b.ReportMetric(float64(h.residentBytes()-emptyBytes)/1024/float64(users), "idle-KiB/user")
}

func (h *host) procField(file string, index int) int {
	text, _ := os.ReadFile(fmt.Sprintf("/proc/%d/%s", h.process.Process.Pid, file))
	if fields := strings.Fields(string(text)); index < len(fields) {
		value, _ := strconv.Atoi(fields[index])
		return value
	}
	return 0
}

// residentBytes leaves out pages of files, the binary's and the data's, which are the same for any number of users.
func (h *host) residentBytes() int {
	return (h.procField("statm", 1) - h.procField("statm", 2)) * os.Getpagesize()
}

func (h *host) processorTime() time.Duration {
	const tick = 10 * time.Millisecond
	return time.Duration(h.procField("stat", 13)+h.procField("stat", 14)) * tick
}
