package storage

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// fillUp saves tapes until there is no room, and returns how many were acknowledged.
func fillUp(t *testing.T, shelf *Shelf) int {
	for saved := range 200 {
		if err := shelf.Commit(put(fmt.Sprint(saved), filler)); err != nil {
			wantError(t, err, ErrFull)
			if strings.Contains(err.Error(), "/") {
				t.Errorf("a user would see a path: %v", err)
			}
			return saved
		}
	}
	t.Fatal("the limit was never reached")
	return 0
}

var filler = strings.Repeat("10 REM\n", 3000)

func TestMaxSize(t *testing.T) {
	dir, limit := t.TempDir(), int64(512<<10)
	s := open(t, dir, Options{MaxSize: limit})
	ada := s.Shelf("ada")
	saved := fillUp(t, ada)
	wantError(t, ada.Commit(put("0", strings.Repeat(filler, 20))), ErrFull)
	for i := range saved {
		wantTape(t, ada, fmt.Sprint(i), filler)
	}
	if info, _ := os.Stat(filepath.Join(dir, FileName)); info.Size() > limit || saved < 5 {
		t.Errorf("%d tapes in %d bytes", saved, info.Size())
	}
	must(t, s.Close())
	must(t, open(t, dir, Options{MaxSize: 2 * limit}).Shelf("ada").Commit(put("more", filler)))
}

func TestFrozenJobsLeaveRoomForPrograms(t *testing.T) {
	s := open(t, t.TempDir(), Options{MaxSize: 4 << 20})
	ada, bob, large := s.Shelf("ada"), s.Shelf("bob"), make([]byte, 1<<20)
	must(t, ada.Commit(PutJob("run", large), PutJob("run", large)))
	wantError(t, bob.Commit(PutJob("run", large)), ErrFull)
	must(t, bob.Commit(PutJob("run", large[:smallJob]), put("a", filler)))
}

func TestRemovedTapesCannotFillTheFile(t *testing.T) {
	ada := open(t, t.TempDir(), Options{MaxSize: 512 << 10, Quota: Quota{Bytes: 50_000}}).Shelf("ada")
	for i := range 50 {
		must(t, ada.Commit(put(fmt.Sprint(i), filler), RemoveTape(fmt.Sprint(i))))
	}
}

func TestPurgingMakesRoom(t *testing.T) {
	ada := open(t, t.TempDir(), Options{MaxSize: 2 << 20}).Shelf("ada")
	for i := range fillUp(t, ada) {
		must(t, ada.Commit(PurgeTape(fmt.Sprint(i))))
	}
	must(t, ada.Commit(put("a", filler), put("a", "new"), PurgeTape("A")))
	wantError(t, ada.Commit(RestoreTape("a")), ErrNotFound)
	wantError(t, ada.Commit(PurgeTape("a")), ErrNotFound)
}

func TestCompactShrinks(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, FileName)
	s := sampleStore(t, dir)
	must(t, s.Shelf("ada").Commit(PutJob("big", make([]byte, 1<<20))))
	must(t, s.Shelf("ada").Commit(PutJob("big", nil)))
	wantError(t, Compact(path), ErrInUse)
	must(t, s.Close())
	must(t, Compact(path))
	if info, _ := os.Stat(path); info.Size() > 1<<19 {
		t.Errorf("%d bytes after compaction", info.Size())
	}
	wantSample(t, open(t, dir, Options{}))
}

// A writerFunc runs code in the middle of a backup.
type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(p []byte) (int, error) { return f(p) }

func TestHotBackupAndRestore(t *testing.T) {
	dir, backup := t.TempDir(), filepath.Join(t.TempDir(), "backup.db")
	s := sampleStore(t, dir)
	report, err := SaveBackup(backup, func(w io.Writer) error {
		return s.Snapshot(writerFunc(func(p []byte) (int, error) {
			must(t, s.Shelf("ada").Commit(put("sum", filler))) // too late for this backup, and not held up by it
			return w.Write(p)
		}))
	})
	if err != nil || report.Accounts != 1 || report.Tapes != 2 {
		t.Fatalf("%+v, %v", report, err)
	}
	_, _, err = Restore(backup, dir)
	wantError(t, err, ErrInUse)
	must(t, s.Close())
	_, kept, err := Restore(backup, dir)
	must(t, err)
	wantSample(t, open(t, dir, Options{}))
	_, err = Check(kept)
	must(t, err)
}

func TestFailedBackupOrRestoreChangesNothing(t *testing.T) {
	good := crowd(t)
	dir, path := place(t, good)
	_, cut := place(t, good[:len(good)/2])
	_, _, err := Restore(cut, dir)
	wantError(t, err, ErrDamaged)
	_, err = SaveBackup(path, func(w io.Writer) error { _, err := w.Write(good[:len(good)/2]); return err })
	wantError(t, err, ErrDamaged)
	_, err = SaveBackup(path, func(io.Writer) error { return errors.ErrUnsupported })
	wantError(t, err, errors.ErrUnsupported)
	after, _ := os.ReadFile(path)
	if left, _ := os.ReadDir(dir); len(left) != 1 || !bytes.Equal(after, good) {
		t.Errorf("the folder holds %v, or the file changed", left)
	}
}
