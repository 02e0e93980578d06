package storage

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"math"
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
	mapSize   = min(1<<30, math.MaxInt/8)
	formatKey = "format"

	// Even a removal needs free pages, so one part in reserveShare of a bounded file is kept for removals.
	reserveShare = 16
)

// file is a database in a bbolt file.
type file struct {
	db      *bolt.DB
	maxSize int // 0 is no limit
}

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
		f.db.AllocSize = 0 // the file grows by what it needs, so it can come close to MaxSize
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

// openForWriting wants a file that has been checked. The list of free pages is worked out at each start and never
// stored, so that it cannot be damaged.
func openForWriting(path string, maxSize int64) (file, error) {
	limit := int(min(maxSize, math.MaxInt))
	f, err := openBolt(path, bolt.Options{InitialMmapSize: mapSize, MaxSize: limit, NoFreelistSync: true})
	f.maxSize = limit
	return f, err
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
		return f.db.View(func(tx *bolt.Tx) error { return do(fileTransaction{tx: tx}) })
	})
}

func (f file) update(do func(transaction) error) error {
	var refusal error
	err := guarded(func() error {
		return f.db.Update(func(tx *bolt.Tx) error {
			var moved turnover
			refusal = do(fileTransaction{tx, &moved})
			// bbolt reads its limit only while it commits, under the lock that is held here.
			if f.db.MaxSize = f.maxSize; moved.removed <= 2*moved.put {
				f.db.MaxSize -= f.maxSize / reserveShare
			}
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
	return fmt.Errorf("cannot write the data file: %w", withoutPath(err))
}

func withoutPath(err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		return pathError.Err
	}
	return err
}

// A fileTransaction keeps a tally of each bucket's records in its sequence number, so that a check misses none.
type fileTransaction struct {
	tx    *bolt.Tx
	moved *turnover // nil for reading
}

// A turnover is the bytes of the records that a transaction has written and removed.
type turnover struct{ put, removed int }

func (f fileTransaction) get(t table, key string) []byte {
	return f.tx.Bucket([]byte(t)).Get([]byte(key))
}

func (f fileTransaction) put(t table, key string, value []byte) error {
	bucket := f.tx.Bucket([]byte(t))
	if bucket.Get([]byte(key)) == nil {
		if _, err := bucket.NextSequence(); err != nil {
			return err
		}
	}
	f.moved.put += len(value)
	return bucket.Put([]byte(key), value)
}

func (f fileTransaction) remove(t table, key string) error {
	bucket := f.tx.Bucket([]byte(t))
	record := bucket.Get([]byte(key))
	if record == nil {
		return nil
	}
	f.moved.removed += len(record)
	return errors.Join(bucket.SetSequence(bucket.Sequence()-1), bucket.Delete([]byte(key)))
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
