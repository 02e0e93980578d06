package altair

import (
	"errors"
	"slices"
	"strings"

	"ninetty/basic/altair/internal/token"
	"ninetty/basic/internal/engine"
	"ninetty/basic/internal/program"
	"ninetty/basic/internal/vm"
)

// Items are what is left of a reply or of a DATA statement: nothing, or a separator and the items after it.
type items string

// A reply is the state of an INPUT statement.
type reply struct {
	Active bool
	Items  items
}

// A dataList is a DATA statement, with a comma in place of its keyword.
type dataList struct {
	line  int
	items items
}

// A dataPointer is where READ has got to.
type dataPointer struct {
	Next  int // counts the program's DATA statements
	Line  int
	Items items
}

var errBadItem = errors.New("an item is followed by something other than a separator")

func unquote(text string) (inside, rest string) {
	inside, rest, _ = strings.Cut(text[1:], `"`)
	return inside, rest
}

// bareString splits off an item that has no quotes.
func bareString(text string) (item, rest string) {
	end := 0
	for end < len(text) && text[end] != ',' && text[end] != ':' {
		end++
	}
	return text[:end], text[end:]
}

// needsMore reports whether the next item has to come from another reply or statement.
func (l *language) needsMore(rest items) bool {
	return rest == "" || rest[0] != ',' && !l.minimal
}

// takeItem assigns the next item. The assignment stands even if junk follows the item.
func (l *language) takeItem(rest *items, place vm.Place, kind vm.Kind, inProgram bool) (err error) {
	if l.minimal {
		return l.takeFormula(rest, place)
	}
	text := strings.TrimLeft(string(*rest)[1:], " ")
	value := vm.Value{Constant: inProgram}
	switch {
	case kind != vm.String:
		value.Number, text, err = l.scanNumber(text, kind)
	case strings.HasPrefix(text, `"`):
		value.Text, text = unquote(text)
	default:
		value.Text, text = bareString(text)
	}
	if err == nil && len(value.Text) > longestString {
		err = errLongString
	}
	if err == nil {
		err = l.machine.Store(place, value)
	}
	if text = strings.TrimLeft(text, " "); err == nil && text != "" && text[0] != ',' && text[0] != ':' {
		err = errBadItem
	}
	if err == nil {
		*rest = items(text)
	}
	return err
}

func (l *language) scanNumber(text string, kind vm.Kind) (x float64, rest string, err error) {
	notation := l.notation
	notation.LowerCase = notation.LowerCase || !l.core.Period
	n, length, err := notation.Read(text)
	l.machine.SpendUnpaced(length)
	if err == nil {
		x, err = fromNumber(n, kind)
	}
	return x, text[length:], err
}

// takeFormula is takeItem for 4K, where an item is a formula and junk matters only if another item is wanted.
func (l *language) takeFormula(rest *items, place vm.Place) error {
	if x, after, ok := l.plainNumber(*rest); ok {
		*rest = after
		return l.machine.Store(place, vm.Value{Number: x})
	}
	p := l.newParser(program.Line{Number: program.Direct, Text: string(*rest)})
	p.expect(',')
	e := p.formula()
	if p.failure != nil {
		p.failure.Column, p.failure.Hint = 0, "The value to be read is not a formula."
	}
	l.machine.SpendUnpaced(20 * len(*rest))
	value, err := l.machine.Evaluate(e)
	if err != nil {
		return err
	}
	*rest = items(strings.TrimLeft(string(*rest)[p.line.Offset(p.at):], " "))
	return l.machine.Store(place, value)
}

// plainNumber reads an item that is just a number, and so need not be compiled.
func (l *language) plainNumber(rest items) (x float64, after items, ok bool) {
	text, separated := strings.CutPrefix(string(rest), ",")
	if digits := strings.TrimLeft(text, " -"); !separated || digits == "" || !token.IsDigit(digits[0]) {
		return 0, "", false
	}
	n, length, err := l.notation.Read(text)
	l.machine.SpendUnpaced(length)
	return n.Value, items(text[length:]), err == nil && (length == len(text) || text[length] == ',')
}

func (p *parser) input() {
	l, question := p.language, "? "
	if p.isDirect() && !p.insistentInput {
		p.raise(errDirect)
	}
	var prompt vm.Expr = vm.Literal{}
	switch {
	case p.insistentInput && (p.peek() == '"' || p.accept(token.Prompt)):
		prompt, question = p.stringFormula(), " "
		p.expect(';')
	case p.peek() == '"' && !p.minimal:
		prompt = p.literal()
		p.expect(';')
	}
	p.do(func(args vm.Args) error {
		l.Input, l.paper.Muted = reply{Active: true}, false
		l.paper.Print(args.Text(0))
		return nil
	}, prompt)
	p.do(func(vm.Args) error { return l.awaitReply(question, true) })
	for more := true; more; more = !p.atEnd() && p.expect(',') {
		p.inputItem()
	}
	p.then(l.endInput)
}

