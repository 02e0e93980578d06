package machines_test

import (
	"strings"
	"testing"

	"ninetty/machines"
	"ninetty/machines/i8080"
	"ninetty/machines/internal/machinetest"
)

// interpreter behaves as a BASIC does. It echoes keys; after R it runs 20,000 statements, before each of which it
// glances at the keyboard, stops for Ctrl-C and throws any other key away. After F it runs for ever.
const interpreter = `
READ:   CALL READY
        JNZ  READ
        IN   1
        OUT  1
        LXI  H,20000
        LXI  D,-1
        CPI  'R'
        JZ   RUN
        INX  D
        CPI  'F'
        JNZ  READ
RUN:    CALL READY
        JNZ  WORK
        IN   1
        CPI  3
        JZ   BREAK
WORK:   MVI  B,35
SPIN:   DCR  B
        JNZ  SPIN
        DAD  D
        MOV  A,H
        ORA  L
        JNZ  RUN
        JMP  READ
BREAK:  MVI  A,'!'
        OUT  1
        JMP  READ
READY:  IN   0
        ANI  1
        RET
`

// interruptDriven keeps one key, works long over each, and halts if another comes meanwhile.
const interruptDriven = `
        MVI  A,1
        OUT  0
        EI
WAIT:   LDA  KEY
        ORA  A
        JZ   WAIT
        LXI  B,5000
WORK:   DCX  B
        MOV  A,B
        ORA  C
        JNZ  WORK
        LDA  KEY
        OUT  1
        XRA  A
        STA  KEY
        JMP  WAIT
KEY:    DB   0
        ORG  38H
        PUSH PSW
        LDA  KEY
        ORA  A
        JZ   $+4
        HLT
        IN   1
        STA  KEY
        POP  PSW
        EI
        RET
`

func TestKeysAreStruckWhenAwaited(t *testing.T) {
	const countsInMemory = " LXI H,100H\nX: INR M\n XRA A\n IN 0\n MVI B,8\nS: DCR B\n JNZ S\n JMP X\n"
	for _, c := range []struct {
		name, source, live, pasted string
		stop                       machines.Stop
		paper, left                string
	}{
		{"an idle poll waits", echo, "", "", machines.Waiting, "", ""},
		{"a long paste", echo, "", strings.Repeat("line\r", 400), machines.Waiting, strings.Repeat("line\r", 400), ""},
		{"a glance is not fed the paste", interpreter, "", "aRbRc", machines.Waiting, "aRbRc", ""},
		{"nor in an endless loop", interpreter, "", "Fab", machines.Spent, "F", "ab"},
		{"a live Ctrl-C gets through", interpreter, "F\x03", "ab", machines.Waiting, "F!ab", ""},
		{"a spin for an interrupt waits", interruptDriven, "", "paste", machines.Waiting, "paste", ""},
		{"live keys do not overrun", interruptDriven, "typed", "", machines.Waiting, "typed", ""},
		{"a poll that counts waits", "W: INX H\n IN 0\n RRC\n JC W\n IN 1\n OUT 1\n HLT\n", "", "k", machines.Halted, "k", ""},
		{"a poll that counts down is left to end", "W: IN 0\n DCX B\n MOV A,B\n ORA C\n JNZ W\n HLT\n", "", "k", machines.Halted, "", "k"},
		{"work in memory is not idleness", countsInMemory, "", "k", machines.Spent, "", "k"},
		{"a deaf loop is not fed", " JMP $\n", "", "k", machines.Spent, "", "k"},
	} {
		b := machinetest.Boot(t, i8080.Model, c.source)
		b.Live, b.Pasted = c.live, c.pasted
		if stop := b.Run(6e6); stop != c.stop || string(b.Paper) != c.paper || b.Pasted != c.left {
			t.Errorf("%s: stop %d, paper %q, keys left %q", c.name, stop, b.Paper, b.Pasted)
		}
	}
}

func TestALongPollingLoopIsFedOnlyWhenUnattended(t *testing.T) {
	for unattended, want := range map[bool]machines.Stop{false: machines.Spent, true: machines.Halted} {
		b := machinetest.Boot(t, i8080.Model, "W: DCR B\n JNZ W\n IN 0\n RRC\n JC W\n HLT\n")
		b.Pasted, b.Devices.Unattended = "k", unattended
		if stop := b.Run(1e6); stop != want {
			t.Errorf("unattended %v: stop %d", unattended, stop)
		}
	}
}

func TestWakingAnIdleMachineCostsLittle(t *testing.T) {
	b := machinetest.Boot(t, i8080.Model, echo)
	for range 3 {
		if done, stop := b.Devices.Run(b.Model, b.Processor, 20000); stop != machines.Waiting || done > 300 {
			t.Fatalf("stop %d after %d instructions", stop, done)
		}
	}
}

func TestAFullPrinterParksTheMachine(t *testing.T) {
	b := machinetest.Boot(t, i8080.Model, " MVI A,'*'\nX: OUT 1\n JMP X\n")
	b.Jammed = true
	if stop := b.Run(1000); stop != machines.Blocked || len(b.Paper) > 0 {
		t.Errorf("stop %d, paper %q", stop, b.Paper)
	}
}
