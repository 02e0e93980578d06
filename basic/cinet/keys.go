package cinet

import (
	"unicode/utf8"

	"ninetty/basic/internal/engine"
	"ninetty/basic/internal/vm"
)

const (
	keyInterrupt = 0x03 // CTRL/C
	keyBell      = 0x07 // CTRL/G
	keyBackspace = 0x08
	keyLineFeed  = '\n'
	keyForm      = 0x0C // CTRL/L
	keyReturn    = '\r'
	keyKill      = 0x15 // CTRL/U, the friendly manner's back-arrow
	keyEscape    = 0x1B
	keyLeader    = '@'
	keyBackArrow = '_'
	keyRubout    = 0x7F
)

func upper(c byte) byte {
	if 'a' <= c && c <= 'z' {
		return c - 'a' + 'A'
	}
	return c
}

// editLine is the period manner's engine.LineEditor.
func (l *language) editLine(line []byte, key byte) (edited []byte, end byte) {
	switch key = upper(key & 0x7F); key {
	case keyInterrupt:
		return line, engine.Interrupted
	case keyReturn:
		l.Paper.NewLine()
		return line, engine.Return
	case 0, keyLineFeed:
	case keyRubout:
		line = l.rubOut(line)
	case keyBackArrow:
		line = l.kill(line)
	default:
		if line = l.insert(line, key); string(line) == string(keyLeader) {
			line = line[:0] // leader is echoed, for the punch, but takes no room however long it is
		}
	}
	return line, engine.Unfinished
}

// An escapeStage is how much of an arrow key's or a function key's escape sequence has come.
type escapeStage byte

const (
	outsideEscape escapeStage = iota
	afterEscape
	insideEscape
)

// key takes a key for INPUT or EDIT, which read key by key in both manners. It gives 0 for one that means nothing.
func (l *language) key() (key byte, ok bool) {
	if key, ok = l.Key(); l.Period || !ok {
		return upper(key & 0x7F), ok
	}
	stage := l.Activity.Escape
	l.Activity.Escape = outsideEscape
	switch {
	case key == keyEscape:
		l.Activity.Escape = afterEscape
	case stage == afterEscape && (key == '[' || key == 'O'), stage == insideEscape && ' ' <= key && key < '@':
		l.Activity.Escape = insideEscape
	case stage == insideEscape && key >= '@':
	case key == keyBackspace:
		return keyRubout, true
	default:
		return key, true
	}
	return 0, true
}

func (l *language) echo(text string) {
	if !l.Batch {
		l.Paper.Print(text)
	}
}

// insert adds a key to what has been typed, and echoes the character that it completes.
func (l *language) insert(typed []byte, key byte) []byte {
	if len(typed) >= maxTyped {
		return typed
	}
	typed = append(typed, key)
	if char, _ := utf8.DecodeLastRune(typed); char != utf8.RuneError {
		l.echo(string(char))
	}
	return typed
}

// rubOut removes the last character: on paper with a backslash, and from a screen altogether.
func (l *language) rubOut(typed []byte) []byte {
	_, size := utf8.DecodeLastRune(typed)
	switch {
	case size == 0:
	case l.Period:
		l.echo(`\`)
	case !l.Batch:
		l.Paper.Send("\b \b")
		l.Paper.Column = max(l.Paper.Column-1, 0)
	}
	return typed[:len(typed)-size]
}

// kill removes all that has been typed.
func (l *language) kill(typed []byte) []byte {
	if l.Period {
		l.echo(string(keyBackArrow))
		return typed[:0]
	}
	for len(typed) > 0 {
		typed = l.rubOut(typed)
	}
	return typed
}

// awaitKey returns the next key that means something, or the error with which its statement must give way.
func (l *language) awaitKey() (key byte, err error) {
	for key == 0 {
		if l.Machine.Budget() < -keyOverdraft {
			return 0, vm.ErrAgain
		}
		var ok bool
		if key, ok = l.key(); !ok {
			return 0, vm.ErrWait
		}
	}
	if key == keyInterrupt {
		return 0, vm.ErrBreak
	}
	return key, nil
}

// keyOverdraft lets a statement take some keys however little budget it was left, but not a flood of them.
const keyOverdraft = 1000
