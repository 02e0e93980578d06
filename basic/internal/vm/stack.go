package vm

import (
	"math"
	"unsafe"
)

// maxDepth bounds the open loops and subroutines, and apart from them the nested calls of functions.
const maxDepth = 10000

type frameKind uint8

const (
	bottomFrame frameKind = iota // lies under all others, so that there is always a top
	gosubFrame
	quickLoop // one that the fast loop can advance
	slowLoop  // one that needs Rules.Advance
)

// A frame is an open subroutine or loop.
type frame struct {
	kind   frameKind
	whole  bool         // the counter is an Integer
	size   int          // of this frame and all below it, in the units of Sizes
	opener *instruction // the GOSUB or FOR

	counter          *float64
	step             float64
	direction, bound float64 // a quickLoop repeats while counter*direction <= bound
	limit            float64
	// A loop over small whole numbers is also counted in integers, for as long as the counter agrees.
	count, countStep, lastCount int
	counted                     float64 // count, as the counter should have it
	place                       Place   // of the counter
}

func (m *Machine) top() *frame { return &m.stack[m.depth] }

// above returns another frame of the stack, which the caller knows to be there.
func (f *frame) above(n int) *frame {
	return (*frame)(unsafe.Add(unsafe.Pointer(f), n*int(unsafe.Sizeof(*f))))
}

// ClearStack drops every open loop and subroutine.
func (m *Machine) ClearStack() {
	m.depth = 0
	if m.rules.LoopsInVariables {
		for _, v := range m.vars {
			v.loop = nil
		}
	}
}

// Subroutines lists the positions of the open GOSUBs, outermost first.
func (m *Machine) Subroutines() []Position {
	var open []Position
	for _, f := range m.stack[:m.depth+1] {
		if f.kind == gosubFrame {
			open = append(open, f.opener.site.at)
		}
	}
	return open
}

// eachFrame visits the frames on the stack, outermost first, and those kept in variables.
func (m *Machine) eachFrame(visit func(*frame)) {
	for i := 1; i <= m.depth; i++ {
		visit(&m.stack[i])
	}
	for _, v := range m.vars {
		if v.loop != nil {
			visit(v.loop)
		}
	}
}

// reserveFrame makes sure that a frame of that size can be pushed.
func (m *Machine) reserveFrame(size int) error {
	if size > m.Free() || m.depth >= maxDepth {
		return m.rules.Faults.Memory
	}
	if m.depth+1 < len(m.stack) {
		return nil
	}
	more := min(len(m.stack)+8, maxDepth+1-len(m.stack))
	if err := m.allocate(0, more*int(unsafe.Sizeof(frame{}))); err != nil {
		return err
	}
	m.stack = append(m.stack, make([]frame, more)...)
	return nil
}

func (m *Machine) gosub(in *instruction) error {
	if err := m.reserveFrame(m.rules.Sizes.Gosub); err != nil {
		return err
	}
	m.depth++
	*m.top() = frame{kind: gosubFrame, size: m.stack[m.depth-1].size + m.rules.Sizes.Gosub, opener: in}
	return nil
}

func (m *Machine) returnFromGosub(in *instruction) (*instruction, error) {
	for depth := m.depth; depth > 0; depth-- {
		if f := &m.stack[depth]; f.kind == gosubFrame {
			m.depth = depth - 1
			return m.resume(in, f), nil
		}
	}
	return nil, m.rules.Faults.NoGosub
}

// resume goes back to just after the GOSUB or FOR of a frame.
func (m *Machine) resume(in *instruction, f *frame) *instruction {
	m.budget -= int(in.cost)
	if m.traceBranch != nil {
		m.traceBranch(in.site.at.Line, f.opener.site.at.Line)
	}
	return f.opener.following()
}

// findLoop returns the depth of the loop on counter, or with nil of any loop, above the latest GOSUB; else 0.
func (m *Machine) findLoop(counter *float64) int {
	for depth := m.depth; m.stack[depth].kind >= quickLoop; depth-- {
		if counter == nil || m.stack[depth].counter == counter {
			return depth
		}
		m.budget--
	}
	return 0
}

func (m *Machine) openLoop(opener *instruction, place Place, limit, step float64) error {
	var f *frame
	if m.rules.LoopsInVariables && place.Var != nil {
		if place.Var.loop == nil {
			place.Var.loop = new(frame)
		}
		f = place.Var.loop
	} else {
		if depth := m.findLoop(place.number()); depth > 0 {
			m.depth = depth - 1
		}
		if err := m.reserveFrame(m.rules.Sizes.For); err != nil {
			return err
		}
		m.depth++
		f = m.top()
		f.size = m.stack[m.depth-1].size + m.rules.Sizes.For
	}
	f.opener, f.place, f.counter, f.limit, f.step = opener, place, place.number(), limit, step
	f.direction = math.Copysign(1, step)
	f.bound = limit * f.direction
	f.kind, f.whole = quickLoop, place.kind() == Integer
	if step == 0 || place.kind() == Packed || m.rules.Wrap16 || f.whole && !(is16Bit(step) && is16Bit(limit)) {
		f.kind = slowLoop
	}
	f.count, f.lastCount = 0, 0
	if from := *f.counter; f.kind == quickLoop && isCountable(from) && isCountable(step) && isCountable(limit) {
		f.counted, f.count, f.countStep = from, int(from), int(step)
		f.lastCount = f.count + max(0, int((limit-from)/step))*f.countStep
	}
	return nil
}

// countLimit keeps every count exact as a Single.
const countLimit = 1 << 23

func isCountable(x float64) bool { return math.Abs(x) < countLimit && float64(int(x)) == x }

// next is NEXT in full. The zero Place stands for the innermost loop.
func (m *Machine) next(in *instruction, place Place) (*instruction, error) {
	var f *frame
	var counter *float64
	if place != (Place{}) {
		counter = place.number()
	}
	stacked := !m.rules.LoopsInVariables || place.Var == nil
	if !stacked {
		f = place.Var.loop
	} else if depth := m.findLoop(counter); depth > 0 {
		m.depth = depth
		f = m.top()
	}
	if f == nil {
		return nil, m.rules.Faults.NoFor
	}
	value, again, err := m.rules.Advance(f.place.kind(), *f.counter, f.step, f.limit)
	if err != nil {
		return nil, err
	}
	*f.counter = value
	if again {
		return m.resume(in, f), nil
	}
	if stacked {
		m.depth--
	}
	return in.following(), nil
}
