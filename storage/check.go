package storage

import (
	"errors"
	"fmt"
	"os"

	bolt "go.etcd.io/bbolt"
)

// A Report is what a reading of every record found.
type Report struct {
	Format   int
	Accounts int
	Tapes    int
	Records  int // of all kinds
	Damaged  []*DamageError
	// Misfiled means that the damage is in keys, so that a search may miss records that are there. Open mends that.
	Misfiled bool
}

// Check reads the whole of a data file or backup that no server has open, and changes nothing. It fails as Open does.
func Check(path string) (Report, error) {
	source, err := openSource(path)
	if err != nil {
		return Report{}, err
	}
	defer source.close()
	return source.read(func(table, string, []byte) {})
}

// A source is a data file that is open for reading, which also keeps servers out of it.
type source struct {
	file
	path string
}

func openSource(path string) (source, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return source{}, err
	case !info.Mode().IsRegular():
		return source{}, fmt.Errorf("%s is not a file", path)
	case info.Size() == 0:
		return source{}, fmt.Errorf("%s is %w: it is empty", path, ErrDamaged)
	}
	f, err := openBolt(path, bolt.Options{ReadOnly: true})
	return source{f, path}, err
}

// read visits every record that can be found, damaged or not, even in a file that it then refuses.
func (s source) read(visit func(t table, key string, record []byte)) (report Report, err error) {
	raw, err := os.Open(s.path)
	if err != nil {
		return report, err
	}
	defer raw.Close()
	info, err := raw.Stat()
	if err != nil {
		return report, err
	}
	reader := pageReader{file: raw, pageSize: uint64(s.db.Info().PageSize)}
	reader.readRecords(info.Size(), func(t table, key string, record []byte) {
		visit(t, report.count(t, key, record), record)
	})
	report.Misfiled = report.Misfiled || reader.misfiled
	switch {
	case report.Format > Format:
		err = fmt.Errorf("%s was %w: it has format %d, and this release reads up to %d", s.path, ErrNewer, report.Format, Format)
	case reader.broken != nil:
		err = fmt.Errorf("%s is %w: %w", s.path, ErrDamaged, reader.broken)
	case report.Format < 1:
		err = fmt.Errorf("%s is %w: it has no format version", s.path, ErrDamaged)
	}
	return report, err
}

// count adds a record to the report, and returns the key under which it belongs.
func (r *Report) count(t table, key string, record []byte) string {
	r.Records++
	if !intact(key, record) {
		mended, ok := mendKey(key, record)
		if !ok {
			r.Damaged = append(r.Damaged, &DamageError{table: t, key: key})
			return key
		}
		key, r.Misfiled = mended, true
	}
	switch {
	case t == accounts:
		r.Accounts++
	case t == tapes:
		r.Tapes++
	case t == system && key == formatKey:
		r.Format, _, _ = decode[int](t, key, record)
	}
	return key
}

// mendKey looks for one flipped bit in a key. Left alone, that would hand a tape to another owner, or free the name
// of an account for a stranger to take with all its tapes.
func mendKey(key string, record []byte) (string, bool) {
	if len(key) > maxKey {
		return "", false
	}
	for bit := range 8 * len(key) {
		guess := []byte(key)
		guess[bit/8] ^= 1 << (bit % 8)
		if intact(string(guess), record) {
			return string(guess), true
		}
	}
	return "", false
}

// maxKey allows for a tape's name growing in upper case.
const maxKey = MaxUserName + 1 + 2*MaxTapeName

func unlessDamaged(err error) error {
	if errors.Is(err, ErrDamaged) {
		return nil
	}
	return err
}
