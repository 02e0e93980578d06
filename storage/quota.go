package storage

import (
	"fmt"
	"math"
)

// Usage is what a user's tapes take, beside what they may.
type Usage struct {
	Bytes int64
	Tapes int
	Quota Quota
}

func (u Usage) within() bool { return u.Bytes <= u.Quota.Bytes && u.Tapes <= u.Quota.Tapes }

// Usage sums the user's tapes.
func (s *Shelf) Usage() (Usage, error) {
	return read(s.store, func(tx transaction) (Usage, error) { return s.usage(tx, tapes), nil })
}

func (s *Shelf) usage(tx transaction, t table) Usage {
	account, _ := loadHeader[Account](tx, accounts, s.owner) // without one, the default holds
	usage := Usage{Quota: account.Quota.or(s.store.options.Quota)}
	if s.owner == LibraryOwner {
		usage.Quota = Quota{Bytes: math.MaxInt64, Tapes: math.MaxInt}
	}
	for _, record := range tx.scan(t, s.key("")) {
		usage.Tapes++
		usage.Bytes += bodySize(record)
	}
	return usage
}

// Fits returns the ErrBadName or ErrQuota that writing tapes of these names and sizes would meet, or nil. It reads no
// tape and waits for no write, so a job's Step may call it.
func (s *Shelf) Fits(sizes map[string]int64) error {
	byKey := make(map[string]int64, len(sizes))
	for name, size := range sizes {
		key, err := s.tapeKey(name)
		if err != nil {
			return err
		}
		byKey[key] = max(size, byKey[key])
	}
	return s.store.db.view(func(tx transaction) error { return s.fits(tx, byKey) })
}

// fits lets a user who is over a lowered quota make any write that takes no more room.
func (s *Shelf) fits(tx transaction, sizes map[string]int64) error {
	before := s.usage(tx, tapes)
	after := before
	for key, size := range sizes {
		if size > MaxTape {
			return fmt.Errorf("%w: one tape holds at most %d bytes", ErrQuota, MaxTape)
		}
		old := tx.get(tapes, key)
		if old == nil {
			after.Tapes++
		}
		after.Bytes += size - bodySize(old)
	}
	if after.Tapes > max(before.Tapes, before.Quota.Tapes) {
		return fmt.Errorf("%w: you may keep %d tapes", ErrQuota, before.Quota.Tapes)
	}
	if after.Bytes > max(before.Bytes, before.Quota.Bytes) {
		return fmt.Errorf("%w: your tapes may take %d bytes, and take %d already", ErrQuota, before.Quota.Bytes, before.Bytes)
	}
	return nil
}
