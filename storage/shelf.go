package storage

import (
	"fmt"
	"strings"
)

// A Shelf is all that one user keeps: tapes, work areas, preferences, notes and frozen jobs. It can change nothing of
// another user's.
type Shelf struct {
	store    *Store
	public   *Store // holds the library and shared tapes; it is store, except for a guest
	owner    string
	removals int
}

// Shelf returns the shelf of a user, whose name has passed UserName. It needs no account and costs nothing.
func (s *Store) Shelf(user string) *Shelf {
	owner := strings.ToLower(user)
	return &Shelf{store: s, public: s, owner: owner, removals: s.countRemovals(owner, 0)}
}

// Library returns the shelf of the public library, for the operator to fill. It has no quota.
func (s *Store) Library() *Shelf { return s.Shelf(LibraryOwner) }

// GuestShelf returns a new, empty shelf in memory, which can also read the library and what is shared with everyone.
func (s *Store) GuestShelf(user string) *Shelf {
	shelf := InMemory(Options{Quota: s.options.Quota, Now: s.options.Now}).Shelf(user)
	shelf.public = s
	return shelf
}

// Owner is the name of the shelf's user.
func (s *Shelf) Owner() string { return s.owner }

func (s *Shelf) key(name string) string { return s.owner + "/" + name }

// A Change is one write to a shelf, made by Commit. The bytes that it was given must not change until then.
type Change struct {
	apply func(*Shelf, transaction) error
}

// Commit makes the changes in order, all or none, with one wait for the disk.
func (s *Shelf) Commit(changes ...Change) error {
	if len(changes) == 0 {
		return nil
	}
	return s.store.update(func(tx transaction) error {
		if s.store.countRemovals(s.owner, 0) != s.removals {
			return fmt.Errorf("%s %w", accounts.describe(s.owner), ErrNotFound)
		}
		for _, change := range changes {
			if err := change.apply(s, tx); err != nil {
				return err
			}
		}
		return nil
	})
}

// Preferences are what a user has chosen. Nil or empty means no choice, so that the operator's default holds.
type Preferences struct {
	Dialect        string `json:"dialect,omitempty"`
	Period         *bool  `json:"period,omitempty"`
	Baud           *int   `json:"baud,omitempty"` // 0 is OFF
	PeriodSpeed    *bool  `json:"period_speed,omitempty"`
	Teletype       *bool  `json:"teletype,omitempty"` // a real Model 33
	RefuseMessages bool   `json:"refuse_messages,omitempty"`
}

// Preferences returns the user's choices: none for a new user, and none beside an error.
func (s *Shelf) Preferences() (Preferences, error) {
	return read(s.store, func(tx transaction) (Preferences, error) {
		chosen, err := loadHeader[Preferences](tx, preferences, s.key(""))
		return chosen, unlessMissing(err)
	})
}

// PutPreferences replaces the user's choices.
func PutPreferences(chosen Preferences) Change {
	return Change{func(s *Shelf, tx transaction) error { return save(tx, preferences, s.key(""), chosen, nil) }}
}

// WorkArea returns the user's program in a dialect. Like PreviousWorkArea, Note and Job, it returns nil and no error
// if there is none.
func (s *Shelf) WorkArea(dialect string) ([]byte, error) { return s.blob(workAreas, dialect) }

// PreviousWorkArea returns what PutPreviousWorkArea stored.
func (s *Shelf) PreviousWorkArea(dialect string) ([]byte, error) {
	return s.blob(previousWork, dialect)
}

// Note returns a small record whose meaning is the caller's.
func (s *Shelf) Note(name string) ([]byte, error) { return s.blob(notes, name) }

// Job returns a frozen job.
func (s *Shelf) Job(name string) ([]byte, error) { return s.blob(jobs, name) }

// PutWorkArea replaces the user's program in a dialect, and leaves the previous one alone. Like PutPreviousWorkArea,
// PutNote and PutJob, it removes the record if given no bytes, and does not count against the quota for tapes.
func PutWorkArea(dialect string, text []byte) Change {
	return putBlob(workAreas, dialect, text, MaxWorkArea, maxWorkAreas)
}

// PutPreviousWorkArea keeps a program that is about to be thrown away, so that this can be undone.
func PutPreviousWorkArea(dialect string, text []byte) Change {
	return putBlob(previousWork, dialect, text, MaxWorkArea, maxWorkAreas)
}

// PutNote replaces a note.
func PutNote(name string, data []byte) Change { return putBlob(notes, name, data, MaxNote, MaxNote) }

// PutJob replaces a frozen job. A large one is refused with ErrFull if everyone's would then take more than their
// share of Options.MaxSize, so that runs cannot crowd out programs.
func PutJob(name string, data []byte) Change {
	put := putBlob(jobs, name, data, MaxJob, MaxJob)
	return Change{func(s *Shelf, tx transaction) error {
		if share := s.store.options.MaxSize / jobsShare; share > 0 && len(data) > smallJob {
			if _, others := sumOthers(tx, jobs, "", s.key(name)); others+int64(len(data)) > share {
				return fmt.Errorf("%w, as far as large frozen jobs go", ErrFull)
			}
		}
		return put.apply(s, tx)
	}}
}

const (
	// maxBlobs bounds each user's work areas, notes and frozen jobs in number.
	maxBlobs = 64
	// maxWorkAreas bounds a user's work areas together, in bytes, and their previous ones likewise.
	maxWorkAreas = 16 << 20

	// Jobs of over smallJob bytes are kept only while all jobs take no more than one part in jobsShare of the file.
	smallJob  = 128 << 10
	jobsShare = 4
)

func (s *Shelf) blob(t table, name string) ([]byte, error) {
	return read(s.store, func(tx transaction) ([]byte, error) {
		_, body, err := load[struct{}](tx, t, s.key(name))
		return body, unlessMissing(err)
	})
}

func putBlob(t table, name string, data []byte, limit int, together int64) Change {
	return Change{func(s *Shelf, tx transaction) error {
		key := s.key(name)
		switch count, others := sumOthers(tx, t, s.key(""), key); {
		case len(data) == 0:
			return tx.remove(t, key)
		case len(data) > limit:
			return fmt.Errorf("%w: %s is larger than %d bytes", ErrQuota, t.describe(key), limit)
		case count >= maxBlobs || others+int64(len(data)) > together:
			return fmt.Errorf("%w: no room for %s", ErrQuota, t.describe(key))
		}
		return save(tx, t, key, struct{}{}, data)
	}}
}

// sumOthers measures the records under a prefix, leaving out the one that is to be replaced.
func sumOthers(tx transaction, t table, prefix, replaced string) (count int, size int64) {
	for key, record := range tx.scan(t, prefix) {
		if key != replaced {
			count, size = count+1, size+bodySize(record)
		}
	}
	return count, size
}
