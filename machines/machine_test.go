package machines_test

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode"

	"ninetty/machines"
	"ninetty/machines/catalog"
	"ninetty/machines/i8080"
	"ninetty/machines/internal/machinetest"
	"ninetty/timeslice"
)

const echo = "WAIT: IN 0\n RRC\n JC WAIT\n IN 1\n OUT 1\n JMP WAIT\n"

type shelf map[string][]byte

func (s shelf) Read(name string) ([]byte, error) {
	if tape, ok := s[name]; ok {
		return tape, nil
	}
	return nil, fs.ErrNotExist
}

func (s shelf) Write(name string, tape []byte) error {
	s[name] = tape
	return nil
}

func boot(t testing.TB, source string) (*machines.Machine, *machinetest.Console) {
	t.Helper()
	console := &machinetest.Console{}
	tapes := shelf{"echo": []byte(echo), "text": []byte("Tape"), "letter": []byte("Dear reader,\n")}
	m := machines.New(i8080.Model, console, tapes)
	if _, err := m.Load("test.asm", []byte(source), machines.NoAddress); err != nil {
		t.Fatal(err)
	}
	return m, console
}

// settle steps a machine until it is not ready, but at most so many times.
func settle(m *machines.Machine, steps int) timeslice.State {
	for range steps {
		if state := m.Step(timeslice.StepBudget).State; state != timeslice.Ready {
			return state
		}
	}
	return timeslice.Ready
}

// TestPanel replays testdata/panel.txt, where "> " starts a command and "< " keys for the running machine.
func TestPanel(t *testing.T) {
	want, err := os.ReadFile("testdata/panel.txt")
	if err != nil {
		t.Fatal(err)
	}
	m, console := boot(t, " HLT\n")
	var got strings.Builder
	for line := range strings.Lines(string(want)) {
		var answer string
		if keys, ok := strings.CutPrefix(line, "< "); ok {
			console.Pasted = strings.TrimSpace(keys)
		} else if command, ok := strings.CutPrefix(line, "> "); !ok {
			continue
		} else if answer, err = m.Command(strings.TrimSpace(command)); err != nil {
			answer = "? " + err.Error()
		}
		if m.Running() && settle(m, 100) == timeslice.WaitKey && !m.Running() {
			answer += m.Report()
		}
		got.WriteString(line)
		for _, part := range []string{string(console.Paper), answer} {
			if part != "" {
				got.WriteString(part + "\n")
			}
		}
		console.Paper = nil
	}
	if got.String() != string(want) {
		t.Errorf("the conversation went:\n%s", got.String())
	}
}

func TestPanelHelpFitsATeletype(t *testing.T) {
	m, _ := boot(t, echo)
	for line := range strings.SplitSeq(m.PanelHelp(), "\n") {
		if len(line) > 72 {
			t.Errorf("%d columns: %s", len(line), line)
		}
	}
}

func TestThawedMachineGoesOn(t *testing.T) {
	// The program mixes each key with a frame from the reader, and prints and punches the result.
	const source = "W: IN 0\n RRC\n JC W\n IN 1\n MOV B,A\n IN 7\n ORA B\n OUT 1\n OUT 7\n JMP W\n"
	for budget := 1; budget < 400; budget += 57 {
		m, console := boot(t, source)
		console.Pasted = "ABCD"
		m.Devices().Reader.Mount([]byte{0x20, 0, 0x20, 0})
		m.Continue()
		for settled := false; !settled; {
			settled = m.Step(budget).State == timeslice.WaitKey
			record, err := m.Freeze()
			if err == nil {
				m, err = machines.Thaw(record, catalog.Find, console, nil)
			}
			if err != nil {
				t.Fatal(err)
			}
			budget += 40 // a thawed machine needs a slice of some length to find that it waits
		}
		if tape, _ := m.Devices().Punch.Tape(); string(console.Paper) != "aBcD" || string(tape) != "aBcD" {
			t.Errorf("printed %q and punched %q", console.Paper, tape)
		}
	}
}

func TestThawReadsVersion1AndRefusesDamage(t *testing.T) {
	record, err := os.ReadFile("testdata/echo-v1.frozen")
	if err != nil {
		t.Fatal(err)
	}
	console := &machinetest.Console{Pasted: "STILL HERE"}
	m, err := machines.Thaw(record, catalog.Find, console, nil)
	if err != nil {
		t.Fatal(err)
	}
	if settle(m, 10); string(console.Paper) != "STILL HERE" {
		t.Errorf("printed %q", console.Paper)
	}
	record[len(record)-6] ^= 1
	if _, err := machines.Thaw(record, catalog.Find, console, nil); err == nil {
		t.Error("a flipped bit was not noticed")
	}
}

