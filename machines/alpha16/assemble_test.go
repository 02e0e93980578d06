package alpha16

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"ninetty/machines"
)

func TestDisassemblyAssemblesToTheSameWord(t *testing.T) {
	const at = 0x1000
	for word := 0; word < 1<<16; word += 13 {
		text := disassemble(at, uint16(word))
		assembly := Assemble(fmt.Appendf(nil, " ORG %d\n %s", at, text))
		if err := assembly.Err(); err != nil || int(assembly.Image.Segments[0].Words[0]) != word {
			t.Fatalf("%04X is %s, which gives %04X, %v", word, text, assembly.Image.Segments, err)
		}
	}
}

func TestEveryNameSurvivesDisassembly(t *testing.T) {
	for _, in := range instructions[1:] {
		word := in.code
		if in.form == device {
			word |= 0x39
		}
		if name, _, _ := strings.Cut(disassemble(0, word), " "); name != in.name {
			t.Errorf("%s comes back as %s", in.name, name)
		}
	}
}

func TestAssemblyErrors(t *testing.T) {
	for program, want := range map[string]string{
		"NOP; LDQ 1":                   "line 2: LDQ is not an operation",
		"LAP 256":                      "256 is not a number from 0 to 255",
		"LLA 9":                        "from 1 to 8",
		"JAZ F; RES 64; .F NOP":        "F is out of reach",
		"LDA NONE":                     "NONE is not defined",
		"NAM ML1; NOP":                 "ML1 is not defined",
		"NOP; .A NOP; .A NOP":          "already defined",
		"EXTR A,B; DATA A+B":           "neither a number nor one address",
		"JST A; EXTR A":                "before it is used",
		"DATA 'ABC'":                   "one or two characters",
		"DATA :G":                      "not a hexadecimal number",
		"DATA 70000":                   "does not fit",
		"RES 40000":                    "no room",
		"EQU 4":                        "needs a label",
		"LDAB *P; RES 300; .P DATA 0":  "byte mode follows only one",
		"END":                          "no instructions",
		"ORG :7FFF; NOP; NOP":          "past the end of memory",
		"NOP; .9A NOP":                 "9A is not a symbol",
		"EXTR A; NAM A; NOP; END A+99": "A is external",
	} {
		assembly := Assemble([]byte(source(program)))
		if err := assembly.Err(); err == nil || !strings.Contains(err.Error(), want) || assembly.Tape != nil {
			t.Errorf("%s: got %v, want %s", program, err, want)
		}
	}
}

func TestManualSubroutineGivesItsWords(t *testing.T) {
	const stem = "../../../shared/cpu/alpha16/appendix-b"
	text, err := os.ReadFile(stem + ".asm")
	if err != nil {
		t.Skip("the manual's subroutine is not here")
	}
	listed, err := os.ReadFile(stem + ".words")
	if err != nil {
		t.Fatal(err)
	}
	assembly := Assemble(text)
	object, err := ReadObject(assembly.Tape)
	if err != nil {
		t.Fatal(err, assembly.Err())
	}
	var want, got []string
	for line := range strings.Lines(string(listed)) {
		if line[0] != '#' {
			want = append(want, strings.Join(strings.Fields(line)[:3], " "))
		}
	}
	for i, w := range object.words {
		action := map[fix]string{0: "abs", fixAdd: "rel"}[w.fix]
		if w.fix == fixPointer {
			action = "ext=" + object.externals[w.target.origin-firstExternal]
		}
		got = append(got, fmt.Sprintf("%04X %04X %s", w.at.offset, assembly.Image.Segments[0].Words[i], action))
	}
	if fmt.Sprint(got) != fmt.Sprint(want) {
		t.Errorf("got  %v\nwant %v", got, want)
	}
}

func mustObject(t *testing.T, program string) *Object {
	t.Helper()
	assembly := Assemble([]byte(source(program)))
	object, err := ReadObject(assembly.Tape)
	if err != nil {
		t.Fatal(err, assembly.Err())
	}
	return object
}

