package storage

import (
	"iter"
	"maps"
	"slices"
	"strings"
	"sync"
)

// memory is a database in a map. A write works on a copy, so that a failed one changes nothing.
type memory struct {
	mu      sync.RWMutex
	records memoryRecords
}

type memoryKey struct {
	table table
	key   string
}

type memoryRecords map[memoryKey][]byte

func (m *memory) view(f func(transaction) error) error {
	m.mu.RLock()
	defer m.mu.RUnlock()
	return f(m.records)
}

func (m *memory) update(f func(transaction) error) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	next := make(memoryRecords, len(m.records))
	maps.Copy(next, m.records)
	if err := f(next); err != nil {
		return err
	}
	m.records = next
	return nil
}

func (*memory) close() error { return nil }

func (r memoryRecords) get(t table, key string) []byte { return r[memoryKey{t, key}] }

func (r memoryRecords) put(t table, key string, value []byte) error {
	r[memoryKey{t, key}] = value
	return nil
}

func (r memoryRecords) remove(t table, key string) error {
	delete(r, memoryKey{t, key})
	return nil
}

func (r memoryRecords) scan(t table, prefix string) iter.Seq2[string, []byte] {
	var found []string
	for k := range r {
		if k.table == t && strings.HasPrefix(k.key, prefix) {
			found = append(found, k.key)
		}
	}
	slices.Sort(found)
	return func(yield func(string, []byte) bool) {
		for _, key := range found {
			if !yield(key, r.get(t, key)) {
				return
			}
		}
	}
}