func (p *parser) inputItem() {
	l, whole := p.language, p.accept(token.LineWord)
	target := p.target()
	if target == nil {
		return
	}
	kind := target.Kind()
	if whole && kind != vm.String {
		p.raise(because(errType, "LINE reads a string."))
	}
	p.do(func(args vm.Args) error {
		if l.needsMore(l.Input.Items) {
			if err := l.awaitReply("?? ", false); err != nil {
				return err
			}
		}
		if whole {
			return l.takeRestOfReply(args.Place(0))
		}
		return l.takeReplyItem(args.Place(0), kind)
	}, vm.Ref{Target: target})
}

func (l *language) awaitReply(question string, first bool) error {
	text, end := l.readLine(question, l.core.ReadLine)
	switch {
	case end == engine.Unfinished:
		return vm.ErrWait
	case end == engine.Interrupted:
		return vm.ErrBreak
	case end == restarted, text == "" && l.insistentInput:
		return vm.ErrAgain
	case l.minimal:
		text = l.typed(text)
	case text == "" && first:
		return errNoReply
	}
	l.Input.Items = items("," + text)
	return nil
}

func (l *language) takeRestOfReply(place vm.Place) error {
	text := string(l.Input.Items[1:])
	if l.Input.Items = ""; len(text) > longestString {
		return errLongString
	}
	return l.machine.Store(place, vm.Value{Text: text})
}

func (l *language) takeReplyItem(place vm.Place, kind vm.Kind) error {
	err := l.takeItem(&l.Input.Items, place, kind, false)
	if !errors.Is(err, errBadItem) {
		return err
	}
	l.paper.Print("?REDO FROM START")
	l.paper.NewLine()
	statement := l.machine.Here()
	statement.Step = 1
	l.machine.Start(statement)
	return nil
}

func (l *language) endInput() {
	if l.Input.Items != "" && !l.minimal {
		l.paper.Print("?EXTRA IGNORED")
		l.paper.NewLine()
	}
	l.Input = reply{}
}

// dataIn finds the DATA statements of a line. One after THEN is not found, nor in 4K any but the line's first statement.
func (l *language) dataIn(number int, code string) (lists []dataList) {
	for at, starts := 0, true; at < len(code); at = l.words.After(code, at) {
		switch c := code[at]; {
		case c == ' ':
		case l.minimal && c == token.Data:
			return []dataList{{number, items("," + l.spelled(code[at+1:]))}}
		case l.minimal:
			return nil
		case starts && c == token.Data:
			lists = append(lists, dataList{number, items("," + code[at+1:l.words.After(code, at)])})
		default:
			starts = c == ':'
		}
	}
	return lists
}

func (l *language) spelled(code string) string {
	var text strings.Builder
	for i := range len(code) {
		text.WriteString(token.Spelling(code[i]))
	}
	return text.String()
}

func (p *parser) read() {
	l := p.language
	for more := true; more; more = !p.atEnd() && p.expect(',') {
		if target := p.target(); target != nil {
			kind := target.Kind()
			p.do(func(args vm.Args) error { return l.takeDataItem(args.Place(0), kind) }, vm.Ref{Target: target})
		}
	}
}

func (l *language) takeDataItem(place vm.Place, kind vm.Kind) error {
	if l.needsMore(l.Data.Items) {
		lists := l.survey().data
		if l.Data.Next >= len(lists) {
			return errNoData
		}
		list := lists[l.Data.Next]
		l.Data = dataPointer{Next: l.Data.Next + 1, Line: list.line, Items: list.items}
	}
	err := l.takeItem(&l.Data.Items, place, kind, true)
	if errors.Is(err, errBadItem) {
		return badData{l.Data.Line}
	}
	return err
}

func (p *parser) restore() {
	l := p.language
	p.then(func() { l.Data = dataPointer{} })
}

func (p *parser) restoreToLine() {
	if p.atEnd() {
		p.restore()
		return
	}
	l, number := p.language, p.reference()
	p.ended()
	p.do(func(vm.Args) error {
		if _, exists := l.core.Program.Get(number); !exists {
			return noLine(number)
		}
		next, _ := slices.BinarySearchFunc(l.survey().data, number, func(d dataList, n int) int { return d.line - n })
		l.Data = dataPointer{Next: next}
		return nil
	})
}
