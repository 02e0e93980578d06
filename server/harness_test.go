package server_test

import (
	"bytes"
	"crypto/ed25519"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	gossh "golang.org/x/crypto/ssh"

	"ninetty/server"
)

// These tests go through the front door: they run the real binary, and reach it only by its sockets on loopback.

var long = flag.Bool("long", false, "run the long forms: 200 kills, and a ten-minute soak")

// patience is how long a test waits for what should come at once. It bounds failures, and measures nothing.
const patience = 60 * time.Second

var buildFolder string

func TestMain(m *testing.M) {
	status := m.Run()
	if buildFolder != "" {
		_ = os.RemoveAll(buildFolder)
	}
	os.Exit(status)
}

func underRace() bool {
	info, _ := debug.ReadBuildInfo()
	return slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
}

var build = sync.OnceValues(func() (path string, err error) {
	if buildFolder, err = os.MkdirTemp("", "ninetty-test"); err != nil {
		return "", err
	}
	path = filepath.Join(buildFolder, "ninetty")
	output, err := exec.Command("go", "build", fmt.Sprint("-race=", underRace()), "-buildvcs=false", "-o", path, "ninetty/cmd/ninetty").CombinedOutput()
	if err != nil {
		err = fmt.Errorf("go build: %w\n%s", err, output)
	}
	return path, err
})

