package monitor

import (
	"cmp"
	"embed"
	"errors"
	"io/fs"
	"path"
	"slices"
	"strings"

	"ninetty/storage"
)

// shipped holds the programs that come with ninetty, as library/DIALECT/NAME.bas.
//
//go:embed library
var shipped embed.FS

func shippedTapes() []storage.Tape {
	var tapes []storage.Tape
	files, _ := fs.Glob(shipped, "library/*/*") // fails only for a malformed pattern
	for _, file := range files {
		data, _ := shipped.ReadFile(file) // it is embedded
		tapes = append(tapes, storage.Tape{
			Owner: storage.LibraryOwner, Name: strings.ToUpper(strings.TrimSuffix(path.Base(file), ".bas")),
			Dialect: path.Base(path.Dir(file)), Size: int64(len(data)), Data: data,
		})
	}
	return tapes
}

func sameTape(a, b string) bool {
	keyA, errA := storage.TapeKey(a)
	keyB, errB := storage.TapeKey(b)
	return errA == nil && errB == nil && keyA == keyB
}

func tapeNamed(name string) func(storage.Tape) bool {
	return func(tape storage.Tape) bool { return sameTape(tape.Name, name) }
}

// A StockedShelf is a user's shelf whose library also holds the programs that come with ninetty.
type StockedShelf struct{ *storage.Shelf }

// LibraryTapes lists what the operator has put in the library, and the shipped programs that those do not replace.
func (s StockedShelf) LibraryTapes() ([]storage.Tape, error) {
	tapes, err := s.Shelf.LibraryTapes()
	for _, tape := range shippedTapes() {
		if !slices.ContainsFunc(tapes, tapeNamed(tape.Name)) {
			tapes = append(tapes, tape)
		}
	}
	slices.SortFunc(tapes, func(a, b storage.Tape) int { return cmp.Compare(strings.ToUpper(a.Name), strings.ToUpper(b.Name)) })
	return tapes, err
}

// Find is Shelf.Find, with the shipped programs as a last resort.
func (s StockedShelf) Find(name string) (storage.Tape, error) {
	tape, err := s.Shelf.Find(name)
	if !errors.Is(err, storage.ErrNotFound) {
		return tape, err
	}
	if owner, rest, qualified := strings.Cut(name, "/"); qualified && strings.EqualFold(owner, storage.LibraryOwner) {
		name = rest
	}
	tapes := shippedTapes()
	if at := slices.IndexFunc(tapes, tapeNamed(name)); at >= 0 {
		return tapes[at], nil
	}
	return tape, err
}
