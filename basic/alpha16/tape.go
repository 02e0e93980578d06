package alpha16

import (
	"errors"
	"io/fs"
	"slices"

	"ninetty/basic/internal/program"
	"ninetty/basic/listing"
)

// fastTape is data switch 0 (5.3).
const fastTape = 1

// say prints a sentence of ours, for what no error code covers.
func (l *language) say(sentence string) {
	l.core.Paper.FreshLine()
	l.core.Paper.Print(sentence)
	l.core.Paper.NewLine()
}

// readTape is TAPE (5.6). With no tape mounted the terminal's line stands for the teletype's reader.
func (l *language) readTape() {
	if l.core.Mounted == "" {
		if l.Reading = true; !l.core.Period {
			l.say("No tape is mounted, so lines now come unseen from the terminal, until TYPE or Ctrl-C.")
		}
		return
	}
	frames, err := l.core.Tapes.Read(l.core.Mounted)
	if errors.Is(err, fs.ErrNotExist) {
		err = errors.New("nothing has been punched on it")
	}
	var file *listing.Program
	if err == nil {
		l.core.Machine.SpendUnpaced(parseCost * len(frames))
		file, err = listing.Read(frames, files)
	}
	if err != nil {
		l.say("Tape " + l.core.Mounted + " was not read: " + err.Error())
		return
	}
	for _, warning := range file.Warnings {
		l.say("Tape " + l.core.Mounted + ", " + warning.Error())
	}
	l.merge(file.Lines)
}

// merge enters all the lines, or none.
func (l *language) merge(lines []listing.Line) {
	merged := slices.Clone(l.core.Program.Lines())
	for _, read := range lines {
		line, f := l.Admit(program.Line{Number: read.Number, Text: read.Text})
		if f != nil {
			l.refuse(f, line)
			l.say("Tape " + l.core.Mounted + " was not read: nothing has changed.")
			return
		}
		merged = append(merged, line)
	}
	if l.core.Program.Replace(merged) != nil {
		l.refuse(fault("WA"), program.Line{Number: program.Direct})
		return
	}
	l.Edited(lines[0].Number, lines[len(lines)-1].Number)
}

func (l *language) readTerminalTape() (text string, end byte) {
	return l.core.ReadKeys(editor{roomy: !l.core.Period}.edit)
}

// punch puts lines on the mounted tape, if there is one. It reports whether they are printed too, as they are by the
// teletype's punch.
func (l *language) punch(lines listingRange) (printed bool) {
	if l.core.Mounted == "" {
		return true
	}
	var frames []byte
	for _, line := range l.core.Program.Range(lines.First, lines.Last) {
		frames = append(append(frames, l.List(line)...), "\r\n"...)
	}
	l.core.Machine.SpendUnpaced(len(frames))
	return frames != nil && l.writeTape(frames) && (l.shared || l.core.Switches&fastTape == 0)
}

func (l *language) writeTape(frames []byte) (ok bool) {
	err := l.core.Tapes.Write(l.core.Mounted, frames)
	if err != nil {
		l.say("Tape " + l.core.Mounted + " was not punched: " + err.Error())
	}
	return err == nil
}
