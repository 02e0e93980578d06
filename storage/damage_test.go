package storage

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

var flips = flag.Int("flips", 300, "how many single bits TestAnyFlippedBit tries")

// closedFile returns the bytes of a data file after fill, without free pages that could hold stale copies.
func closedFile(t testing.TB, fill func(*Store)) []byte {
	dir := t.TempDir()
	s, err := Open(dir, Options{})
	must(t, err)
	fill(s)
	must(t, s.Close())
	must(t, Compact(filepath.Join(dir, FileName)))
	content, err := os.ReadFile(filepath.Join(dir, FileName))
	must(t, err)
	return content
}

func place(t testing.TB, content []byte) (dir, path string) {
	dir = t.TempDir()
	path = filepath.Join(dir, FileName)
	must(t, os.WriteFile(path, content, 0o600))
	return dir, path
}

// crowd fills several pages, so that the file has a branch.
func crowd(t testing.TB) []byte {
	return closedFile(t, func(s *Store) {
		must(t, s.CreateAccount(Account{Name: "ada", PasswordHash: "ada's hash"}))
		must(t, s.CreateAccount(Account{Name: "bob"}))
		var changes []Change
		for i := range 40 {
			changes = append(changes, put(fmt.Sprint("t", i), crowdTape(i)))
		}
		must(t, s.Shelf("ada").Commit(changes...))
	})
}

func crowdTape(i int) string { return fmt.Sprintf("<%d>", i) + strings.Repeat("REM ", 25) }

func flipIn(t *testing.T, content []byte, text string) []byte {
	if !bytes.Contains(content, []byte(text)) {
		t.Fatalf("the file does not hold %q", text)
	}
	return bytes.ReplaceAll(content, []byte(text), append([]byte{text[0] ^ 0x10}, text[1:]...))
}

func TestDamagedTapeIsNamedAndOthersOpen(t *testing.T) {
	dir, _ := place(t, flipIn(t, crowd(t), "<7>"))
	s := open(t, dir, Options{})
	if got := fmt.Sprint(s.Damaged()); got != `[tape "ada/T7" is damaged]` {
		t.Errorf("reported %s", got)
	}
	ada := s.Shelf("ada")
	_, err := ada.Find("t7")
	wantError(t, err, ErrDamaged)
	wantTape(t, ada, "t8", crowdTape(8))
	list, err := ada.Tapes()
	must(t, err)
	for _, tape := range list {
		if tape.Damaged != (tape.Name == "T7") {
			t.Errorf("listed %+v", tape)
		}
	}
	must(t, ada.Commit(put("t7", "again")))
	wantTape(t, ada, "t7", "again")
}

func TestDamagedAccountIsNotFree(t *testing.T) {
	content := flipIn(t, crowd(t), "ada's hash")
	dir, _ := place(t, content)
	s := open(t, dir, Options{})
	_, err := s.Account("ada")
	wantError(t, err, ErrDamaged)
	wantError(t, s.CreateAccount(Account{Name: "ada"}), ErrExists)
	must(t, s.UpdateAccount("ada", func(a *Account) error { a.PasswordHash = "new"; return nil }))
	if account, err := s.Account("ada"); err != nil || !account.Locked {
		t.Errorf("mended to %+v, %v", account, err)
	}

	dir, path := place(t, content)
	_, err = Repair(path)
	must(t, err)
	if account, err := open(t, dir, Options{}).Account("ada"); err != nil || !account.Locked || account.PasswordHash != "" {
		t.Errorf("repaired to %+v, %v", account, err)
	}
}

func TestFlippedKeyIsMended(t *testing.T) {
	dir, _ := place(t, flipIn(t, crowd(t), "ada/T7"))
	s := open(t, dir, Options{})
	wantTape(t, s.Shelf("ada"), "t7", crowdTape(7))
	if got := fmt.Sprint(s.Damaged()); !strings.Contains(got, "rebuilt") {
		t.Errorf("reported %s", got)
	}
}

