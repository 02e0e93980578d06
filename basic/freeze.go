package basic

import (
	"bytes"
	"encoding/binary"
	"encoding/gob"
	"errors"
	"fmt"
	"hash/crc32"

	"ninetty/basic/internal/engine"
	"ninetty/basic/internal/vm"
)

// A frozen session is the magic word, a version byte, the CRC-32 of the rest, and a record in gob's encoding.
const (
	frozenMagic   = "NTYB"
	frozenVersion = 1
	frozenHeader  = len(frozenMagic) + 1 + crc32.Size
)

// A record is stored, so its fields may be added to but not changed.
type record struct {
	Dialect    string
	Period     bool
	ProgramSum uint32
	Carriage   engine.Carriage
	Typed      []byte
	Mounted    string
	Switches   int
	Blamed     *engine.Blame
	Machine    vm.Image
	Language   []byte
}

// Freeze returns all of the session's state but the program's text, in terms of the source. It changes nothing.
func (s *Session) Freeze() ([]byte, error) {
	c := s.core
	language, err := c.Language.Freeze()
	if err != nil {
		return nil, fmt.Errorf("freeze %s: %w", s.dialect.ID(), err)
	}
	var body bytes.Buffer
	err = gob.NewEncoder(&body).Encode(record{
		Dialect: s.dialect.ID(), Period: c.Period, ProgramSum: crc32.ChecksumIEEE(s.Text()),
		Carriage: c.Paper.Carriage, Typed: c.Typed, Mounted: c.Mounted, Switches: c.Switches, Blamed: c.Blamed,
		Machine: c.Machine.Image(), Language: language,
	})
	if err != nil {
		return nil, fmt.Errorf("freeze %s: %w", s.dialect.ID(), err)
	}
	frozen := append([]byte(frozenMagic), frozenVersion)
	frozen = binary.BigEndian.AppendUint32(frozen, crc32.ChecksumIEEE(body.Bytes()))
	return append(frozen, body.Bytes()...), nil
}

// Thaw makes the session go on from where a frozen one was, in that one's manner. The session must hold the same
// program, through SetText. If the state cannot be used, the error says why and the session is as it was.
func (s *Session) Thaw(frozen []byte) error {
	r, err := decodeFrozen(frozen)
	switch {
	case err != nil:
		return err
	case r.Dialect != s.dialect.ID():
		return errors.New("the saved run belongs to another dialect")
	case r.ProgramSum != crc32.ChecksumIEEE(s.Text()):
		return errors.New("the program has changed since the run was saved")
	}
	settings := s.core.Settings
	settings.Period = r.Period
	c := engine.New(&s.dialect.spec, settings)
	*c.Program = *s.core.Program
	c.Paper.Carriage, c.Typed, c.Mounted, c.Switches, c.Blamed = r.Carriage, r.Typed, r.Mounted, r.Switches, r.Blamed
	if err := c.Machine.Restore(r.Machine); err != nil {
		return fmt.Errorf("the saved run cannot be restored: %w", err)
	}
	if err := c.Language.Thaw(r.Language); err != nil {
		return fmt.Errorf("the saved run cannot be restored: %w", err)
	}
	c.Spent = s.core.Spent
	s.core = c
	return nil
}

func decodeFrozen(frozen []byte) (record, error) {
	var r record
	damaged := errors.New("the saved run is damaged")
	if len(frozen) < frozenHeader || !bytes.HasPrefix(frozen, []byte(frozenMagic)) {
		return r, damaged
	}
	if version := frozen[len(frozenMagic)]; version != frozenVersion {
		return r, fmt.Errorf("the saved run is in format %d, and this release reads format %d", version, frozenVersion)
	}
	body := frozen[frozenHeader:]
	if binary.BigEndian.Uint32(frozen[len(frozenMagic)+1:]) != crc32.ChecksumIEEE(body) ||
		gob.NewDecoder(bytes.NewReader(body)).Decode(&r) != nil {
		return r, damaged
	}
	return r, nil
}
