package storage

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
)

// A Tape is a named file on a shelf.
type Tape struct {
	Owner    string
	Name     string // as it was spelled when saved
	Dialect  string // empty if unknown, as after an upload
	Modified time.Time
	Size     int64
	Data     []byte   // nil in a listing
	Readers  []string // those it is shared with; only in the owner's listing
	Damaged  bool     // only in a listing
}

type tapeHeader struct {
	Name     string    `json:"name"`
	Dialect  string    `json:"dialect,omitempty"`
	Modified time.Time `json:"modified"`
	Retired  time.Time `json:"retired,omitzero"` // when it became a previous version
}

func tapeNotFound(name string) error { return fmt.Errorf("tape %q %w", name, ErrNotFound) }

func (s *Shelf) tapeKey(name string) (string, error) {
	key, err := TapeKey(name)
	return s.key(key), err
}

// listed describes a record without its data, even a damaged one.
func listed(t table, key string, record []byte) Tape {
	owner, name, _ := strings.Cut(key, "/")
	header, _, err := decode[tapeHeader](t, key, record)
	return Tape{
		Owner: owner, Name: cmp.Or(header.Name, printable(name)), Dialect: header.Dialect,
		Modified: header.Modified, Size: bodySize(record), Damaged: err != nil,
	}
}

// Tape reads one of the user's own tapes. Names are matched in either case, with or without ".bas".
func (s *Shelf) Tape(name string) (Tape, error) {
	return read(s.store, func(tx transaction) (Tape, error) { return s.loadTape(tx, tapes, name) })
}

func (s *Shelf) loadTape(tx transaction, t table, name string) (Tape, error) {
	key, err := s.tapeKey(name)
	if err != nil {
		return Tape{}, err
	}
	header, data, err := load[tapeHeader](tx, t, key)
	if errors.Is(err, ErrNotFound) {
		return Tape{}, tapeNotFound(name)
	} else if err != nil {
		return Tape{}, err
	}
	return Tape{
		Owner: s.owner, Name: header.Name, Dialect: header.Dialect,
		Modified: header.Modified, Size: int64(len(data)), Data: data,
	}, nil
}

// Tapes lists the user's own tapes by name.
func (s *Shelf) Tapes() ([]Tape, error) { return s.list(tapes) }

// PreviousTapes lists the versions that RestoreTape can bring back.
func (s *Shelf) PreviousTapes() ([]Tape, error) { return s.list(previousTapes) }

func (s *Shelf) list(t table) ([]Tape, error) {
	return read(s.store, func(tx transaction) (list []Tape, _ error) {
		for key, record := range tx.scan(t, s.key("")) {
			tape := listed(t, key, record)
			tape.Readers = readers(tx, key)
			list = append(list, tape)
		}
		return list, nil
	})
}

// PutTape writes a tape, and keeps the version that it replaces unless that has the same bytes. An empty dialect
// keeps the old version's, and a name without a dot keeps its spelling.
func PutTape(name, dialect string, data []byte) Change { return putTape(name, dialect, data, true) }

// AmendTape is PutTape for the later parts of one piece of writing: it leaves the previous version alone.
func AmendTape(name, dialect string, data []byte) Change { return putTape(name, dialect, data, false) }

func putTape(name, dialect string, data []byte, keepOld bool) Change {
	return Change{func(s *Shelf, tx transaction) error {
		key, err := s.tapeKey(name)
		if err != nil {
			return err
		}
		if err := s.fits(tx, map[string]int64{key: int64(len(data))}); err != nil {
			return err
		}
		old, oldData, err := decode[tapeHeader](tapes, key, tx.get(tapes, key))
		header := tapeHeader{Name: name, Dialect: cmp.Or(dialect, old.Dialect), Modified: s.store.now()}
		if err == nil && !strings.Contains(name, ".") {
			header.Name = old.Name
		}
		if keepOld && !bytes.Equal(data, oldData) {
			if err := s.retire(tx, key); err != nil {
				return err
			}
		}
		return save(tx, tapes, key, header, data)
	}}
}

