package storage

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func names(t *testing.T, list func() ([]Tape, error)) string {
	t.Helper()
	tapes, err := list()
	must(t, err)
	var found []string
	for _, tape := range tapes {
		found = append(found, tape.Owner+"/"+tape.Name)
	}
	return strings.Join(found, " ")
}

func wantNames(t *testing.T, list func() ([]Tape, error), want string) {
	t.Helper()
	if got := names(t, list); got != want {
		t.Fatalf("listing is %q, want %q", got, want)
	}
}

func TestTapeNames(t *testing.T) {
	inBoth(t, Quota{}, func(t *testing.T, s *Store) {
		ada := s.Shelf("ADA")
		must(t, ada.Commit(PutTape("Lunar.bas", "altair-8k", []byte("1")), put("LUNAR.DAT", "2"), put("*", "")))
		for _, name := range []string{"lunar", "LUNAR", "lunar.BAS", "ada/lunar"} {
			wantTape(t, ada, name, "1")
		}
		wantTape(t, ada, "lunar.dat", "2")
		wantTape(t, ada, "*", "")
		must(t, ada.Commit(put("LUNAR", "3")))
		if tape, _ := ada.Tape("lunar"); tape.Name != "Lunar.bas" || tape.Dialect != "altair-8k" {
			t.Errorf("an overwritten tape became %q in %q", tape.Name, tape.Dialect)
		}
		for _, name := range []string{"", "..", ".bas", "../bob/x", `a\b`, "a\x1b[2J", "\xff", " a", strings.Repeat("a", 101)} {
			wantError(t, ada.Commit(put(name, "x")), ErrBadName)
		}
	})
}

func TestPreviousVersions(t *testing.T) {
	inBoth(t, Quota{}, func(t *testing.T, s *Store) {
		ada := s.Shelf("ada")
		steps := []struct {
			changes []Change
			want    string
		}{
			{[]Change{put("a", "one"), put("a", "two")}, "two"},
			{[]Change{RestoreTape("A")}, "one"},
			{[]Change{RestoreTape("a")}, "two"},
			{[]Change{put("a", "two"), RestoreTape("a")}, "one"}, // saving twice does not use up the undo
			{[]Change{put("a", "t"), AmendTape("a", "", []byte("three")), RestoreTape("a")}, "one"},
			{[]Change{RemoveTape("a"), RestoreTape("a")}, "one"},
		}
		for _, step := range steps {
			must(t, ada.Commit(step.changes...))
			wantTape(t, ada, "a", step.want)
		}
		wantError(t, ada.Commit(RestoreTape("a")), ErrNotFound)
	})
}

func TestOldestPreviousVersionsAreDropped(t *testing.T) {
	inBoth(t, Quota{Bytes: 10, Tapes: 5}, func(t *testing.T, s *Store) {
		ada := s.Shelf("ada")
		for _, name := range []string{"d", "c", "b", "a"} {
			must(t, ada.Commit(put(name, "1234"), RemoveTape(name)))
		}
		wantNames(t, ada.PreviousTapes, "ada/a ada/b")
	})
}

func TestRename(t *testing.T) {
	inBoth(t, Quota{}, func(t *testing.T, s *Store) {
		ada := s.Shelf("ada")
		must(t, ada.Commit(put("a", "1"), put("b", "2"), ShareTape("a", "bob")))
		wantError(t, ada.Commit(RenameTape("a", "B.bas")), ErrExists)
		wantError(t, ada.Commit(RenameTape("a", "bob/a")), ErrBadName)
		must(t, ada.Commit(RenameTape("a", "c"), RenameTape("c", "C.BAS")))
		wantNames(t, ada.Tapes, "ada/b ada/C.BAS")
		wantTape(t, s.Shelf("bob"), "ada/c", "1")
	})
}

