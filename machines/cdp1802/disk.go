package cdp1802

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"strings"

	"ninetty/machines"
)

// MaxFile is the most that a program can write to one file, in bytes: about what a MicroDOS diskette held.
const MaxFile = 300 << 10

const (
	printerTape = "PRINTER" // takes what is sent to #LP
	driveSuffix = "-1"      // ends the name of a tape that is on drive 1
)

// A DiskError is a complaint of the file service.
type DiskError struct {
	Message string // as MicroDOS types it
	Cause   string // in plain words
}

func (e *DiskError) Error() string { return e.Message }

// ioError is a complaint about an open file. An empty line follows it.
func ioError(message, cause string) error {
	return &DiskError{Message: " 00  " + message + "\r\n", Cause: cause}
}

func readError(tape string, err error) error {
	return ioError("READ ERROR", fmt.Sprintf("The tape %s cannot be read: %v.", tape, err))
}

// InStatement rewords a failure to open a file as Basic 1 does when the name is in a DOUT or DIN statement.
func InStatement(err error, direction string) error {
	var refusal *DiskError
	if errors.As(err, &refusal) && !strings.HasSuffix(refusal.Message, "\n") {
		return &DiskError{Message: "INVALID FILENAME - " + direction, Cause: refusal.Cause}
	}
	return err
}

// A fileName is NAME.EXT:DRIVE taken apart.
type fileName struct {
	name, extension string
	onDriveOne      bool
}

func parseName(text string) (fileName, error) {
	text = strings.ToUpper(strings.ReplaceAll(text, " ", ""))
	if text == "" {
		return fileName{}, &DiskError{"A NULL FILENAME WAS FOUND", "No file name was given."}
	}
	text, drive, hasDrive := strings.Cut(text, ":")
	name, extension, _ := strings.Cut(text, ".")
	if !isName(name) || extension != "" && !isName(extension) || hasDrive && drive != "0" && drive != "1" {
		return fileName{}, &DiskError{"INVALID FILENAME",
			"A file name is NAME.EXT:DRIVE. NAME and EXT are a letter and then letters or digits, and DRIVE is 0 or 1."}
	}
	return fileName{name[:min(len(name), 6)], extension[:min(len(extension), 3)], drive == "1"}, nil
}

func isName(text string) bool {
	const letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
	return strings.IndexAny(text, letters) == 0 && strings.Trim(text, letters+"0123456789") == ""
}

func (f fileName) tape() string {
	name := strings.TrimSuffix(f.name+"."+f.extension, ".")
	if f.onDriveOne {
		return name + driveSuffix
	}
	return name
}

func (f fileName) complaint(message, cause string) error {
	return &DiskError{fmt.Sprintf(" %-6s.%-3s %s", f.name, f.extension, message), fmt.Sprintf(cause, f.tape())}
}

// A Disk is the part of MicroDOS that Basic 1 uses: one text file open for reading and one for writing. Its errors
// are of type *DiskError. A file being written is held in memory, and goes to its tape at Flush and Close.
type Disk struct {
	Tapes machines.Tapes // nil if there are none; Read gives fs.ErrNotExist for a name that is free

	flags           fileFlags
	unread, written []byte
	writing         string // the name of the tape being written
}

// fileFlags is the state of fixed size.
type fileFlags struct {
	Reading, ToTerminal bool
	Unsaved             bool // more has been written than is on the tape
	Failed              bool // and the last try to put it there failed
}

func (d *Disk) read(tape string) ([]byte, error) {
	if d.Tapes == nil {
		return nil, fs.ErrNotExist
	}
	return d.Tapes.Read(tape)
}

// Fetch reads a whole file. Tapes that were not written here have no drive and may have long names, so if the file
// is not found, the name is tried as it stands, without the drive.
func (d *Disk) Fetch(name string) ([]byte, error) {
	f, badName := parseName(name)
	data, err := []byte(nil), fs.ErrNotExist
	if badName == nil {
		data, err = d.read(f.tape())
	}
	if whole, _, _ := strings.Cut(strings.TrimSpace(name), ":"); errors.Is(err, fs.ErrNotExist) && whole != "" {
		if data, err := d.read(whole); err == nil {
			return data, nil
		}
	}
	switch {
	case badName != nil:
		return nil, badName
	case errors.Is(err, fs.ErrNotExist):
		return nil, f.complaint("F.N. NOT FOUND", "There is no tape named %s.")
	case err != nil:
		return nil, readError(f.tape(), err)
	}
	return data, nil
}

// Open closes the file being read and opens another.
func (d *Disk) Open(name string) error {
	d.flags.Reading, d.unread = false, nil
	if err := d.Flush(); err != nil {
		return err
	}
	data, err := d.Fetch(name)
	d.flags.Reading, d.unread = err == nil, bytes.TrimPrefix(data, []byte("\uFEFF"))
	return err
}

