package storage

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	bolt "go.etcd.io/bbolt"
)

// Snapshot writes a consistent copy of the open store to w, for SaveBackup to receive, while writes go on. Until it
// returns no page is reused and Close waits, so w must have a deadline.
func (s *Store) Snapshot(w io.Writer) error {
	f, ok := s.db.(file)
	if !ok {
		return errors.New("a store in memory has no backup")
	}
	return f.snapshot(w)
}

// SnapshotFile is Snapshot for a data file that no server has open.
func SnapshotFile(path string, w io.Writer) error {
	source, err := openSource(path)
	if err != nil {
		return err
	}
	defer source.close()
	if _, err := source.read(func(table, string, []byte) {}); err != nil {
		return err
	}
	return source.snapshot(w)
}

func (f file) snapshot(w io.Writer) error {
	return guarded(func() error {
		return f.db.View(func(tx *bolt.Tx) error {
			_, err := tx.WriteTo(w)
			return err
		})
	})
}

// SaveBackup lets write produce a copy of a store, syncs and checks it, and only then gives it the name path.
func SaveBackup(path string, write func(io.Writer) error) (report Report, err error) {
	err = withDraft(path, func(draft string) error {
		if report, err = writeChecked(draft, write); err != nil {
			return err
		}
		return os.Rename(draft, path)
	})
	return report, err
}

// CheckSnapshot checks the copy of a store that write produces, by way of a temporary file.
func CheckSnapshot(write func(io.Writer) error) (Report, error) {
	scratch, err := os.CreateTemp("", "ninetty-check-*")
	if err != nil {
		return Report{}, err
	}
	defer os.Remove(scratch.Name())
	if err := scratch.Close(); err != nil {
		return Report{}, err
	}
	return writeChecked(scratch.Name(), write)
}

func writeChecked(path string, write func(io.Writer) error) (Report, error) {
	out, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return Report{}, err
	}
	if err := errors.Join(write(out), out.Sync(), out.Close()); err != nil {
		return Report{}, err
	}
	report, err := Check(path)
	if err != nil {
		return report, fmt.Errorf("the copy failed its check: %w", err)
	}
	return report, nil
}

// Restore makes a backup the data file in dir, unless it fails its check or a server is running there. The file that
// it replaces, if any, stays beside it under the name that is returned.
func Restore(backup, dir string) (report Report, kept string, err error) {
	path := filepath.Join(dir, FileName)
	// A present file that will not open is the usual reason for a restore.
	if present, err := openSource(path); err == nil {
		defer present.close()
	} else if errors.Is(err, ErrInUse) {
		return report, "", err
	}
	if _, err := Check(backup); err != nil {
		return report, "", err
	}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return report, "", err
	}
	err = withDraft(path, func(draft string) error {
		report, err = writeChecked(draft, func(w io.Writer) error { return SnapshotFile(backup, w) })
		if err != nil {
			return err
		}
		if err := giveToFolderOwner(draft); err != nil {
			return err
		}
		kept, err = replace(path, draft, "replaced")
		return err
	})
	return report, kept, err
}
