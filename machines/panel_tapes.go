package machines

import (
	"errors"
	"fmt"
	"strings"
)

var errNoTapes = errors.New("this machine has no shelf of tapes")

// ReadTape fetches one of the user's tapes, or else the model's built-in tape of that name.
func (m *Machine) ReadTape(name string) (tape []byte, err error) {
	if err = errNoTapes; m.devices.Tapes != nil {
		tape, err = m.devices.Tapes.Read(name)
	}
	if builtIn, ok := m.model.BuiltIn[strings.ToLower(name)]; ok && err != nil {
		return builtIn(), nil
	}
	if err == nil && len(tape) > MaxTape {
		return nil, fmt.Errorf("the tape is over %d bytes long", MaxTape)
	}
	return tape, err
}

// Describe says in a sentence what was loaded.
func (m *Model) Describe(image *Image) string {
	unit := "words"
	if m.WordBits == 8 {
		unit = "bytes"
	}
	text := fmt.Sprintf("Loaded %d %s (%s)", image.Size(), unit, image.Format)
	if image.Start != NoAddress {
		text += ", to start at " + m.Address(image.Start)
	}
	return text + "."
}

func (m *Machine) loadCommand(args []string) (string, error) {
	at, err := m.address(args, 1, NoAddress)
	if err != nil {
		return "", err
	}
	tape, err := m.ReadTape(args[0])
	if err != nil {
		return "", err
	}
	image, err := m.Load(args[0], tape, at)
	if err != nil {
		return "", err
	}
	m.Stop()
	return m.model.Describe(image), nil
}

func (m *Machine) mount(args []string) (string, error) {
	d := m.devices
	reader := &d.Reader
	if len(args) > 1 {
		if !strings.EqualFold(args[1], "TTY") {
			return "", errUsage
		}
		reader = &d.Teletype.Tape
	}
	if len(args) > 0 {
		tape, err := m.ReadTape(args[0])
		if err != nil {
			return "", err
		}
		reader.Mount(tape)
	}
	return fmt.Sprintf("Frames to read: %d in the reader, %d in the teletype.", len(d.Reader.rest), len(d.Teletype.Tape.rest)), nil
}

func (m *Machine) unmount([]string) (string, error) {
	m.devices.Reader.Mount(nil)
	m.devices.Teletype.Tape.Mount(nil)
	return m.mount(nil)
}

func (m *Machine) punch(args []string) (string, error) {
	d := m.devices
	switch {
	case len(args) == 0:
	case strings.EqualFold(args[0], "ON"):
		d.Teletype.Copy = &d.Punch
	case strings.EqualFold(args[0], "OFF"):
		d.Teletype.Copy = nil
	default:
		return m.keepPunched(args[0])
	}
	state := "off"
	if d.Teletype.Copy != nil {
		state = "on"
	}
	return fmt.Sprintf("Frames punched: %d. The teletype's punch is %s.", len(d.Punch.tape), state), nil
}

func (m *Machine) keepPunched(name string) (string, error) {
	tape, ranOut := m.devices.Punch.Tape()
	if len(tape) == 0 {
		return "", errors.New("nothing has been punched")
	}
	if m.devices.Tapes == nil {
		return "", errNoTapes
	}
	if err := m.devices.Tapes.Write(name, tape); err != nil {
		return "", err
	}
	m.devices.Punch.TearOff()
	answer := fmt.Sprintf("Frames kept on %q: %d.", name, len(tape))
	if ranOut {
		answer += " The blank tape ran out there, and the rest was lost."
	}
	return answer, nil
}
