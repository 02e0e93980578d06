package shelf

import (
	"errors"
	"io"

	"github.com/pkg/sftp"

	"ninetty/storage"
)

// An upload gathers a tape in memory, in whatever order its parts come, and stores it only when it is closed whole.
type upload struct {
	session *session
	name    string
	data    []byte
	written int64
	failed  bool // clients go on to close a file cleanly after a refused write
}

// Filewrite opens a tape for uploading. The upload replaces it, although scp does not ask to truncate.
func (s *session) Filewrite(r *sftp.Request) (_ io.WriterAt, err error) {
	defer s.answer(r.Filepath, &err)
	name, err := ownName(r.Filepath)
	if err != nil {
		return nil, err
	}
	if r.Pflags().Append {
		return nil, errResume
	}
	if err := s.tapes.Fits(map[string]int64{name: 0}); err != nil {
		return nil, err
	}
	if r.Pflags().Excl {
		if _, err := s.tapes.Tape(name); !errors.Is(err, storage.ErrNotFound) {
			return nil, storage.ErrExists
		}
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if err := s.reserve(1, 0); err != nil {
		return nil, err
	}
	u := &upload{session: s, name: name}
	s.uploads[u] = true
	return u, nil
}

func (u *upload) WriteAt(part []byte, offset int64) (_ int, err error) {
	defer u.session.answer(u.name, &err)
	u.session.mu.Lock()
	defer u.session.mu.Unlock()
	if u.failed {
		return 0, sftp.ErrSSHFxFailure // the reason has been given
	}
	if offset < 0 || offset > storage.MaxTape {
		offset = storage.MaxTape + 1 // too far, without overflowing
	}
	if err := u.extend(offset + int64(len(part))); err != nil {
		u.failed = true
		return 0, err
	}
	u.written += int64(len(part))
	return copy(u.data[offset:], part), nil
}

func (u *upload) extend(size int64) error {
	more := size - int64(len(u.data))
	if more <= 0 {
		return nil
	}
	if err := u.session.tapes.Fits(map[string]int64{u.name: size}); err != nil {
		return err
	}
	if err := u.session.reserve(0, more); err != nil {
		return err
	}
	u.data = append(u.data, make([]byte, more)...)
	return nil
}

// TransferError is called before Close when the connection has dropped.
func (u *upload) TransferError(error) {
	u.session.mu.Lock()
	defer u.session.mu.Unlock()
	u.failed = true
}

func (u *upload) Close() (err error) {
	defer u.session.answer(u.name, &err)
	data, err := u.finish()
	if err != nil {
		return err
	}
	return u.session.tapes.Commit(storage.PutTape(u.name, "", data))
}

// finish releases the upload, and returns its bytes if they are whole.
func (u *upload) finish() ([]byte, error) {
	u.session.mu.Lock()
	defer u.session.mu.Unlock()
	delete(u.session.uploads, u)
	failed := u.failed
	u.failed = true // against a write that is still on its way
	err := u.session.reserve(-1, -int64(len(u.data)))
	switch {
	case failed:
		return nil, sftp.ErrSSHFxFailure
	case u.written < int64(len(u.data)):
		return nil, errResume
	}
	return u.data, err
}

// uploading describes a tape that is on its way, for clients that look at a file which they have open.
func (s *session) uploading(name string) (storage.Tape, bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for u := range s.uploads {
		if u.name == name {
			return storage.Tape{Owner: s.tapes.Owner(), Name: name, Size: int64(len(u.data))}, true
		}
	}
	return storage.Tape{}, false
}
