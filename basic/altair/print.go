package altair

import (
	"math"
	"strings"

	"ninetty/basic/altair/internal/mbf"
	"ninetty/basic/altair/internal/token"
	"ninetty/basic/internal/vm"
)

const zoneWidth = 14

func (p *parser) print() {
	lineOpen := false
	for !p.atEnd() {
		lineOpen = true
		switch keyword := p.peek(); {
		case p.accept(';'):
		case p.accept(','):
			p.then(p.nextZone)
		case p.accept(token.Using):
			p.printUsing()
			return
		case p.accept(token.TabOpen), p.accept(token.SpcOpen):
			p.spacing(keyword == token.TabOpen)
		case p.accept(token.Tab), p.accept(token.Spc):
			p.expect('(')
			p.spacing(keyword == token.Tab)
		case p.minimal && keyword == '"':
			p.do(p.printer(vm.String), p.literal())
			lineOpen = false
		default:
			p.printValue(p.formula())
			lineOpen = false
		}
	}
	if !lineOpen {
		p.then(p.paper.NewLine)
	}
}

func (p *parser) printValue(e vm.Expr) {
	if _, undecided := e.(either); undecided {
		p.do(func(vm.Args) error { return nil }, p.printing(e))
	} else {
		p.do(p.printer(e.Kind()), e)
	}
}

// printing returns a formula that prints another, whichever type that turns out to have.
func (l *language) printing(e vm.Expr) vm.Expr {
	if c, ok := e.(either); ok {
		return vm.Choose{If: c.If, Then: l.printing(c.Then), Else: l.printing(c.second)}
	}
	printer := l.printer(e.Kind())
	return native(vm.Single, func(args vm.Args) (vm.Value, error) { return vm.Value{}, printer(args) }, e)
}

func (l *language) printer(kind vm.Kind) func(vm.Args) error {
	if kind == vm.String {
		return l.printText
	}
	return func(args vm.Args) error {
		l.printNumber(args.Number(0), kind)
		return nil
	}
}

func (l *language) printText(args vm.Args) error {
	l.hardware.noteActivity()
	l.paper.Print(args.Text(0))
	return nil
}

func (l *language) printNumber(x float64, kind vm.Kind) {
	l.hardware.noteActivity()
	text := l.format(x, kind)
	if width := l.paper.Width; width > 0 && !l.splitsNumbers && l.paper.Column+len(text) >= width {
		l.paper.NewLine()
	}
	l.paper.Print(string(append(text, ' ')))
}

func (l *language) nextZone() {
	last := l.lastZone
	if width := l.paper.Width; last == 0 {
		last = width - width%zoneWidth - zoneWidth
	}
	if l.paper.Column >= last {
		l.paper.NewLine()
	} else {
		l.paper.Spaces(zoneWidth - l.paper.Column%zoneWidth)
	}
}

// spacing is TAB or SPC, after the opening parenthesis.
func (p *parser) spacing(toColumn bool) {
	l, count := p.language, p.wholeFormula()
	p.expect(')')
	p.do(func(args vm.Args) error {
		n, err := l.upTo(math.MaxUint8, args.Number(0))
		if toColumn {
			n -= l.paper.Column
		}
		l.paper.Spaces(n)
		return err
	}, count)
}

// A picture is the format of PRINT USING, and how far it has been used.
type picture struct {
	Format   string
	At       int
	HasField bool
}

func (p *parser) printUsing() {
	l, format := p.language, p.stringFormula()
	p.expect(';')
	p.do(func(args vm.Args) error {
		l.Using = picture{Format: args.Text(0)}
		return nil
	}, format)
	for more := true; more; more = !p.atEnd() {
		p.do(l.seekField)
		value := p.formula()
		kind := value.Kind()
		p.do(func(args vm.Args) error { return l.fillField(args, kind) }, value)
		if !p.accept(';') && !p.accept(',') {
			p.ended()
			p.then(func() {
				l.printUpToField()
				l.paper.NewLine()
			})
			return
		}
	}
	p.then(func() { l.printUpToField() })
}

// stringField returns the length, which is also the width, of a string field that starts format, or 0.
func stringField(format string) int {
	if strings.HasPrefix(format, "!") {
		return 1
	}
	inside, opened := strings.CutPrefix(format, `\`)
	if rest, closed := strings.CutPrefix(strings.TrimLeft(inside, " "), `\`); opened && closed {
		return len(format) - len(rest)
	}
	return 0
}

func (l *language) printUpToField() (found bool) {
	rest, length := l.Using.Format[l.Using.At:], 0
	for ; length < len(rest); length++ {
		if _, size := mbf.ScanField(rest[length:]); size > 0 || stringField(rest[length:]) > 0 {
			break
		}
	}
	l.paper.Print(rest[:length])
	l.Using.At += length
	return length < len(rest)
}

// seekField goes on to the next field, starting the format again if need be.
func (l *language) seekField(vm.Args) error {
	if l.printUpToField() {
		return nil
	}
	if l.Using.At = 0; l.Using.HasField && l.printUpToField() {
		return nil
	}
	return because(errArgument, "The format has no field for a value.")
}

func (l *language) fillField(args vm.Args, kind vm.Kind) error {
	rest := l.Using.Format[l.Using.At:]
	width := stringField(rest)
	if (width > 0) != (kind == vm.String) {
		return because(errType, `A string needs a field of ! or \ \, and a number one of #.`)
	}
	l.Using.HasField = true
	if width > 0 {
		text := args.Text(0)
		l.paper.Print(text[:min(width, len(text))])
		l.paper.Spaces(width - len(text))
		l.Using.At += width
		return nil
	}
	field, length := mbf.ScanField(rest)
	text, err := field.Format(toNumber(args.Number(0), kind))
	l.paper.Print(text)
	l.Using.At += length
	return err
}
