package storage

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"math"
	"os"
	"path/filepath"
	"runtime/debug"
	"strings"
	"syscall"
	"time"

	bolt "go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"
)

const (
	lockTimeout = 100 * time.Millisecond
	// mapSize is address space, not memory. While the file fits in it, no reader waits for a writer.
	mapSize = min(1<<30, math.MaxInt/8)
	// growthStep is small so that a new data file is small and MaxSize can be approached closely.
	growthStep = 64 << 10
	formatKey  = "format"
)

// file is a database in a bbolt file.
type file struct{ db *bolt.DB }

func openBolt(path string, options bolt.Options) (f file, err error) {
	options.Timeout = lockTimeout
	err = guarded(func() (err error) {
		f.db, err = bolt.Open(path, 0o600, &options)
		return err
	})
	var pathError *fs.PathError
	var errno syscall.Errno
	switch {
	case err == nil:
		f.db.AllocSize = growthStep
		return f, nil
	case errors.Is(err, bolterrors.ErrTimeout):
		return f, fmt.Errorf("%s is %w", path, ErrInUse)
	case errors.As(err, &pathError):
		return f, err
	case errors.As(err, &errno):
		return f, fmt.Errorf("%s: %w", path, err)
	}
	return f, fmt.Errorf("%s is %w: %w", path, ErrDamaged, err)
}

func openForWriting(path string, maxSize int64) (file, error) {
	return openBolt(path, bolt.Options{InitialMmapSize: mapSize, MaxSize: int(min(maxSize, math.MaxInt))})
}

// guarded turns into an error the panic or memory fault with which bbolt meets a broken page.
func guarded(f func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("the data file cannot be read: %v", r)
		}
	}()
	return f()
}

func (f file) view(do func(transaction) error) error {
	return guarded(func() error {
		return f.db.View(func(tx *bolt.Tx) error { return do(fileTransaction{tx}) })
	})
}

func (f file) update(do func(transaction) error) error {
	var refusal error
	err := guarded(func() error {
		return f.db.Update(func(tx *bolt.Tx) error {
			refusal = do(fileTransaction{tx})
			return refusal
		})
	})
	if refusal != nil {
		return refusal
	}
	return plainWriteError(err)
}

func (f file) close() error { return f.db.Close() }

// plainWriteError recognises a full disk, and keeps the server's paths out of what users are told.
func plainWriteError(err error) error {
	if err == nil {
		return nil
	}
	if errors.Is(err, bolterrors.ErrMaxSizeReached) {
		return fmt.Errorf("%w: the data file has reached its size limit", ErrFull)
	}
	for _, errno := range []syscall.Errno{syscall.ENOSPC, syscall.EDQUOT, syscall.EFBIG} {
		// bbolt flattens the error of growing the file into text.
		if errors.Is(err, errno) || strings.HasSuffix(err.Error(), errno.Error()) {
			return ErrFull
		}
	}
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	}
	return fmt.Errorf("cannot write the data file: %w", err)
}

type fileTransaction struct{ tx *bolt.Tx }

func (f fileTransaction) get(t table, key string) []byte {
	return f.tx.Bucket([]byte(t)).Get([]byte(key))
}

func (f fileTransaction) put(t table, key string, value []byte) error {
	return f.tx.Bucket([]byte(t)).Put([]byte(key), value)
}

func (f fileTransaction) remove(t table, key string) error {
	return f.tx.Bucket([]byte(t)).Delete([]byte(key))
}

func (f fileTransaction) scan(t table, prefix string) iter.Seq2[string, []byte] {
	return func(yield func(string, []byte) bool) {
		cursor, start := f.tx.Bucket([]byte(t)).Cursor(), []byte(prefix)
		for key, value := cursor.Seek(start); key != nil && bytes.HasPrefix(key, start); key, value = cursor.Next() {
			if !yield(string(key), value) {
				return
			}
		}
	}
}

// create makes the file whole under another name, so that a power cut leaves a good file or none.
func create(path string) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	return withDraft(path, func(draft string) error {
		if err := build(draft, func(transaction) error { return nil }); err != nil {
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

// build makes a data file at path and lets fill add to it.
func build(path string, fill func(transaction) error) error {
	f, err := openBolt(path, bolt.Options{})
	if err != nil {
		return err
	}
	err = f.db.Update(func(tx *bolt.Tx) error {
		for _, t := range allTables {
			if _, err := tx.CreateBucket([]byte(t)); err != nil {
				return err
			}
		}
		if err := fill(fileTransaction{tx}); err != nil {
			return err
		}
		return save(fileTransaction{tx}, system, formatKey, Format, nil)
	})
	return errors.Join(err, f.close())
}

// withDraft gives f an empty file beside path to write and move into place. Then it syncs the folder.
func withDraft(path string, f func(draft string) error) error {
	draft, err := os.CreateTemp(filepath.Dir(path), "."+filepath.Base(path)+".*")
	if err != nil {
		if pathError, ok := errors.AsType[*fs.PathError](err); ok {
			err = pathError.Err
		}
		return fmt.Errorf("cannot write in %s: %w", filepath.Dir(path), err)
	}
	defer os.Remove(draft.Name())
	if err := draft.Close(); err != nil {
		return err
	}
	if err := f(draft.Name()); err != nil {
		return err
	}
	folder, err := os.Open(filepath.Dir(path))
	if err != nil {
		return err
	}
	return errors.Join(folder.Sync(), folder.Close())
}
