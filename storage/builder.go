package storage

import (
	"errors"
	"os"
	"path/filepath"

	bolt "go.etcd.io/bbolt"
)

// builderBatch bounds the bytes that a rebuild holds in memory.
const builderBatch = 16 << 20

// A builder fills a new data file. After its first error it does nothing.
type builder struct {
	file    file
	pending []func(transaction) error
	size    int
	err     error
}

// build makes a data file at path and lets fill add to it.
func build(path string, fill func(*builder) error) error {
	f, err := openForWriting(path, 0)
	if err != nil {
		return err
	}
	b := &builder{file: f}
	b.err = f.db.Update(func(tx *bolt.Tx) error {
		for _, t := range allTables {
			if _, err := tx.CreateBucket([]byte(t)); err != nil {
				return err
			}
		}
		return save(fileTransaction{tx, &turnover{}}, system, formatKey, Format, nil)
	})
	err = fill(b)
	b.flush()
	return errors.Join(err, b.err, f.close(), giveToFolderOwner(path))
}

func (b *builder) add(t table, key string, record []byte) {
	b.write(func(tx transaction) error { return tx.put(t, key, record) })
	if b.size += len(record); b.size > builderBatch {
		b.flush()
	}
}

func (b *builder) write(f func(transaction) error) { b.pending = append(b.pending, f) }

func (b *builder) flush() {
	if b.err == nil && len(b.pending) > 0 {
		b.err = b.file.update(func(tx transaction) error {
			for _, f := range b.pending {
				if err := f(tx); err != nil {
					return err
				}
			}
			return nil
		})
	}
	b.pending, b.size = nil, 0
}

// giveToFolderOwner lets a service open a file that root has restored or rebuilt for it.
func giveToFolderOwner(path string) error {
	if os.Geteuid() != 0 {
		return nil
	}
	folder, err := os.Stat(filepath.Dir(path))
	if err != nil {
		return err
	}
	return chownLike(path, folder)
}
