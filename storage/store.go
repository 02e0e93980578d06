// Package storage keeps accounts, work areas, tapes and frozen jobs in one bbolt file.
//
// When a write returns nil it is on disk; when it returns an error nothing has changed. Writes wait for the disk, so
// they do not belong in a job's Step. Reads do not wait for writes. Every record carries a checksum: a damaged one
// gives a *DamageError that names it, and the others still open. Everything here is safe for concurrent use.
package storage

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"time"
)

// FileName is the name of the data file within the data folder.
const FileName = "ninetty.db"

// Format is the version of the data file that this release writes, and the newest that it reads.
const Format = 1

// The texts of these errors are fit to show to a user.
var (
	ErrNotFound = errors.New("not found")
	ErrExists   = errors.New("already exists")
	ErrBadName  = errors.New("bad name")
	ErrQuota    = errors.New("over quota")       // the user's own limits, or those of one record
	ErrFull     = errors.New("the disk is full") // or the data file has reached Options.MaxSize
	ErrDamaged  = errors.New("damaged")          // one record, or the whole file
	ErrInUse    = errors.New("in use by another ninetty")
	ErrNewer    = errors.New("written by a newer release of ninetty")
)

// Options sets up a Store. Every zero field has a default.
type Options struct {
	Quota    Quota                    // for accounts that have none of their own
	MaxSize  int64                    // of the data file in bytes; by default unlimited
	Now      func() time.Time         // dates tapes and invitations
	OnCommit func(took time.Duration) // told of each successful write
}

// A Store is an open data file.
type Store struct {
	db      database
	options Options
	damaged []*DamageError

	mu       sync.Mutex
	removals map[string]int // how often each account was removed, so that a stale Shelf cannot write
}

// Open opens the data file in dir, creating the folder and the file if there are none. A file that is empty, cut short
// or broken in its structure (ErrDamaged), newer (ErrNewer) or held by another process (ErrInUse) is refused by name
// and left untouched. Damage within records is no reason to refuse: see Damaged.
func Open(dir string, options Options) (*Store, error) {
	path := filepath.Join(dir, FileName)
	if _, err := os.Lstat(path); errors.Is(err, fs.ErrNotExist) {
		if err := create(path); err != nil {
			return nil, fmt.Errorf("create %s: %w", path, err)
		}
	}
	report, err := Check(path)
	if errors.Is(err, ErrDamaged) {
		return nil, fmt.Errorf("%w; see ninetty restore, or ninetty check --repair", err)
	} else if err != nil {
		return nil, err
	}
	if report.Misfiled {
		kept, err := rebuild(path, source.copyTo)
		if err != nil {
			return nil, fmt.Errorf("%s has a damaged index, which cannot be rebuilt: %w", path, err)
		}
		report.Damaged = append(report.Damaged, &DamageError{kept: kept})
	}
	db, err := openForWriting(path, options.MaxSize)
	if err != nil {
		return nil, err
	}
	s := newStore(db, options)
	s.damaged = report.Damaged
	return s, nil
}

// InMemory returns an empty store that touches no file and keeps nothing.
func InMemory(options Options) *Store { return newStore(&memory{}, options) }

func newStore(db database, options Options) *Store {
	options.Quota = options.Quota.or(defaultQuota)
	if options.Now == nil {
		options.Now = time.Now
	}
	return &Store{db: db, options: options, removals: map[string]int{}}
}

// Damaged lists the records that failed their checksum when the store was opened.
func (s *Store) Damaged() []*DamageError { return s.damaged }

// Close waits for reads and writes in progress and releases the file.
func (s *Store) Close() error { return s.db.close() }

func (s *Store) now() time.Time { return s.options.Now().UTC() }

func (s *Store) update(f func(transaction) error) error {
	start := time.Now()
	err := s.db.update(f)
	if err == nil && s.options.OnCommit != nil {
		s.options.OnCommit(time.Since(start))
	}
	return err
}

// read returns what f finds in one snapshot of the store.
func read[T any](s *Store, f func(transaction) (T, error)) (result T, err error) {
	err = s.db.view(func(tx transaction) (err error) {
		result, err = f(tx)
		return err
	})
	return result, err
}

// A Quota bounds a user's tapes. Previous versions do not count: they have a second allowance of the same size, from
// which the oldest are dropped.
type Quota struct {
	Bytes int64 `json:"bytes,omitempty"`
	Tapes int   `json:"tapes,omitempty"`
}

var defaultQuota = Quota{Bytes: 8 << 20, Tapes: 500}

func (q Quota) or(fallback Quota) Quota {
	return Quota{cmp.Or(q.Bytes, fallback.Bytes), cmp.Or(q.Tapes, fallback.Tapes)}
}

// Limits on one record, in bytes. Passing one gives ErrQuota. MaxNote and MaxJob also bound all of a user's notes, and
// all of their frozen jobs, together.
const (
	MaxTape     = 4 << 20
	MaxWorkArea = 4 << 20
	MaxNote     = 2 << 20
	MaxJob      = 64 << 20
)
