package alpha16

import (
	"errors"
	"iter"
	"slices"

	"ninetty/basic/alpha16/internal/matrix"
	"ninetty/basic/internal/vm"
)

// A matAssignment is one of the ten MAT statements that assign (4.3.1).
type matAssignment struct {
	operation matrix.Operation
	arrays    []*vm.Array // the target, then the operands
}

func (p *parser) mat() {
	l := p.language
	switch {
	case p.take("PRINT"):
		for more := true; more; {
			array := p.matrixName()
			comma := !p.take(";")
			more = (!comma || p.take(",")) && !p.done()
			p.emit(do(func() error { return l.printMatrix(array, comma) }))
		}
		p.expectEnd()
	case p.take("READ"):
		for more := true; more; more = p.take(",") {
			array := p.matrixName()
			p.emit(do(func() error { return l.readMatrix(array) }))
		}
		p.expectEnd()
	default:
		p.matAssignment()
	}
}

func (p *parser) matrixName() *vm.Array {
	if !isLetter(p.peek(0)) {
		p.fail("MA")
	}
	p.at++
	if p.mark("UM"); !p.done() && !p.seesOneOf("=+-*),;") {
		p.failAt(p.at, "MA", "")
	}
	return p.core.Machine.Array(p.text[p.at-1:p.at], vm.Single)
}

func (p *parser) matAssignment() {
	l, s := p.language, matAssignment{arrays: []*vm.Array{p.matrixName()}}
	var scalar vm.Expr = vm.Number{}
	p.expect("=", "MA")
	switch {
	case p.take("ZER"):
		s.operation = matrix.Zero
	case p.take("CON"):
		s.operation = matrix.Ones
	case p.take("IDN"):
		s.operation = matrix.Identity
	case p.take("TRN("):
		s.operation, s.arrays = matrix.Transpose, append(s.arrays, p.matrixName())
		p.expect(")", "M)")
	case p.take("INV("):
		s.operation, s.arrays = matrix.Invert, append(s.arrays, p.matrixName())
		p.expect(")", "M)")
	case p.sees("("):
		scalar = p.numeric(p.operand(), "MM")
		p.expect("*", "MA")
		s.operation, s.arrays = matrix.Scale, append(s.arrays, p.matrixName())
	default:
		s.arrays = append(s.arrays, p.matrixName())
		if s.operation = p.matOperator(); s.operation != matrix.Copy {
			s.arrays = append(s.arrays, p.matrixName())
		}
	}
	if !p.done() {
		p.fail("MA")
	}
	if s.operation == matrix.Multiply && slices.Contains(s.arrays[1:], s.arrays[0]) {
		p.fail("IA")
	}
	p.emit(
		vm.Do{Args: []vm.Expr{scalar}, Run: func(a vm.Args) error { return l.startMatrix(s, a.Number(0)) }},
		do(func() error { return l.continueMatrix(s) }),
	)
}

func (p *parser) matOperator() matrix.Operation {
	switch {
	case p.take("+"):
		return matrix.Add
	case p.take("-"):
		return matrix.Subtract
	case p.take("*"):
		return matrix.Multiply
	}
	return matrix.Copy
}

// checkArrays finds an array without a DIM, and then one that is not a matrix.
func (l *language) checkArrays(anyRank bool, arrays ...*vm.Array) error {
	if slices.ContainsFunc(arrays, func(a *vm.Array) bool { return !l.Declared[a.Name()[0]-'A'] || a.Bounds() == nil }) {
		return fault("UM")
	}
	if !anyRank && slices.ContainsFunc(arrays, func(a *vm.Array) bool { return len(a.Bounds()) != 2 }) {
		return fault("TD")
	}
	return nil
}

func (s matAssignment) is(operations ...matrix.Operation) bool {
	return slices.Contains(operations, s.operation)
}

func (s matAssignment) checkShapes() error {
	target := s.arrays[0].Bounds()
	oblong := func(a *vm.Array) bool { return a.Bounds()[0] != a.Bounds()[1] }
	if s.is(matrix.Transpose, matrix.Invert, matrix.Identity) && slices.ContainsFunc(s.arrays, oblong) {
		return fault("IM")
	}
	conform := !slices.ContainsFunc(s.arrays, func(a *vm.Array) bool { return !slices.Equal(a.Bounds(), target) })
	if s.is(matrix.Multiply) {
		left, right := s.arrays[1].Bounds(), s.arrays[2].Bounds()
		conform = left[0] == target[0] && left[1] == right[0] && right[1] == target[1]
	}
	if !conform {
		return fault("AR")
	}
	return nil
}

func (l *language) startMatrix(s matAssignment, scalar float64) error {
	if err := l.checkArrays(s.is(matrix.Copy, matrix.Add, matrix.Subtract), s.arrays...); err != nil {
		return err
	}
	if err := s.checkShapes(); err != nil {
		return err
	}
	// The task's copies count against the user's memory as arrays do.
	const bytesPerElement = 8
	elements := 0
	for _, a := range slices.Concat(l.core.Machine.Arrays(), s.arrays) {
		elements += len(a.Numbers())
	}
	if elements*bytesPerElement > l.core.Memory {
		return fault("WA")
	}
	target := s.arrays[0].Bounds()
	l.Task = &matrix.Task{
		Operation: s.operation, Columns: target[len(target)-1], Scalar: scalar, Result: make([]float64, innerCount(target)),
	}
	l.core.Machine.SpendUnpaced(len(l.Task.Result) / 4)
	return nil
}

