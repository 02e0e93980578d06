package vm

import "unsafe"

// Memory is counted twice: as the original counted it, which a program can see, and in the host's own bytes, which
// bounds what one user can take whatever the dialect allows.

// SetMemory says how much the original has for variables, arrays, functions and the stack, in the units of Sizes.
// Until it is called only the host's limit applies.
func (m *Machine) SetMemory(size int) {
	m.room += size - m.memory
	m.memory = size
}

// Free is what is left of the memory given to SetMemory.
func (m *Machine) Free() int { return m.room - m.top().size - len(m.calls)*m.rules.Sizes.Call }

// SetStringSpace says how many bytes strings may take. Until it is called only the host's limit applies.
func (m *Machine) SetStringSpace(size int) { m.stringSpace = size }

// FreeStringSpace is the string space that variables do not hold.
func (m *Machine) FreeStringSpace() int { return m.stringSpace - m.stringsHeld }

// allocate charges both counts, or neither.
func (m *Machine) allocate(size, hostSize int) error {
	if size > m.Free() || hostSize > m.hostLimit-m.hostUsed {
		return m.rules.Faults.Memory
	}
	m.room -= size
	m.hostUsed += hostSize
	return nil
}

func (m *Machine) arraySize(kind Kind, rank, count int) (size, hostSize int) {
	sizes := &m.rules.Sizes
	each := unsafe.Sizeof(float64(0))
	if kind == String {
		each = unsafe.Sizeof(text{})
	}
	return sizes.Array + rank*sizes.Dimension + count*sizes.Element[kind], count * int(each)
}
