package cinet

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"ninetty/basic/cinet/internal/focal"
	"ninetty/basic/internal/vm"
)

const (
	fieldWidth = 14  // of a printed number, wherever it starts (manual, PRINT)
	numberCost = 100 // the budget spent on turning a number into digits
)

func (l *language) printNumber(args vm.Args) error {
	var room [fieldWidth + 2]byte
	text := focal.Append(room[:0], args.Number(0))
	l.Machine.SpendUnpaced(numberCost)
	l.Paper.Print(string(text))
	l.Paper.Spaces(fieldWidth - len(text))
	return nil
}

// inputNumber asks for one value and reads it, up to the first key that cannot be part of a number.
func (l *language) inputNumber(args vm.Args) error {
	a := &l.Activity
	if !a.Asked {
		a.Asked = true
		l.Paper.Print("?")
	}
	for finished := false; !finished; {
		key, err := l.awaitKey()
		if err != nil {
			return err
		}
		finished = l.replyKey(upper(key))
	}
	reply := a.Reply
	a.Asked, a.Reply = false, nil
	value, _, err := focal.Scan(strings.TrimLeft(string(reply), "+-"))
	switch {
	case err != nil || len(reply) >= maxTyped:
		return focal.ErrDigits
	case bytes.HasPrefix(reply, []byte("-")):
		value = 0 - value
	}
	return l.Machine.Store(args.Place(0), vm.Value{Number: value})
}

func (l *language) replyKey(key byte) (finished bool) {
	reply := &l.Activity.Reply
	switch {
	case continuesNumber(*reply, key):
		*reply = l.insert(*reply, key)
	case key == keyBackArrow, key == keyKill && !l.Period:
		*reply = l.kill(*reply)
	case key == keyRubout && !l.Period:
		*reply = l.rubOut(*reply)
	case key == keyRubout, key == keyLineFeed, key >= utf8.RuneSelf:
	case key == keyReturn:
		l.echo("\r\n")
		return true
	default:
		l.echo(string(rune(key)))
		return !isBlank(key) || len(*reply) > 0
	}
	return false
}

func continuesNumber(typed []byte, key byte) bool {
	switch key {
	case '+', '-':
		return len(typed) == 0 || typed[len(typed)-1] == 'E'
	case '.':
		return !bytes.ContainsAny(typed, ".E")
	case 'E':
		return !bytes.ContainsRune(typed, 'E') && bytes.ContainsAny(typed, digits)
	}
	return isDigit(key)
}
