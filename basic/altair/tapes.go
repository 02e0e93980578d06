package altair

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"ninetty/basic/altair/internal/token"
	"ninetty/basic/internal/program"
	"ninetty/basic/internal/vm"
	"ninetty/basic/listing"
)

// cassetteSync starts each program on a cassette, before the byte that names it.
const cassetteSync = "\xD3\xD3\xD3"

// tapeName spells the original's name for a program, in which every character counts, in what a tape's name can hold.
func tapeName(name string) string {
	var spelled strings.Builder
	for i, c := range []byte(name) {
		if token.IsLetter(c) || token.IsDigit(c) || i > 0 && strings.IndexByte(".-_", c) >= 0 {
			spelled.WriteByte(c)
		} else {
			fmt.Fprintf(&spelled, "x%02x", c)
		}
	}
	return spelled.String()
}

// cassetteName reads the one character after CSAVE or CLOAD. The friendly manner also takes a name in quotes.
func (p *parser) cassetteName() (tape string, mark byte) {
	switch mark = p.peek(); {
	case mark == '"' && !p.core.Period:
		tape = p.literal().Text
		return tape, token.Capital((tape + "A")[0])
	case mark == endOfLine:
		p.fail("A name of one character is needed here.")
		return "", 0
	}
	p.at++
	return tapeName(string([]byte{mark})), mark
}

func (p *parser) csave() {
	l := p.language
	tape, mark := p.cassetteName()
	if !p.atEnd() {
		p.fail("CSAVE takes a name of one character. The host command SAVE takes longer ones.")
	}
	p.do(func(vm.Args) error { return l.writeTape(tape, l.cassette(mark), errArgument) })
}

// cassette returns the program as CSAVE records it: the original's image where that is known and can be read back,
// and otherwise the text.
func (l *language) cassette(mark byte) []byte {
	if !l.cassetteImages {
		return l.programText()
	}
	image := append([]byte(cassetteSync), mark)
	link := l.programStart
	for _, line := range l.core.Program.Lines() {
		stored := l.words.Stored(l.words.Scan(line.Text))
		link += lineOverhead + len(stored)
		image = binary.LittleEndian.AppendUint16(image, uint16(min(link, 0xFFFF)))
		image = binary.LittleEndian.AppendUint16(image, uint16(line.Number))
		image = append(append(image, stored...), 0)
	}
	image = append(image, 0, 0)
	if lines, _, err := l.readProgram(image); err != nil || !l.isProgram(lines) {
		return l.programText()
	}
	return image
}

func (l *language) programText() (text []byte) {
	for _, line := range l.core.Program.Lines() {
		text = fmt.Appendf(text, "%d %s\n", line.Number, line.Text)
	}
	return text
}

func (l *language) isProgram(lines []program.Line) bool {
	essence := func(line program.Line) string {
		return strings.TrimRight(l.words.Scan(l.words.Fold(line.Text)).Code, " ")
	}
	return slices.EqualFunc(lines, l.core.Program.Lines(), func(a, b program.Line) bool {
		return a.Number == b.Number && essence(a) == essence(b)
	})
}

func (l *language) writeTape(name string, data []byte, fault *vm.Fault) error {
	l.machine.SpendUnpaced(len(data))
	if err := l.core.Tapes.Write(name, data); err != nil {
		return because(fault, fmt.Sprintf("The tape %s was not written: %v.", name, err))
	}
	return nil
}

func (l *language) readProgram(file []byte) (lines []program.Line, warnings []listing.Problem, err error) {
	if len(file) == 0 {
		return nil, nil, nil // what saving no program leaves
	}
	l.machine.SpendUnpaced(10 * len(file))
	read, err := listing.Read(file, l.files())
	if err != nil {
		return nil, nil, err
	}
	lines = make([]program.Line, len(read.Lines))
	for i, line := range read.Lines {
		lines[i], _ = l.Admit(program.Line{Number: line.Number, Text: line.Text})
	}
	return lines, read.Warnings, nil
}

// findOnCassette reads the tape of that name, or failing that the program with that mark on the mounted tape.
func (l *language) findOnCassette(tape string, mark byte) ([]byte, error) {
	file, err := l.core.Tapes.Read(tape)
	if errors.Is(err, fs.ErrNotExist) && l.core.Mounted != "" {
		mounted, _ := l.core.Tapes.Read(l.core.Mounted)
		if at := bytes.Index(mounted, append([]byte(cassetteSync), mark)); at >= 0 {
			return mounted[at:], nil
		}
	}
	return file, err
}

func (p *parser) cload() {
	l, verifying := p.language, p.accept(token.Print)
	tape, mark := p.cassetteName()
	p.remark() // the rest of the line is ignored (Appendix I)
	p.command(func() error {
		file, err := l.findOnCassette(tape, mark)
		if err == nil && verifying {
			err = l.verify(file)
		} else if err == nil {
			err = l.loadProgram(file)
		}
		return notLoaded(tape, err, errArgument)
	})
}

func (l *language) verify(file []byte) error {
	lines, _, err := l.readProgram(file)
	if err == nil && !l.isProgram(lines) {
		l.paper.Print("NO GOOD")
		l.paper.NewLine()
	}
	return err
}

func (l *language) loadProgram(file []byte) error {
	lines, warnings, err := l.readProgram(file)
	if err == nil {
		err = l.core.Program.Replace(lines)
	}
	if err != nil {
		return err
	}
	l.replaced()
	for _, warning := range warnings {
		if !l.core.Period {
			l.paper.Print("Warning: " + warning.Error())
			l.paper.NewLine()
		}
	}
	return nil
}

func notLoaded(tape string, err error, fault *vm.Fault) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, fs.ErrNotExist):
		return because(fault, fmt.Sprintf("You have no tape named %s. The program is as it was.", tape))
	}
	return because(fault, fmt.Sprintf("The tape %s was not read: %s. The program is as it was.", tape, strings.TrimSuffix(err.Error(), ".")))
}

// fileName reads the raw text after SAVE or LOAD. Case and quotes count only in the period manner.
func (p *parser) fileName() string {
	p.peek()
	name, _, _ := strings.Cut(p.line.Code[p.at:], " ")
	if name == "" {
		p.fail("The name of a tape is needed here.")
	}
	p.remark()
	if p.core.Period {
		return tapeName(name)
	}
	return strings.Trim(name, `"`)
}

func (p *parser) save() {
	l, name := p.language, p.fileName()
	p.command(func() error { return l.writeTape(name, l.programText(), errDevice) })
}

func (p *parser) load() {
	l, name := p.language, p.fileName()
	p.command(func() error {
		file, err := l.core.Tapes.Read(name)
		if err == nil {
			err = l.loadProgram(file)
		}
		return notLoaded(name, err, errNotSaved)
	})
}
