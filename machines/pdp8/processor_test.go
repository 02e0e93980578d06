package pdp8

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"strings"
	"testing"
	"time"

	"ninetty/machines"
	"ninetty/machines/internal/machinetest"
)

type snapshot struct {
	PC, AC, L, MQ, SR, ION, KF, KB, TF int
	Mem                                map[int]int
}

func (s snapshot) processor() *processor {
	p := &processor{devices: &machines.Devices{Switches: s.SR}}
	for index, value := range []int{regPC: s.PC, regAC: s.AC, regL: s.L, regMQ: s.MQ, regION: s.ION} {
		p.SetRegister(index, value)
	}
	for addr, word := range s.Mem {
		p.Deposit(addr, word)
	}
	p.Printer.Up = s.TF != 0
	if p.devices.Teletype.Strike(byte(s.KB)); s.KF == 0 {
		p.devices.Teletype.TakeKey()
	}
	return p
}

func TestVectors(t *testing.T) {
	type vector struct {
		Before, After snapshot
		Halt          int
	}
	machinetest.Vectors(t, "pdp8", func(v vector) error {
		p, want := v.Before.processor(), v.After.processor()
		done, stop := p.Run(1)
		p.JustOn = false
		if done != 1 || (stop == machines.Halted) != (v.Halt != 0) || p.controls != want.controls ||
			p.memory != want.memory || p.devices.Teletype.KeyReady() != (v.After.KF != 0) {
			return fmt.Errorf("%+v gave %+v and stop %d", v, p.controls, stop)
		}
		return nil
	})
}