func ninetty(t testing.TB, args ...string) *exec.Cmd {
	t.Helper()
	path, err := build()
	must(t, err)
	command := exec.Command(path, args...)
	command.Env = []string{"GORACE=atexit_sleep_ms=0"} // nothing else, so that no test can reach a real systemd
	return command
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// A host is a data folder and the server, if any, that is running on it.
type host struct {
	t            testing.TB
	data, config string

	process   *exec.Cmd
	exited    chan struct{}
	log       *paper
	addresses map[string]string
}

// newHost starts a server with these lines for its config file.
func newHost(t testing.TB, config ...string) *host {
	t.Helper()
	h := stoppedHost(t, config...)
	h.start(h.serve())
	return h
}

func stoppedHost(t testing.TB, config ...string) *host {
	t.Helper()
	if test, ok := t.(*testing.T); ok {
		test.Parallel()
	}
	folder := t.TempDir()
	h := &host{t: t, data: filepath.Join(folder, "data"), config: filepath.Join(folder, "ninetty.toml")}
	h.configure(config...)
	t.Cleanup(func() {
		if h.process != nil {
			h.terminate()
		}
	})
	return h
}

func (h *host) configure(lines ...string) {
	must(h.t, os.WriteFile(h.config, []byte(strings.Join(lines, "\n")), 0o600))
}

func (h *host) serve(flags ...string) *exec.Cmd {
	always := []string{"serve", "--config", h.config, "--data", h.data, "--ssh", "127.0.0.1:0", "--telnet", "127.0.0.1:0"}
	return ninetty(h.t, append(always, flags...)...)
}

func (h *host) start(command *exec.Cmd) {
	h.t.Helper()
	log, exited := newPaper(h.t), make(chan struct{})
	command.Stderr = log
	must(h.t, command.Start())
	h.process, h.exited, h.log, h.addresses = command, exited, log, map[string]string{}
	go func() {
		_ = command.Wait()
		log.end()
		close(exited)
	}()
	for line := range strings.Lines(log.expect(`"message":"serving"`)) {
		var event struct{ Way, Address string }
		if json.Unmarshal([]byte(line), &event) == nil {
			h.addresses[event.Way] = event.Address
		}
	}
}

func (h *host) restart() {
	h.t.Helper()
	h.terminate()
	h.start(h.serve())
}

func (h *host) kill() {
	h.t.Helper()
	must(h.t, h.process.Process.Kill())
	h.awaitExit()
}

func (h *host) terminate() {
	h.t.Helper()
	_ = h.process.Process.Signal(syscall.SIGTERM)
	if status := h.awaitExit(); status != 0 {
		h.t.Errorf("exit status %d after SIGTERM; the log ends:\n%s", status, h.log.tail())
	}
}

var signsOfABug = regexp.MustCompile(`(?s)(DATA RACE|panic|fatal error|did not end).{0,1000}.{0,1000}`)

func (h *host) awaitExit() (status int) {
	h.t.Helper()
	select {
	case <-h.exited:
	case <-time.After(patience):
		_ = h.process.Process.Signal(syscall.SIGQUIT)
		<-h.exited
		h.t.Errorf("the server did not stop:\n%s", h.log.all())
	}
	if sign := signsOfABug.FindString(h.log.all()); sign != "" {
		h.t.Errorf("in the log: %s", sign)
	}
	status, h.process = h.process.ProcessState.ExitCode(), nil
	return status
}

// A result is how a command ended.
type result struct {
	status   int
	out, err string
}

func (r result) want(t testing.TB, status int, text string) result {
	t.Helper()
	if r.status != status || !strings.Contains(r.out+r.err, text) {
		t.Fatalf("want status %d and %q; got status %d, output %q, errors %q", status, text, r.status, r.out, r.err)
	}
	return r
}

func finish(t testing.TB, command *exec.Cmd, input string) result {
	t.Helper()
	var out, errOut bytes.Buffer
	command.Stdin, command.Stdout, command.Stderr = strings.NewReader(input), &out, &errOut
	must(t, command.Start())
	defer time.AfterFunc(patience, func() { _ = command.Process.Kill() }).Stop()
	if err := command.Wait(); !errors.As(err, new(*exec.ExitError)) {
		must(t, err)
	}
	return result{command.ProcessState.ExitCode(), out.String(), errOut.String()}
}

// console runs "ninetty console" with this input.
func (h *host) console(input string, words ...string) result {
	h.t.Helper()
	return finish(h.t, ninetty(h.t, append([]string{"console", "--data", h.data}, words...)...), input)
}

// operate runs a console command that must succeed, without the cost of a process.
func (h *host) operate(line string) string {
	h.t.Helper()
	var out, errOut bytes.Buffer
	status, err := server.Console(h.data, []string{line}, server.Streams{Out: &out, Err: &errOut})
	must(h.t, err)
	return result{status, out.String(), errOut.String()}.want(h.t, 0, "").out
}

func listing[T any](h *host, command string) (decoded T) {
	h.t.Helper()
	must(h.t, json.Unmarshal([]byte(h.operate(command+" --json")), &decoded))
	return decoded
}

type whoRow struct {
	Slot                                         int
	Device, Interrupt, Name, Way, Dialect, State string
	OnLine                                       bool    `json:"on_line"`
	AssignedTo                                   string  `json:"assigned_to"`
	Used                                         float64 `json:"cpu_seconds"`
}

func (h *host) who() []whoRow { return listing[[]whoRow](h, "who") }

func (h *host) rowOf(name string) (found whoRow) {
	for _, row := range h.who() {
		if row.Name == name {
			found = row
		}
	}
	return found
}

type status struct {
	Users, Connections, Goroutines int
	HostKey                        string `json:"host_key"`
	Registration                   string
	HeapBytes                      int `json:"heap_bytes"`
}

func (h *host) status() status { return listing[status](h, "status") }

func (h *host) eventually(what string, holds func() bool) {
	h.t.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			h.t.Fatalf("never saw %s; status %+v; the log ends:\n%s", what, h.status(), h.log.tail())
		}
	}
}

// awaitQuiet waits until nothing is left of any caller. The one connection is the console that asks.
func (h *host) awaitQuiet(before status) {
	h.t.Helper()
	h.eventually(fmt.Sprintf("an idle server with %d goroutines", before.Goroutines), func() bool {
		now := h.status()
		return now.Users == 0 && now.Connections == 1 && now.Goroutines <= before.Goroutines+1
	})
}

// keyOf gives each name a key of its own.
func keyOf(name string) gossh.Signer {
	signer, _ := gossh.NewSignerFromKey(privateKeyOf(name))
	return signer
}

func privateKeyOf(name string) ed25519.PrivateKey {
	seed := sha256.Sum256([]byte(name))
	return ed25519.NewKeyFromSeed(seed[:])
}

func keyLine(name string) string {
	return strings.TrimSpace(string(gossh.MarshalAuthorizedKey(keyOf(name).PublicKey())))
}

// atRest is the status with the fewest goroutines of several, since an earlier console's may still be ending.
func (h *host) atRest() status {
	least := h.status()
	for range 5 {
		if now := h.status(); now.Goroutines < least.Goroutines {
			least = now
		}
	}
	return least
}