func TestEveryModelKeepsItsState(t *testing.T) {
	for _, model := range catalog.All() {
		m := machines.New(model, nil, nil)
		for _, line := range []string{"DEPOSIT 100 1 2 3", "SWITCHES 5", "BREAK 7", "REGISTERS " + model.Registers[0].Name + " 101"} {
			if _, err := m.Command(line); err != nil {
				t.Errorf("%s: %s: %v", model.ID, line, err)
			}
		}
		record, _ := m.Freeze()
		thawed, err := machines.Thaw(record, catalog.Find, nil, nil)
		if err != nil {
			t.Fatalf("%s: %v", model.ID, err)
		}
		for _, line := range []string{"DISASSEMBLE", "SWITCHES", "BREAK", "STEP 2"} {
			want, _ := m.Command(line)
			if got, err := thawed.Command(line); got != want || err != nil {
				t.Errorf("%s: %s gives %q, %v; want %q", model.ID, line, got, err, want)
			}
		}
	}
}

func TestPunchRunsOut(t *testing.T) {
	m, _ := boot(t, "X: OUT 7\n JMP X\n")
	m.Continue()
	settle(m, 3*machines.MaxPunched/timeslice.StepBudget)
	if answer, err := m.Command("PUNCH long"); err != nil || !strings.Contains(answer, fmt.Sprint(machines.MaxPunched, ". The blank tape ran out")) {
		t.Errorf("got %q, %v", answer, err)
	}
}

// seeds gives the worked examples of the processors' pages.
func seeds(f *testing.F, add func(model uint8, source string)) {
	f.Helper()
	for i, model := range catalog.All() {
		page, err := os.ReadFile(filepath.Join("..", "docs", model.ID+".md"))
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			f.Fatal(err)
		}
		_, source, _ := strings.Cut(string(page), "```asm\n")
		source, _, _ = strings.Cut(source, "```")
		add(uint8(i), source)
	}
}

func pick(n uint8) *machines.Model { return catalog.All()[int(n)%len(catalog.All())] }

// FuzzBoot loads any bytes on each model, and runs what they make.
func FuzzBoot(f *testing.F) {
	seeds(f, func(n uint8, source string) {
		f.Add(n, []byte(source))
		f.Add(n, pick(n).Assemble([]byte(source)).Tape)
	})
	f.Fuzz(func(t *testing.T, n uint8, tape []byte) {
		m := machines.New(pick(n), &machinetest.Console{Pasted: "12\r"}, shelf{})
		if _, err := m.Load("tape", tape, machines.NoAddress); err != nil {
			if strings.ContainsFunc(err.Error(), func(r rune) bool { return unicode.IsControl(r) && r != '\n' }) {
				t.Errorf("control character in %q", err)
			}
			return
		}
		if m.Start(machines.NoAddress) == nil {
			m.Step(2000)
		}
		if _, err := m.Command("DISASSEMBLE"); err != nil {
			t.Error(err)
		}
	})
}

// FuzzThaw feeds each model's SetState a sound state with a changed head or tail, where the registers are.
func FuzzThaw(f *testing.F) {
	for n := range uint8(4) {
		f.Add(n, []byte{1, 0xFF, 0xFF, 0xFF, 0xFF}, []byte{0xFF})
	}
	f.Fuzz(func(t *testing.T, n uint8, head, tail []byte) {
		model, devices := pick(n), &machines.Devices{}
		p := model.New(devices)
		sound := p.AppendState(nil)
		state := p.AppendState(nil)
		copy(state, head)
		copy(state[max(len(state)-len(tail), 0):], tail)
		if p.SetState(state) != nil && string(p.AppendState(nil)) != string(sound) {
			t.Error("a refused state changed the processor")
		}
		_, _ = machines.Thaw(head, catalog.Find, nil, nil)
		devices.Run(model, p, 500)
	})
}

func FuzzPanel(f *testing.F) {
	for i, c := range machines.PanelCommands() {
		f.Add(uint8(i), c.Name+" 10 17")
		f.Add(uint8(i), c.Name+" 7")
	}
	f.Fuzz(func(t *testing.T, n uint8, line string) {
		answer, err := machines.New(pick(n), nil, shelf{}).Command(line)
		if err != nil {
			answer = err.Error()
		}
		if strings.ContainsFunc(answer, func(r rune) bool { return unicode.IsControl(r) && r != '\n' }) {
			t.Errorf("control character in %q", answer)
		}
	})
}
