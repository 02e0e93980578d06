package rca

import (
	"math/bits"
	"slices"
	"strconv"

	"ninetty/basic/internal/vm"
	"ninetty/basic/rca/internal/syntax"
)

// word gives the 16 bits of a value.
func word(x float64) uint16 { return uint16(int16(x)) }

func callsMachineCode(e *syntax.Expr) bool {
	return e.Op == syntax.Usr || slices.ContainsFunc(e.Args, callsMachineCode)
}

func (t *translator) expressions(list []*syntax.Expr) []vm.Expr {
	translated := make([]vm.Expr, len(list))
	for i, e := range list {
		translated[i] = t.expression(e)
	}
	return translated
}

// expression translates e. Machine code may run for many turns, and a step that is frozen starts over; so in a
// statement with USR each operation is a step of its own, and leaves its value in a variable that no program can name.
func (t *translator) expression(e *syntax.Expr) vm.Expr {
	if e.Op == syntax.Constant {
		return vm.Number{Value: float64(e.Value)}
	}
	args := t.expressions(e.Args)
	if !t.staged {
		return t.operation(e, args)
	}
	if e.Op == syntax.Usr {
		t.before = append(append(t.before, vm.Do{Args: args, Run: t.in.beginCall}), do(t.in.continueCall)...)
	}
	held := t.in.Machine.Var(strconv.Itoa(len(t.before)), vm.Single)
	t.before = append(t.before, vm.Assign{To: held, Value: t.operation(e, args)})
	return held
}

var operators = map[syntax.Op]vm.Operator{
	syntax.Add: vm.Add, syntax.Subtract: vm.Subtract, syntax.Multiply: vm.Multiply, syntax.Divide: vm.Divide,
	syntax.Negate: vm.Negate, syntax.Abs: vm.Abs, syntax.Sgn: vm.Sign, syntax.And: vm.And, syntax.Or: vm.Or,
}

var binaryFunctions = map[syntax.Op]func(x, y float64) (float64, error){
	syntax.Mod: remainder,
	syntax.Xor: func(x, y float64) (float64, error) { return float64(int16(x) ^ int16(y)), nil },
	syntax.Max: func(x, y float64) (float64, error) { return max(x, y), nil },
	syntax.Min: func(x, y float64) (float64, error) { return min(x, y), nil },
}

func (t *translator) operation(e *syntax.Expr, args []vm.Expr) vm.Expr {
	in, alone := t.in, len(args) == 1
	switch e.Op {
	case syntax.Variable:
		return in.variables[e.Value]
	case syntax.Add, syntax.Subtract, syntax.Multiply, syntax.Divide:
		return vm.Arithmetic{Op: operators[e.Op], X: args[0], Y: args[1]}
	case syntax.Negate, syntax.Abs, syntax.Sgn:
		return vm.Unary{Op: operators[e.Op], X: args[0]}
	case syntax.And, syntax.Or:
		if alone {
			return args[0]
		}
		return vm.Logic{Op: operators[e.Op], X: args[0], Y: args[1]}
	case syntax.Peek:
		return vm.Apply{F: in.peek, X: args[0]}
	case syntax.Inp:
		return vm.Apply{F: in.readPort, X: args[0]}
	case syntax.Rnd:
		if alone {
			return vm.Apply{F: func(n float64) (float64, error) { return in.random(0, n-1) }, X: args[0]}
		}
		return vm.Apply2{F: in.random, X: args[0], Y: args[1]}
	case syntax.Usr:
		if t.typed {
			return vm.Native{Args: args, Run: in.callAtOnce}
		}
		return vm.Native{Run: func(vm.Args) (vm.Value, error) { return in.callResult(), nil }}
	}
	if alone { // XOR of a value with itself
		return vm.Arithmetic{Op: vm.Multiply, X: args[0], Y: vm.Number{}}
	}
	return vm.Apply2{F: binaryFunctions[e.Op], X: args[0], Y: args[1]}
}

func remainder(x, y float64) (float64, error) {
	if y == 0 {
		return 0, fault(syntax.DivideByZero)
	}
	return float64(int32(x) % int32(y)), nil
}

// random is RND. Its seed is in memory, where a program may set it.
func (in *interpreter) random(low, high float64) (float64, error) {
	if high < low {
		return 0, fault(syntax.BadRange)
	}
	seed := in.loadWord(seedAt)*2345 + 6789
	in.storeWord(seedAt, seed)
	offset, err := remainder(float64(int16(bits.ReverseBytes16(seed))), float64(int16(high)-int16(low)+1))
	return float64(int16(low) + int16(max(offset, -offset))), err
}
