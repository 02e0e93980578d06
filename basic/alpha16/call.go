package alpha16

import (
	"bytes"
	"encoding/binary"
	"errors"
	"strings"

	"ninetty/basic/alpha16/internal/linkage"
	"ninetty/basic/internal/vm"
)

// An argument makes an operand of CALL out of the evaluated expressions.
type argument func(vm.Args) (linkage.Argument, error)

func (p *parser) call() {
	p.expect("(", "ER")
	l, operands := p.language, []vm.Expr{p.integer(p.numeric(p.expression(), "MM"))}
	p.mark("CA")
	var arguments []argument
	for p.take(",") {
		var a argument
		a, operands = p.argument(operands)
		arguments = append(arguments, a)
	}
	p.expect(")", "M)")
	p.finish(vm.Do{Args: operands, Run: func(a vm.Args) error { return l.startCall(a, arguments) }}, do(l.continueCall))
}

// argument reads one, and appends the expressions that it needs. A variable that stands alone is passed by pointer.
func (p *parser) argument(operands []vm.Expr) (argument, []vm.Expr) {
	i := len(operands)
	r, alone := p.variableBefore(",)")
	switch {
	case alone && r.positions != nil:
		return func(a vm.Args) (linkage.Argument, error) {
			start, end, err := r.part(a, i)
			return linkage.Argument{Kind: linkage.Part, Name: r.target.(*vm.Var).Name(), Index: start, Length: end - start}, err
		}, append(operands, r.operands()...)
	case alone:
		return func(a vm.Args) (linkage.Argument, error) {
			return linkage.Argument{Kind: linkage.Variable, Name: symbolName(a.Place(i)), Index: a.Place(i).Index}, nil
		}, append(operands, vm.Ref{Target: r.target})
	}
	e := p.expression()
	return func(a vm.Args) (linkage.Argument, error) {
		switch {
		case !isString(e):
			return linkage.Argument{Kind: linkage.Number, Value: a.Number(i)}, nil
		case len(a.Bytes(i)) > lineLength:
			return linkage.Argument{}, fault("SO")
		}
		return linkage.Argument{Kind: linkage.Text, Text: a.Bytes(i)}, nil
	}, append(operands, e)
}

func symbolName(place vm.Place) string {
	if place.Var == nil {
		return place.Array.Name() + "("
	}
	return padded(place.Var.Name(), 2)
}

// symbols lists the variables and arrays for the symbol table. An array shares its elements with its symbol.
func (l *language) symbols() []linkage.Symbol {
	m := l.core.Machine
	symbols := make([]linkage.Symbol, 0, len(m.Vars())+len(m.Arrays()))
	for _, v := range m.Vars() {
		s, value := linkage.Symbol{Name: symbolName(vm.Place{Var: v})}, m.Load(vm.Place{Var: v})
		switch {
		case strings.Contains(s.Name, hiddenMark):
			continue
		case v.Kind() == vm.String:
			s.Size, s.Text = l.sizeOf(s.Name), []byte(value.Text)
		default:
			s.Numbers = []float64{value.Number}
		}
		symbols = append(symbols, s)
	}
	for _, a := range m.Arrays() {
		if a.Bounds() != nil {
			symbols = append(symbols, linkage.Symbol{Name: symbolName(vm.Place{Array: a}), Bounds: a.Bounds(), Numbers: a.Numbers()})
		}
	}
	m.SpendUnpaced(symbolCost * len(symbols))
	return symbols
}

// symbolCost is the budget that each symbol adds to a call.
const symbolCost = 40

// storeSymbols gives the variables what a subroutine has left in their symbols.
func (l *language) storeSymbols(symbols []linkage.Symbol) (err error) {
	m := l.core.Machine
	for _, s := range symbols {
		name := strings.TrimSpace(s.Name)
		if s.Numbers == nil {
			err = errors.Join(err, m.Store(vm.Place{Var: m.Var(name, vm.String)}, vm.Value{Text: string(s.Text)}))
		} else if s.Bounds == nil {
			err = errors.Join(err, m.Store(vm.Place{Var: m.Var(name, vm.Single)}, vm.Value{Number: s.Numbers[0]}))
		}
	}
	return err
}

func (l *language) startCall(a vm.Args, arguments []argument) error {
	n := int(a.Number(0))
	if !l.linked.Has(n) {
		return fault("CA")
	}
	passed := make([]linkage.Argument, len(arguments))
	for i, evaluate := range arguments {
		var err error
		if passed[i], err = evaluate(a); err != nil {
			return err
		}
	}
	l.core.Machine.SpendUnpaced(l.linked.Call(n, passed, l.symbols()))
	return nil
}

// instructionsPerUnit is about how many instructions the original ran in the dialect's PeriodUnit.
const instructionsPerUnit = 150

func (l *language) continueCall() error {
	if l.linked == nil {
		return errLost
	}
	console, devices := &teletype{language: l}, l.linked.Devices()
	devices.Teletype.Console, devices.Switches = console, l.core.Switches
	budget, symbols := max(l.core.Machine.Budget(), 1), l.symbols()
	spent, state, err := l.linked.Run(budget, symbols)
	l.core.Machine.Spend(spent / instructionsPerUnit)
	l.core.Machine.SpendUnpaced(spent - spent/instructionsPerUnit)
	switch err = errors.Join(err, l.storeSymbols(symbols)); {
	case console.broken:
		return vm.ErrBreak
	case err != nil || state == linkage.Returned:
		return err
	case state == linkage.WaitKey:
		return vm.ErrWait
	case state == linkage.WantTape:
		err = l.feedReader()
	case state == linkage.Transfer:
		err = l.transfer(l.linked.Request())
	}
	if err != nil {
		return err
	}
	return vm.ErrAgain
}

// Links are stored as a version, and then each tape after its length in four bytes.
const linksVersion = 1

var errDamagedLinks = errors.New("the stored links are damaged, or from a newer release")

// Link implements engine.Linker.
func (l *language) Link(tape []byte) (names []string, err error) {
	if !l.extended {
		return nil, errors.New("BASIC-1 has no CALL; alpha16-2 and alpha16-3 have")
	}
	linked, names, err := l.linked.With(tape)
	if err != nil {
		return nil, err
	}
	l.relink(linked)
	return names, nil
}

func (l *language) relink(linked *linkage.Machine) {
	if l.core.Machine.Running() && l.linked != nil {
		l.core.Interrupt() // the run may be inside a subroutine
	}
	l.linked = linked
}

// Links implements engine.Linker.
func (l *language) Links() []byte {
	if l.linked == nil {
		return nil
	}
	links := []byte{linksVersion}
	for _, tape := range l.linked.Tapes() {
		links = append(binary.BigEndian.AppendUint32(links, uint32(len(tape))), tape...)
	}
	return links
}

// SetLinks implements engine.Linker. Links that are as they were keep their memory.
func (l *language) SetLinks(links []byte) error {
	switch {
	case bytes.Equal(links, l.Links()):
		return nil
	case len(links) == 0:
		l.relink(nil)
		return nil
	case links[0] != linksVersion:
		return errDamagedLinks
	}
	var tapes [][]byte
	for rest := bytes.Clone(links[1:]); len(rest) > 0; {
		if len(rest) < 4 || int64(binary.BigEndian.Uint32(rest)) > int64(len(rest)-4) {
			return errDamagedLinks
		}
		end := 4 + int(binary.BigEndian.Uint32(rest))
		tapes, rest = append(tapes, rest[4:end]), rest[end:]
	}
	linked, err := linkage.Load(tapes)
	if err == nil {
		l.relink(linked)
	}
	return err
}
