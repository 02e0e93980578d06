package monitor

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"

	"ninetty/storage"
)

// A tapeQueue gives a job the user's tapes without blocking: a write is checked against the quota and queued, and
// reads see it at once.
type tapeQueue struct {
	shelf   *storage.Shelf
	dialect string // that written tapes are marked with

	// Each of these is by storage.TapeKey.
	queued  map[string]tapeWrite
	writing map[string]tapeWrite // taken, and perhaps not yet on disk
	begun   map[string]bool      // taken since the command began, so that the previous version is safe already
}

type tapeWrite struct {
	name   string
	data   []byte
	change storage.Change
}

func newTapeQueue(shelf *storage.Shelf) *tapeQueue {
	return &tapeQueue{shelf: shelf, queued: map[string]tapeWrite{}, begun: map[string]bool{}}
}

// A missingTape is storage.ErrNotFound to a user, and fs.ErrNotExist to a dialect.
type missingTape struct{ name string }

func (e missingTape) Error() string { return fmt.Sprintf("there is no tape %q", e.name) }

func (missingTape) Is(target error) bool {
	return target == fs.ErrNotExist || target == storage.ErrNotFound
}

func (q *tapeQueue) find(name string) (storage.Tape, error) {
	key, _ := storage.TapeKey(name) // the shelf will refuse a bad name
	for _, writes := range []map[string]tapeWrite{q.queued, q.writing} {
		if write, ok := writes[key]; ok {
			return storage.Tape{Name: write.name, Dialect: q.dialect, Data: write.data}, nil
		}
	}
	tape, err := StockedShelf{q.shelf}.Find(name)
	if errors.Is(err, storage.ErrNotFound) {
		err = missingTape{name}
	}
	return tape, err
}

func (q *tapeQueue) Read(name string) ([]byte, error) {
	tape, err := q.find(name)
	return tape.Data[:len(tape.Data):len(tape.Data)], err
}

func (q *tapeQueue) Write(name string, data []byte) error {
	key, err := storage.TapeKey(name)
	if err != nil {
		return err
	}
	sizes := map[string]int64{}
	for _, writes := range []map[string]tapeWrite{q.writing, q.queued, {key: {data: data}}} {
		for key, write := range writes {
			sizes[key] = int64(len(write.data))
		}
	}
	if err := q.shelf.Fits(sizes); err != nil {
		return err
	}
	put := storage.PutTape
	if q.begun[key] {
		put = storage.AmendTape
	}
	q.queued[key] = tapeWrite{name, data, put(name, q.dialect, data)}
	return nil
}

func (q *tapeQueue) beginCommand() { clear(q.begun) }

// take returns a function that commits what is queued. Once that has returned, written must be called.
func (q *tapeQueue) take() (commit func() error) {
	writes := maps.Clone(q.queued)
	q.writing = writes
	clear(q.queued)
	for key := range writes {
		q.begun[key] = true
	}
	return func() (err error) {
		for _, write := range writes {
			if failure := q.shelf.Commit(write.change); failure != nil {
				err = errors.Join(err, fmt.Errorf("tape %s was not written, and is as it was: %w", write.name, failure))
			}
		}
		return err
	}
}

func (q *tapeQueue) written(err error) {
	if q.writing = nil; err != nil {
		clear(q.begun)
	}
}
