package shelf

import (
	"errors"
	"io"
	"io/fs"
	"slices"
	"strings"
	"time"

	"github.com/pkg/sftp"

	"ninetty/storage"
)

// Filelist lists a folder or describes one path.
func (s *session) Filelist(r *sftp.Request) (_ sftp.ListerAt, err error) {
	defer s.answer(r.Filepath, &err)
	name := strings.TrimPrefix(r.Filepath, "/")
	switch r.Method {
	case "List":
		return s.list(name)
	case "Stat":
		info, err := s.stat(name)
		return listing{info}, err
	}
	return nil, errNoFolder
}

// LookupUserName names the owner in a long listing.
func (s *session) LookupUserName(string) string { return s.tapes.Owner() }

// LookupGroupName names the group in a long listing.
func (*session) LookupGroupName(string) string { return "ninetty" }

func (s *session) list(folder string) (sftp.ListerAt, error) {
	tapes, err := s.folder(folder)
	if err != nil {
		return nil, err
	}
	var list listing
	for _, tape := range tapes {
		list = append(list, s.entry(tape))
	}
	held, err := s.hold(0)
	if err != nil {
		return nil, err
	}
	return struct {
		listing
		hold
	}{list, held}, nil
}

func (s *session) folder(name string) ([]storage.Tape, error) {
	switch owner := strings.ToLower(name); owner {
	case "":
		return s.tapes.Tapes()
	case storage.LibraryOwner:
		return s.tapes.LibraryTapes()
	default:
		shared, err := s.tapes.SharedTapes()
		shared = slices.DeleteFunc(shared, func(tape storage.Tape) bool { return tape.Owner != owner })
		if err == nil && len(shared) == 0 {
			err = storage.ErrNotFound
		}
		return shared, err
	}
}

func (s *session) stat(name string) (fs.FileInfo, error) {
	if tape, ok := s.uploading(name); ok {
		return s.entry(tape), nil
	}
	tape, err := s.find(name)
	switch {
	case err == nil:
		return s.entry(tape), nil
	case errors.Is(err, storage.ErrDamaged): // it can still be removed or replaced
		return s.entry(storage.Tape{Name: name}), nil
	case !errors.Is(err, storage.ErrNotFound):
		return nil, err
	}
	if _, err := s.folder(name); err != nil {
		return nil, err
	}
	return entry{name: name, mode: fs.ModeDir | 0o755, modified: time.Now()}, nil
}

func (s *session) entry(tape storage.Tape) entry {
	e := entry{name: tape.Name, size: tape.Size, mode: 0o644, modified: tape.Modified}
	if tape.Owner != s.tapes.Owner() {
		e.mode = 0o444
	}
	if e.modified.IsZero() {
		e.modified = time.Now()
	}
	return e
}

type listing []fs.FileInfo

func (l listing) ListAt(page []fs.FileInfo, offset int64) (int, error) {
	if offset >= int64(len(l)) {
		return 0, io.EOF
	}
	return copy(page, l[offset:]), nil
}

// An entry is a tape or a folder as an fs.FileInfo.
type entry struct {
	name     string
	size     int64
	mode     fs.FileMode
	modified time.Time
}

func (e entry) Name() string       { return e.name }
func (e entry) Size() int64        { return e.size }
func (e entry) Mode() fs.FileMode  { return e.mode }
func (e entry) ModTime() time.Time { return e.modified }
func (e entry) IsDir() bool        { return e.mode.IsDir() }
func (e entry) Sys() any           { return nil }
