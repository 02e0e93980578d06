package monitor

import (
	"sync"
	"sync/atomic"
)

// A mailbox carries things from other goroutines into a sitting's step, which can poll it without a lock.
type mailbox[T any] struct {
	filled atomic.Bool
	mu     sync.Mutex
	items  []T
}

// put adds an item, unless limit are waiting already.
func (m *mailbox[T]) put(item T, limit int) bool {
	m.mu.Lock()
	defer m.mu.Unlock()
	if len(m.items) >= limit {
		return false
	}
	m.items = append(m.items, item)
	m.filled.Store(true)
	return true
}

func (m *mailbox[T]) take() []T {
	if !m.filled.Load() {
		return nil
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	items := m.items
	m.items = nil
	m.filled.Store(false)
	return items
}
