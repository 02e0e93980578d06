package storage

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"
)

// Compact rewrites a data file that no server has open, so that its free pages go back to the disk.
func Compact(path string) error {
	source, err := openSource(path)
	if err != nil {
		return err
	}
	defer source.close()
	return withDraft(path, func(draft string) error {
		if err := build(draft, source.copyTo); err != nil {
			return err
		}
		return os.Rename(draft, path)
	})
}

// Repair rebuilds a data file that no server has open from the intact records that can still be found. A user whose
// account was lost gets a locked one without credentials, so that nobody else can take the name and the tapes. The old
// file stays beside the new, under the name that is returned.
func Repair(path string) (kept string, err error) { return rebuild(path, source.salvageTo) }

func rebuild(path string, fill func(source, *builder) error) (kept string, err error) {
	source, err := openSource(path)
	if err != nil {
		return "", err
	}
	defer source.close()
	err = withDraft(path, func(draft string) error {
		if err := build(draft, func(b *builder) error { return fill(source, b) }); err != nil {
			return err
		}
		kept, err = replace(path, draft, "damaged")
		return err
	})
	return kept, err
}

func (s source) copyTo(b *builder) error {
	_, err := s.read(b.add)
	return err
}

func (s source) salvageTo(b *builder) error {
	owners, known := map[string]bool{}, map[string]bool{}
	report, err := s.read(func(t table, key string, record []byte) {
		whole := intact(key, record)
		if whole {
			b.add(t, key, record)
		}
		if owner, _, owned := strings.Cut(key, "/"); owned && whole || t == accounts {
			owners[owner] = true
			known[owner] = known[owner] || whole && t == accounts
		}
	})
	if report.Records == len(report.Damaged) {
		return cmp.Or(err, fmt.Errorf("%s is %w: no record can be read", s.path, ErrDamaged))
	}
	for owner := range owners {
		if name, bad := UserName(owner); bad == nil && name == owner && !known[owner] {
			b.write(func(tx transaction) error {
				return saveAccount(tx, Account{Name: name, Locked: true, Created: time.Now().UTC()})
			})
		}
	}
	return unlessDamaged(err)
}

// replace moves draft to path. The file that was there, if any, stays under a name made from the reason and the time.
func replace(path, draft, reason string) (kept string, err error) {
	if _, err := os.Lstat(path); errors.Is(err, fs.ErrNotExist) {
		return "", os.Rename(draft, path)
	}
	kept = path + "." + reason + time.Now().UTC().Format("-20060102-150405.000000")
	// With a link there is no moment without a data file, in which a server would make an empty one.
	if os.Link(path, kept) != nil {
		if err := os.Rename(path, kept); err != nil {
			return "", err
		}
	}
	return kept, os.Rename(draft, path)
}

// create makes the file whole under another name, so that a power cut leaves a good file or none.
func create(path string) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	return withDraft(path, func(draft string) error {
		if err := build(draft, func(*builder) error { return nil }); err != nil {
			return err
		}
		// A link, unlike a rename, cannot replace the file of a server that started at the same moment.
		err := os.Link(draft, path)
		if err == nil || errors.Is(err, fs.ErrExist) {
			return nil
		}
		return os.Rename(draft, path) // a file system without links
	})
}

// withDraft gives f an empty file beside path to write and move into place. Then it syncs the folder.
func withDraft(path string, f func(draft string) error) error {
	folder, err := os.Open(filepath.Dir(path))
	if err != nil {
		return err
	}
	defer folder.Close()
	draft, err := os.CreateTemp(folder.Name(), "."+filepath.Base(path)+".*")
	if err != nil {
		return fmt.Errorf("cannot write in %s: %w", folder.Name(), withoutPath(err))
	}
	defer os.Remove(draft.Name())
	if err := errors.Join(draft.Close(), f(draft.Name())); err != nil {
		return err
	}
	return folder.Sync()
}
