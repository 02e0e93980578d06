package linkage

import (
	"errors"
	"fmt"
	"math"

	"ninetty/machines/alpha16"
)

const (
	maxReturns  = 1024 // that PSH: can save
	routineCost = 20
)

// routines are BASIC's utility and arithmetic subroutines (A.3.5, A.3.6). When one is called, P is already at the word
// after the caller's JST. Their order gives their addresses, which saved machines hold.
var routines = [...]struct {
	name string
	run  func(*Machine) error
}{
	{"PSH:", (*Machine).saveReturn},
	{"POP:", (*Machine).takeReturn},
	{"VAC:", (*Machine).verifyCount},
	{"EVL:", (*Machine).evaluate},
	{"PTT:", (*Machine).testPointer},
	{"RTV:", func(m *Machine) error { m.retrieve(m.cpu.A - valueWord); return nil }},
	{"STR:", func(m *Machine) error { m.copyFloat(m.cpu.A-valueWord, acc); return nil }},
	{"STK:", func(m *Machine) error { m.retrieve(acc); return nil }},
	{"RMV:", func(m *Machine) error { m.copyFloat(acc, bcc); m.copyFloat(bcc, ccc); return nil }},
	{"MOV:", (*Machine).moveWords},
	{"MVB:", (*Machine).moveBytes},
	{"FIX:", (*Machine).fix},
	{"FAD:", arithmetic(alpha16.Add)},
	{"FSU:", arithmetic(alpha16.Subtract)},
	{"FMU:", arithmetic(alpha16.Multiply)},
	{"FDV:", arithmetic(alpha16.Divide)},
	{"ERR:", (*Machine).raise},
	{"IOC:", (*Machine).askTransfer},
}

// serve does what the HLT at an address stands for.
func (m *Machine) serve(address uint16) (spent int, state State, err error) {
	index := int(address-routinesStart) / wordsInRoutine
	switch {
	case address == returnToBASIC:
		return 0, Returned, nil
	case index >= len(routines):
		return 0, Running, &Fault{"HL", fmt.Sprintf("The subroutine halted at :%04X. It should end with JMP POP:.", address)}
	}
	routine, link := routines[index], m.word(uint16(routinesStart+index*wordsInRoutine))
	if *link == haltWord && address%wordsInRoutine == 0 && routine.name != "POP:" {
		return 0, Running, &Fault{"HL", "The subroutine jumped to " + routine.name + ", which must be called with JST."}
	}
	m.cpu.P, *link = *link%alpha16.MemorySize, haltWord
	spent = routineCost
	if routine.name == "MOV:" || routine.name == "MVB:" {
		spent += m.moveCount()
	}
	return spent, Running, routine.run(m)
}

// saveReturn saves the word that comes just before the caller's JST.
func (m *Machine) saveReturn() error {
	if len(m.progress.Returns) >= maxReturns {
		return &Fault{"WA", fmt.Sprintf("PSH: has saved %d return addresses that POP: has not taken.", maxReturns)}
	}
	m.progress.Returns = append(m.progress.Returns, *m.word(m.cpu.P - 2))
	return nil
}

func (m *Machine) takeReturn() error {
	m.cpu.P = returnToBASIC
	if last := len(m.progress.Returns) - 1; last >= 0 {
		m.cpu.P, m.progress.Returns = m.progress.Returns[last]%alpha16.MemorySize, m.progress.Returns[:last]
	}
	return nil
}

func (m *Machine) verifyCount() error {
	if int(m.cpu.A) != m.progress.Fields {
		return &Fault{"FA", fmt.Sprintf("The subroutine takes %d arguments after its number, and CALL gave %d.",
			int(m.cpu.A)-1, m.progress.Fields-1)}
	}
	return nil
}

