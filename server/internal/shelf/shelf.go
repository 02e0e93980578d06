// Package shelf serves a user's tapes to scp and sftp.
//
// The root is the user's own shelf, and is flat. Beside it, unlisted and read-only, are /library and a folder for each
// user who shares tapes with this one.
package shelf

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"runtime/debug"
	"strings"
	"sync"

	"github.com/pkg/sftp"
	"github.com/rs/zerolog"

	"ninetty/storage"
)

// Limits on one session.
const (
	maxHandles  = 16
	maxBuffered = 2 * storage.MaxTape // bytes of all the tapes that are open
)

var (
	errReadOnly = errors.New("only your own tapes can be changed, and they have no folders")
	errNoFolder = errors.New("a shelf holds only tapes: no folders or links")
	errResume   = errors.New("an upload replaces the whole tape: it cannot append or resume")
	errTooMany  = errors.New("too many tapes are open at once")
	errBug      = errors.New("internal error")
)

// Tapes is what a session needs of a storage.Shelf.
type Tapes interface {
	Owner() string
	Tape(name string) (storage.Tape, error)
	Find(name string) (storage.Tape, error)
	Tapes() ([]storage.Tape, error)
	LibraryTapes() ([]storage.Tape, error)
	SharedTapes() ([]storage.Tape, error)
	Usage() (storage.Usage, error)
	Fits(sizes map[string]int64) error
	Commit(changes ...storage.Change) error
}

// Serve answers SFTP requests until the client has finished, and then returns nil. It does not close the channel: the
// caller sends the exit status first. Reasons for refusals go to stderr, because scp shows no other text of ours.
func Serve(channel io.ReadWriter, stderr io.Writer, tapes Tapes, log zerolog.Logger) error {
	s := &session{tapes: tapes, stderr: stderr, log: log, uploads: map[*upload]bool{}}
	handlers := sftp.Handlers{FileGet: s, FilePut: s, FileCmd: s, FileList: s}
	if err := sftp.NewRequestServer(keptOpen{channel}, handlers).Serve(); !errors.Is(err, io.EOF) {
		return err
	}
	return nil
}

type keptOpen struct{ io.ReadWriter }

func (keptOpen) Close() error { return nil }

// A session's methods are called from several of the library's goroutines at once.
type session struct {
	tapes Tapes
	log   zerolog.Logger

	stderrMu sync.Mutex
	stderr   io.Writer

	mu       sync.Mutex // guards the rest, and every upload
	handles  int
	buffered int64
	uploads  map[*upload]bool
}

// answer is deferred by each handler. It turns a panic or an error into an SFTP status, and tells the user why.
func (s *session) answer(path string, err *error) {
	if r := recover(); r != nil {
		s.log.Error().Str("panic", fmt.Sprint(r)).Bytes("stack", debug.Stack()).Msg("file transfer panicked")
		*err = errBug
	}
	cause := *err
	switch {
	case cause == nil, errors.Is(cause, sftp.ErrSSHFxFailure):
		return
	case errors.Is(cause, storage.ErrNotFound):
		*err = sftp.ErrSSHFxNoSuchFile
		return
	case errors.Is(cause, errReadOnly):
		*err = sftp.ErrSSHFxPermissionDenied
	case errors.Is(cause, errNoFolder), errors.Is(cause, errResume):
		*err = sftp.ErrSSHFxOpUnsupported
	case errors.Is(cause, storage.ErrDamaged), errors.Is(cause, storage.ErrFull):
		s.log.Error().Err(cause).Msg("file transfer failed")
	}
	s.stderrMu.Lock()
	defer s.stderrMu.Unlock()
	fmt.Fprintf(s.stderr, "ninetty: %q: %v\n", strings.TrimPrefix(path, "/"), cause)
}

// reserve takes room within the session's limits, or with negative numbers gives it back. The caller holds mu.
func (s *session) reserve(handles int, size int64) error {
	if s.handles+handles > maxHandles || s.buffered+size > maxBuffered {
		return errTooMany
	}
	s.handles += handles
	s.buffered += size
	return nil
}

// A hold is an open handle's share of the session's limits.
type hold struct {
	session *session
	size    int64
}

func (s *session) hold(size int64) (hold, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return hold{s, size}, s.reserve(1, size)
}

func (h hold) Close() error {
	h.session.mu.Lock()
	defer h.session.mu.Unlock()
	return h.session.reserve(-1, -h.size)
}

// ownName returns the tape that a clean, absolute path names on the user's own shelf.
func ownName(path string) (string, error) {
	name := strings.TrimPrefix(path, "/")
	if strings.Contains(name, "/") {
		return "", errReadOnly
	}
	return name, nil
}

// find does not let a plain name fall back on the library, as LOAD does: a client would take that for its own tape.
func (s *session) find(path string) (tape storage.Tape, err error) {
	if name := strings.TrimPrefix(path, "/"); strings.Contains(name, "/") {
		tape, err = s.tapes.Find(name)
	} else {
		tape, err = s.tapes.Tape(name)
	}
	if errors.Is(err, storage.ErrBadName) {
		err = storage.ErrNotFound
	}
	return tape, err
}

// Fileread opens a tape for downloading.
func (s *session) Fileread(r *sftp.Request) (_ io.ReaderAt, err error) {
	defer s.answer(r.Filepath, &err)
	tape, err := s.find(r.Filepath)
	if err != nil {
		return nil, err
	}
	held, err := s.hold(tape.Size)
	if err != nil {
		return nil, err
	}
	return struct {
		io.ReaderAt
		hold
	}{bytes.NewReader(tape.Data), held}, nil
}

// Filecmd removes and renames.
func (s *session) Filecmd(r *sftp.Request) (err error) {
	defer s.answer(r.Filepath, &err)
	switch r.Method {
	case "Setstat":
		return nil // scp sets size, mode and times; a tape keeps none, and a refusal would print an error
	case "Remove":
		name, err := ownName(r.Filepath)
		if err != nil {
			return err
		}
		return s.tapes.Commit(storage.RemoveTape(name))
	case "Rename":
		return s.rename(r, false)
	}
	return errNoFolder
}

// PosixRename renames a tape over another, which becomes the previous version.
func (s *session) PosixRename(r *sftp.Request) (err error) {
	defer s.answer(r.Filepath, &err)
	return s.rename(r, true)
}

func (s *session) rename(r *sftp.Request, replace bool) error {
	from, err := ownName(r.Filepath)
	if err != nil {
		return err
	}
	to, err := ownName(r.Target)
	if err != nil {
		return err
	}
	err = s.tapes.Commit(storage.RenameTape(from, to))
	if replace && errors.Is(err, storage.ErrExists) {
		return s.tapes.Commit(storage.RemoveTape(to), storage.RenameTape(from, to))
	}
	return err
}

// StatVFS shows the quota to sftp's df.
func (s *session) StatVFS(r *sftp.Request) (_ *sftp.StatVFS, err error) {
	defer s.answer(r.Filepath, &err)
	usage, err := s.tapes.Usage()
	if err != nil {
		return nil, err
	}
	room, places := uint64(max(0, usage.Quota.Bytes-usage.Bytes)), uint64(max(0, usage.Quota.Tapes-usage.Tapes))
	return &sftp.StatVFS{
		Bsize: 1, Frsize: 1, Blocks: uint64(usage.Quota.Bytes), Bfree: room, Bavail: room,
		Files: uint64(usage.Quota.Tapes), Ffree: places, Favail: places, Namemax: storage.MaxTapeName,
	}, nil
}
