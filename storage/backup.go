package storage

import (
	"errors"
	"io"
	"os"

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

func writeChecked(path string, write func(io.Writer) error) (Report, error) {
	out, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return Report{}, err
	}
	if err := errors.Join(write(out), out.Sync(), out.Close()); err != nil {
		return Report{}, err
	}
	return Check(path)
}
