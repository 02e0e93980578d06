package pdp8

import (
	"bytes"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"ninetty/machines"
	"ninetty/machines/internal/machinetest"
)

func contents(image *machines.Image) map[int]uint16 {
	memory := map[int]uint16{}
	for _, s := range image.Segments {
		for i, word := range s.Words {
			memory[s.Addr+i] = word
		}
	}
	return memory
}

func mustAssemble(t *testing.T, source string) *machines.Assembly {
	t.Helper()
	assembly := assemble([]byte(source))
	if err := assembly.Err(); err != nil {
		t.Fatal(err)
	}
	return assembly
}

// everyWord disassembles a memory in which each word holds its own address.
func everyWord() string {
	source := "*0\n"
	lines := make([]string, words)
	for addr := range lines {
		lines[addr], _ = disassemble(func(addr int) int { return addr }, addr)
	}
	return source + strings.Join(lines, "\n") + "\n$\n"
}

func TestDisassemblyAssemblesAgain(t *testing.T) {
	memory := contents(&mustAssemble(t, everyWord()).Image)
	for addr := range words {
		if int(memory[addr]) != addr {
			t.Errorf("%04o comes back as %04o", addr, memory[addr])
		}
	}
	for word, want := range map[int]string{0o1610: "TAD I 0410", 0o7650: "SNA CLA", 0o7341: "CLA CLL CIA", 0o6543: "IOT 543"} {
		if got, _ := disassemble(func(int) int { return word }, 0o400); got != want {
			t.Errorf("%04o is shown as %s, want %s", word, got, want)
		}
	}
}

func TestAgreesWithPalbart(t *testing.T) {
	if _, err := exec.LookPath("palbart"); err != nil {
		t.Skip("palbart is not installed")
	}
	for name, source := range map[string]string{
		"forms": readFile(t, "testdata/forms.pal"), "interrupts": readFile(t, "testdata/interrupts.pal"),
		"package": string(packageSource), "words": "CAM=7621\n" + everyWord(),
	} {
		want := contents(&mustAssemble(t, source).Image)
		for format, flag := range map[string]string{"BIN": "-l", "RIM": "-r"} {
			if format == "RIM" && strings.Contains(source, "NOPUNCH") {
				continue // a RIM tape has no origins to leave out
			}
			dir := t.TempDir()
			if err := os.WriteFile(filepath.Join(dir, "p.pal"), []byte(source), 0o600); err != nil {
				t.Fatal(err)
			}
			palbart := exec.Command("palbart", flag, "p.pal")
			palbart.Dir = dir
			if output, err := palbart.CombinedOutput(); err != nil {
				t.Fatalf("palbart on %s: %v\n%s", name, err, output)
			}
			image, err := load([]byte(readFile(t, filepath.Join(dir, "p."+strings.ToLower(format)))), machines.NoAddress)
			if err != nil || image.Format != format {
				t.Fatalf("palbart's %s tape of %s: %v", format, name, err)
			}
			if got := contents(image); !maps.Equal(got, want) {
				t.Errorf("%s: palbart's %s tape holds\n%o\nand ours\n%o", name, format, got, want)
			}
		}
	}
}

func TestAssembledWords(t *testing.T) {
	for source, want := range map[string]string{
		"TAD (7; JMP 4000":            "map[200:1377 201:5776 376:4000 377:7]",
		"TAD (TAD (3":                 "map[200:1376 376:1377 377:3]",
		"TAD 5 I":                     "map[200:1405]",
		"I, TAD I+1":                  "map[200:1201]",
		"CLA=1; CLA":                  "map[200:1]",
		"DUBL 100000 -1\n2\nHLT":      "map[200:30 201:3240 202:7777 203:7777 204:0 205:2 206:7402]",
		"FLTG 1 -2.5":                 "map[200:1 201:2000 202:0 203:2 204:5400 205:0]",
		"EXPUNGE\nIFNDEF CLA <1>\n$2": "map[200:1]",
	} {
		if got := fmt.Sprintf("%o", contents(&mustAssemble(t, source).Image)); got != want {
			t.Errorf("%q gives %s, want %s", source, got, want)
		}
	}
}

func TestAssemblyErrors(t *testing.T) {
	for source, want := range map[string]string{
		"CLA\nTAD NOWHERE":            "line 2: NOWHER is not defined",
		"A,0\nA,0":                    "line 2: A is already defined in line 1",
		"TAD 18":                      "18 is not a number in base 8",
		"TAD I 4000":                  "the pointer at 4000",
		"*377\nTAD (1":                "line 2: the page is full",
		"*377;0;*200\nTAD (1":         "line 2: the page at 0200 is full",
		"*7777\n1\n2":                 "line 3: the program runs past the end",
		"*B\nB=5":                     "line 1: this value must not depend",
		"FIELD 1":                     "only field 0",
		"1%0":                         "division by zero",
		"TAD 1)":                      "not understood",
		"TAD @":                       "a value is missing",
		"TEXT /AB":                    "no closing /",
		"IFZERO 1 <\n1":               "a > is missing",
		strings.Repeat("(", 99) + "1": "nested too deeply",
	} {
		if err := assemble([]byte(source)).Err(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v, want %q", source, err, want)
		}
	}
}

func FuzzAssemble(f *testing.F) {
	f.Add([]byte(readFile(f, "testdata/forms.pal")))
	f.Add([]byte("FLTG 1E5\nDUBL 3\nRELOC 400;TAD (1"))
	f.Fuzz(func(t *testing.T, source []byte) {
		assembly := assemble(source)
		if assembly.Err() != nil || assembly.Image.Size() == 0 {
			return
		}
		image, err := load(assembly.Tape, machines.NoAddress)
		if err != nil || !bytes.Equal(punchBIN(image), assembly.Tape) {
			t.Errorf("the tape does not load as it was assembled: %v", err)
		}
	})
}

func TestWorkedExample(t *testing.T) { machinetest.WorkedExample(t, Model, "pdp8.md", "stressed\r") }
