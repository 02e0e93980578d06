package alpha16

import (
	"cmp"
	"strings"

	"ninetty/basic/internal/vm"
)

// A reference is a variable as a line names it: simple, an element, a string or a partial string (3.3, 4.3.2).
type reference struct {
	target    vm.Target
	size      int       // of a string
	positions []vm.Expr // of a partial string: the first, and perhaps the last
}

// A scope holds the parameters of the function that is being defined, by the names that its body uses.
type scope map[string]*vm.Var

// hiddenMark is in the name of a parameter, so that no program can spell it.
const hiddenMark = ":"

// name reads a letter and perhaps a digit.
func (p *parser) name() string {
	start := p.at
	if p.at++; isDigit(p.peek(0)) {
		p.at++
	}
	return p.text[start:p.at]
}

func (p *parser) seesVariable() bool { return isLetter(p.peek(0)) && !p.seesFunction() }

func (p *parser) variable() reference {
	name, m := p.name(), p.core.Machine
	switch {
	case len(name) == 1 && p.sees("$"):
		p.checkStrings()
		p.at++
		r := reference{target: m.Var(name+"$", vm.String), size: p.sizeOf(name + "$")}
		if p.take("(") {
			if r.positions = p.numbers(p.list(), "MM"); len(r.positions) > 2 {
				p.failAt(p.at-1, "SN", "")
			}
			p.mark("SS SR SO NO")
		}
		return r
	case len(name) == 1 && p.take("("):
		subscripts := p.numbers(p.list(), "MM")
		p.mark("SR SN NO")
		return reference{target: vm.Element{Array: m.Array(name, vm.Single), Subscripts: subscripts}}
	case p.scope[name] != nil:
		return reference{target: p.scope[name]}
	}
	return reference{target: m.Var(name, vm.Single)}
}

// variableBefore reads a variable if one comes next and is followed by one of the characters. Else it reads nothing.
func (p *parser) variableBefore(chars string) (r reference, ok bool) {
	start := p.at
	if !p.seesVariable() {
		return r, false
	}
	if r = p.variable(); p.seesOneOf(chars) {
		return r, true
	}
	p.at = start
	return r, false
}

// sizeOf is the greatest length of a string. Compiled code holds it, so a change needs Machine.Recompile.
func (l *language) sizeOf(name string) int { return cmp.Or(l.Sizes[name[0]-'A'], lineLength) }

// operands are what part works from: the string, then its positions.
func (r reference) operands() []vm.Expr { return append([]vm.Expr{r.target}, r.positions...) }

// part works out the offsets at which a partial string starts and ends, from its operands at a[i] on.
func (r reference) part(a vm.Args, i int) (start, end int, err error) {
	first, err := whole(a.Number(i + 1))
	last := max(len(a.Bytes(i)), first-1)
	if len(r.positions) == 2 && err == nil {
		if last, err = whole(a.Number(i + 2)); err == nil && last < first {
			err = fault("SS")
		}
	}
	switch {
	case err != nil:
		return 0, 0, err
	case first < 1:
		return 0, 0, fault("SR")
	case max(first, last) > r.size:
		return 0, 0, fault("SO")
	}
	return first - 1, last, nil
}

func padded(text string, length int) string {
	return text + strings.Repeat(" ", max(length-len(text), 0))
}

func (r reference) value() vm.Expr {
	if r.positions == nil {
		return r.target
	}
	return vm.Native{Args: r.operands(), Result: vm.String, Run: func(a vm.Args) (vm.Value, error) {
		start, end, err := r.part(a, 0)
		text := a.Bytes(0)
		return vm.Value{Text: padded(string(text[min(start, len(text)):min(end, len(text))]), end-start)}, err
	}}
}

// assign stores a value in variables of its kind. Their subscripts are worked out first (4.2.6).
func (l *language) assign(targets []reference, value vm.Expr) vm.Step {
	first := targets[0]
	if !isString(value) {
		step := vm.Assign{To: first.target, Value: value}
		for _, r := range targets[1:] {
			step.Also = append(step.Also, r.target)
		}
		return step
	}
	if len(targets) > 1 || first.positions != nil {
		return l.assignParts(targets, value)
	}
	if _, joined := value.(vm.Concat); !joined || first.size < lineLength {
		value = vm.Left{X: value, Length: vm.Number{Value: float64(first.size)}}
	}
	return vm.Assign{To: first.target, Value: value}
}

// assignParts is string assignment in full (4.3.2.1).
func (l *language) assignParts(targets []reference, value vm.Expr) vm.Step {
	var operands []vm.Expr
	for _, r := range targets {
		operands = append(operands, r.operands()...)
	}
	return vm.Do{Args: append(operands, value), Run: func(a vm.Args) error {
		value, i := a.Text(len(operands)), 0
		for _, r := range targets {
			text := value[:min(len(value), r.size)]
			if r.positions != nil {
				start, end, err := r.part(a, i)
				if err != nil {
					return err
				} else if start == end {
					return fault("SS")
				}
				old := padded(a.Text(i), end)
				text = old[:start] + padded(value, end-start)[:end-start] + old[end:]
			}
			if err := l.core.Machine.Store(vm.Place{Var: r.target.(*vm.Var)}, vm.Value{Text: text}); err != nil {
				return err
			}
			i += 1 + len(r.positions)
		}
		return nil
	}}
}
