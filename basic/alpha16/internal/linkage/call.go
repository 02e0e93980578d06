package linkage

import (
	"fmt"

	"ninetty/machines"
	"ninetty/machines/alpha16"
)

// An ArgumentKind says which fields of an Argument count.
type ArgumentKind uint8

// The kinds of argument (A.3.3).
const (
	Number   ArgumentKind = iota // Value
	Text                         // Text
	Variable                     // Name, and Index among its Numbers
	Part                         // Name, Index as the offset, and Length
)

// An Argument is an operand of CALL.
type Argument struct {
	Kind          ArgumentKind
	Value         float64
	Text          []byte
	Name          string
	Index, Length int
}

// progress is what is known of a call outside the processor's memory.
type progress struct {
	Table   []placing
	Loans   []loan
	Fields  int      // for VAC:
	Bottom  uint16   // of the operand stack
	Returns []uint16 // saved by PSH:
	Awaited *Request // the transfer that IOC: has asked for
}

// A State says why Run returned.
type State uint8

// The states.
const (
	Running  State = iota // the budget is spent
	Returned              // the call is over
	Transfer              // the caller must carry out Request, then call Transferred
	WaitKey               // the subroutine reads the teletype itself
	WantTape              // it reads the fast reader, which is empty
)

// A Request is a call of IOC: (A.3.5.3).
type Request struct {
	Input, Tape bool
	Prompt      byte
	Output      []byte
}

// A Fault is a BASIC error that ends a call.
type Fault struct {
	Code, Cause string
}

func (f *Fault) Error() string { return f.Cause }

// Call starts MLn, which must be linked, and gives the budget that this took.
func (m *Machine) Call(n int, arguments []Argument, symbols []Symbol) (spent int) {
	m.progress = progress{Table: m.progress.Table, Fields: len(arguments) + 1}
	spent = m.writeTable(symbols)
	*m.word(opdend) = m.stack
	pointers := make([]uint16, len(arguments))
	for i, a := range arguments {
		if a.Kind == Variable || a.Kind == Part {
			pointers[i] = m.argumentPointer(find(symbols, a.Name), a.Index)
		}
	}
	m.progress.Bottom = *m.word(opdend)
	m.push(alpha16.PackFloat(float64(n)))
	for i, a := range arguments {
		switch a.Kind {
		case Number:
			m.push(alpha16.PackFloat(a.Value))
		case Text:
			m.putText(*m.word(opdend), a.Text)
			*m.word(opdend) += uint16(len(a.Text)+1) / 2
			m.push(uint16(len(a.Text)), 0)
		case Variable:
			m.push(0, pointers[i])
		case Part:
			m.push(uint16(a.Index<<8|a.Length), pointers[i])
		}
	}
	for address := routinesStart; address < alpha16.MemorySize; address++ {
		m.cpu.Memory[address] = haltWord
	}
	entry := m.entries[entryName(n)]
	m.cpu.Reset()
	*m.word(entry), m.cpu.P = returnToBASIC, (entry+1)%alpha16.MemorySize
	return spent
}

// argumentPointer gives a string's pointer, or the true or pseudo pointer of a number.
func (m *Machine) argumentPointer(s *Symbol, index int) uint16 {
	pointer, placed := m.pointerOf(s.Name)
	switch {
	case s.isString():
		return pointer
	case placed:
		return s.valueAt(pointer, index) + valueWord
	}
	for _, l := range m.progress.Loans {
		if l.Name == s.Name && l.Index == index {
			return l.Address + valueWord
		}
	}
	address := *m.word(opdend)
	m.progress.Loans = append(m.progress.Loans, loan{s.Name, index, address})
	m.push(alpha16.PackFloat(s.Numbers[index]))
	return address + valueWord
}

func (m *Machine) push(first, second uint16) {
	top := m.word(opdend)
	*m.word(*top), *m.word(*top + 1) = first, second
	*top += 2
}

// Run goes on with the call for about the budget, and then brings the symbols up to date. An error is a *Fault.
func (m *Machine) Run(budget int, symbols []Symbol) (spent int, state State, err error) {
	for spent < budget && state == Running && err == nil && m.progress.Awaited == nil {
		done, stop := m.devices.Run(alpha16.Model, m.cpu, budget-spent)
		spent += done
		switch stop {
		case machines.Halted:
			done, state, err = m.serve((m.cpu.P - 1) % alpha16.MemorySize)
			spent += done
		case machines.Waiting:
			state = WaitKey
		case machines.NoTape:
			state = WantTape
		case machines.Illegal:
			err = &Fault{"HL", fmt.Sprintf("The subroutine reached the unknown instruction :%04X at :%04X.", *m.word(m.cpu.P), m.cpu.P)}
		}
	}
	if m.progress.Awaited != nil {
		state = Transfer
	}
	return spent + m.readTable(symbols), state, err
}

// Request is the transfer that Run has asked for.
func (m *Machine) Request() Request { return *m.progress.Awaited }

// Transferred completes the transfer. For input, line is what was read: at most 72 characters.
func (m *Machine) Transferred(line []byte) {
	if m.progress.Awaited.Input {
		m.putText(m.cpu.A, line)
		m.cpu.A = uint16(len(line))
	}
	m.progress.Awaited = nil
}

// A Saved is a machine apart from its tapes, ready to be stored.
type Saved struct {
	Processor       []byte
	Progress        progress
	Key             []byte // the key in the teletype's buffer, if there is one
	Unread, Punched []byte
}

// Save gives the machine's state.
func (m *Machine) Save() *Saved {
	saved := &Saved{Processor: m.cpu.AppendState(nil), Progress: m.progress}
	saved.Unread = m.devices.Reader.Rest()
	saved.Punched, _ = m.devices.Punch.Tape()
	if m.devices.Teletype.KeyReady() {
		saved.Key = []byte{m.devices.Teletype.Buffer()}
	}
	return saved
}

// Restore gives a machine with the same tapes the state that Save gave.
func (m *Machine) Restore(saved *Saved) error {
	if err := m.cpu.SetState(saved.Processor); err != nil {
		return err
	}
	m.progress = saved.Progress
	m.devices.Reader.Mount(saved.Unread)
	for _, frame := range saved.Punched {
		m.devices.Punch.Put(frame)
	}
	for _, key := range saved.Key {
		m.devices.Teletype.Strike(key)
	}
	return nil
}
