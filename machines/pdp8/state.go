package pdp8

import (
	"encoding/binary"
	"errors"
	"slices"
)

const stateVersion = 1

// AppendState writes the version, the controls and the memory, low bytes first.
func (p *processor) AppendState(state []byte) []byte {
	state = append(state, stateVersion)
	state, _ = binary.Append(state, binary.LittleEndian, &p.controls) // values of fixed size cannot fail
	state, _ = binary.Append(state, binary.LittleEndian, p.memory[:])
	return state
}

func (p *processor) SetState(state []byte) error {
	if len(state) == 0 || state[0] != stateVersion {
		return errors.New("pdp8: the saved state is of an unknown version")
	}
	var saved processor
	size, err := binary.Decode(state[1:], binary.LittleEndian, &saved.controls)
	if err != nil || len(state) != 1+size+2*words {
		return errors.New("pdp8: the saved state has the wrong length")
	}
	_, _ = binary.Decode(state[1+size:], binary.LittleEndian, saved.memory[:])
	if max(slices.Max(saved.memory[:]), saved.PC, saved.MQ, saved.LAC>>1) > wordMask {
		return errors.New("pdp8: the saved state has a word of more than 12 bits")
	}
	p.memory, p.controls = saved.memory, saved.controls
	return nil
}
