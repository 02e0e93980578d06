package storage

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"hash/crc32"
	"iter"
	"strconv"
	"strings"
)

// A table is a bucket of the data file. What belongs to a user has the key OWNER/NAME.
type table string

const (
	system        table = "system"
	accounts      table = "accounts"
	invites       table = "invites"
	preferences   table = "preferences"
	tapes         table = "tapes"
	previousTapes table = "previous-tapes"
	shares        table = "shares"
	workAreas     table = "work-areas"
	previousWork  table = "previous-work-areas"
	notes         table = "notes"
	jobs          table = "jobs"
)

var (
	ownedTables = []table{preferences, tapes, previousTapes, shares, workAreas, previousWork, notes, jobs}
	allTables   = append([]table{system, accounts, invites}, ownedTables...)
)

// describe names a record as a user or the operator would. A damaged key may hold anything, so it is quoted.
func (t table) describe(key string) string {
	noun := map[table]string{
		system: "system record", accounts: "account", invites: "invitation", preferences: "preferences",
		tapes: "tape", previousTapes: "previous version of tape", shares: "sharing of tape",
		workAreas: "work area", previousWork: "previous work area", notes: "note", jobs: "frozen job",
	}[t]
	return noun + " " + strconv.Quote(strings.TrimSuffix(key, "/"))
}

// A database is the bbolt file, or its stand-in in memory.
type database interface {
	view(func(transaction) error) error
	update(func(transaction) error) error
	close() error
}

// A transaction's slices are valid only until it ends.
type transaction interface {
	get(t table, key string) []byte
	put(t table, key string, value []byte) error
	remove(t table, key string) error
	// scan yields in order the records whose keys have the prefix. The table must not change meanwhile.
	scan(t table, prefix string) iter.Seq2[string, []byte]
}

// A DamageError names a record that failed its checksum. It matches ErrDamaged.
type DamageError struct {
	table table
	key   string
	kept  string // instead of a record: the file whose keys were damaged, and from which the store was rebuilt
}

func (e *DamageError) Error() string {
	if e.kept != "" {
		return "the data file's index was damaged and has been rebuilt; the old file is " + e.kept
	}
	return e.table.describe(e.key) + " is damaged"
}

// Unwrap returns ErrDamaged.
func (e *DamageError) Unwrap() error { return ErrDamaged }

// A record is a checksum, the length of the header, the header in JSON, and the body. Both numbers take four bytes,
// big-endian. The checksum is the CRC-32 of the key and all that follows the checksum.
const recordPrefix = 8

func checksum(key string, rest []byte) uint32 {
	return crc32.Update(crc32.ChecksumIEEE([]byte(key)), crc32.IEEETable, rest)
}

func intact(key string, record []byte) bool {
	return len(record) >= recordPrefix &&
		binary.BigEndian.Uint32(record) == checksum(key, record[4:]) &&
		int64(binary.BigEndian.Uint32(record[4:])) <= int64(len(record)-recordPrefix)
}

// bodySize needs no checksum, so that a quota can be summed without reading the tapes.
func bodySize(record []byte) int64 {
	if len(record) < recordPrefix {
		return 0
	}
	return max(0, int64(len(record)-recordPrefix)-int64(binary.BigEndian.Uint32(record[4:])))
}

// decode returns a body that shares the record's memory.
func decode[H any](t table, key string, record []byte) (header H, body []byte, err error) {
	if record == nil {
		return header, nil, fmt.Errorf("%s %w", t.describe(key), ErrNotFound)
	}
	if !intact(key, record) {
		return header, nil, &DamageError{table: t, key: key}
	}
	end := recordPrefix + binary.BigEndian.Uint32(record[4:])
	if json.Unmarshal(record[recordPrefix:end], &header) != nil {
		return header, nil, &DamageError{table: t, key: key}
	}
	return header, record[end:], nil
}

func load[H any](tx transaction, t table, key string) (H, []byte, error) {
	header, body, err := decode[H](t, key, tx.get(t, key))
	return header, bytes.Clone(body), err
}

func loadHeader[H any](tx transaction, t table, key string) (H, error) {
	header, _, err := decode[H](t, key, tx.get(t, key))
	return header, err
}

func save[H any](tx transaction, t table, key string, header H, body []byte) error {
	text, err := json.Marshal(header)
	if err != nil {
		return err
	}
	record := make([]byte, recordPrefix, recordPrefix+len(text)+len(body))
	binary.BigEndian.PutUint32(record[4:], uint32(len(text)))
	record = append(append(record, text...), body...)
	binary.BigEndian.PutUint32(record, checksum(key, record[4:]))
	return tx.put(t, key, record)
}

func keys(tx transaction, t table, prefix string) []string {
	var found []string
	for key := range tx.scan(t, prefix) {
		found = append(found, key)
	}
	return found
}

func removeAll(tx transaction, t table, prefix string) error {
	for _, key := range keys(tx, t, prefix) {
		if err := tx.remove(t, key); err != nil {
			return err
		}
	}
	return nil
}
