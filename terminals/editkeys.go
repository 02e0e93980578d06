package terminals

import (
	"slices"
	"strings"
)

const (
	ctrl = 0x1F

	// The editing keys that have no control character of their own.
	keyWordLeft  = 0x80
	keyWordRight = 0x81
	keyLineEnd   = 0x82
	keyDelete    = 0x83
)

// sequenceKeys gives the key that an escape sequence stands for, by what follows its ESC [ or ESC O.
var sequenceKeys = map[string]byte{
	"A": 'P' & ctrl, "B": 'N' & ctrl, "C": 'F' & ctrl, "D": 'B' & ctrl,
	"H": 'A' & ctrl, "1~": 'A' & ctrl, "7~": 'A' & ctrl,
	"F": keyLineEnd, "4~": keyLineEnd, "8~": keyLineEnd,
	"3~":   keyDelete,
	"1;5D": keyWordLeft, "1;3D": keyWordLeft, "1;5C": keyWordRight, "1;3C": keyWordRight,
}

// continuesSequence gathers an escape sequence. An ESC that starts none is passed over, and takes no key with it.
func (e *editor) continuesSequence(key byte) bool {
	switch n := len(e.sequence); {
	case n == 0:
		return false
	case key < ' ' || n > maxSequence || n == 1 && key != '[' && key != 'O':
		e.sequence = nil
		return false
	case n == 1 || key < '@':
		e.sequence = append(e.sequence, key)
		return true
	}
	meant, known := sequenceKeys[string(e.sequence[2:])+string(rune(key))]
	e.sequence = nil
	if known {
		e.sawANSI = true
		e.view.allowANSI()
		e.obey(meant)
	}
	return true
}

// obey carries out an editing key.
func (e *editor) obey(key byte) {
	switch key {
	case '\b', keyRubout:
		e.splice(max(e.cursor-1, 0), e.cursor, nil)
	case KeyEnd:
		if len(e.text) == 0 && e.assistant.Commanding() {
			e.terminal.Interject("Type BYE to leave.")
		}
		fallthrough
	case keyDelete:
		e.splice(e.cursor, min(e.cursor+1, len(e.text)), nil)
	case 'U' & ctrl:
		e.splice(0, e.cursor, nil)
	case 'K' & ctrl:
		e.splice(e.cursor, len(e.text), nil)
	case 'W' & ctrl:
		e.splice(e.wordLeft(), e.cursor, nil)
	case 'P' & ctrl:
		e.recall(e.back + 1)
	case 'N' & ctrl:
		e.recall(e.back - 1)
	case 'A' & ctrl:
		e.move(0)
	case 'E' & ctrl, keyLineEnd:
		e.move(len(e.text))
	case 'B' & ctrl:
		e.move(max(e.cursor-1, 0))
	case 'F' & ctrl:
		e.move(min(e.cursor+1, len(e.text)))
	case keyWordLeft:
		e.move(e.wordLeft())
	case keyWordRight:
		e.move(e.wordRight())
	case 'R' & ctrl, 'L' & ctrl:
		e.terminal.TakeUp(e.terminal.SetAside())
	}
}

func (e *editor) move(cursor int) {
	if e.view.kind == video && !e.secret {
		e.cursor = cursor
		e.view.moveTo(cursor)
	}
}

func (e *editor) wordLeft() int {
	at := e.cursor
	for at > 0 && e.text[at-1] == ' ' {
		at--
	}
	for at > 0 && e.text[at-1] != ' ' {
		at--
	}
	return at
}

func (e *editor) wordRight() int {
	at := e.cursor
	for at < len(e.text) && e.text[at] == ' ' {
		at++
	}
	for at < len(e.text) && e.text[at] != ' ' {
		at++
	}
	return at
}

func (e *editor) history() *[]string {
	if e.assistant.Commanding() {
		return &e.histories[0]
	}
	return &e.histories[1]
}

func (e *editor) remember(line string) {
	history := e.history()
	if n := len(*history); strings.TrimSpace(line) == "" || n > 0 && (*history)[n-1] == line {
		return
	}
	if *history = append(*history, line); len(*history) > historyLength {
		*history = slices.Delete(*history, 0, 1)
	}
}

// recall shows the line that was typed so many lines back; 0 is the new one.
func (e *editor) recall(back int) {
	history := *e.history()
	if e.secret || back < 0 || back > len(history) {
		return
	}
	if e.back == 0 {
		e.newest = slices.Clone(e.text)
	}
	line := e.newest
	if e.back = back; back > 0 {
		line = []rune(history[len(history)-back])
	}
	e.splice(0, len(e.text), line)
}

// complete extends the word before the cursor as far as it is certain, or lists the choices. Where there is nothing
// to complete, as in a pasted program, a tab is kept.
func (e *editor) complete() {
	var choices []string
	before := string(e.text[:e.cursor])
	if !e.secret && e.assistant.Commanding() {
		choices = e.assistant.Complete(before)
	}
	if len(choices) == 0 {
		e.insert('\t')
		return
	}
	typed := len([]rune(before[strings.LastIndexByte(before, ' ')+1:]))
	certain := []rune(choices[0] + " ")
	for _, choice := range choices[1:] {
		certain = certain[:commonPrefix(certain, []rune(choice))]
	}
	switch {
	case len(e.text)+len(certain) > MaxLine:
	case len(certain) > typed:
		e.splice(e.cursor-typed, e.cursor, certain)
	default:
		e.terminal.Interject(strings.Join(choices, "  "))
	}
}
