package cdp1802

import (
	"bytes"
	"fmt"
	"os"
	"strings"
	"testing"

	"ninetty/machines"
	"ninetty/machines/internal/machinetest"
)

// linkage starts a program at MAIN with P = 3 and a one-level call and return in R4 and R5.
const linkage = `
        LDI 7FH;PHI R2;PLO R2;LDI A.1(MAIN);PHI R3;LDI A.0(MAIN);PLO R3
        LDI A.0(CALLER);PLO R4;LDI A.0(BACK);PLO R5;SEX R2;SEP R3
        SEP R3
CALLER  PLO RE;GHI R3;PHI R6;GLO R3;PLO R6;LDA R6;PHI R3;LDA R6;PLO R3;GLO RE;BR CALLER-1
        SEP R3
BACK    PLO RE;GHI R6;PHI R3;GLO R6;PLO R3;GLO RE;BR BACK-1
`

// tinyBASIC has the vectors by which that interpreter is known, pointing nowhere.
const tinyBASIC = linkage + `
        ORG 106H;LBR 0;LBR 0;LBR 0
        ORG 118H;STR R8;EXIT
`

const interruptEcho = `
        LDI 7FH;PLO R2;LDI A.0(KEY);PLO R1;LDI A.0(MAIN);PLO R3;SEP R3
MAIN    SEX R3;OUT 3;DC 3DH
REST    IDL;BR REST
LEAVE   RET
KEY     DEC R2;SAV;DEC R2;INP 2;ADI 1;STR R2;OUT 2;BR LEAVE
`

func TestPrograms(t *testing.T) {
	for name, c := range map[string]struct {
		source, pasted, live, paper string
		stop                        machines.Stop
	}{
		"monitor entries": {linkage + "MAIN CALL 813EH;CALL 81A4H;XRI '.';BNZ MAIN;LBR 8000H", "aB.", "", "aaBB..", machines.Halted},
		"Tiny BASIC keys": {tinyBASIC + "MAIN CALL 106H;CALL 109H;BR MAIN", "a1{\x11", "", "AA11{{", machines.Waiting},
		"Tiny BASIC break": {
			tinyBASIC + "MAIN CALL 10CH;LDI '0';ADCI 0;CALL 109H;XRI '0';BNZ MAIN;IDL", "", "\x03", "10", machines.Halted,
		},
		"key interrupts":   {interruptEcho, "HAL", "", "IBM", machines.Waiting},
		"Elf button":       {" B4 $;OUT 2;DC 'K';BR 0", "xy", "", "KK", machines.Waiting},
		"other groups":     {" OUT 1;DC 8;OUT 2;DC 'N';OUT 1;DC 1;OUT 2;DC 'Y'+80H;IDL", "", "", "Y", machines.Halted},
		"undefined opcode": {" DC 68H", "", "", "", machines.Illegal},
		"the monitor is ROM": {
			" LDI 80H;PHI R1;STR R1;LDN R1;BNZ $+4;OUT 2;DC 'R';IDL", "", "", "R", machines.Halted,
		},
		"a tape over the monitor is RAM": {
			" ORG 8000H\n LDI 80H;PHI R1;STR R1;LDN R1;BZ $+4;OUT 2;DC 'W';IDL", "", "", "W", machines.Halted,
		},
	} {
		b := machinetest.Boot(t, Model, c.source)
		b.Pasted, b.Live = c.pasted, c.live
		if stop := b.Run(1_000_000); stop != c.stop || string(b.Paper) != c.paper {
			t.Errorf("%s: stop %d and paper %q, want %d and %q", name, stop, b.Paper, c.stop, c.paper)
		}
	}
}

// serialEcho reads a key bit by bit and prints the next character likewise. Each bit takes 100 machine cycles.
const serialEcho = `
        MARK0
WAIT    ATMARK WAIT
        LDI 8;PLO R1;LDI 10
HALF    SMI 1;BNZ HALF
GET     LDI 20
GET1    SMI 1;BNZ GET1
        GHI R1;SHR;ATMARK ONE;BR KEEP
ONE     ORI 80H
KEEP    PHI R1;DEC R1;GLO R1;BNZ GET
STOP    ATMARK ADDONE;BR STOP
ADDONE  GHI R1;ADI 1;PHI R1;LDI 10;PLO R1;ADI 0
PUT     BDF HIGH;SPACE0;BR HOLD
HIGH    MARK0;BR HOLD
HOLD    LDI 19
HOLD1   SMI 1;BNZ HOLD1
        SEX R0;GHI R1;SHRC;PHI R1;DEC R1;GLO R1;BNZ PUT
        BR WAIT
`

