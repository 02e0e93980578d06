package i8080

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"ninetty/machines"
	"ninetty/machines/internal/machinetest"
)

type snapshot struct {
	PC, SP                 uint16
	A, F, B, C, D, E, H, L byte
	INTE                   byte
	Mem                    map[uint16]byte
}

type vector struct {
	Before, After snapshot
	Cycles, Halt  int
	In, Out       []int
}

func TestVectors(t *testing.T) {
	machinetest.Vectors(t, "i8080", func(v vector) error {
		s, devices := v.Before, &machines.Devices{}
		c := New(devices, new(Memory))
		c.pc, c.sp, c.f, c.inte = s.PC, s.SP, s.F, s.INTE != 0
		c.r = [8]byte{s.B, s.C, s.D, s.E, s.H, s.L, 0, s.A}
		for addr, b := range s.Mem {
			c.memory[addr] = b
		}
		stop, err := stepWithPorts(c, v)
		if err != nil {
			return err
		}
		got := snapshot{c.pc, c.sp, c.r[rA], c.f, c.r[rB], c.r[rC], c.r[rD], c.r[rE], c.r[rH], c.r[rL], bit(c.inte), map[uint16]byte{}}
		for addr := range s.Mem {
			got.Mem[addr], c.memory[addr] = c.memory[addr], 0
		}
		if !reflect.DeepEqual(got, v.After) || c.states != v.Cycles || (stop == machines.Halted) != (v.Halt == 1) || *c.memory != (Memory{}) {
			return fmt.Errorf("from %v got %v in %d states, want %v in %d and no other byte changed", s, got, c.states, v.After, v.Cycles)
		}
		return nil
	})
}

// stepWithPorts executes one instruction. The vectors name ports at which no board is fitted, so for that step the
// instruction's port is checked and then changed to the cassette's.
func stepWithPorts(c *CPU, v vector) (machines.Stop, error) {
	transfer := append(v.In, v.Out...)
	if len(transfer) > 0 {
		operand := &c.memory[c.pc+1]
		if int(*operand) != transfer[0] {
			return 0, fmt.Errorf("the port is %d, want %d", *operand, transfer[0])
		}
		*operand = 0x07
		defer func() { *operand = byte(transfer[0]) }()
		c.devices.Reader.Mount([]byte{byte(transfer[1])})
	}
	_, stop := c.Run(1)
	if punched, _ := c.devices.Punch.Tape(); len(v.Out) > 0 && !bytes.Equal(punched, []byte{byte(v.Out[1])}) {
		return 0, fmt.Errorf("wrote %v, want %v", punched, v.Out)
	}
	return stop, nil
}

func TestTrapServesACall(t *testing.T) {
	b := machinetest.Boot(t, Model, " ORG 200H\n CALL 40H\n INR A\n RET")
	c := b.Processor.(*CPU)
	c.Trap(0x40, 0x41)
	c.Call(0x200, 0x41)
	if stop := b.Run(100); stop != machines.Trapped || c.Register(PC) != 0x40 {
		t.Fatalf("stop %d at %X", stop, c.Register(PC))
	}
	c.SetRegister(A, 6)
	c.Return()
	if stop := b.Run(100); stop != machines.Trapped || c.Register(PC) != 0x41 || c.Register(A) != 7 || c.Register(SP) != 0 {
		t.Errorf("stop %d at %X with A %d", stop, c.Register(PC), c.Register(A))
	}
}

func TestBoards(t *testing.T) {
	const onKey = "\n ORG 38H\n IN %d\n OUT %[1]d\n EI\n RET"
	for name, source := range map[string]string{
		"SIO revision 1":    "K: IN 0\n RRC\n JC K\n IN 1\n MOV B,A\nP: IN 0\n RLC\n JC P\n MOV A,B\n ORI 80H\n OUT 1\n JMP K",
		"SIO revision 0":    "K: IN 0\n ANI 20H\n JZ K\nP: IN 0\n ANI 2\n JZ P\n IN 1\n OUT 1\n JMP K",
		"2SIO":              " MVI A,3\n OUT 10H\nK: IN 10H\n RRC\n JNC K\nP: IN 10H\n ANI 2\n JZ P\n IN 11H\n OUT 11H\n JMP K",
		"SIO interrupt":     " MVI A,1\n OUT 0\n EI\n JMP $" + fmt.Sprintf(onKey, 1),
		"2SIO ends a HLT":   " MVI A,91H\n OUT 10H\n EI\nW: HLT\n JMP W" + fmt.Sprintf(onKey, 0x11),
		"CP/M call 1":       " ORG 100H\nK: MVI C,1\n CALL 5\n JMP K",
		"CP/M direct input": " ORG 100H\nK: MVI C,6\n MVI E,-1\n CALL 5\n ORA A\n JZ K\n MOV E,A\n MVI C,6\n CALL 5\n JMP K",
	} {
		b := machinetest.Boot(t, Model, source)
		b.Pasted = "Echo this\r"
		if stop := b.Run(1e6); stop != machines.Waiting || string(b.Paper) != "Echo this\r" {
			t.Errorf("%s: stop %d, paper %q", name, stop, b.Paper)
		}
	}
}

