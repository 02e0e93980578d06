package alpha16

import "ninetty/basic/internal/engine"

// Keys that the line editor acts on (2.3).
const (
	leftArrow = '_'
	lineFeed  = '\n'
	bell      = '\a'
)

// tooLong ends a line at the character that does not fit.
const tooLong = 'X'

// An editor is the console driver's line input, as the manual's listing of IOC has it.
type editor struct {
	paper  *engine.Paper // nil for tape, which is not echoed
	prompt string
	// roomy is the friendly manner's reading of tape: longer lines, and the left arrow an ordinary character.
	roomy bool
}

func (e editor) edit(line []byte, key byte) (edited []byte, end byte) {
	limit := friendlyLength
	if !e.roomy {
		limit, key = lineLength, key&0x7F
	}
	if key == '\t' {
		key = ' '
	}
	switch {
	case key == engine.Interrupted:
		return line[:0], key
	case key == engine.Return:
		e.echo("\r\n")
		return line, key
	case key == lineFeed:
		e.echo("\r\n" + e.prompt)
		return line[:0], engine.Unfinished
	case key == leftArrow && !e.roomy:
		e.echo(string(rune(key)))
		return line[:max(len(line)-1, 0)], engine.Unfinished
	case key < ' ' && key != bell, key == 0x7F:
		return line, engine.Unfinished
	case key == ' ' && len(line) == 0 && e.paper == nil:
		return line, engine.Unfinished // so that the blanks which PUNCH puts before a number cannot make a line too long
	}
	if e.echo(string(rune(key))); len(line) == limit {
		return line[:0], tooLong
	}
	return append(line, key), engine.Unfinished
}

func (e editor) echo(text string) {
	if e.paper != nil {
		e.paper.Print(text)
	}
}
