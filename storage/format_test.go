package storage

import (
	"bytes"
	"compress/gzip"
	"flag"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"
)

var writeFixture = flag.Bool("write-fixture", false, "write the fixture of the present format, if it has none")

const fixture = "testdata/format-1.db.gz"

var (
	sampleTime    = time.Date(1973, 3, 1, 9, 0, 0, 0, time.UTC)
	sampleAccount = Account{
		Name: "ada", PasswordHash: "hash", Keys: []string{"key"}, Operator: true, Locked: true,
		Quota: Quota{Bytes: 99999, Tapes: 77}, Created: sampleTime,
	}
	sampleSettings = Settings{Assignments: map[int]string{2: "ada"}, OnLine: []int{1, 2}, MessageOfTheDay: "HELLO"}
	sampleChoices  = Preferences{
		Dialect: "cinet", Period: new(true), Baud: new(110), PeriodSpeed: new(false), Teletype: new(true), RefuseMessages: true,
	}
)

// fillSample writes one record of every kind.
func fillSample(t *testing.T, s *Store) {
	must(t, s.CreateAccount(sampleAccount))
	must(t, s.UpdateSettings(func(s *Settings) error { *s = sampleSettings; return nil }))
	must(t, s.update(func(tx transaction) error { return save(tx, invites, inviteKey("CODE"), Invite{Name: "cy"}, nil) }))
	must(t, s.Library().Commit(put("maze", "public")))
	must(t, s.Shelf("ada").Commit(
		put("sum.bas", "old"), PutTape("sum", "rca", []byte("new")), ShareTape("sum", Everyone), PutPreferences(sampleChoices),
		PutWorkArea("rca", []byte("work")), PutPreviousWorkArea("rca", []byte("undo")),
		PutNote("rca", []byte("note")), PutJob("rca", []byte("job")),
	))
}

func wantSample(t *testing.T, s *Store) {
	t.Helper()
	ada := s.Shelf("ada")
	account, _ := s.Account("ada")
	settings, _ := s.Settings()
	choices, _ := ada.Preferences()
	tape, _ := s.Shelf("bob").Find("ada/sum")
	var blobs []string
	for _, read := range []func(string) ([]byte, error){ada.WorkArea, ada.PreviousWorkArea, ada.Note, ada.Job} {
		blob, _ := read("rca")
		blobs = append(blobs, string(blob))
	}
	got := []any{account, settings, choices, tape, strings.Join(blobs, " ")}
	want := []any{
		sampleAccount, sampleSettings, sampleChoices,
		Tape{Owner: "ada", Name: "sum.bas", Dialect: "rca", Modified: sampleTime, Size: 3, Data: []byte("new")}, "work undo note job",
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
	must(t, s.CheckInvite("code", "cy"))
	wantTape(t, ada, "maze", "public")
	must(t, ada.Commit(RestoreTape("sum")))
	wantTape(t, ada, "sum", "old")
}

func sampleStore(t *testing.T, dir string) *Store {
	s, err := Open(dir, Options{Now: func() time.Time { return sampleTime }})
	must(t, err)
	t.Cleanup(func() { must(t, s.Close()) })
	fillSample(t, s)
	return s
}

func TestFormatOneStillOpens(t *testing.T) {
	packed, err := os.ReadFile(fixture)
	if err != nil && *writeFixture {
		var buffer bytes.Buffer
		packer := gzip.NewWriter(&buffer)
		must(t, sampleStore(t, t.TempDir()).Snapshot(packer))
		must(t, packer.Close())
		packed, err = buffer.Bytes(), os.WriteFile(fixture, buffer.Bytes(), 0o644)
	}
	must(t, err)
	unpacker, err := gzip.NewReader(bytes.NewReader(packed))
	must(t, err)
	content, err := io.ReadAll(unpacker)
	must(t, err)
	dir := t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, FileName), content, 0o600))
	wantSample(t, open(t, dir, Options{}))
}
