package pdp8

import (
	"fmt"
	"maps"
	"strings"
	"testing"

	"ninetty/machines"
	"ninetty/machines/internal/machinetest"
)

// A panel works the machine language package as its user would.
type panel struct {
	*machinetest.Bench
	t *testing.T
}

func newPanel(t *testing.T) panel { return panel{machinetest.Boot(t, Model, string(packageSource)), t} }

// start is LOAD ADD and START. It returns what is printed until the machine stops in the given way.
func (p panel) start(addr int, keys string, want machines.Stop) string {
	p.t.Helper()
	p.Processor.Reset()
	p.Processor.SetRegister(machines.PC, addr)
	p.Pasted = keys
	return p.run(want)
}

// enter sets the switches and presses CONT, for each value.
func (p panel) enter(values ...int) (paper string) {
	p.t.Helper()
	for _, p.Devices.Switches = range values {
		paper += p.run(machines.Halted)
	}
	return paper
}

func (p panel) run(want machines.Stop) string {
	p.t.Helper()
	p.Paper = nil
	if stop := p.Run(5e7); stop != want {
		p.t.Fatalf("stop %d at %04o, want %d; paper %q", stop, p.Processor.Register(machines.PC), want, p.Paper)
	}
	return string(p.Paper)
}

func (p panel) expect(got, want string) {
	p.t.Helper()
	if got != want {
		p.t.Errorf("got %q, want %q", got, want)
	}
}

func (p panel) words(first, count int) string {
	list := make([]int, count)
	for i := range list {
		list[i] = p.Processor.Examine(first + i)
	}
	return fmt.Sprintf("%o", list)
}

func TestPackageKeepsToItsPlace(t *testing.T) {
	image, err := load(packageTape(), machines.NoAddress)
	if err != nil {
		t.Fatal(err)
	}
	for addr := range contents(image) {
		if (addr < 0o200 || addr > 0o252) && (addr < 0o4000 || addr > 0o4577) {
			t.Errorf("it loads %04o", addr)
		}
	}
	p := newPanel(t)
	p.expect(p.start(image.Start, "", machines.Halted), "NO BASIC. MALL AT 4000\r\n")
}

func TestMALL(t *testing.T) {
	p := newPanel(t)
	p.expect(p.start(0o4000, "7001 12\r\n\x7f\x0034  0100) 7777 0000 0003 ", machines.Waiting),
		"\r\n7001 12\r\n34  0100) 7777 0000 0003 ")
	p.expect(p.words(0o20, 3)+p.words(0o100, 3), "[7001 1234 0][7777 0 3]")

	p.expect(p.start(0o4000, "18x12 123)55555)6666 ", machines.Waiting), "\r\n18EXE12 E123)E55555E)E6666 ")
	p.expect(p.words(0o20, 2), "[6666 1234]")
}

func TestIDISAndODIS(t *testing.T) {
	p := newPanel(t)
	p.start(0o4000, "0300)6046 4710 3312 4710 1312 4711 7402 5301 4100 4400 ", machines.Waiting) // prints a sum
	for keys, want := range map[string]string{
		"19,23 ":         "19,23    42",
		"  -150/+7:":     "  -150/+7: -143",
		"1\r\x7f0,-10,":  "1\r\n0,-10,    0",
		"-2047,-1,":      "-2047,-1,-2048",
		"2048,0,":        "2048,E0, 2047",
		"-4101,-2040,":   "-4101,E-2040,    7",
		"9999999,-3047,": "9999999,E-3047,E   -2",
		"0001005;,":      "0001005;, 1005",
	} {
		p.expect(p.start(0o300, keys, machines.Halted), want)
		if ac := p.Processor.Register(regAC); ac != 0 {
			t.Errorf("ODIS leaves %04o in AC", ac)
		}
	}
	for n := -2047; n <= 2047; n += 23 {
		keys := fmt.Sprintf("%d,0,", n)
		p.Pasted = keys
		p.expect(p.run(machines.Halted), fmt.Sprintf("%s%5d", keys, n))
	}
}

func TestROLLPrintsWhatMALLReads(t *testing.T) {
	p := newPanel(t)
	for i := range 9 {
		p.Processor.Deposit(0o1000+i, 0o7654-i*0o765)
	}
	p.expect(p.start(0o4200, "", machines.Halted), "\r\n")
	if p.enter(0o1000); p.Processor.Register(regAC) != 0o1000 {
		t.Error("AC does not show the first address")
	}
	paper := p.enter(0o1010)
	p.expect(paper, "1000)7654 6667 5702 4715 3730 2743 1756 0771 \r\n1010)0004 \r\n")
	p.expect(p.enter(0o7777, 0o7777), "7777)0000 \r\n")

	other := newPanel(t)
	if echo := other.start(0o4000, paper, machines.Waiting); strings.Contains(echo, "E") {
		t.Errorf("MALL complains: %q", echo)
	}
	p.expect(other.words(0o1000, 10), p.words(0o1000, 10))
}

func TestBITAPPunchesWhatLoads(t *testing.T) {
	p := newPanel(t)
	want := map[int]uint16{0o50: 0o7777, 0o51: 0, 0o52: 0o1234, 0o7777: 0o4001}
	for addr, word := range want {
		p.Processor.Deposit(addr, int(word))
	}
	p.Devices.Teletype.Copy = &p.Devices.Punch
	p.start(0o4300, "", machines.Halted)
	p.enter(2, 0o50, 0o52, 0o7777, 0o7777)
	tape, _ := p.Devices.Punch.Tape()
	image, err := load(tape, machines.NoAddress)
	if err != nil || image.Format != "BIN" || !maps.Equal(contents(image), want) || tape[len(tape)-1] != frameLeader {
		t.Errorf("the tape %o loads as %v, %v", tape, image, err)
	}
}

func TestLoaderReadsRawFramesFromTheTeletype(t *testing.T) {
	b := machinetest.Boot(t, Model, "KSF; JMP .-1; KRB; DCA I 10; JMP 200; *10; 17")
	b.Devices.Teletype.Tape.Mount([]byte{0o200, 0o141, 0})
	b.Pasted = "a"
	p := panel{b, t}
	p.run(machines.Waiting)
	p.expect(p.words(0o20, 4), "[200 141 0 301]")
}
