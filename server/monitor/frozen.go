package monitor

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"

	"ninetty/machines"
	"ninetty/machines/catalog"
)

// jobName is what the store calls a frozen sitting.
const jobName = "sitting"

// A frozen sitting is the magic word, a version byte, a byte of flags, and fields that each follow their length as a
// varint. The store checksums the whole, and the session and the machine their own parts.
const (
	frozenMagic   = "NTYS"
	frozenVersion = 1

	flagAtMachine = 1
)

type frozenSitting struct {
	flags                                             byte
	dialect, tapeName, paper, draft, session, machine []byte
}

func (f *frozenSitting) fields() []*[]byte {
	return []*[]byte{&f.dialect, &f.tapeName, &f.paper, &f.draft, &f.session, &f.machine}
}

func (f *frozenSitting) encode() []byte {
	record := append([]byte(frozenMagic), frozenVersion, f.flags)
	for _, field := range f.fields() {
		record = append(binary.AppendUvarint(record, uint64(len(*field))), *field...)
	}
	return record
}

var errDamagedJob = errors.New("the record is damaged")

func decodeSitting(record []byte) (*frozenSitting, error) {
	rest, ok := bytes.CutPrefix(record, []byte(frozenMagic))
	if !ok || len(rest) < 2 {
		return nil, errDamagedJob
	}
	if rest[0] != frozenVersion {
		return nil, fmt.Errorf("the record is in format %d, and this release reads format %d", rest[0], frozenVersion)
	}
	f := &frozenSitting{flags: rest[1]}
	rest = rest[2:]
	for _, field := range f.fields() {
		size, n := binary.Uvarint(rest)
		if n <= 0 || size > uint64(len(rest)-n) {
			return nil, errDamagedJob
		}
		*field, rest = rest[n:n+int(size)], rest[n+int(size):]
	}
	if f.flags&flagAtMachine != 0 && len(f.machine) == 0 {
		return nil, errDamagedJob
	}
	return f, nil
}

// freezer returns a function that encodes the sitting, on any goroutine, while the session and the machine keep still.
func (s *sitting) freezer() func() ([]byte, error) {
	f := frozenSitting{dialect: []byte(s.work.id), tapeName: []byte(s.work.tapeName)}
	f.paper, f.draft = s.paperToResume()
	if s.atMachine {
		f.flags |= flagAtMachine
	}
	session, machine := s.work.session, s.machine
	return func() (record []byte, err error) {
		if f.session, err = session.Freeze(); err == nil && machine != nil {
			f.machine, err = machine.Freeze()
		}
		if err != nil {
			return nil, err
		}
		return f.encode(), nil
	}
}

// paperToResume leaves the paper as BASIC or the machine had it, since a host command's dialog is not frozen.
func (s *sitting) paperToResume() (paper, draft []byte) {
	paper = bytes.Clone(s.terminal.Scrollback())
	if s.dialog == nil && s.suspended == nil {
		return paper, []byte(s.terminal.Draft())
	}
	paper = paper[:bytes.LastIndexByte(paper, '\n')+1]
	if s.suspended == nil || s.atMachine {
		return paper, nil
	}
	prompt, typed := s.suspended.Text()
	return append(paper, prompt...), []byte(typed)
}

// thaw puts the user back where they were, if the store knows where that was.
func (s *sitting) thaw() (thawed bool) {
	record, err := s.shelf.Job(jobName)
	if record == nil && err == nil {
		return false
	}
	s.saver.jobStored = true
	if err == nil {
		err = s.guard(func() (err error) {
			thawed, err = s.restore(record)
			return err
		})
	}
	if err != nil {
		s.log.Error().Err(err).Msg("a job cannot be thawed")
		s.report(fmt.Errorf("your interrupted run cannot go on: %w. Your program is unharmed", err))
	}
	s.saver.jobUnderWay = !thawed || s.underWay() // either way it goes once the user is at the prompt
	return thawed
}

func (s *sitting) restore(record []byte) (thawed bool, err error) {
	f, err := decodeSitting(record)
	if err != nil || string(f.dialect) != s.work.id {
		return false, err
	}
	var machine *machines.Machine
	if len(f.machine) > 0 {
		if machine, err = machines.Thaw(f.machine, catalog.Find, s.terminal, s.tapes); err != nil {
			return false, err
		}
	}
	if err := s.work.session.Thaw(f.session); err != nil {
		return false, err
	}
	s.machine, s.atMachine, s.work.tapeName = machine, f.flags&flagAtMachine != 0, string(f.tapeName)
	s.welcomeBack()
	s.terminal.PrintPrivately(f.paper)
	s.terminal.Offer(string(f.draft))
	return true, nil
}