func TestQuotaLeavesOldTapeAndWorkArea(t *testing.T) {
	inBoth(t, Quota{Bytes: 10, Tapes: 2}, func(t *testing.T, s *Store) {
		ada := s.Shelf("ada")
		must(t, ada.Commit(put("a", "12345"), put("b", "12345")))
		wantError(t, ada.Commit(put("a", "123456")), ErrQuota)
		wantError(t, ada.Commit(put("c", "")), ErrQuota)
		wantError(t, ada.Fits(map[string]int64{"A.bas": 6}), ErrQuota)
		must(t, ada.Fits(map[string]int64{"a": 6, "b": 4}))
		wantTape(t, ada, "a", "12345")
		must(t, ada.Commit(PutWorkArea("cinet", []byte("longer than the quota"))))
		must(t, s.Shelf("bob").Commit(put("a", "1234567890")))
		must(t, ada.Commit(RemoveTape("b"), put("a", "123456")))
		wantError(t, ada.Commit(RestoreTape("b")), ErrQuota)

		must(t, s.UpdateAccount("ada", func(a *Account) error { a.Quota.Bytes = 2; return nil }))
		must(t, ada.Commit(put("a", "1234"))) // over a lowered quota, shrinking is allowed
		if usage, _ := ada.Usage(); usage != (Usage{4, 1, Quota{2, 2}}) {
			t.Errorf("usage is %+v", usage)
		}
	})
}

func TestRecordsAreBounded(t *testing.T) {
	s := InMemory(Options{})
	ada := s.Shelf("ada")
	wantError(t, s.Library().Commit(PutTape("a", "", make([]byte, MaxTape+1))), ErrQuota)
	wantError(t, ada.Commit(PutNote("a", make([]byte, MaxNote+1))), ErrQuota)
	for i := range maxBlobs {
		must(t, ada.Commit(PutJob(fmt.Sprint(i), []byte("x"))))
	}
	wantError(t, ada.Commit(PutJob("more", []byte("x"))), ErrQuota)
	must(t, ada.Commit(PutJob("0", nil), PutJob("more", []byte("x"))))

	note := make([]byte, MaxNote)
	must(t, ada.Commit(PutNote("a", note), PutNote("a", note)))
	wantError(t, ada.Commit(PutNote("b", []byte("x"))), ErrQuota)
}

func TestSharing(t *testing.T) {
	inBoth(t, Quota{}, func(t *testing.T, s *Store) {
		ada, bob, eve := s.Shelf("ada"), s.Shelf("bob"), s.Shelf("eve")
		must(t, ada.Commit(put("own", "0"), put("pair", "1"), put("open", "2"), ShareTape("pair", "BOB"), ShareTape("open", Everyone)))
		wantError(t, ada.Commit(ShareTape("own", "nobody")), ErrNotFound)
		wantNames(t, bob.SharedTapes, "ada/open ada/pair")
		wantNames(t, eve.SharedTapes, "ada/open")
		wantNames(t, ada.SharedTapes, "")
		wantNames(t, s.Shelf("ad").Tapes, "")
		wantTape(t, bob, "Ada/pair.bas", "1")
		wantNoTape(t, bob, "ada/own")
		wantNoTape(t, eve, "ada/pair")
		if list, _ := ada.Tapes(); !slices.Equal(list[2].Readers, []string{"bob"}) {
			t.Errorf("readers are %q", list[2].Readers)
		}
		must(t, ada.Commit(UnshareTape("pair", "bob"), RemoveTape("open"), put("open", "private now")))
		wantNames(t, bob.SharedTapes, "")
	})
}

func TestLibraryAndGuests(t *testing.T) {
	inBoth(t, Quota{Bytes: 4}, func(t *testing.T, s *Store) {
		must(t, s.Library().Commit(put("maze", "public")))
		must(t, s.Shelf("ada").Commit(put("a", "1"), put("b", "2"), ShareTape("a", Everyone), ShareTape("b", "bob")))
		guest := s.GuestShelf("bob")
		wantTape(t, guest, "maze", "public")
		must(t, guest.Commit(put("maze", "mine")))
		wantTape(t, guest, "maze", "mine")
		wantTape(t, guest, "LIBRARY/maze", "public")
		wantNames(t, guest.LibraryTapes, "library/maze")
		wantNames(t, guest.SharedTapes, "ada/a")
		wantNames(t, s.Shelf("bob").Tapes, "")
		wantNames(t, s.GuestShelf("bob").Tapes, "")
	})
}