func TestBitSerialConsole(t *testing.T) {
	for invert, wiring := range map[int]*strings.Replacer{
		0: strings.NewReplacer("ATMARK", "B4", "MARK0", "REQ", "SPACE0", "SEQ"),
		3: strings.NewReplacer("ATMARK", "BN4", "MARK0", "SEQ", "SPACE0", "REQ"),
	} {
		b := machinetest.Boot(t, Model, wiring.Replace(serialEcho))
		b.Processor.SetRegister(regBIT, 100)
		b.Processor.SetRegister(regINV, invert)
		b.Pasted = "HAL8"
		b.Run(700)
		state := b.Processor.AppendState(nil)
		b.Processor = New(b.Devices)
		if err := b.Processor.SetState(state); err != nil {
			t.Fatal(err)
		}
		if stop := b.Run(100_000); stop != machines.Waiting || string(b.Paper) != "IBM9" {
			t.Errorf("with INV %d: stop %d and paper %q", invert, stop, b.Paper)
		}
	}
}

func TestWorkedExample(t *testing.T) {
	machinetest.WorkedExample(t, Model, "cdp1802.md", "STRESSED\r")
}

func TestPanelInterrupt(t *testing.T) {
	c := New(&machines.Devices{})
	c.Deposit(0x40, 0xC4)
	for index, value := range map[int]int{regX: 5, regP: 3, 2: 0x40, regINT: 1} {
		c.SetRegister(index, value)
	}
	c.Run(1)
	if c.T != 0x53 || c.X != 2 || c.Register(machines.PC) != 0x41 || c.IE || c.Register(regINT) != 0 {
		t.Errorf("after an interrupt: %+v", c.Registers)
	}
}

func TestStateSurvives(t *testing.T) {
	b := machinetest.Boot(t, Model, interruptEcho)
	b.Run(1000)
	state := b.Processor.AppendState(nil)
	b.Processor = New(b.Devices)
	for _, cut := range []int{0, 20, len(state) - 1} {
		if b.Processor.SetState(state[:cut]) == nil {
			t.Errorf("a state cut to %d bytes is accepted", cut)
		}
	}
	if err := b.Processor.SetState(state); err != nil {
		t.Fatal(err)
	}
	b.Pasted = "0"
	if b.Run(100_000); string(b.Paper) != "1" {
		t.Errorf("the restored machine prints %q", b.Paper)
	}
}

// The fixture leaves out memory, which is all zero.
func TestStateVersion1(t *testing.T) {
	fixture, err := os.ReadFile("testdata/state1.hex")
	if err != nil {
		t.Fatal(err)
	}
	var head, tail []byte
	if _, err := fmt.Sscanf(string(fixture), "%x\n%x", &head, &tail); err != nil {
		t.Fatal(err)
	}
	c := New(&machines.Devices{})
	if err := c.SetState(bytes.Join([][]byte{head, tail}, make([]byte, MemorySize))); err != nil {
		t.Fatal(err)
	}
	line, err := c.Disk.ReadLine(9)
	if c.Register(machines.PC) != 0x1234 || c.D != 0x55 || !c.Q || c.Control != 0x3D || line != "7" || err != nil || c.Disk.writing != "T" {
		t.Errorf("restored as %+v %+v %q %v", c.Registers, c.latches, line, err)
	}
}

func TestTapes(t *testing.T) {
	for tape, want := range map[string]string{
		"!M100 7B 30,\r\n00C4;\r\n0200 AA\r\n$P101\r\n": "monitor text 101 100:7B3000C4 200:AA",
		"\x00\x00\xA1M20 01;\n10 02\n\x00":              "monitor text 10 20:01 10:02",
		":020100007B0082\n:00000001FF\n":                "Intel HEX 100 100:7B00",
		"!M\x01":                                        " 0 0:214D01",
		"!M0 7B;\n2 0":                                  "line 2: the data is not pairs of hex digits",
		"!M0 7B\nZ 00":                                  `line 2: "Z" is not an address`,
		"!MFFFF 0102":                                   "line 1: the data runs past the end of memory",
		"!M":                                            "the tape holds no bytes to load",
	} {
		image, err := load([]byte(tape), machines.NoAddress)
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprintf("%s %X %s", image.Format, image.Start, code(image))
		}
		if !strings.HasSuffix(got, want) {
			t.Errorf("%q gives %s, want %s", tape, got, want)
		}
	}
}

func FuzzTape(f *testing.F) {
	f.Add([]byte("!M100 7B 30,\n00C4;\n0200 AA\n$P101"))
	f.Add([]byte(":020100007B0082\n:00000001FF\n"))
	f.Fuzz(func(t *testing.T, tape []byte) {
		image, err := load(tape, machines.NoAddress)
		if err != nil {
			return
		}
		c := New(&machines.Devices{})
		image.CopyTo(c)
		c.SetRegister(machines.PC, image.Start)
		c.Run(1000)
		state := c.AppendState(nil)
		if err := c.SetState(state); err != nil || !bytes.Equal(state, c.AppendState(nil)) {
			t.Errorf("the state does not come back as it was: %v", err)
		}
	})
}

func BenchmarkCountingLoop(b *testing.B) {
	bench := machinetest.Boot(b, Model, "LOOP INC R1;GLO R1;BNZ LOOP;INC R2;BR LOOP")
	b.ResetTimer()
	bench.Run(b.N)
}
