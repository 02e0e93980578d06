package engine

import "strings"

// How a line ended. A LineEditor may add ends of its own.
const (
	Unfinished  = 0
	Return      = '\r' // the carriage has been returned
	Interrupted = 3    // Ctrl-C or BREAK; in the friendly manner the carriage is still on the line
	TakenByHost = '/'  // only from ReadCommand: the host has dealt with it, so prompt afresh
)

// A LineEditor is a dialect's period line editing. Given the line so far and one key, it echoes on the Paper and
// returns the new line and whether that has ended. It bounds the line's length.
type LineEditor func(line []byte, key byte) (edited []byte, end byte)

// keyCost is the budget spent on each key.
const keyCost = 10

// Key takes the next key, for a front end that awaits one.
func (c *Core) Key() (key byte, ok bool) {
	c.Machine.SpendUnpaced(keyCost)
	return c.Console.Key()
}

// ReadLine goes on reading a line, after a prompt that the caller has printed: in the friendly manner with the
// terminal's editor, and in the period manner with edit. While it answers Unfinished, wait for a key and call it again.
func (c *Core) ReadLine(edit LineEditor) (text string, end byte) {
	if c.Period {
		return c.ReadKeys(edit)
	}
	c.Paper.Flush()
	if text, end = c.Console.Line(); end == Return {
		c.Paper.Column = 0
	} else if end == Interrupted {
		c.Paper.Column = max(c.Paper.Column, 1) // the echo is not counted, so say that the carriage is not home
	}
	c.Machine.SpendUnpaced(keyCost * len(text))
	return text, end
}

// ReadKeys is ReadLine with edit in either manner.
func (c *Core) ReadKeys(edit LineEditor) (text string, end byte) {
	for end == Unfinished {
		key, ok := c.Key()
		if !ok {
			return "", Unfinished
		}
		c.Typed, end = edit(c.Typed, key)
	}
	text, c.Typed = string(c.Typed), c.Typed[:0]
	return text, end
}

// ReadCommand is ReadLine at the dialect's prompt, where a line may be the host's.
func (c *Core) ReadCommand(edit LineEditor) (text string, end byte) {
	if text, end = c.ReadLine(edit); end == Return && c.offer(strings.TrimSpace(text)) {
		c.hostHasLine, c.Paper.Column = true, 0
		return "", TakenByHost
	}
	return text, end
}

func (c *Core) offer(line string) bool {
	if c.Host == nil || line == "" || '0' <= line[0] && line[0] <= '9' {
		return false
	}
	command, forced := strings.CutPrefix(line, "/")
	if !forced && (c.Period || c.Language.Accepts(line)) {
		return false
	}
	c.Paper.Flush()
	return c.Host(command, forced)
}
