package altair

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"ninetty/basic/altair/internal/edit"
	"ninetty/basic/altair/internal/token"
	"ninetty/basic/internal/engine"
	"ninetty/basic/internal/program"
)

// A phase is what BASIC is doing while no program runs. The values are stored.
type phase uint8

const (
	switchedOn phase = iota
	askingMemory
	askingWidth
	askingFunctions
	ready // OK is due
	commanding
	editing
	autoNumbering
	lastPhase = autoNumbering
)

// restarted is the end of a line that was dropped, and has to be prompted for again.
const restarted = '*'

// Converse implements engine.Language.
func (l *language) Converse() (waiting bool) {
	switch l.Phase {
	case switchedOn:
		l.switchOn()
	case askingMemory:
		return l.ask("MEMORY SIZE", l.takeMemorySize)
	case askingWidth:
		return l.ask("TERMINAL WIDTH", l.takeWidth)
	case askingFunctions:
		return l.ask(l.questions[l.Question].text, l.takeFunctions)
	case ready:
		l.announce("OK", program.Direct)
		l.paper.NewLine()
		l.Phase = commanding
	case commanding:
		return l.command()
	case editing:
		return l.editKey()
	case autoNumbering:
		return l.autoLine()
	}
	return false
}

// readLine prompts, once, and goes on reading a line with one of the Core's readers.
func (l *language) readLine(prompt string, read func(engine.LineEditor) (string, byte)) (text string, end byte) {
	if !l.Prompted {
		l.paper.Print(prompt)
	}
	text, end = read(l.typeKey)
	l.Prompted = end == engine.Unfinished
	return text, end
}

func (l *language) typeKey(line []byte, key byte) (edited []byte, end byte) {
	if key &= 0x7F; l.togglesOutput(key) {
		return line, engine.Unfinished
	}
	ends := [...]byte{edit.Entered: engine.Return, edit.Restarted: restarted, edit.Abandoned: engine.Interrupted}
	end = ends[l.keys.Type(&line, key, l.paper)]
	return line, end
}

func (l *language) command() (waiting bool) {
	switch text, end := l.readLine(l.prompt, l.core.ReadCommand); end {
	case engine.Unfinished:
		return true
	case engine.TakenByHost:
		l.Phase = ready
	case engine.Interrupted:
		l.paper.FreshLine()
	case engine.Return:
		l.obey(l.typed(text))
	}
	return false
}

func (l *language) obey(typed string) {
	text := strings.TrimLeft(typed, " ")
	switch {
	case typed == "", text == "" && l.prompt == "":
	case text != "" && token.IsDigit(text[0]):
		number, length := scanLineNumber(text)
		if number > lastLineNumber {
			l.refuse(because(errSyntax, "Line numbers run from 0 to 65529."), text)
		} else if err := l.storeLine(number, text[length:]); err != nil {
			l.refuse(err, text)
		}
	default:
		l.fitMemory()
		l.machine.StartDirect(text)
	}
}

// refuse reports an error in a line that was typed to be stored.
func (l *language) refuse(err error, text string) {
	l.core.Blame(l.report(err, program.Direct), program.Line{Number: program.Direct, Text: text})
	l.Phase = ready
}

// scanLineNumber reads digits, passing over blanks among them. No digits are 0.
func scanLineNumber(text string) (number, length int) {
	for at := 0; at < len(text) && (text[at] == ' ' || token.IsDigit(text[at])); at++ {
		if text[at] != ' ' {
			number, length = min(number*10+int(text[at]-'0'), math.MaxInt32/10), at+1
		}
	}
	return number, length
}

// beginEdit starts EDIT on the text of the source line, to be stored under the number.
func (l *language) beginEdit(number, source int) error {
	line, ok := l.core.Program.Get(source)
	if !ok {
		return noLine(source)
	}
	text := []byte(l.listed(line.Text))
	l.Editing = edit.Line{Number: number, Original: text, Text: slices.Clone(text), Limit: longestString}
	if l.core.Period {
		l.Editing.Limit = l.keys.Limit
	}
	l.Phase, l.Prompted = editing, false
	return nil
}

func (l *language) editKey() (waiting bool) {
	if !l.Prompted {
		l.editor.Show(&l.Editing, l.paper)
		l.Prompted = true
	}
	key, ok := l.core.Key()
	if !ok {
		return true
	}
	if l.togglesOutput(key) || l.inArrowKey(key) {
		return false
	}
	if outcome := l.editor.Key(&l.Editing, key, l.paper); outcome != edit.Typing {
		l.endEdit(outcome == edit.Entered)
	}
	return false
}

// inArrowKey swallows what follows ESC in the sequence of an arrow key, whose last letter would be a command.
func (l *language) inArrowKey(key byte) bool {
	const escape = 0x1B
	before := l.Escape
	l.Escape = 0
	switch {
	case l.core.Period:
	case before == escape && (key == '[' || key == 'O'), before == '[' && key < '@' && key >= ' ':
		l.Escape = '['
		return true
	case key == escape:
		l.Escape = escape
	}
	return before == '[' && key >= '@'
}

func (l *language) endEdit(entered bool) {
	number, text := l.Editing.Number, l.typed(strings.ToValidUTF8(string(l.Editing.Text), "?"))
	l.Editing, l.Prompted, l.Phase = edit.Line{}, false, ready
	if !entered {
		return
	}
	if err := l.storeLine(number, text); err != nil {
		l.refuse(err, text)
	} else if !l.readyAfterEdit {
		l.Phase = commanding
	}
}

// numbering is the state of AUTO.
type numbering struct{ Next, Step int }

func (l *language) beginAuto(n numbering) {
	l.paper.NewLine()
	l.Auto, l.Phase = n, autoNumbering
}

func (l *language) autoLine() (waiting bool) {
	typed, end := l.readLine(strconv.Itoa(l.Auto.Next)+" ", l.core.ReadLine)
	switch {
	case end == engine.Interrupted:
		l.Phase = ready
	case end == engine.Return && typed != "":
		if err := l.takeAutoLine(strings.TrimLeft(typed, " ")); err != nil {
			l.refuse(err, typed)
		}
	}
	return end == engine.Unfinished
}

func (l *language) takeAutoLine(text string) error {
	if text != "" && token.IsDigit(text[0]) {
		p := l.newParser(program.Line{Number: program.Direct, Text: text})
		n := p.numbering()
		if p.failure != nil {
			return p.failure
		}
		l.beginAuto(n)
		return nil
	}
	if err := l.storeLine(l.Auto.Next, text); err != nil {
		return err
	}
	if l.Auto.Next += l.Auto.Step; l.Auto.Next > lastLineNumber {
		return because(errOverflow, "AUTO has run out of line numbers.")
	}
	return nil
}