// RemoveTape removes a tape, keeping it as the previous version, and ends its sharing.
func RemoveTape(name string) Change {
	return Change{func(s *Shelf, tx transaction) error {
		key, err := s.existingTape(tx, name)
		if err != nil {
			return err
		}
		return errors.Join(s.retire(tx, key), tx.remove(tapes, key), tx.remove(shares, key))
	}}
}

// PurgeTape removes a tape and its previous version for good. Unlike RemoveTape, it makes room in the data file.
func PurgeTape(name string) Change {
	return Change{func(s *Shelf, tx transaction) error {
		key, err := s.tapeKey(name)
		if err != nil {
			return err
		}
		if tx.get(tapes, key) == nil && tx.get(previousTapes, key) == nil {
			return tapeNotFound(name)
		}
		return errors.Join(tx.remove(tapes, key), tx.remove(previousTapes, key), tx.remove(shares, key))
	}}
}

func (s *Shelf) existingTape(tx transaction, name string) (key string, err error) {
	if key, err = s.tapeKey(name); err == nil && tx.get(tapes, key) == nil {
		err = tapeNotFound(name)
	}
	return key, err
}

// RenameTape renames a tape, with its sharing. If the new name is taken it gives ErrExists; put RemoveTape before it
// in the commit to replace that tape.
func RenameTape(from, to string) Change {
	return Change{func(s *Shelf, tx transaction) error {
		oldKey, err := s.existingTape(tx, from)
		if err != nil {
			return err
		}
		newKey, err := s.tapeKey(to)
		if err != nil {
			return err
		}
		if newKey != oldKey && tx.get(tapes, newKey) != nil {
			return fmt.Errorf("tape %q %w", to, ErrExists)
		}
		header, data, err := load[tapeHeader](tx, tapes, oldKey)
		if err != nil {
			return err
		}
		header.Name = to
		sharedWith := readers(tx, oldKey)
		return errors.Join(tx.remove(tapes, oldKey), tx.remove(shares, oldKey),
			save(tx, tapes, newKey, header, data), saveReaders(tx, newKey, sharedWith))
	}}
}

// RestoreTape brings back a tape's previous version. The present one, if any, takes its place, so doing it twice
// changes nothing.
func RestoreTape(name string) Change {
	return Change{func(s *Shelf, tx transaction) error {
		key, err := s.tapeKey(name)
		if err != nil {
			return err
		}
		header, data, err := load[tapeHeader](tx, previousTapes, key)
		if errors.Is(err, ErrNotFound) {
			return fmt.Errorf("previous version of %w", tapeNotFound(name))
		} else if err != nil {
			return err
		}
		if err := s.fits(tx, map[string]int64{key: int64(len(data))}); err != nil {
			return err
		}
		header.Retired = time.Time{}
		return errors.Join(tx.remove(previousTapes, key), s.retire(tx, key), save(tx, tapes, key, header, data))
	}}
}

// retire copies a tape to its previous version. A damaged tape does not displace a good version.
func (s *Shelf) retire(tx transaction, key string) error {
	header, data, err := decode[tapeHeader](tapes, key, tx.get(tapes, key))
	if err != nil {
		return nil
	}
	header.Retired = s.store.now()
	if err := save(tx, previousTapes, key, header, data); err != nil {
		return err
	}
	return s.trimPrevious(tx, key)
}

// trimPrevious drops the oldest previous versions, but never the newest, until the rest are within the quota.
func (s *Shelf) trimPrevious(tx transaction, newest string) error {
	usage := s.usage(tx, previousTapes)
	if usage.within() {
		return nil
	}
	older := slices.DeleteFunc(keys(tx, previousTapes, s.key("")), func(key string) bool { return key == newest })
	retired := map[string]time.Time{}
	for _, key := range older {
		header, _ := loadHeader[tapeHeader](tx, previousTapes, key) // a damaged one goes first
		retired[key] = header.Retired
	}
	slices.SortStableFunc(older, func(a, b string) int { return retired[a].Compare(retired[b]) })
	for ; len(older) > 0 && !usage.within(); older = older[1:] {
		usage.Tapes--
		usage.Bytes -= bodySize(tx.get(previousTapes, older[0]))
		if err := tx.remove(previousTapes, older[0]); err != nil {
			return err
		}
	}
	return nil
}
