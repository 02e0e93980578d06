package rca

import (
	"bytes"
	"encoding/gob"
	"errors"
)

// A sink is where output goes.
type sink uint8

const (
	toTerminal sink = iota
	toNowhere
	toFile
)

// state is what an interpreter keeps besides its 1802. It is stored, so its fields may be added to but not changed.
type state struct {
	Greeted  bool
	Prompted bool // for the line that is being read
	InDOS    bool // after RDOS
	FromFile bool
	Sink     sink

	// Buffer is the latest line read, command or data, and Cursor how much of it has been used.
	Buffer string
	Cursor int
	// Resume is 0, or where the direct line goes on now that an INPUT has taken its data from that line.
	Resume int

	ListNext, ListLast int
}

// frozen is stored too.
type frozen struct {
	State    state
	CPU      []byte
	Imaged   bool // the program's text is in memory
	Key      byte // in the UART
	KeyReady bool
}

// Freeze implements engine.Language.
func (in *interpreter) Freeze() ([]byte, error) {
	var out bytes.Buffer
	teletype := in.devices.Teletype // a copy, since to ask it counts as polling
	err := gob.NewEncoder(&out).Encode(frozen{
		State: in.state, CPU: in.cpu.AppendState(nil), Imaged: in.imaged == in.Program.Revision(),
		Key: teletype.Buffer(), KeyReady: teletype.KeyReady(),
	})
	return out.Bytes(), err
}

// Thaw implements engine.Language.
func (in *interpreter) Thaw(data []byte) error {
	var f frozen
	if err := gob.NewDecoder(bytes.NewReader(data)).Decode(&f); err != nil {
		return err
	}
	if s := f.State; s.Cursor < 0 || s.Cursor > len(s.Buffer) || s.Resume < 0 || s.Resume > len(in.Machine.DirectText()) {
		return errors.New("its input line does not fit together")
	}
	if err := in.cpu.SetState(f.CPU); err != nil {
		return err
	}
	in.state = f.State
	if f.Imaged {
		in.image, in.imaged = in.programImage(), in.Program.Revision()
	}
	in.devices.Teletype.Strike(f.Key)
	if !f.KeyReady {
		in.devices.Teletype.TakeKey()
	}
	return nil
}
