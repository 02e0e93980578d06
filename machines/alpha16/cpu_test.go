package alpha16

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"ninetty/machines"
	"ninetty/machines/internal/machinetest"
)

// source expands a one-line program: semicolons part lines, and a line with a label starts with a point.
func source(program string) string {
	return strings.ReplaceAll(" "+strings.ReplaceAll(program, ";", "\n"), " .", "")
}

func TestInstructions(t *testing.T) {
	const data = "; HLT; .BIG DATA :7FFF; .PAT DATA :8421; .PTR DATA *PTR2; .PTR2 DATA BIG; .TXT TEXT 'ABC'; .BP BAC TXT+1"
	for program, want := range map[string]string{
		"LDA BIG; ADD BIG":                          "FFFE 0000 1",
		"LDA PAT; SUB BIG":                          "0422 0000 1",
		"LAP 3; SUB BIG":                            "8004 0000 0",
		"LAM 1; AND PAT; XOR BIG; IOR PAT":          "FFFF 0000 0",
		"LAP 5; EMA BIG; LDX BIG":                   "7FFF 0005 0",
		"LAP 5; CMS BIG; IXR; IXR; IXR":             "0005 0003 0",
		"LAP 5; CMS PAT; IXR; IXR; IXR":             "0005 0002 0",
		"LDA PAT; CMS PAT; IXR; IXR; IXR":           "8421 0001 0",
		"IMS BIG; LDA BIG":                          "8000 0000 1",
		"LXM 1; STX :20; IMS :20; LAP 9":            "0000 FFFF 0",
		"LXP 1; LDA *PTR":                           "7FFF 0001 0",
		"LXP 1; LDA @BIG":                           "8421 0001 0",
		"LDX PTR2; IXR; LDA @-1; ZXR":               "7FFF 0000 0",
		"JST S; IAR; HLT; .S ENT; LAP 6; RTN S":     "0007 0000 0",
		"JMP FAR; RES 300; .FAR LAP 1":              "0001 0000 0",
		"LDA PAT; CAI :21; IXR; CAI :20; IXR":       "8421 0001 0",
		"LDX BIG; AXI 1":                            "0000 8000 1",
		"SXI 2":                                     "0000 FFFE 0",
		"LAM 1; JAP $+2; IXR; JAL $+2; IXR":         "FFFF 0001 0",
		"LAP 3; IXR; DAR; JAG $-2":                  "0000 0003 0",
		"SOV; JOS $+2; IXR; JOR $+2; IXR":           "0000 0000 0",
		"JSS $+2; IXR; JSR $+2; IXR; JXN $+2; IAR":  "0000 0001 0",
		"LDA PAT; ALA 5":                            "8420 0000 0",
		"LDX PAT; ARX 4":                            "0000 F842 0",
		"LDA PAT; LLA 1":                            "0842 0000 1",
		"LDA PAT; LRA 6":                            "0210 0000 1",
		"LDA PAT; RLA 2":                            "1085 0000 0",
		"LDX PAT; RRX 2":                            "0000 A108 0",
		"LDX PAT; LLL 16":                           "8421 0000 0",
		"LDA PAT; LLR 4":                            "0842 1000 0",
		"LXP 1; LRR 2":                              "8000 0000 0",
		"LDA PAT; LRL 2":                            "1084 0001 0",
		"LAP 1; LAO; COV":                           "0001 0000 0",
		"LDX PAT; SXO":                              "0000 8421 1",
		"AXP":                                       "0001 0001 0",
		"AXM; ZAR":                                  "0000 FFFF 0",
		"LAP 5; NAX; CAR":                           "FFFA FFFB 0",
		"LAP 12; LXP 10; ANX; NRA":                  "FFF3 0008 0",
		"LDA BIG; IAX; ROV; NXA":                    "8000 8000 1",
		"SBM; LDAB TXT+1; LDXB TXT+3":               "00C2 00A0 0",
		"SBM; LAP 7; STAB *BP; SWM; LDA TXT":        "C107 0000 0",
		"SBM; SIN 1; LDA BIG; LDXB PAT":             "7FFF 0084 0",
		"SBM; SOV; SIA; ZXR; SOX":                   "0003 0000 0",
		"JMP $+2; .B DATA :1234; SBM; LDAB B+1":     "0034 0000 0",
		"LAP 017; LXP 'A'":                          "000F 00C1 0",
		"ORG :200; SBM; LDAB TXT+2; SWM; LDX *PTR2": "00C3 7FFF 0",
	} {
		b := machinetest.Boot(t, Model, source(program+data))
		stop, c := b.Run(1000), b.Processor.(*CPU)
		if got := fmt.Sprintf("%04X %04X %d", c.A, c.X, bit(c.Overflow)); got != want || stop != machines.Halted {
			t.Errorf("%s: A X OV = %s, stop %d; want %s", program, got, stop, want)
		}
	}
}

