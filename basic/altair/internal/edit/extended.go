package edit

import (
	"bytes"
	"slices"
	"strconv"

	"ninetty/basic/altair/internal/token"
)

// A Line is a program line under EDIT.
type Line struct {
	Number   int
	Original []byte
	Text     []byte
	Cursor   int
	Limit    int  // of the text's length
	Command  byte // the one that is waiting for more keys, or 0
	Count    int  // the repetition factor
}

// An Editor is a version's EDIT command.
type Editor struct {
	Show func(l *Line, paper Paper) // begins the editing, or begins it again
	Key  func(l *Line, key byte, paper Paper) Outcome
}

// Extended is the editor of the section EDIT COMMAND of the Extended manual.
var Extended = &Editor{(*Line).showNumber, (*Line).extendedKey}

func (l *Line) showNumber(paper Paper) {
	l.Cursor = 0
	paper.Print(strconv.Itoa(l.Number) + " ")
}

func (l *Line) extendedKey(key byte, paper Paper) Outcome {
	switch {
	case key == controlC:
		paper.NewLine()
		return Abandoned
	case l.Command == 'I' && key != enter:
		l.insertKey(key, paper)
	case l.Command == 'C' && key >= ' ':
		l.change(key, paper)
	case l.Command == 'S', l.Command == 'K':
		l.search(key, paper)
	case token.IsDigit(key):
		l.Count = min(l.Count*10+int(key-'0'), 255)
	default:
		l.Command = 0
		return l.extendedCommand(token.Capital(key), paper)
	}
	return Typing
}

func (l *Line) extendedCommand(key byte, paper Paper) Outcome {
	count := max(l.Count, 1)
	l.Count = 0
	switch key {
	case ' ':
		l.pass(count, paper)
	case 'D':
		l.remove(count, paper)
	case 'S', 'K':
		l.Command, l.Count = key, count
	case 'C':
		if l.Cursor < len(l.Text) {
			l.Command, l.Count = key, count
		}
	case 'H':
		l.Text, l.Command = l.Text[:l.Cursor], 'I'
	case 'X':
		l.pass(len(l.Text), paper)
		l.Command = 'I'
	case 'I':
		l.Command = 'I'
	case 'L':
		l.pass(len(l.Text), paper)
		paper.NewLine()
		l.showNumber(paper)
	case 'A':
		l.Text = slices.Clone(l.Original)
		paper.NewLine()
		l.showNumber(paper)
	case enter:
		l.pass(len(l.Text), paper)
		fallthrough
	case 'E':
		paper.NewLine()
		return Entered
	case 'Q':
		paper.NewLine()
		return Abandoned
	}
	return Typing
}

// ahead returns up to count characters from the cursor on.
func (l *Line) ahead(count int) []byte { return l.Text[l.Cursor:min(l.Cursor+count, len(l.Text))] }

func (l *Line) pass(count int, paper Paper) {
	passed := l.ahead(count)
	paper.Print(string(passed))
	l.Cursor += len(passed)
}

func (l *Line) remove(count int, paper Paper) {
	if removed := l.ahead(count); len(removed) > 0 {
		paper.Print(`\` + string(removed) + `\`)
		l.Text = slices.Delete(l.Text, l.Cursor, l.Cursor+len(removed))
	}
}

func (l *Line) search(target byte, paper Paper) {
	end := l.Cursor
	for ; l.Count > 0 && end < len(l.Text); l.Count-- {
		before, _, _ := bytes.Cut(l.Text[end+1:], []byte{target})
		end += 1 + len(before)
	}
	if l.Command == 'K' {
		l.remove(end-l.Cursor, paper)
	} else {
		l.pass(end-l.Cursor, paper)
	}
	l.Command, l.Count = 0, 0
}

func (l *Line) change(key byte, paper Paper) {
	if l.Cursor < len(l.Text) {
		l.Text[l.Cursor] = key
		l.pass(1, paper)
	}
	if l.Count--; l.Count <= 0 || l.Cursor == len(l.Text) {
		l.Command, l.Count = 0, 0
	}
}

func (l *Line) insertKey(key byte, paper Paper) {
	erase := key == '_' || key == rubout || key == backspace
	switch {
	case key == escape:
		l.Command = 0
	case erase && l.Cursor == 0:
		ring(paper)
	case erase:
		l.Cursor--
		l.Text = slices.Delete(l.Text, l.Cursor, l.Cursor+1)
		echo(paper, '_')
	case key >= ' ', key == bell:
		l.insert(key, paper)
	}
}

func (l *Line) insert(key byte, paper Paper) {
	if len(l.Text) >= l.Limit {
		ring(paper)
		return
	}
	l.Text = slices.Insert(l.Text, l.Cursor, key)
	l.pass(1, paper)
}
