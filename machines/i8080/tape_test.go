package i8080

import (
	"fmt"
	"strings"
	"testing"

	"ninetty/machines"
	"ninetty/machines/internal/machinetest"
)

const (
	// The loader's place is filled with bytes that look like the marks of records.
	records   = "\x3C\x02\x00\x20\x11\x22\x53" + "\x00\x00" + "\x3C\x01\x00\x00\x76\x76" + "\x78\x00\x20"
	hexRecord = ":022000001122AB\r\n"
)

var (
	mitsTape = "\x00\x00" + strings.Repeat("\xAE", 20) + strings.Repeat("\x3C\x78", 0xAE/2) + records
	tapes    = map[string]string{
		mitsTape:                  "2000:1122 0:76 start 2000",
		mitsTape[21:]:             "2000:1122 0:76 start 2000",
		"\x7E\x11\x7E" + mitsTape: "2000:1122 0:76 start 2000",
		records:                   "2000:1122 0:76 start 2000",
		strings.Replace(mitsTape, "\x53\x00\x00", "\x53\xFF\x01", 1):     "2000:1122 0:76 start 2000",
		strings.Replace(mitsTape, "\x11", "\x10", 1):                     "bad checksum in the record for address 2000, at byte 196",
		"UUU" + strings.Replace(mitsTape, records, "\xFFx\r"+records, 1): "2000:1122 0:76 start 2000",
		"UUU" + strings.Replace(mitsTape, "\x11", "\x10", 1):             "bad checksum in the record for address 2000",
		mitsTape[:200]:             "cut off in the record at byte 196",
		mitsTape[:len(mitsTape)-1]: "cut off before its end record",

		hexRecord + ":00200101DE\r\n":                     "2000:1122 start 2001",
		"\x00\x00Title: x\n" + hexRecord + ":0000000000":  "2000:1122 start 2000",
		hexRecord + ":010000007689\n:00000001FF\n:broken": "2000:1122 0:76 start 0",
		":020000040000FA\n" + strings.ToLower(hexRecord):  "2000:1122 start 2000",
		"\x12A title — à moi\n" + hexRecord + ":00000001": "2000:1122 start 2000",
		":0000000000\n" + hexRecord + "\x1A\x1AOLD: TEXT": "2000:1122 start 2000",
		hexRecord + "\r\n:022002001122AB":                 "line 3: bad checksum in the record for address 2002",
		hexRecord + ":02200200112":                        "line 2: the record is cut short",
		":020000040001F9\n" + hexRecord:                   "line 1: the record reaches past address FFFF",

		"\x3C\x3A\x76":                     "0:3C3A76 start 0",
		"":                                 "empty",
		strings.Repeat("\x01\x02", 0x8001): "does not fit",
	}
)

func TestLoad(t *testing.T) {
	for tape, want := range tapes {
		image, err := load([]byte(tape), machines.NoAddress)
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprintf("%s start %X", dump(image), image.Start)
		}
		if got != want && (err == nil || !strings.Contains(got, want)) {
			t.Errorf("%.60q: got %s, want %s", tape, got, want)
		}
	}
}

func TestCPMProgram(t *testing.T) {
	const source = `
        ORG  100H
        LHLD 6
        SPHL
        LXI  D,ASK
        MVI  C,9
        CALL 5
        LXI  D,BUFFER
        MVI  C,10
        CALL 5
        LDA  BUFFER+1
        ADI  '0'
        MOV  E,A
        MVI  C,2
        CALL 5
        JMP  0
ASK:    DB   'NAME? $'
BUFFER: DB   8`
	b := machinetest.Boot(t, Model, source)
	b.Pasted = "ADX\x7FA\r"
	if stop := b.Run(1e6); stop != machines.Halted || string(b.Paper) != "NAME? ADXXA\r3" {
		t.Errorf("stop %d, paper %q", stop, b.Paper)
	}
	if stop := machinetest.Boot(t, Model, " ORG 100H\n RET").Run(10); stop != machines.Halted {
		t.Errorf("RET to the system gives stop %d", stop)
	}
}

func TestMemorySizingFindsATop(t *testing.T) {
	const sizing = " LXI H,80H\nUP: INX H\n MVI A,55H\n MOV M,A\n CMP M\n JZ UP\n HLT\n DB 'MEMORY SIZ','E'+80H"
	b := machinetest.Boot(t, Model, sizing)
	if stop := b.Run(1e6); stop != machines.Halted || b.Processor.Register(HL) != 0xFFFF {
		t.Errorf("stop %d with HL %X", stop, b.Processor.Register(HL))
	}
}

func FuzzLoad(f *testing.F) {
	for tape := range tapes {
		f.Add([]byte(tape[:min(len(tape), 500)]))
	}
	f.Fuzz(func(t *testing.T, tape []byte) {
		if image, err := load(tape, machines.NoAddress); err == nil && (image.Start < 0 || image.Start >= memorySize) {
			t.Errorf("the start is %d", image.Start)
		}
	})
}