func readFile(t testing.TB, name string) string {
	t.Helper()
	data, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// Each program must halt with the given AC.
func TestDevices(t *testing.T) {
	const handler = "*1; HLT; *200;"
	for name, c := range map[string]struct {
		source string
		ac     int
	}{
		"one instruction follows ION":   {handler + "TFL; ION; IAC; IAC", 1},
		"IOF after ION lets nothing in": {handler + "TFL; ION; IOF; IAC; HLT", 1},
		"the return address is at 0":    {"*1; TAD 0; HLT; *200; TFL; ION; JMP 300", 0o300},
		"an interrupt turns them off":   {"*1; GTF; HLT; *200; TFL; ION; JMP .", 0o1000},
		"the printer takes a while":     {"TLS; TSF; IAC; HLT", 1},
		"the punch interrupts":          {handler + "PLS; ION; STA; JMP .", 0o7777},
		"the reader interrupts":         {"*1; RRB; HLT; *200; RFC; ION; JMP .", 0o5},
		"the reader keeps all 8 bits":   {"RFC; RSF; JMP .-1; RRB RFC; CLA; RSF; JMP .-1; RRB; HLT", 0o341},
		"KIE masks the teletype":        {handler + "KIE; TFL; ION; IAC; IAC; TSK; IAC; HLT", 3},
		"KIE lets it in again":          {handler + "KIE; TFL; ION; IAC; KIE; IAC", 1},
		"PCE masks the punch":           {"PCE; PLS; PSF; JMP .-1; SRQ; IAC; RPE; SRQ; IAC; HLT", 1},
		"TSK":                           {"TSK; IAC; TFL; TSK; IAC; HLT", 1},
		"GTF":                           {"STA STL; ION; GTF; HLT", 0o4200},
		"RTF":                           {"CLA STL RAR; RTF; GTF; HLT", 0o4200},
		"CAF":                           {"STA STL; TFL; ION; CAF; GTF; HLT", 0},
		"absent devices":                {"IAC; CIF 10; RIB; RDF; 6777; SGT; IAC; HLT", 2},
	} {
		b := machinetest.Boot(t, Model, c.source)
		b.Devices.Reader.Mount([]byte{0o5, 0o341})
		if stop := b.Run(10000); stop != machines.Halted || b.Processor.Register(regAC) != c.ac {
			t.Errorf("%s: stop %d with AC %04o, want a halt with %04o", name, stop, b.Processor.Register(regAC), c.ac)
		}
	}
}

func TestCopyingWaitsForTape(t *testing.T) {
	b := machinetest.Boot(t, Model, "RFC; RSF; JMP .-1; CLA; RRB; PLS; PSF; JMP .-1; JMP 200")
	for _, tape := range []string{"\x00\xff", "more"} {
		b.Devices.Reader.Mount([]byte(tape))
		if stop := b.Run(1e6); stop != machines.NoTape {
			t.Fatalf("stop %d at the end of a tape", stop)
		}
	}
	if tape, _ := b.Devices.Punch.Tape(); string(tape) != "\x00\xffmore" {
		t.Errorf("punched %q", tape)
	}
}

func TestInterruptDrivenProgramLosesNoKeyAndWaitsOnlyWhenDone(t *testing.T) {
	for _, live := range []bool{false, true} {
		b := machinetest.Boot(t, Model, readFile(t, "testdata/interrupts.pal"))
		want := ">"
		for _, keys := range []string{"", "a", "Paste 123\r"} {
			if live {
				b.Live = keys
			} else {
				b.Pasted = keys
			}
			for _, key := range strings.ToUpper(keys) {
				want += strings.Repeat(string(key), 12)
			}
			if stop := b.Run(5e6); stop != machines.Waiting || string(b.Paper) != want {
				t.Fatalf("live %v: stop %d with paper %q, want %q", live, stop, b.Paper, want)
			}
		}
	}
}

func TestBusyMachineIsNotFedAPaste(t *testing.T) {
	b := machinetest.Boot(t, Model, "*1; HLT; *200; ION; ISZ 20; JMP .-1; ISZ 21; JMP .-3; JMP .-4")
	b.Pasted = "X"
	if stop := b.Run(1e6); stop != machines.Spent || b.Pasted != "X" {
		t.Errorf("stop %d, with %q left of the paste", stop, b.Pasted)
	}
}

// Random memory, rich in IOTs, runs alike in one go and in single steps with a save and a restore among them.
func TestStepsAndRestoresChangeNothing(t *testing.T) {
	random := rand.New(rand.NewPCG(19, 65))
	for range 30 {
		whole, stepped := &processor{devices: &machines.Devices{}}, &processor{devices: &machines.Devices{}}
		for addr := range words {
			word := random.IntN(words)
			if word>>9 == opIOT || word>>9 == opJMP {
				word = 0o6000 + word%0o50
			}
			whole.Deposit(addr, word)
		}
		stepped.memory = whole.memory
		for left := 3000; left > 0; {
			done, _ := whole.Run(left)
			left -= done
		}
		var taken time.Duration
		for step := range 3000 {
			stepped.Run(1)
			if taken += stepped.TakeTime(); step%1000 == 0 {
				saved := stepped.AppendState(nil)
				stepped = &processor{devices: stepped.devices}
				if err := stepped.SetState(saved); err != nil {
					t.Fatal(err)
				}
			}
		}
		if !bytes.Equal(whole.AppendState(nil), stepped.AppendState(nil)) || whole.TakeTime() != taken {
			t.Fatalf("in one go %+v, in steps %+v", whole.controls, stepped.controls)
		}
	}
}

func TestStateVersion1(t *testing.T) {
	saved := append([]byte("\x01\x80\x00\x05\x10\x07\x00\x01\x00\x00\x01\x01\x00\x00\x00\x09\x00\x00\x00\x00\x41\x00\x02\x0f"),
		make([]byte, 2*words-2)...)
	want := controls{
		PC: 0o200, LAC: linkBit | 5, MQ: 7, ION: true, MaskedTape: true,
		Printer: flag{Up: true}, Reader: flag{Wait: 9}, ReaderBuffer: 'A',
	}
	var p processor
	if err := p.SetState(saved); err != nil || p.controls != want || p.memory[0] != 0o7402 {
		t.Errorf("restored %+v, %v", p.controls, err)
	}
	for _, damaged := range [][]byte{nil, saved[1:], saved[:9], saved[:len(saved)-1], append(saved[:len(saved)-1:len(saved)-1], 16)} {
		if p.SetState(damaged) == nil || p.controls != want {
			t.Errorf("a damaged state of %d bytes was taken", len(damaged))
		}
	}
}

func TestTime(t *testing.T) {
	b := machinetest.Boot(t, Model, "CLA; TAD 20; DCA I 21; JMP .+1; HLT")
	b.Run(100)
	if taken := b.Processor.TakeTime(); taken != (1+2+3+1+1)*cycleTime {
		t.Errorf("took %v", taken)
	}
}
