package vm

import (
	"math"
	"slices"
)

// callbackCost is the budget spent on each instruction that runs outside the fast loop.
const callbackCost = 4

// runSlow does an instruction that the fast loop handed back, and returns the next.
func (m *Machine) runSlow(in *instruction) (*instruction, error) {
	m.budget -= callbackCost
	if run := in.site.run; run != nil {
		return run(m, in)
	}
	var err error
	switch in.op {
	case opAdd:
		err = in.apply(m.rules.Add)
	case opSubtract:
		err = in.apply(m.rules.Subtract)
	case opMultiply:
		err = in.apply(m.rules.Multiply)
	case opDivide, opDivide16:
		err = in.apply(m.rules.Divide)
	case opApply, opApply2:
		err = m.applied.err
	case opAsc:
		err = m.rules.Faults.Argument
	case opAnd, opOr:
		err = m.logic(in)
	case opLoad1, opLoad2, opStore1, opStore2, opLocate1, opLocate2, opLocate3:
		err = m.access(in)
	default:
		panic("vm: the fast loop handed back an instruction that it always does")
	}
	return in.following(), err
}

func (in *instruction) apply(f func(x, y float64) (float64, error)) error {
	return in.a.set(f(in.b.number, in.c.number))
}

// set stores a result unless there is an error, since the cell may be a variable.
func (c *cell) set(x float64, err error) error {
	if err == nil {
		c.number = x
	}
	return err
}

func (m *Machine) logic(in *instruction) error {
	x, y := math.Floor(in.b.number), math.Floor(in.c.number)
	switch {
	case !is16Bit(x) || !is16Bit(y):
		return m.rules.Faults.Logic
	case in.op == opAnd:
		in.a.number = float64(int32(x) & int32(y))
	default:
		in.a.number = float64(int32(x) | int32(y))
	}
	return nil
}

func (m *Machine) access(in *instruction) error {
	subscripts := []*cell{in.b, in.c, in.d, nil}
	index, err := m.index(in.array, subscripts[:slices.Index(subscripts, nil)]...)
	switch {
	case err != nil:
	case in.op == opLoad1 || in.op == opLoad2:
		in.a.number = in.array.numbers[index]
	case in.op == opStore1 || in.op == opStore2:
		in.array.numbers[index] = in.a.number
	default:
		in.a.setIndex(index)
	}
	return err
}
