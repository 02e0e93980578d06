// Package machinetest holds what the tests of every processor need.
package machinetest

import (
	"bufio"
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"ninetty/machines"
)

// root finds the folder that holds go.mod.
func root(t testing.TB) string {
	t.Helper()
	dir, err := os.Getwd()
	for err == nil && dir != filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
		dir = filepath.Dir(dir)
	}
	t.Fatal("no go.mod above the test's folder")
	return ""
}

// Vectors calls check with each single-step vector of a processor, decoded into V. It skips the test if the
// reference material is not beside the checkout, and gives up after ten failures.
func Vectors[V any](t *testing.T, cpu string, check func(V) error) {
	t.Helper()
	file, err := os.Open(filepath.Join(root(t), "..", "shared", "cpu", cpu, "steps.jsonl"))
	if errors.Is(err, fs.ErrNotExist) {
		t.Skip("the single-step vectors are not here")
	} else if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	count, failures := 0, 0
	for decoder := json.NewDecoder(bufio.NewReader(file)); decoder.More() && failures < 10; {
		var vector V
		if err := decoder.Decode(&vector); err != nil {
			t.Fatal(err)
		}
		count++
		if err := check(vector); err != nil {
			t.Errorf("vector %d: %v", count, err)
			failures++
		}
	}
	if count == 0 {
		t.Fatal("no vectors")
	}
	t.Logf("%d vectors", count)
}

// A Console is a scripted terminal.
type Console struct {
	Live   string // struck while the machine runs
	Pasted string // struck when awaited
	Paper  []byte
	Jammed bool
}

// Print adds to the paper.
func (c *Console) Print(text []byte) { c.Paper = append(c.Paper, text...) }

// Full reports Jammed.
func (c *Console) Full() bool { return c.Jammed }

// Glance peeks at the live keys.
func (c *Console) Glance() (key byte, ok bool) {
	if c.Live == "" {
		return 0, false
	}
	return c.Live[0], true
}

// Key takes a live key, or else a pasted one.
func (c *Console) Key() (key byte, ok bool) {
	for _, keys := range []*string{&c.Live, &c.Pasted} {
		if *keys != "" {
			key, *keys = (*keys)[0], (*keys)[1:]
			return key, true
		}
	}
	return 0, false
}

// A Bench is a machine under test.
type Bench struct {
	Console
	Model     *machines.Model
	Devices   *machines.Devices
	Processor machines.Processor
	Symbols   map[string]int
}

// Boot assembles a source, loads its tape and sets the program counter to the start.
func Boot(t testing.TB, m *machines.Model, source string) *Bench {
	t.Helper()
	assembly := m.Assemble([]byte(source))
	if err := assembly.Err(); err != nil {
		t.Fatal(err)
	}
	image, err := m.Load(assembly.Tape, machines.NoAddress)
	if err != nil {
		t.Fatal(err)
	}
	b := &Bench{Model: m, Symbols: assembly.Symbols}
	b.Devices = machines.NewDevices(&b.Console)
	b.Processor = m.New(b.Devices)
	image.CopyTo(b.Processor)
	b.Processor.SetRegister(machines.PC, max(image.Start, 0))
	return b
}

// Run runs until the machine stops, or answers Spent after about limit instructions.
func (b *Bench) Run(limit int) machines.Stop {
	for limit > 0 {
		done, stop := b.Devices.Run(b.Model, b.Processor, min(limit, 20000))
		if stop != machines.Spent {
			return stop
		}
		limit -= done
	}
	return machines.Spent
}

// WorkedExample runs the example in a page under docs/: the first block fenced as "asm" is assembled and booted, the
// keys are typed, and the paper must be the next block fenced as "text".
func WorkedExample(t *testing.T, m *machines.Model, page, keys string) {
	t.Helper()
	doc, err := os.ReadFile(filepath.Join(root(t), "docs", page))
	if err != nil {
		t.Fatal(err)
	}
	source, rest := fenced(t, string(doc), "asm")
	want, _ := fenced(t, rest, "text")
	b := Boot(t, m, source)
	b.Pasted = keys
	if stop := b.Run(50_000_000); stop != machines.Halted && stop != machines.Waiting {
		t.Errorf("the example neither halts nor waits for a key: stop %d", stop)
	}
	got := strings.ReplaceAll(string(b.Paper), "\r", "")
	if strings.TrimRight(got, "\n") != strings.TrimRight(want, "\n") {
		t.Errorf("the paper is\n%s\nbut %s shows\n%s", got, page, want)
	}
}

func fenced(t *testing.T, doc, language string) (block, rest string) {
	t.Helper()
	_, rest, _ = strings.Cut(doc, "```"+language+"\n")
	block, rest, found := strings.Cut(rest, "```")
	if !found {
		t.Fatalf("the page has no block fenced as %s", language)
	}
	return block, rest
}
