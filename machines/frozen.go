package machines

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"io"
)

const (
	frozenVersion = 1
	maxFrozen     = 16 << 20 // bytes of JSON
)

// A frozen machine is stored as gzipped JSON; gzip supplies the checksum.
type frozen struct {
	Version     int    `json:"version"`
	Model       string `json:"model"`
	Processor   []byte `json:"processor"`
	Running     bool   `json:"running"`
	Stop        Stop   `json:"stop"`
	Start       int    `json:"start"`
	Breakpoints []int  `json:"breakpoints"`
	Switches    int    `json:"switches"`

	Key         byte   `json:"key"`
	KeyFlag     bool   `json:"keyFlag"`
	KeyTyped    bool   `json:"keyTyped"`
	KeyTape     []byte `json:"keyTape"`
	Reader      []byte `json:"reader"`
	Punched     []byte `json:"punched"`
	PunchRanOut bool   `json:"punchRanOut"`
	PunchOn     bool   `json:"punchOn"`
}

// Freeze writes down the whole machine, with the tapes in its reader and punch. The machine can go on afterwards.
func (m *Machine) Freeze() ([]byte, error) {
	d, t := m.devices, &m.devices.Teletype
	var record bytes.Buffer
	zip, err := gzip.NewWriterLevel(&record, gzip.BestSpeed)
	if err != nil {
		return nil, err
	}
	err = json.NewEncoder(zip).Encode(frozen{
		Version: frozenVersion, Model: m.model.ID, Processor: m.processor.AppendState(nil),
		Running: m.running, Stop: m.stop, Start: m.start, Breakpoints: m.breakpoints, Switches: d.Switches,
		Key: t.key, KeyFlag: t.full, KeyTyped: t.typed, KeyTape: t.Tape.rest,
		Reader: d.Reader.rest, Punched: d.Punch.tape, PunchRanOut: d.Punch.ranOut, PunchOn: t.Copy != nil,
	})
	err = errors.Join(err, zip.Close())
	return record.Bytes(), err
}

// Thaw rebuilds a machine from what Freeze wrote. Find looks up a model by its id.
func Thaw(record []byte, find func(id string) (*Model, error), console Console, tapes Tapes) (*Machine, error) {
	f, err := readFrozen(record)
	if err != nil {
		return nil, fmt.Errorf("the saved machine cannot be read: %w", err)
	}
	model, err := find(f.Model)
	if err != nil {
		return nil, err
	}
	m := New(model, console, tapes)
	if err := m.processor.SetState(f.Processor); err != nil {
		return nil, err
	}
	m.running, m.stop, m.start, m.breakpoints = f.Running, f.Stop, f.Start, f.Breakpoints
	d, t := m.devices, &m.devices.Teletype
	d.Switches, d.Reader.rest, d.Punch = f.Switches, f.Reader, Punch{f.Punched, f.PunchRanOut}
	t.key, t.full, t.typed, t.Tape.rest = f.Key, f.KeyFlag, f.KeyTyped, f.KeyTape
	if f.PunchOn {
		t.Copy = &d.Punch
	}
	return m, nil
}

func readFrozen(record []byte) (f frozen, err error) {
	zip, err := gzip.NewReader(bytes.NewReader(record))
	if err != nil {
		return f, err
	}
	text, err := io.ReadAll(io.LimitReader(zip, maxFrozen))
	if err != nil {
		return f, err
	}
	if err := json.Unmarshal(text, &f); err != nil {
		return f, err
	}
	if f.Version != frozenVersion {
		return f, fmt.Errorf("its format is version %d, and this release reads version %d", f.Version, frozenVersion)
	}
	return f, nil
}