// gather goes on copying an operand as far as the budget goes, and reports whether the copy is whole.
func (l *language) gather(a *vm.Array, operand *[]float64) (whole bool) {
	count, numbers := innerCount(a.Bounds()), a.Numbers()
	if len(*operand) >= count {
		return true
	}
	most := min(count, len(*operand)+max(l.core.Machine.Budget(), 1))
	l.core.Machine.SpendUnpaced(most - len(*operand))
	*operand = slices.Grow(*operand, count-len(*operand))
	for index := range inner(a.Bounds(), len(*operand)) {
		if *operand = append(*operand, numbers[index]); len(*operand) == most {
			break
		}
	}
	return most == count
}

func (l *language) continueMatrix(s matAssignment) error {
	if l.Target == "" {
		if err := l.workOut(s); err != nil {
			return err
		}
		l.Target = s.arrays[0].Name()
	}
	return l.storeResult(max(l.core.Machine.Budget(), 1))
}

// workOut goes on with the task as far as the budget goes, and gives nil once its result is complete.
func (l *language) workOut(s matAssignment) error {
	if l.Task == nil || l.checkArrays(true, s.arrays...) != nil {
		return errLost
	}
	operands := [...]*[]float64{&l.Task.Left, &l.Task.Right}
	for i, a := range s.arrays[1:] {
		if !l.gather(a, operands[i]) {
			return vm.ErrAgain
		}
	}
	if !l.Task.Valid() {
		return errLost
	}
	spent, complete, err := l.Task.Step(max(l.core.Machine.Budget(), 1))
	l.core.Machine.Spend(spent)
	switch {
	case errors.Is(err, matrix.ErrSingular):
		return fault("SM")
	case err != nil:
		return err
	case !complete:
		return vm.ErrAgain
	}
	return nil
}

// storeResult goes on storing the task's result in its target, so many elements at most.
func (l *language) storeResult(most int) error {
	target := l.core.Machine.Array(l.Target, vm.Single)
	bounds, numbers := target.Bounds(), target.Numbers()
	if l.Task == nil || bounds == nil || len(l.Task.Result) != innerCount(bounds) || l.Element >= len(l.Task.Result) {
		return errLost
	}
	end := l.Element + min(most, len(l.Task.Result)-l.Element)
	l.core.Machine.SpendUnpaced(end - l.Element)
	for index := range inner(bounds, l.Element) {
		if l.Element == end {
			return vm.ErrAgain
		}
		numbers[index] = l.Task.Result[l.Element]
		l.Element++
	}
	l.Task, l.Target, l.Element = nil, "", 0
	return nil
}

// innerCount is the number of elements that have no subscript 0.
func innerCount(bounds []int) int {
	count := 1
	for _, bound := range bounds {
		count *= bound
	}
	return count
}

// inner yields the places in Array.Numbers of the elements that have no subscript 0, row by row, less the first few.
func inner(bounds []int, skipped int) iter.Seq[int] {
	return func(yield func(int) bool) {
		subscripts, strides := make([]int, len(bounds)), make([]int, len(bounds))
		index, stride, before := 0, 1, skipped
		for d, bound := range slices.Backward(bounds) {
			subscripts[d], before = before%bound+1, before/bound
		}
		for d, bound := range bounds {
			strides[d], index, stride = stride, index+subscripts[d]*stride, stride*(bound+1)
		}
		for yield(index) {
			d := len(bounds) - 1
			for ; d >= 0 && subscripts[d] == bounds[d]; d-- {
				subscripts[d], index = 1, index-(bounds[d]-1)*strides[d]
			}
			if d < 0 {
				return
			}
			subscripts[d]++
			index += strides[d]
		}
	}
}

// eachElement visits a matrix row by row as far as the budget goes, keeping its place in l.Element.
func (l *language) eachElement(a *vm.Array, visit func(x *float64, first, last bool) error) error {
	if err := l.checkArrays(false, a); err != nil {
		return err
	}
	rows, columns := a.Bounds()[0], a.Bounds()[1]
	for l.Element < rows*columns {
		row, column := l.Element/columns+1, l.Element%columns+1
		if err := visit(&a.Numbers()[row+column*(rows+1)], column == 1, column == columns); err != nil {
			return err
		}
		l.core.Machine.Spend(4)
		if l.Element++; l.core.Machine.Budget() <= 0 {
			return vm.ErrAgain
		}
	}
	l.Element = 0
	return nil
}

func (l *language) printMatrix(a *vm.Array, comma bool) error {
	return l.eachElement(a, func(x *float64, first, last bool) error {
		if first {
			l.core.Paper.FreshLine()
		}
		if l.printNumber(*x, comma && !last); last {
			l.core.Paper.NewLine()
		}
		return nil
	})
}

func (l *language) readMatrix(a *vm.Array) error {
	return l.eachElement(a, func(x *float64, _, _ bool) error {
		value, err := l.nextDatum(vm.Single)
		if err == nil {
			*x = value.Number
		}
		return err
	})
}
