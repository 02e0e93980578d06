package edit

import (
	"slices"

	"ninetty/basic/altair/internal/token"
)

// Mods is the editor of the 1976 version.
var Mods = &Editor{(*Line).showWhole, (*Line).modsKey}

func (l *Line) showWhole(paper Paper) {
	paper.NewLine()
	l.showNumber(paper)
	paper.Print(string(l.Text))
	paper.NewLine()
	l.showNumber(paper)
}

func (l *Line) modsKey(key byte, paper Paper) Outcome {
	command := l.Command
	typed := key >= ' ' || key == bell
	switch {
	case command == tab && typed:
		l.Command = 0
		l.passUpTo(key, paper)
	case command == 'R' && typed && l.Cursor < len(l.Text):
		l.Text[l.Cursor] = key
		l.pass(1, paper)
	case command != 0 && typed:
		l.insert(key, paper)
	default:
		l.Command = 0
		return l.modsCommand(token.Capital(key), paper)
	}
	return Typing
}

func (l *Line) modsCommand(key byte, paper Paper) Outcome {
	atEnd := l.Cursor == len(l.Text)
	switch {
	case key == ' ' && !atEnd:
		l.pass(1, paper)
	case key == 'D' && !atEnd:
		echo(paper, l.Text[l.Cursor])
		l.Text = slices.Delete(l.Text, l.Cursor, l.Cursor+1)
	case key == 'I', key == 'R', key == tab:
		l.Command = key
	case key == enter && l.Cursor == 0:
		return Entered
	case key == enter:
		l.showWhole(paper)
	case key == controlC:
		paper.Print("***")
		return Abandoned
	case key != escape:
		ring(paper)
	}
	return Typing
}

func (l *Line) passUpTo(target byte, paper Paper) {
	for l.Cursor < len(l.Text) {
		echo(paper, token.Capital(l.Text[l.Cursor]))
		if l.Cursor++; l.Cursor < len(l.Text) && token.Capital(l.Text[l.Cursor]) == token.Capital(target) {
			return
		}
	}
	ring(paper)
}
