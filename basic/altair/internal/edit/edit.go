// Package edit holds the key-by-key editors of Altair BASIC: the typing of a
// line in the period manner, and the two EDIT commands. Their state is plain
// data, so that it can be written down between any two keys.
package edit

// A Paper is where an editor echoes.
type Paper interface {
	Print(text string)
	Send(text string) // without moving the carriage
	NewLine()
}

// An Outcome is what a key has brought about.
type Outcome uint8

// The outcomes.
const (
	Typing    Outcome = iota // more keys are wanted
	Entered                  // the text is complete
	Restarted                // the text is gone, and the prompt is due again
	Abandoned
)

const (
	controlC  = 0x03
	bell      = 0x07
	backspace = 0x08
	tab       = 0x09
	formFeed  = 0x0C
	enter     = 0x0D
	escape    = 0x1B
	altMode   = 0x7D
	rubout    = 0x7F
)

func ring(paper Paper) { paper.Send("\a") }

func echo(paper Paper, key byte) { paper.Print(string([]byte{key})) }

// Keys is one version's rules for typing a line.
type Keys struct {
	Limit     int  // characters in a line
	KeepsBell bool // BEL is a character like any other
	// Screen selects the keys of the 1976 version, backspace and control-C,
	// in place of the teletype's _ and @.
	Screen bool
}

// Type applies a key to the line typed so far.
func (k Keys) Type(line *[]byte, key byte, paper Paper) Outcome {
	switch {
	case key == enter:
		paper.NewLine()
		return Entered
	case k.Screen:
		return k.typeOnScreen(line, key, paper)
	case key == '_' && len(*line) > 0:
		*line = (*line)[:len(*line)-1]
		echo(paper, key)
	case key == '_', key == '@':
		if key == '_' {
			echo(paper, key)
		}
		*line = nil
		echo(paper, key)
		paper.NewLine()
	case key >= ' ' && key < altMode, key == bell && k.KeepsBell:
		k.keep(line, key, paper)
	}
	return Typing
}

func (k Keys) typeOnScreen(line *[]byte, key byte, paper Paper) Outcome {
	empty := len(*line) == 0
	switch {
	case key == backspace && !empty:
		*line = (*line)[:len(*line)-1]
		paper.Print(`\`)
	case key == backspace, key == controlC:
		*line = nil
		paper.Print("***")
		paper.NewLine()
		if key == controlC && empty {
			return Abandoned
		}
		return Restarted
	case key == formFeed:
		echo(paper, key)
	case key >= ' ', key == bell:
		k.keep(line, key, paper)
	}
	return Typing
}

func (k Keys) keep(line *[]byte, key byte, paper Paper) {
	if len(*line) >= k.Limit {
		ring(paper)
		return
	}
	*line = append(*line, key)
	echo(paper, key)
}
