package basic_test

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"ninetty/basic"
	"ninetty/basic/dialects"
	"ninetty/basic/internal/dialecttest"
)

// A frozen session starts with four letters, the version and the checksum.
const versionAt, bodyAt = 4, 9

// adder sums three replies, which it reads in a subroutine inside a loop.
func adder(d *basic.Dialect) []byte {
	loop, next := "FOR I=1 TO 3", "NEXT I"
	if basic.Accepting([]byte("10 "+loop), []*basic.Dialect{d}) == nil {
		loop, next = "LET I=1", "LET I=I+1:IF I<4 THEN 30"
	}
	return []byte("10 LET S=1000\n20 " + loop + "\n30 GOSUB 70\n40 " + next + "\n50 PRINT S\n60 END\n" +
		"70 INPUT A\n80 LET S=S+A*I\n90 RETURN\n")
}

// midInput has had the first reply, and awaits the second.
func midInput(tb testing.TB, d *basic.Dialect) []byte {
	tb.Helper()
	teletype := load(tb, d, adder(d))
	teletype.Type(tb, "RUN\n4\n")
	frozen, err := teletype.Session.Freeze()
	if err != nil {
		tb.Fatal(err)
	}
	return frozen
}

func withChecksumMended(frozen []byte) []byte {
	frozen = slices.Clone(frozen)
	if len(frozen) >= bodyAt {
		binary.BigEndian.PutUint32(frozen[versionAt+1:], crc32.ChecksumIEEE(frozen[bodyAt:]))
	}
	return frozen
}

func TestFormat1GoesOn(t *testing.T) {
	for _, d := range dialects.All() {
		path := filepath.Join("testdata", "format1", d.ID()+".frozen")
		if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
			t.Errorf("%s had no fixture, so one was written: keep it (%v)", d.ID(), os.WriteFile(path, midInput(t, d), 0o644))
		}
		teletype := load(t, d, adder(d))
		if err := teletype.Session.Thaw(readFile(t, path)); err != nil {
			t.Fatalf("%s: %v", d.ID(), err)
		}
		if line, _ := teletype.Session.RunningLine(); line != 70 {
			t.Errorf("%s is at line %d", d.ID(), line)
		}
		if paper := teletype.Type(t, "10\n100\n"); !strings.Contains(paper, "1324") || teletype.Session.Running() {
			t.Errorf("%s goes on with %q", d.ID(), paper)
		}
	}
}

func TestThawRefusesWithItsReasonAndLeavesTheProgram(t *testing.T) {
	all := dialects.All()
	for i, d := range all {
		good := midInput(t, d)
		changed := func(at int) []byte {
			frozen := slices.Clone(good)
			frozen[at] ^= 3
			return frozen
		}
		for _, c := range []struct {
			frozen       []byte
			edit, reason string
		}{
			{nil, "", "damaged"},
			{good[:len(good)/2], "", "damaged"},
			{withChecksumMended(good[:len(good)/2]), "", "damaged"},
			{changed(0), "", "damaged"},
			{changed(len(good) - 9), "", "damaged"},
			{changed(versionAt), "", "in format 2"},
			{midInput(t, all[(i+1)%len(all)]), "", "another dialect"},
			{good, "5 REM\n", "the program has changed"},
		} {
			teletype := load(t, d, append([]byte(c.edit), adder(d)...))
			if err := teletype.Session.Thaw(c.frozen); err == nil || !strings.Contains(err.Error(), c.reason) {
				t.Errorf("%s: got %v, want %q", d.ID(), err, c.reason)
			}
			if paper := teletype.Type(t, "RUN\n1\n2\n3\n"); !strings.Contains(paper, "1014") {
				t.Errorf("%s: after %q the program prints %q", d.ID(), c.reason, paper)
			}
		}
	}
}

// thawAndStep must not panic or hang, whatever is in a record whose checksum is right.
func thawAndStep(t *testing.T, d *basic.Dialect, frozen []byte) {
	teletype := dialecttest.New(d, basic.Options{Memory: 1 << 20})
	if err := teletype.Session.SetText(adder(d)); err != nil {
		t.Fatal(err)
	}
	if err := teletype.Session.Thaw(withChecksumMended(frozen)); err != nil && string(teletype.Session.Text()) != string(adder(d)) {
		t.Fatalf("%v, and the program is lost", err)
	}
	teletype.Session.Why(nil)
	teletype.Queue("10\n100\nPRINT S\nCONT\nRUN\n")
	teletype.Run(100_000)
	if _, err := teletype.Session.Freeze(); err != nil {
		t.Fatal(err)
	}
}

func FuzzThaw(f *testing.F) {
	all := dialects.All()
	for i, d := range all {
		f.Add(uint8(i), midInput(f, d))
	}
	f.Fuzz(func(t *testing.T, which uint8, frozen []byte) { thawAndStep(t, all[int(which)%len(all)], frozen) })
}

func TestThawSurvivesChangedBytes(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(1, 2))
	for _, d := range dialects.All() {
		good := readFile(t, filepath.Join("testdata", "format1", d.ID()+".frozen"))
		for range 50 {
			frozen := slices.Clone(good)
			frozen[len(frozen)-1-random.IntN(len(frozen)/2)] = byte(random.Uint32()) // the first half only describes types
			thawAndStep(t, d, frozen)
		}
	}
}

func TestLibraryProgramsStoppedAtRandomPrintTheSame(t *testing.T) {
	paths, _ := filepath.Glob("../server/monitor/library/*/*.bas")
	if len(paths) == 0 {
		t.Fatal("the library has moved")
	}
	for i, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			d, file := find(t, filepath.Base(filepath.Dir(path))), readFile(t, path)
			random := rand.New(rand.NewPCG(8, uint64(i)))
			straight, stopped := load(t, d, file), load(t, d, file)
			for line := range strings.Lines("RUN\n2\n1\n3\n24\n1\n2\n1234\n") {
				spent := straight.Session.Spent()
				want := straight.Type(t, line)
				stride := int(straight.Session.Spent()-spent)/4 + 1
				stopped.Queue(line)
				for range 4 {
					// Compiling spends budget too, and each thaw starts it afresh.
					goal := stopped.Session.Spent() + int64(random.IntN(stride))
					for settled := false; !settled && stopped.Session.Spent() <= goal; {
						settled = stopped.Run(1 + stride/8)
					}
					stopped.Refreeze(t)
				}
				if got := stopped.Type(t, ""); got != want {
					t.Fatalf("after %q the paper is\n%s\nand not\n%s", line, got, want)
				}
			}
		})
	}
}
