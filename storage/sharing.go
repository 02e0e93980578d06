package storage

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// readers lists those a tape is shared with. A damaged record shares with nobody.
func readers(tx transaction, key string) []string {
	record := tx.get(shares, key)
	if record == nil {
		return nil
	}
	list, _, _ := decode[[]string](shares, key, record)
	return list
}

func saveReaders(tx transaction, key string, list []string) error {
	if len(list) == 0 {
		return tx.remove(shares, key)
	}
	return save(tx, shares, key, list, nil)
}

func without(list []string, reader string) []string {
	return slices.DeleteFunc(list, func(name string) bool { return name == reader })
}

func forgetReader(tx transaction, reader string) error {
	for _, key := range keys(tx, shares, "") {
		if list := readers(tx, key); slices.Contains(list, reader) {
			if err := saveReaders(tx, key, without(list, reader)); err != nil {
				return err
			}
		}
	}
	return nil
}

// ShareTape lets a user who has an account, or Everyone, read a tape and its later versions.
func ShareTape(name, reader string) Change {
	reader = strings.ToLower(reader)
	return Change{func(s *Shelf, tx transaction) error {
		if s.store != s.public {
			return errors.New("a guest cannot share tapes")
		}
		key, err := s.existingTape(tx, name)
		if err != nil {
			return err
		}
		if reader != Everyone && tx.get(accounts, reader) == nil {
			return fmt.Errorf("user %q %w", reader, ErrNotFound)
		}
		return saveReaders(tx, key, append(without(readers(tx, key), reader), reader))
	}}
}

// UnshareTape withdraws a tape from one reader. Given Everyone or "", it withdraws it from all.
func UnshareTape(name, reader string) Change {
	reader = strings.ToLower(reader)
	return Change{func(s *Shelf, tx transaction) error {
		key, err := s.existingTape(tx, name)
		if err != nil {
			return err
		}
		if reader == "" || reader == Everyone {
			return tx.remove(shares, key)
		}
		return saveReaders(tx, key, without(readers(tx, key), reader))
	}}
}

func (s *Shelf) mayRead(tx transaction, key string) bool {
	list := readers(tx, key)
	return slices.Contains(list, Everyone) || s.store == s.public && slices.Contains(list, s.owner)
}

// Find reads any tape that the user may: OWNER/NAME is a tape shared with them, or with LibraryOwner one in the
// library. A plain name is their own tape, or failing that the library's. A tape that is not shared is not found.
func (s *Shelf) Find(name string) (Tape, error) {
	owner, rest, qualified := strings.Cut(name, "/")
	if !qualified {
		tape, err := s.Tape(name)
		if errors.Is(err, ErrNotFound) {
			return s.public.Library().Tape(name)
		}
		return tape, err
	}
	other := s.public.Shelf(owner)
	if other.owner == s.owner {
		return s.Tape(rest)
	}
	key, err := other.tapeKey(rest)
	if err != nil {
		return Tape{}, err
	}
	return read(s.public, func(tx transaction) (Tape, error) {
		if other.owner != LibraryOwner && !s.mayRead(tx, key) {
			return Tape{}, tapeNotFound(name)
		}
		return other.loadTape(tx, tapes, rest)
	})
}

// LibraryTapes lists the public library.
func (s *Shelf) LibraryTapes() ([]Tape, error) { return s.public.Library().Tapes() }

// SharedTapes lists, by owner and name, the tapes that others share with the user.
func (s *Shelf) SharedTapes() ([]Tape, error) {
	return read(s.public, func(tx transaction) (list []Tape, _ error) {
		for key := range tx.scan(shares, "") {
			if record := tx.get(tapes, key); record != nil && !strings.HasPrefix(key, s.key("")) && s.mayRead(tx, key) {
				list = append(list, listed(tapes, key, record))
			}
		}
		return list, nil
	})
}
