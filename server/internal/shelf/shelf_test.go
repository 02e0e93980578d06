package shelf

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"strings"
	"testing"

	"github.com/pkg/sftp"
	"github.com/rs/zerolog"

	"ninetty/storage"
)

const quota = 1 << 20

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// newShelf returns ada's shelf, in a store where she has one tape, and bob has one that he shares and one that he keeps.
func newShelf(t *testing.T) *storage.Shelf {
	store := storage.InMemory(storage.Options{Quota: storage.Quota{Bytes: quota}})
	put := func(name string) storage.Change { return storage.PutTape(name, "rca", []byte(name+" text")) }
	must(t, store.Library().Commit(put("maze")))
	must(t, store.Shelf("bob").Commit(put("diary"), put("gift"), storage.ShareTape("gift", storage.Everyone)))
	must(t, store.Shelf("ada").Commit(put("old")))
	return store.Shelf("ada")
}

func wantTape(t *testing.T, tapes *storage.Shelf, name, want string) {
	t.Helper()
	if tape, err := tapes.Tape(name); err != nil || string(tape.Data) != want {
		t.Errorf("tape %s is %.30q, %v; want %.30q", name, tape.Data, err, want)
	}
}

// connect returns a client, and a function that drops the connection and returns what was written to stderr.
func connect(t *testing.T, tapes *storage.Shelf) (*sftp.Client, func() string) {
	near, far := net.Pipe()
	var stderr bytes.Buffer
	done := make(chan struct{})
	go func() {
		defer close(done)
		_ = Serve(far, &stderr, tapes, zerolog.Nop()) // a dropped connection is an error
	}()
	client, err := sftp.NewClientPipe(near, near)
	must(t, err)
	drop := func() string {
		near.Close()
		<-done
		return stderr.String()
	}
	t.Cleanup(func() { drop() })
	return client, drop
}

func TestPartsArriveInAnyOrder(t *testing.T) {
	tapes := newShelf(t)
	client, _ := connect(t, tapes)
	file, err := client.OpenFile("OLD.BAS", os.O_WRONLY|os.O_CREATE)
	must(t, err)
	_, err = file.WriteAt([]byte("cd"), 2)
	must(t, err)
	_, err = file.WriteAt([]byte("ab"), 0)
	must(t, err)
	if info, err := file.Stat(); err != nil || info.Size() != 4 {
		t.Errorf("the open file is %v, %v", info, err)
	}
	wantTape(t, tapes, "old", "old text")
	must(t, file.Close())
	wantTape(t, tapes, "old", "abcd")
	must(t, tapes.Commit(storage.RestoreTape("old")))
	wantTape(t, tapes, "old", "old text")
}

func TestUnfinishedUploadsChangeNothing(t *testing.T) {
	for name, c := range map[string]struct {
		offset int64
		drop   bool
		reason string
	}{
		"dropped":    {offset: 2, drop: true},
		"over quota": {offset: quota, reason: "over quota"},
		"far out":    {offset: 1<<63 - 2, reason: "at most"},
		"negative":   {offset: -5, reason: "at most"},
		"with a gap": {offset: 9, reason: "resume"},
	} {
		t.Run(name, func(t *testing.T) {
			tapes := newShelf(t)
			client, drop := connect(t, tapes)
			file, err := client.Create("old")
			must(t, err)
			_, err = file.Write([]byte("ab"))
			must(t, err)
			_, _ = file.WriteAt([]byte("cd"), c.offset) // like scp, close even after an error
			if !c.drop && file.Close() == nil {
				t.Error("closing succeeded")
			}
			if told := drop(); !strings.Contains(told, c.reason) || strings.Count(told, "\n") > 1 {
				t.Errorf("the user was told %q", told)
			}
			wantTape(t, tapes, "old", "old text")
		})
	}
}

func TestOnlyOwnTapesChange(t *testing.T) {
	tapes := newShelf(t)
	client, drop := connect(t, tapes)
	create := func(path string) error { _, err := client.Create(path); return err }
	open := func(path string) error { _, err := client.Open(path); return err }
	for i, err := range []error{
		create("bob/gift"), create("../bob/new"), create("/library/maze"),
		client.Remove("bob/gift"), client.Rename("old", "bob/old"), client.PosixRename("library/maze", "mine"),
	} {
		if !errors.Is(err, fs.ErrPermission) {
			t.Errorf("change %d gave %v", i, err)
		}
	}
	for _, path := range []string{"bob/diary", "../bob/diary", "bob/none", "maze", "a/b/c", ".hidden"} {
		if err := open(path); !errors.Is(err, fs.ErrNotExist) {
			t.Errorf("opening %s gave %v", path, err)
		}
	}
	for i, err := range []error{client.Mkdir("d"), client.Symlink("bob/diary", "s"), client.Link("old", "l"), create("a\x1b[2J")} {
		if err == nil {
			t.Errorf("request %d succeeded", i)
		}
	}
	if told := drop(); strings.Contains(told, "\x1b") {
		t.Errorf("the user was told %q", told)
	}
}

func TestListings(t *testing.T) {
	client, _ := connect(t, newShelf(t))
	for folder, want := range map[string]string{".": "old 8 -rw-r--r--", "library": "maze 9 -r--r--r--", "/bob": "gift 9 -r--r--r--"} {
		list, err := client.ReadDir(folder)
		if err != nil || len(list) != 1 || fmt.Sprint(list[0].Name(), " ", list[0].Size(), " ", list[0].Mode()) != want {
			t.Errorf("%s lists %v, %v; want %s", folder, list, err, want)
		}
	}
}

func TestOpenHandlesAreBounded(t *testing.T) {
	client, _ := connect(t, newShelf(t))
	var last *sftp.File
	for range maxHandles {
		var err error
		last, err = client.Open("old")
		must(t, err)
	}
	if _, err := client.Create("new"); err == nil {
		t.Error("one handle too many was opened")
	}
	must(t, last.Close())
	_, err := client.Create("new")
	must(t, err)
}