func TestNoInterruptDirectlyAfterEI(t *testing.T) {
	b := machinetest.Boot(t, Model, " MVI A,2\n OUT 0\n EI\n INR B\n INR B\n ORG 38H\n HLT")
	if stop := b.Run(100); stop != machines.Halted || b.Processor.Register(BC) != 0x100 || b.Processor.Register(INTE) != 0 {
		t.Errorf("stop %d, BC %X", stop, b.Processor.Register(BC))
	}
}

func TestCassetteAndSwitches(t *testing.T) {
	b := machinetest.Boot(t, Model, " IN 0FFH\n OUT 7\n IN 55H\n OUT 13H\nK: IN 6\n RRC\n JC K\n IN 7\n OUT 7\n JMP K")
	b.Devices.Switches = 0x4800
	b.Devices.Reader.Mount([]byte{0, 0xD3})
	stop := b.Run(1e6)
	if tape, _ := b.Devices.Punch.Tape(); stop != machines.NoTape || string(tape) != "\x48\xFF\x00\xD3" {
		t.Errorf("stop %d, punched %X", stop, tape)
	}
}

// countingLoop runs countedInstructions and halts.
const (
	countingLoop        = " MVI D,0\nOUTER: LXI B,0\nINNER: DCX B\n MOV A,B\n ORA C\n JNZ INNER\n DCR D\n JNZ OUTER\n HLT"
	countedInstructions = 256*(4*65536+3) + 2
)

// BenchmarkCountingLoop times one loop here, as a job runs it, and in simh's altair and altairz80 if they are there.
func BenchmarkCountingLoop(b *testing.B) {
	report := func(b *testing.B, spent time.Duration) {
		b.Helper()
		b.ReportMetric(float64(b.N)*countedInstructions/spent.Seconds()/1e6, "MIPS")
	}
	b.Run("ninetty", func(b *testing.B) {
		for b.Loop() {
			if stop := machinetest.Boot(b, Model, countingLoop).Run(2 * countedInstructions); stop != machines.Halted {
				b.Fatalf("stop %d", stop)
			}
		}
		report(b, b.Elapsed())
	})
	for _, simulator := range []string{"altair", "altairz80"} {
		b.Run("simh-"+simulator, func(b *testing.B) {
			if _, err := exec.LookPath(simulator); err != nil {
				b.Skip("simh is not installed")
			}
			startUp := runSimh(b, simulator, " HLT")
			var spent time.Duration
			for b.Loop() {
				spent += runSimh(b, simulator, countingLoop) - startUp
			}
			report(b, spent)
		})
	}
}

func runSimh(b *testing.B, simulator, source string) time.Duration {
	b.Helper()
	format := map[string]string{"altair": "d %o %o\n", "altairz80": "d %x %x\n"}[simulator]
	var script strings.Builder
	for addr, word := range assemble([]byte(source)).Image.Segments[0].Words {
		fmt.Fprintf(&script, format, addr, word)
	}
	name := filepath.Join(b.TempDir(), "loop.sim")
	if err := os.WriteFile(name, []byte(script.String()+"go 0\nquit\n"), 0o600); err != nil {
		b.Fatal(err)
	}
	start := time.Now()
	if out, err := exec.CommandContext(b.Context(), simulator, name).CombinedOutput(); err != nil || !bytes.Contains(out, []byte("HALT")) {
		b.Fatalf("%v: %s", err, out)
	}
	return time.Since(start)
}