func TestBadFilesAreRefusedUntouched(t *testing.T) {
	good, page := crowd(t), os.Getpagesize()
	_, path := place(t, good)
	f, err := openForWriting(path, 0)
	must(t, err)
	must(t, f.update(func(tx transaction) error { return save(tx, system, formatKey, Format+1, nil) }))
	must(t, f.close())
	newer, err := os.ReadFile(path)
	must(t, err)
	zeroed := func(from, to int) []byte {
		content := bytes.Clone(good)
		clear(content[from:to])
		return content
	}
	cases := map[string][]byte{
		"empty": {}, "text": []byte("10 PRINT\n"), "zeros": zeroed(0, len(good)), "newer": newer,
		"one page": good[:page], "half": good[:len(good)/2], "a byte short": good[:len(good)-1],
		"first page zeroed": zeroed(0, page), "body zeroed": zeroed(2*page, len(good)),
	}
	for name, content := range cases {
		t.Run(name, func(t *testing.T) {
			dir, path := place(t, content)
			_, err := Open(dir, Options{})
			wantError(t, err, map[bool]error{false: ErrDamaged, true: ErrNewer}[name == "newer"])
			after, _ := os.ReadFile(path)
			if !strings.Contains(err.Error(), path) || !bytes.Equal(after, content) {
				t.Errorf("%v: the file is not named, or was changed", err)
			}
		})
	}
}

func TestRepairSavesWhatIsLeft(t *testing.T) {
	content, page := crowd(t), os.Getpagesize()
	start := bytes.Index(content, []byte("<7>")) / page * page
	lost := bytes.Clone(content[start : start+page])
	clear(content[start : start+page])
	dir, path := place(t, content)
	kept, err := Repair(path)
	must(t, err)
	if old, _ := os.ReadFile(kept); !bytes.Equal(old, content) {
		t.Error("the old file was not kept")
	}
	ada := open(t, dir, Options{}).Shelf("ada")
	for i := range 40 {
		if !bytes.Contains(lost, []byte(crowdTape(i))) {
			wantTape(t, ada, fmt.Sprint("t", i), crowdTape(i))
		}
	}
}

func intactRecords(s *Store) (found map[memoryKey]string, err error) {
	found = map[memoryKey]string{}
	return found, s.db.view(func(tx transaction) error {
		for _, t := range allTables {
			for _, key := range keys(tx, t, "") {
				if record := tx.get(t, key); intact(key, record) {
					found[memoryKey{t, key}] = string(record)
				}
			}
		}
		return nil
	})
}

// Wherever a bit flips, the file is refused, or every record is there but those that are reported.
func TestAnyFlippedBit(t *testing.T) {
	good := crowd(t)
	dir, _ := place(t, good)
	want, err := intactRecords(open(t, dir, Options{}))
	must(t, err)
	random, page := rand.New(rand.NewPCG(1, 1)), os.Getpagesize()
	dir, path := place(t, good)
	for range *flips {
		// Most flips go near the start of a page, where its structure is.
		at := random.IntN(len(good)/page)*page + random.IntN(page>>random.IntN(8))
		content := bytes.Clone(good)
		content[at] ^= 1 << random.IntN(8)
		must(t, os.WriteFile(path, content, 0o600))
		if err := opensWith(dir, want); err != nil && !errors.Is(err, ErrDamaged) {
			t.Fatalf("byte %d, %#x for %#x: %v", at, content[at], good[at], err)
		}
	}
}

func opensWith(dir string, want map[memoryKey]string) error {
	s, err := Open(dir, Options{})
	if err != nil {
		return err
	}
	defer s.Close()
	got, err := intactRecords(s)
	if err != nil {
		return err
	}
	missing := maps.Clone(want)
	maps.DeleteFunc(missing, func(key memoryKey, record string) bool { return got[key] == record })
	if len(missing) > len(s.Damaged()) {
		return fmt.Errorf("%d records are lost, and the report is %v", len(missing), s.Damaged())
	}
	return nil
}

func FuzzPages(f *testing.F) {
	good := crowd(f)
	f.Add(uint16(2*4096+10), []byte{0xff, 0xff})
	f.Fuzz(func(t *testing.T, at uint16, patch []byte) {
		content := bytes.Clone(good)
		copy(content[int(at)%len(content):], patch)
		reader := pageReader{file: bytes.NewReader(content), pageSize: uint64(os.Getpagesize())}
		records := 0
		reader.readRecords(int64(len(content)), func(table, string, []byte) { records++ })
		if reader.broken == nil && records != 43 {
			t.Errorf("%d records of 43, and no fault", records)
		}
	})
}
