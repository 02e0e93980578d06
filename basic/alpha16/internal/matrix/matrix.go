// Package matrix works out the MAT statements a little at a time, so that they spend budget and can be broken into.
//
// A Task works on copies of its operands. The target is assigned only when the task is complete, so a break or an error
// leaves it as it was.
package matrix

import (
	"errors"
	"math"

	"ninetty/machines/alpha16"
)

// ErrSingular reports a matrix that has no inverse worth the name.
var ErrSingular = errors.New("the matrix is singular")

// An Operation is the right side of a MAT assignment.
type Operation uint8

// The operations. Their values are stored.
const (
	Copy Operation = iota
	Add
	Subtract
	Multiply
	Scale
	Transpose
	Invert
	Zero
	Identity
	Ones
)

const (
	leastPivot = 0x1p-20 // as a share of the largest element
	noise      = 0x1p-44 // a difference under this share of its operands is rounding error
)

// A Task is an operation in progress. Its matrices are stored row by row, without row and column 0.
type Task struct {
	Operation   Operation
	Columns     int     // of Result
	Scalar      float64 // for Invert, the least pivot
	Left, Right []float64
	Result      []float64 // the caller gives it its length
	Done        int       // elements of Result; for Invert, rows eliminated
}

// Valid reports whether the sizes fit together, for a task that comes from storage.
func (t *Task) Valid() bool {
	size, n := len(t.Result), t.Columns
	if n < 1 || size%n != 0 || t.Done < 0 || t.Done > size {
		return false
	}
	switch t.Operation {
	case Add, Subtract:
		return len(t.Left) == size && len(t.Right) == size
	case Multiply:
		return len(t.Right)%n == 0 && len(t.Left) == size/n*(len(t.Right)/n)
	case Transpose, Invert:
		return len(t.Left) == size && size == n*n
	case Copy, Scale:
		return len(t.Left) == size
	}
	return t.Operation <= Ones
}

// Step works for about the given budget. It reports what it spent, and whether Result is complete.
func (t *Task) Step(budget int) (spent int, complete bool, err error) {
	if t.Operation == Invert {
		return t.invert(budget)
	}
	cost := 1
	if t.Operation == Multiply {
		cost = 2 * len(t.Right) / t.Columns
	}
	for ; t.Done < len(t.Result) && spent < budget && err == nil; t.Done++ {
		t.Result[t.Done], err = t.element(t.Done)
		spent += cost
	}
	return spent, t.Done == len(t.Result), err
}

func (t *Task) element(i int) (float64, error) {
	row, column := i/t.Columns, i%t.Columns
	switch t.Operation {
	case Copy:
		return t.Left[i], nil
	case Add:
		return alpha16.Add(t.Left[i], t.Right[i])
	case Subtract:
		return alpha16.Subtract(t.Left[i], t.Right[i])
	case Scale:
		return alpha16.Multiply(t.Scalar, t.Left[i])
	case Multiply:
		return t.product(row, column)
	case Transpose:
		return t.Left[column*t.Columns+row], nil
	}
	if t.Operation == Ones || t.Operation == Identity && row == column {
		return 1, nil
	}
	return 0, nil
}

// product rounds as the FOR loop that it stands for would.
func (t *Task) product(row, column int) (sum float64, err error) {
	inner := len(t.Right) / t.Columns
	for k, left := range t.Left[row*inner:][:inner] {
		term, err := alpha16.Multiply(left, t.Right[k*t.Columns+column])
		if err != nil {
			return 0, err
		}
		if sum, err = alpha16.Add(sum, term); err != nil {
			return 0, err
		}
	}
	return sum, nil
}

// invert is Gauss-Jordan elimination with partial pivoting, which turns Left into the identity and Result into the
// inverse. The original's method is unknown, so this one keeps extra precision and rounds only at the end.
func (t *Task) invert(budget int) (spent int, complete bool, err error) {
	n := t.Columns
	if t.Done == 0 {
		for _, x := range t.Left {
			t.Scalar = max(t.Scalar, math.Abs(x)*leastPivot)
		}
		for i := range n {
			t.Result[i*n+i] = 1
		}
	}
	for ; t.Done < n*n && spent < budget; t.Done++ {
		column, turn := t.Done/n, t.Done%n
		if turn > 0 {
			t.eliminate((column+turn)%n, column)
		} else if !t.pivot(column) {
			return spent, false, ErrSingular
		}
		spent += 2 * n
	}
	if t.Done < n*n {
		return spent, false, nil
	}
	for i := 0; i < n*n && err == nil; i++ {
		t.Result[i], err = alpha16.Round(t.Result[i])
	}
	return spent, true, err
}

// pivot brings the best row to the diagonal and scales it to have 1 there.
func (t *Task) pivot(column int) (found bool) {
	n, best := t.Columns, column
	for row := column + 1; row < n; row++ {
		if math.Abs(t.Left[row*n+column]) > math.Abs(t.Left[best*n+column]) {
			best = row
		}
	}
	pivot := t.Left[best*n+column]
	if pivot == 0 || math.Abs(pivot) < t.Scalar {
		return false
	}
	for _, m := range [...][]float64{t.Left, t.Result} {
		for k := range n {
			m[best*n+k], m[column*n+k] = m[column*n+k], m[best*n+k]/pivot
		}
	}
	return true
}

func (t *Task) eliminate(row, column int) {
	n := t.Columns
	factor := t.Left[row*n+column]
	for _, m := range [...][]float64{t.Left, t.Result} {
		for k, x := range m[row*n:][:n] {
			// The conversion forbids a fused multiply-add, which would give other digits on other hosts.
			difference := x - float64(factor*m[column*n+k])
			if math.Abs(difference) < math.Abs(x)*noise {
				difference = 0
			}
			m[row*n+k] = difference
		}
	}
}
