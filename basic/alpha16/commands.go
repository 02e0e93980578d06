package alpha16

import (
	"math"
	"slices"
	"strings"

	"ninetty/basic/internal/engine"
	"ninetty/basic/internal/program"
)

const commandPrompt = "*"

// A listingRange is what is left of a listing.
type listingRange struct{ First, Last int }

// Converse implements engine.Language: the command mode of 2.2.
func (l *language) Converse() (waiting bool) {
	paper := l.core.Paper
	switch {
	case !l.Greeted:
		l.Greeted = true
		paper.Print("ALPHA-16 " + l.name)
		paper.NewLine()
		return false
	case l.Listing != nil:
		l.listNext()
		return false
	}
	text, end := l.readCommand()
	switch l.Prompted = end == engine.Unfinished; end {
	case engine.Return:
		l.obey(strings.TrimRight(text, " \t"))
	case engine.Interrupted:
		l.Reading = false
	case tooLong:
		l.refuse(fault("XI"), program.Line{Number: program.Direct})
	}
	return end == engine.Unfinished
}

func (l *language) readCommand() (text string, end byte) {
	if l.Reading {
		return l.readTerminalTape()
	}
	if !l.Prompted {
		l.core.Paper.FreshLine()
		l.core.Paper.Print(commandPrompt)
	}
	return l.core.ReadCommand(editor{paper: l.core.Paper, prompt: commandPrompt}.edit)
}

func (l *language) obey(text string) {
	s := newScanner(text)
	f := catch(func() {
		switch command := l.command(&s); {
		case command != nil:
			command()
		case isDigit(s.peek(0)):
			l.edit(&s, text)
		case !s.done():
			l.keyword(&s, program.Direct)
			l.core.Machine.StartDirect(text)
		}
	})
	if f != nil {
		l.refuse(f, program.Line{Number: program.Direct, Text: text})
	}
}

// Accepts implements engine.Language.
func (l *language) Accepts(text string) bool {
	s, isCommand := newScanner(text), false
	f := catch(func() { isCommand = l.command(&s) != nil })
	return f == nil && (isCommand || l.parse(program.Line{Number: program.Direct, Text: text}).problem == nil)
}

// command reads one of the six commands, if the line is one, and gives what carries it out.
func (l *language) command(s *scanner) func() {
	i := slices.IndexFunc(commands[:], s.take)
	if i < 0 {
		return nil
	}
	name, lines := commands[i], listingRange{1, lastLine}
	if (name == "LIST" || name == "PUNCH") && isDigit(s.peek(0)) {
		lines.First, lines.Last = s.lineRange()
	}
	s.expectEnd()
	switch name {
	case "RUN":
		return l.Run
	case "CLEAR":
		return func() { l.core.Program.Clear(); l.Edited(0, math.MaxInt) }
	case "TAPE":
		return l.readTape
	case "TYPE":
		return func() { l.Reading = false }
	}
	return func() {
		if l.core.Program.Len() == 0 {
			s.failAt(s.at, "MT", "")
		}
		if name == "LIST" || l.punch(lines) {
			l.Listing = &lines
		}
	}
}

func (l *language) listNext() {
	lines := l.core.Program.Range(l.Listing.First, l.Listing.Last)
	if len(lines) == 0 || l.core.Console.Break() {
		l.Listing = nil
		return
	}
	l.core.Paper.Print(l.List(lines[0]))
	l.core.Paper.NewLine()
	l.Listing.First = lines[0].Number + 1
}

// edit stores a line or deletes lines (2.4).
func (l *language) edit(s *scanner, text string) {
	number := s.lineNumber()
	if s.done() || s.sees(",") {
		s.at = 0
		first, last := s.lineRange()
		if l.core.Program.Delete(first, last) == 0 {
			s.failAt(s.at, "NS", "")
		}
		l.Edited(first, last)
		return
	}
	start := s.offsets[s.at]
	l.keyword(s, number)
	line, _ := l.Admit(program.Line{Number: number, Text: text[start:]})
	if l.core.Program.Set(line) != nil {
		s.failAt(len(s.text), "WA", "")
	}
	l.Edited(number, number)
}
