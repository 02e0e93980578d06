package altair

import (
	"math"

	"ninetty/basic/altair/internal/mbf"
	"ninetty/basic/internal/vm"
)

// A value of kind vm.Packed holds the bits of a double. But the precision of VAL is known only when it runs, so
// within a formula it may also hold a single, marked by this bit under an exponent byte of 0, which no double has.
// Variables always hold true doubles.
const packedSingle = 1 << 32

func pack(n mbf.Number) float64 {
	if n.Precision == mbf.DoublePrecision {
		return math.Float64frombits(uint64(n.Double))
	}
	return math.Float64frombits(packedSingle | uint64(mbf.Bits(n.Value)))
}

func unpack(x float64) mbf.Number {
	bits := math.Float64bits(x)
	if bits>>32 == packedSingle>>32 {
		return single(mbf.FromBits(uint32(bits)))
	}
	return double(mbf.Double(bits))
}

func single(x float64) mbf.Number    { return mbf.Number{Precision: mbf.SinglePrecision, Value: x} }
func double(d mbf.Double) mbf.Number { return mbf.Number{Precision: mbf.DoublePrecision, Double: d} }

func toNumber(x float64, kind vm.Kind) mbf.Number {
	if kind == vm.Packed {
		return unpack(x)
	}
	return single(x)
}

// fromNumber converts a number for a variable of that kind (TYPE CONVERSION).
func fromNumber(n mbf.Number, kind vm.Kind) (float64, error) {
	switch kind {
	case vm.Integer:
		return n.Integer()
	case vm.Packed:
		return pack(double(n.Widen())), nil
	}
	return n.Single()
}

func constant(n mbf.Number) vm.Number {
	switch n.Precision {
	case mbf.IntegerPrecision:
		return vm.Number{Value: n.Value, Of: vm.Integer}
	case mbf.DoublePrecision:
		return vm.Number{Value: pack(n), Of: vm.Packed}
	}
	return vm.Number{Value: n.Value}
}

// An either is a conditional whose arms differ in type. Its use settles which arm is the wrong one; until then that
// is taken to be the second.
type either struct {
	vm.Choose
	second vm.Expr
}

// as converts a formula to a kind, or makes it a type mismatch.
func (p *parser) as(kind vm.Kind, e vm.Expr) vm.Expr {
	if c, ok := e.(either); ok {
		return vm.Choose{If: c.If, Then: p.as(kind, c.Then), Else: p.as(kind, c.second)}
	}
	from := e.Kind()
	switch {
	case (from == vm.String) != (kind == vm.String):
		return vm.Fail{After: []vm.Expr{e}, Err: errType, Of: kind}
	case from == kind && (kind != vm.Packed || isStored(e)), from == vm.Integer && kind == vm.Single:
		return e
	case from == vm.Single && kind == vm.Integer:
		return vm.Logic{Op: vm.Or, X: vm.Unary{Op: vm.Floor, X: e}, Y: vm.Number{}}
	}
	return vm.Apply{X: e, Result: kind, F: func(x float64) (float64, error) { return fromNumber(toNumber(x, from), kind) }}
}

func isStored(e vm.Expr) bool {
	switch e.(type) {
	case *vm.Var, vm.Element, vm.Number:
		return true
	}
	return false
}

// numeric is as for any kind of number.
func (p *parser) numeric(e vm.Expr) vm.Expr {
	if e.Kind() == vm.Packed {
		return e
	}
	return p.as(vm.Single, e)
}

// whole is for a number that the machine or a callback will floor. A double must not be rounded up on the way.
func (p *parser) whole(e vm.Expr) vm.Expr {
	if e.Kind() == vm.Packed {
		return p.as(vm.Integer, e)
	}
	return p.as(vm.Single, e)
}

// packed makes a number an operand for arithmetic on doubles, without changing its precision.
func packed(e vm.Expr) vm.Expr {
	if e.Kind() == vm.Packed {
		return e
	}
	if c, ok := e.(vm.Number); ok {
		return vm.Number{Value: pack(single(c.Value)), Of: vm.Packed}
	}
	return vm.Apply{X: e, Result: vm.Packed, F: func(x float64) (float64, error) { return pack(single(x)), nil }}
}

// truth makes a formula fit to be tested against 0.
func (p *parser) truth(e vm.Expr) vm.Expr {
	if e.Kind() == vm.Packed {
		return p.unary(vm.Sign, e)
	}
	return p.as(vm.Single, e)
}

// unary is negation, ABS, INT or SGN, which keep a double's accuracy.
func (p *parser) unary(op vm.Operator, e vm.Expr) vm.Expr {
	if e.Kind() != vm.Packed {
		return vm.Unary{Op: op, X: p.as(vm.Single, e)}
	}
	if op == vm.Sign {
		return vm.Apply{X: e, F: func(x float64) (float64, error) { return float64(unpack(x).Widen().Sign()), nil }}
	}
	f := [...]func(mbf.Double) mbf.Double{vm.Negate: mbf.Double.Neg, vm.Abs: mbf.Double.Abs, vm.Floor: mbf.Double.Floor}[op]
	return vm.Apply{X: e, Result: vm.Packed, F: func(x float64) (_ float64, err error) {
		n := unpack(x)
		result := double(f(n.Widen()))
		if n.Precision != mbf.DoublePrecision {
			x, err = result.Single()
			result = single(x)
		}
		return pack(result), err
	}}
}

var operations = [...]struct {
	single func(x, y float64) (float64, error)
	double func(x, y mbf.Double) (mbf.Double, error)
}{
	vm.Add: {mbf.Add, mbf.Double.Add}, vm.Subtract: {mbf.Sub, mbf.Double.Sub},
	vm.Multiply: {mbf.Mul, mbf.Double.Mul}, vm.Divide: {mbf.Div, mbf.Double.Div},
}

// calculate works in the precision of the more accurate operand. Integers need no case of their own: a single holds
// every result that an integer can, and is what the original falls back on.
func (p *parser) calculate(op vm.Operator, x, y vm.Expr) vm.Expr {
	if x, y = p.numeric(x), p.numeric(y); x.Kind() != vm.Packed && y.Kind() != vm.Packed {
		return vm.Arithmetic{Op: op, X: x, Y: y}
	}
	operation := operations[op]
	return vm.Apply2{X: packed(x), Y: packed(y), Result: vm.Packed, F: func(x, y float64) (float64, error) {
		a, b := unpack(x), unpack(y)
		if max(a.Precision, b.Precision) == mbf.DoublePrecision {
			d, err := operation.double(a.Widen(), b.Widen())
			return pack(double(d)), err
		}
		s, err := operation.single(a.Value, b.Value)
		return pack(single(s)), err
	}}
}

func (p *parser) compare(holds vm.Relation, x, y vm.Expr) vm.Expr {
	if x.Kind() == vm.String {
		return vm.Compare{Holds: holds, X: x, Y: p.as(vm.String, y)}
	}
	if x, y = p.numeric(x), p.numeric(y); x.Kind() != vm.Packed && y.Kind() != vm.Packed {
		return vm.Compare{Holds: holds, X: x, Y: y}
	}
	order := vm.Apply2{X: packed(x), Y: packed(y), F: func(x, y float64) (float64, error) {
		return float64(unpack(x).Widen().Compare(unpack(y).Widen())), nil
	}}
	return vm.Compare{Holds: holds, X: order, Y: vm.Number{}}
}