func TestStops(t *testing.T) {
	for program, want := range map[string]machines.Stop{
		"DATA :C800":            machines.Illegal,
		"AIN 7,1":               machines.Illegal,
		"LDA *R; .R DATA *R":    machines.Spent,
		"RDA 7,1":               machines.Waiting,
		"SEN 7,1; JMP $-1; HLT": machines.Waiting,
		"RDA 6,1":               machines.NoTape,
	} {
		b := machinetest.Boot(t, Model, source(program))
		if got, p := b.Run(100000), b.Processor.Register(machines.PC); got != want || p&^1 != 0x100 {
			t.Errorf("%s: stop %d at %04X, want %d", program, got, p, want)
		}
	}
}

func TestKeysInterrupt(t *testing.T) {
	b := machinetest.Boot(t, Model, source("ORG 2; JST KEY; ORG :100; .GO SEL 7,5; EIN; JMP $;"+
		" .KEY ENT; INA 7,1; IAR; OTA 7,1; EIN; RTN KEY; END GO"))
	b.Pasted = "hal"
	if stop := b.Run(100000); stop != machines.Waiting || string(b.Paper) != "IBM" {
		t.Errorf("stop %d, paper %q", stop, b.Paper)
	}
}

func TestFastTapeAndSwitches(t *testing.T) {
	b := machinetest.Boot(t, Model, source("ISX; SEL 6,2; RDA 6,1; WRA 6,1; SEN 6,1; JMP $-1; JMP $-5"))
	b.Devices.Switches = 0x15
	b.Devices.Reader.Mount([]byte{0, 0x61, 0xFF})
	stop := b.Run(1000)
	if tape, _ := b.Devices.Punch.Tape(); stop != machines.NoTape || string(tape) != "\x00a\xFF" || b.Processor.(*CPU).X != 5 {
		t.Errorf("stop %d, punched %q", stop, tape)
	}
}

func TestSteppingThroughSavedStatesEqualsRunning(t *testing.T) {
	random := rand.New(rand.NewPCG(16, 16))
	for range 20 {
		whole, stepped := New(&machines.Devices{}), New(&machines.Devices{})
		for i := range whole.Memory {
			for whole.Memory[i] = 0x0800; whole.actions[whole.Memory[i]] == unknown || whole.Memory[i] == 0x0800; {
				whole.Memory[i] = uint16(random.Uint32())
			}
		}
		stepped.Memory = whole.Memory
		done, _ := whole.Run(30)
		for range done {
			state := stepped.AppendState(nil)
			stepped = New(stepped.devices)
			if err := stepped.SetState(state); err != nil {
				t.Fatal(err)
			}
			stepped.Run(1)
		}
		if !bytes.Equal(whole.AppendState(nil), stepped.AppendState(nil)) {
			t.Fatal("the states differ")
		}
	}
}

func TestWorkedExample(t *testing.T) {
	machinetest.WorkedExample(t, Model, "alpha16-cpu.md", "stressed\r")
}

func TestDocsGradeEveryInstruction(t *testing.T) {
	page, err := os.ReadFile("../../docs/alpha16-cpu.md")
	if err != nil {
		t.Fatal(err)
	}
	for grade, name := range map[evidence]string{confirmed: "confirmed", deduced: "deduced", unverified: "unverified"} {
		var graded []string
		for _, in := range instructions[1:] {
			if in.evidence == grade {
				graded = append(graded, fmt.Sprintf("%s %04X", in.name, in.code))
			}
		}
		_, row, _ := strings.Cut(string(page), "\n| "+name+" |")
		row, _, _ = strings.Cut(row, "\n")
		if want := "| " + strings.Join(graded, ", ") + " |"; !strings.HasSuffix(row, want) {
			t.Errorf("the row %q should end with %s", name, want)
		}
	}
}

func BenchmarkCountingLoop(b *testing.B) {
	c := machinetest.Boot(b, Model, source("IMS N; JMP $-1; IAR; JMP $-3; .N DATA 0")).Processor
	for left := b.N; left > 0; left -= 20000 {
		c.Run(min(left, 20000))
	}
}

func BenchmarkSumOfATable(b *testing.B) {
	c := machinetest.Boot(b, Model, source(
		".L LXP 100; LDA S; ADD @0; LRA 1; STA S; DXR; JXN $-5; JST R; JMP L; .R ENT; RTN R; .S DATA 0")).Processor
	for left := b.N; left > 0; left -= 20000 {
		c.Run(min(left, 20000))
	}
}