// ReadLine gives the next line that is not empty, without the padding and reader controls of a paper tape.
func (d *Disk) ReadLine(limit int) (string, error) {
	if !d.flags.Reading {
		return "", ioError("FILE NOT OPENED", "No file is open for reading: give DIN a name, or use RFLN.")
	}
	var line []byte
	for len(d.unread) > 0 {
		char := d.unread[0]
		d.unread = d.unread[1:]
		switch char {
		case 0x00, 0x11, 0x13, 0x1A, 0x7F:
		case '\r', '\n':
			if len(line) > 0 {
				return checkLength(line, limit)
			}
		default:
			line = append(line, char)
		}
	}
	if len(line) == 0 {
		return "", ioError("LOG. EOF", "The file has been read to its end.")
	}
	return checkLength(line, limit)
}

func checkLength(line []byte, limit int) (string, error) {
	if len(line) > limit {
		return "", ioError("LINE TOO LONG", fmt.Sprintf("A line of the file is over %d characters long.", limit))
	}
	return string(line), nil
}

// FreeTape gives the name of the tape for a new file. If that is taken, it gives the name and an error.
func (d *Disk) FreeTape(name string) (string, error) {
	f, err := parseName(name)
	if err != nil {
		return "", err
	}
	switch _, err := d.read(f.tape()); {
	case err == nil:
		return f.tape(), f.complaint("DUP. F.N.", "There is already a tape named %s, and Basic 1 never writes over one.")
	case !errors.Is(err, fs.ErrNotExist):
		return "", readError(f.tape(), err)
	}
	return f.tape(), nil
}

// Create closes the file being written and begins another, which must be new. The name may also be a device:
// #TY and #SC are the terminal, and #LP adds to the tape PRINTER.
func (d *Disk) Create(name string) error {
	if d.writing != "" {
		if err := d.Close(); err != nil {
			return err
		}
	}
	d.flags.ToTerminal = false
	switch strings.ToUpper(strings.TrimSpace(name)) {
	case "#TY", "#SC":
		d.flags.ToTerminal = true
		return nil
	case "#LP":
		printed, err := d.read(printerTape)
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return readError(printerTape, err)
		}
		d.writing, d.written = printerTape, bytes.Clone(printed)
		return nil
	}
	tape, err := d.FreeTape(name)
	if err != nil {
		return err
	}
	d.writing, d.flags.Unsaved = tape, true
	if err := d.Flush(); err != nil {
		d.writing, d.flags.Unsaved, d.flags.Failed = "", false, false
		return err
	}
	return nil
}

// WritesToTerminal reports that the file being written is the terminal, so the caller is to print what it would write.
func (d *Disk) WritesToTerminal() bool { return d.flags.ToTerminal }

// Write adds to the file being written.
func (d *Disk) Write(text []byte) error {
	switch {
	case d.flags.ToTerminal:
	case d.writing == "":
		return ioError("FILE NOT OPENED", "No file is open for writing: give DOUT a name, or use WFLN.")
	case len(d.written)+len(text) > MaxFile:
		return ioError("DISK FULL", fmt.Sprintf("A file holds at most %d bytes.", MaxFile))
	case len(text) > 0:
		d.written, d.flags.Unsaved = append(d.written, text...), true
	}
	return nil
}

// EndRecord ends the line being written, if one has been begun.
func (d *Disk) EndRecord() error {
	if n := len(d.written); n > 0 && n <= MaxFile && d.written[n-1] != '\n' {
		d.written, d.flags.Unsaved = append(d.written, "\r\n"...), true
	}
	return d.Write(nil)
}

// Flush puts what has been written so far on the tape. After a failure only Close tries again.
func (d *Disk) Flush() error {
	if !d.flags.Unsaved || d.flags.Failed {
		return nil
	}
	err := errors.New("there are no tapes here")
	if d.Tapes != nil {
		err = d.Tapes.Write(d.writing, bytes.Clone(d.written))
	}
	if d.flags.Unsaved, d.flags.Failed = err != nil, err != nil; err != nil {
		return ioError("WRITE ERROR", fmt.Sprintf("The tape %s cannot be written: %v.", d.writing, err))
	}
	return nil
}

// Close ends the file being written. If its tape cannot be written, the file stays open.
func (d *Disk) Close() error {
	if d.flags.ToTerminal {
		d.flags.ToTerminal = false
		return nil
	}
	if err := d.EndRecord(); err != nil {
		return err
	}
	d.flags.Failed = false
	if err := d.Flush(); err != nil {
		return err
	}
	d.writing, d.written = "", nil
	return nil
}