// top gives the address and words of the operand stack's top entry.
func (m *Machine) top() (address, first, second uint16, err error) {
	address = *m.word(opdend) - 2
	if int16(address) < int16(m.progress.Bottom) {
		err = &Fault{"MO", "The subroutine asked for more operands than CALL gave."}
	}
	return address, *m.word(address), *m.word(address + 1), err
}

func (m *Machine) testPointer() error {
	_, first, second, err := m.top()
	if m.cpu.A = 0xFFFF; first == 0 && second != 0 {
		m.cpu.A = 0
	}
	return err
}

// evaluate pops an entry and leaves its words in place. A string has no value as a number, but is popped all the same.
func (m *Machine) evaluate() error {
	address, first, second, err := m.top()
	if err != nil {
		return err
	}
	const floatBits = 0x8080 // one of them is set in every number but zero
	*m.word(opdend) = address
	switch {
	case first == 0 && second != 0:
		address = second - valueWord
	case first&floatBits == 0 && second == 0:
		*m.word(opdend) -= (first&0x7F + 1) / 2
	}
	m.retrieve(address)
	return nil
}

// retrieve pushes the accumulators down and loads ACC. The address may be an accumulator's.
func (m *Machine) retrieve(address uint16) {
	first, second := *m.word(address), *m.word(address + 1)
	m.copyFloat(ccc, bcc)
	m.copyFloat(bcc, acc)
	*m.word(acc), *m.word(acc + 1) = first, second
}

func (m *Machine) copyFloat(target, source uint16) {
	*m.word(target), *m.word(target + 1) = *m.word(source), *m.word(source + 1)
}

func (m *Machine) moveCount() int { return max(int(int16(*m.word(nw))), 0) }

func (m *Machine) moveWords() error {
	source, target := *m.word(from), *m.word(to)
	words := make([]uint16, m.moveCount())
	for i := range words {
		words[i] = *m.word(source + uint16(i))
	}
	for i, word := range words {
		*m.word(target + uint16(i)) = word
	}
	return nil
}

func (m *Machine) moveBytes() error {
	source, target := *m.word(from), *m.word(to)
	bytes := make([]byte, m.moveCount())
	for i := range bytes {
		bytes[i] = m.cpu.Memory.Byte(source + uint16(i))
	}
	for i, b := range bytes {
		m.cpu.Memory.SetByte(target+uint16(i), b)
	}
	return nil
}

func (m *Machine) fix() error {
	x := m.float(acc)
	if math.Abs(x) >= 1<<15 {
		return &Fault{"NO", "FIX: needs a number of magnitude below 32768."}
	}
	m.cpu.A = uint16(int16(x))
	*m.word(acc) = m.cpu.A
	return nil
}

func arithmetic(operate func(a, b float64) (float64, error)) func(*Machine) error {
	return func(m *Machine) error {
		x, err := operate(m.float(acc), m.float(bcc))
		switch {
		case errors.Is(err, alpha16.ErrZeroDivide):
			return &Fault{"DZ", "The subroutine called FDV: with 0 in BCC."}
		case err != nil:
			return &Fault{"OV", "The subroutine's arithmetic reached a magnitude of 2^63."}
		}
		m.setFloat(acc, x)
		m.copyFloat(bcc, ccc)
		return nil
	}
}

func (m *Machine) raise() error {
	code := m.text(m.cpu.P, 2)
	for i, c := range code {
		if c < ' ' || c > '~' {
			code[i] = '?'
		}
	}
	return &Fault{string(code), fmt.Sprintf("The subroutine raised this error itself, at :%04X.", m.cpu.P-1)}
}

func (m *Machine) askTransfer() error {
	request := &Request{Tape: m.cpu.X&(1<<15) != 0, Input: m.cpu.X&(1<<14) != 0}
	if request.Input {
		request.Prompt = byte(m.cpu.X) & 0x7F
	} else {
		request.Output = m.text(m.cpu.A, int(m.cpu.X&0xFF))
	}
	m.progress.Awaited = request
	return nil
}