func TestObjectsReferToEachOther(t *testing.T) {
	c := New(&machines.Devices{})
	loader := Loader{Memory: &c.Memory, Next: 0x300, Limit: MemorySize, Pointer: 0x63}
	start, err := loader.Load(
		mustObject(t, "NAM N; EXTR N2; JST *TWICE; LDX N2+1; HLT; .TWICE REF; .N DATA 21"),
		mustObject(t, "NAM TWICE,N2; EXTR N; .TWICE ENT; LDA N; ADD N; RTN TWICE; .N2 DATA 1,2"))
	c.P = start
	if _, stop := c.Run(20); err != nil || stop != machines.Halted || c.A != 42 || c.X != 2 || loader.End() != 0x30B {
		t.Errorf("%v, stop %d, A=%d X=%d, end %X", err, stop, c.A, c.X, loader.End())
	}
}

const sample = "NAM GO; EXTR FAR; .GO LDA FAR; DATA GO,1,2; END GO"

func TestTapeOfFormat1(t *testing.T) {
	tape, err := os.ReadFile("testdata/format1.obj")
	if err != nil {
		t.Fatal(err)
	}
	if got, err := ReadObject(tape); err != nil || string(got.tape()) != string(mustObject(t, sample).tape()) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestDamagedTapesAreRefusedWithThePlace(t *testing.T) {
	tape := mustObject(t, sample).tape()
	for i := len(tapeMark) + 1; i < len(tape); i++ {
		flipped := []byte(string(tape))
		flipped[i] ^= 0x10
		for _, damaged := range [][]byte{flipped, tape[:i]} {
			if _, err := load(damaged, machines.NoAddress); err == nil || !strings.Contains(err.Error(), " at byte ") {
				t.Fatalf("damage at %d: %v", i, err)
			}
		}
	}
}

func TestLoading(t *testing.T) {
	for tape, want := range map[string]string{
		"\xC6\x05\x08\x00":                        "flat image [{32 [50693 2048]}] 32",
		string(mustObject(t, "DATA $").tape()):    "object [{32 [32]}] 32",
		string(mustObject(t, sample).tape()):      "external FAR is not defined",
		string(mustObject(t, "RES 32760").tape()): "does not fit",
		"\xC6\x05\x08":                            "whole number of words",
		" HLT\n":                                  "assemble it first",
		tapeMark + "\x02":                         "format 2",
	} {
		image, err := load([]byte(tape), 32)
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprintln(image.Format, image.Segments, image.Start)
		}
		if !strings.Contains(got, want) {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func FuzzAssemble(f *testing.F) {
	f.Add(source(sample))
	f.Add(source("ORG :80; .A RES 2,'X'; LDAB *@A; BAC $+1; TEXT 'IT''S'; JOC 3,$; .B REF; REL 4; SEL 7,1"))
	f.Fuzz(func(t *testing.T, text string) {
		if assembly := Assemble([]byte(text)); assembly.Err() == nil {
			if _, err := ReadObject(assembly.Tape); err != nil {
				t.Fatal(err)
			}
		}
	})
}

// FuzzTape punches each input as one sound record too, since a fuzzer does not find checksums.
func FuzzTape(f *testing.F) {
	f.Add(Assemble([]byte(source(sample))).Tape)
	f.Add([]byte("F\x00\x01\x00\x00\xB1\x00\x00\x02\x00\x01\x00\x05"))
	f.Fuzz(func(t *testing.T, tape []byte) {
		tapes := [][]byte{tape}
		if len(tape) > 0 && len(tape) <= 256 {
			one := appendRecord(append([]byte(tapeMark), tapeVersion), tape[0], nil, string(tape[1:]))
			tapes = append(tapes, appendRecord(one, endRecord, nil, ""))
		}
		for _, tape := range tapes {
			image, err := load(tape, machines.NoAddress)
			if err != nil {
				continue
			}
			c := New(&machines.Devices{})
			image.CopyTo(c)
			c.SetRegister(machines.PC, image.Start)
			if done, _ := c.Run(200); done > 200 || c.P >= MemorySize {
				t.Fatalf("ran %d instructions to %04X", done, c.P)
			}
		}
	})
}
