package storage

import (
	"errors"
	"path/filepath"
	"testing"
	"time"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t testing.TB, err, want error) {
	t.Helper()
	if !errors.Is(err, want) {
		t.Fatalf("got error %v, want %v", err, want)
	}
}

// open opens the store in dir, and checks its file when the test is over.
func open(t testing.TB, dir string, options Options) *Store {
	t.Helper()
	s, err := Open(dir, options)
	must(t, err)
	t.Cleanup(func() {
		must(t, s.Close())
		report, err := Check(filepath.Join(dir, FileName))
		must(t, err)
		if report.Misfiled {
			t.Error("the file is misfiled")
		}
	})
	return s
}

// inBoth runs a test on a file and in memory, with accounts for ada and bob and a clock that ticks at each reading.
func inBoth(t *testing.T, quota Quota, test func(t *testing.T, s *Store)) {
	for _, kind := range []string{"file", "memory"} {
		t.Run(kind, func(t *testing.T) {
			now := time.Date(1975, 7, 1, 0, 0, 0, 0, time.UTC)
			options := Options{Quota: quota, Now: func() time.Time { now = now.Add(time.Second); return now }}
			s := InMemory(options)
			if kind == "file" {
				s = open(t, t.TempDir(), options)
			}
			must(t, s.CreateAccount(Account{Name: "Ada"}))
			must(t, s.CreateAccount(Account{Name: "bob"}))
			test(t, s)
		})
	}
}

func put(name, text string) Change { return PutTape(name, "", []byte(text)) }

func wantTape(t testing.TB, shelf *Shelf, name, want string) {
	t.Helper()
	tape, err := shelf.Find(name)
	if err != nil || string(tape.Data) != want {
		t.Fatalf("tape %s is %.40q, %v; want %.40q", name, tape.Data, err, want)
	}
}

func wantNoTape(t testing.TB, shelf *Shelf, name string) {
	t.Helper()
	_, err := shelf.Find(name)
	wantError(t, err, ErrNotFound)
}

func TestSecondOpenSaysSo(t *testing.T) {
	dir := t.TempDir()
	open(t, dir, Options{})
	_, err := Open(dir, Options{})
	wantError(t, err, ErrInUse)
}

func TestCommitIsAllOrNothing(t *testing.T) {
	inBoth(t, Quota{}, func(t *testing.T, s *Store) {
		ada := s.Shelf("ada")
		wantError(t, ada.Commit(put("a", "1"), PutWorkArea("rca", []byte("10")), RemoveTape("none")), ErrNotFound)
		wantNoTape(t, ada, "a")
		if text, err := ada.WorkArea("rca"); text != nil || err != nil {
			t.Fatalf("work area is %q, %v", text, err)
		}
	})
}
