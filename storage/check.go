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
}

// Check reads the whole of a data file or backup that no server has open, and changes nothing. It fails as Open does.
func Check(path string) (Report, error) {
	f, report, err := openChecked(path)
	if err != nil {
		return report, err
	}
	return report, f.close()
}

// openChecked opens a sound file for reading, which also keeps servers out of it.
func openChecked(path string) (file, Report, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return file{}, Report{}, err
	case !info.Mode().IsRegular():
		return file{}, Report{}, fmt.Errorf("%s is not a file", path)
	case info.Size() == 0:
		return file{}, Report{}, fmt.Errorf("%s is %w: it is empty", path, ErrDamaged)
	}
	f, err := openBolt(path, bolt.Options{ReadOnly: true})
	if err != nil {
		return file{}, Report{}, err
	}
	var report Report
	err = guarded(func() error {
		return f.db.View(func(tx *bolt.Tx) (err error) {
			report, err = inspect(tx, info.Size())
			return err
		})
	})
	if err == nil {
		return f, report, nil
	}
	if !errors.Is(err, ErrNewer) {
		err = fmt.Errorf("%w: %w", ErrDamaged, err)
	}
	return file{}, report, errors.Join(fmt.Errorf("%s is %w", path, err), f.close())
}

func inspect(tx *bolt.Tx, size int64) (report Report, err error) {
	if size < tx.Size() {
		return report, fmt.Errorf("it is cut short, at %d of %d bytes", size, tx.Size())
	}
	if report.Format, err = formatOf(tx); err != nil {
		return report, err
	}
	for _, t := range allTables {
		if tx.Bucket([]byte(t)) == nil {
			return report, fmt.Errorf("it has no table of %s", t)
		}
		for key, record := range (fileTransaction{tx}).scan(t, "") {
			report.count(t, key, record)
		}
	}
	for problem := range tx.Check() {
		if err == nil {
			err = problem
		}
	}
	return report, err
}

func formatOf(tx *bolt.Tx) (int, error) {
	if tx.Bucket([]byte(system)) == nil {
		return 0, errors.New("it has no format version")
	}
	format, err := loadHeader[int](fileTransaction{tx}, system, formatKey)
	if err != nil || format < 1 {
		return 0, errors.New("it has no format version")
	}
	if format > Format {
		return format, fmt.Errorf("%w: it has format %d, and this release reads up to %d", ErrNewer, format, Format)
	}
	return format, nil
}

func (r *Report) count(t table, key string, record []byte) {
	r.Records++
	switch {
	case !intact(key, record):
		r.Damaged = append(r.Damaged, &DamageError{t, key})
	case t == accounts:
		r.Accounts++
	case t == tapes:
		r.Tapes++
	}
}
