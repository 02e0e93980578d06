package machines_test

import (
	"strings"
	"testing"

	"ninetty/machines"
	"ninetty/machines/i8080"
	"ninetty/machines/internal/machinetest"
	"ninetty/machines/pdp8"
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
	defer machines.SetPatience(1 << 23)()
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
		{"and is known again at sight", "W: INX H\n IN 0\n RRC\n JC W\n IN 1\n OUT 1\n JMP W\n", "", "a paste", machines.Waiting, "a paste", ""},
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

// countsForInterrupt stirs a random seed until a key comes by interrupt. It answers by interrupt too, in triplicate.
const countsForInterrupt = `
*0
	0; JMP I .+1; SERVE
*200
	ION
DELAY,	ISZ SEED; JMP .-1; ISZ TURNS; JMP DELAY
IDLE,	ISZ SEED; NOP; TAD KEY; SNA; JMP IDLE
	DCA CHAR; DCA KEY; TAD (-3; DCA TURNS; TAD CHAR; TLS; CLA; JMP IDLE
SERVE,	DCA SAVED; KSF; JMP TYPED; KRB; DCA KEY; JMP LEAVE
TYPED,	TCF; TAD CHAR; ISZ TURNS; TLS; CLA
LEAVE,	TAD SAVED; ION; JMP I 0
SEED,	0
TURNS,	-20
KEY,	0
CHAR,	0
SAVED,	0
`

func TestALoopThatCountsUntilAnInterruptIsWaiting(t *testing.T) {
	defer machines.SetPatience(1 << 20)()
	b := machinetest.Boot(t, pdp8.Model, countsForInterrupt)
	b.Pasted = strings.Repeat("AB", 50)
	if stop := b.Run(3e6); stop != machines.Waiting || string(b.Paper) != strings.Repeat("AAABBB", 50) {
		t.Errorf("stop %d, paper %q", stop, b.Paper)
	}
}

func TestLongWorkWithInterruptsOnIsNotWaiting(t *testing.T) {
	defer machines.SetPatience(1 << 20)()
	b := machinetest.Boot(t, pdp8.Model, "ION\nWORK,"+strings.Repeat("IAC\n", 100)+"ISZ 20; JMP WORK; ISZ 21; JMP WORK; HLT\n")
	b.Pasted = "k"
	if stop := b.Run(4e6); stop != machines.Spent || b.Pasted != "k" {
		t.Errorf("stop %d, keys left %q", stop, b.Pasted)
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
