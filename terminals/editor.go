package terminals

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

const (
	// MaxLine is the most characters that the editor holds. A longer line is refused whole.
	MaxLine = 2048

	historyLength  = 100
	keysPerCall    = 1024
	completionCost = 256 // in keys
	maxSequence    = 16
)

// An Assistant knows what the lines being typed mean.
type Assistant interface {
	// Commanding reports whether the line is a command, not a reply to a question. Each kind has its own history.
	Commanding() bool
	// Complete lists the words that the last word of a command may become.
	Complete(line string) []string
	// Accept tidies a finished line, or refuses it with a reason for the user, who is asked again.
	Accept(line string) (string, error)
}

// A draft is a line being typed.
type draft struct {
	open     bool
	secret   bool
	text     []rune
	cursor   int
	overflow bool
	back     int    // how far up the history the user has gone
	newest   []rune // what was typed before going up
}

type editor struct {
	draft
	terminal  *Terminal
	assistant Assistant
	view      view
	mirrored  []rune // the text as watchers have it
	histories [2][]string
	offer     string // the text that the next line starts with

	partial  []byte // an unfinished UTF-8 character
	sequence []byte // an unfinished escape sequence
	sawANSI  bool   // the far end sent a cursor key, so it obeys cursor controls whatever its type
}

// Line runs the editor over the queued keys. The prompt is whatever was printed on this line. End is 0 while the line
// is unfinished, '\r' at RETURN, which is echoed, and KeyBreak when the line is abandoned.
func (t *Terminal) Line() (text string, end byte) { return t.editor.run(false) }

// Secret is Line without echo or history.
func (t *Terminal) Secret() (text string, end byte) { return t.editor.run(true) }

// Offer has the next line start with some text, as if it had been typed.
func (t *Terminal) Offer(text string) { t.editor.offer = text }

// Draft is the text of the line being typed, unless that is secret.
func (t *Terminal) Draft() string { return string(t.editor.visible()) }

func (e *editor) run(secret bool) (text string, end byte) {
	t := e.terminal
	if !e.open {
		e.draft = draft{open: true, secret: secret}
		e.repaint()
		e.insert([]rune(Plain(e.offer))...)
		e.offer = ""
	}
	defer e.mirror()
	for spent := 0; spent < keysPerCall; spent++ {
		if t.Full() {
			return "", 0
		}
		key, ok := t.Key()
		if !ok {
			return "", 0
		}
		if key == '\t' {
			spent += completionCost
		}
		if text, end = e.strike(key); end != 0 {
			return text, end
		}
	}
	t.listener.Wake()
	return "", 0
}

func (e *editor) strike(key byte) (text string, end byte) {
	if e.continuesCharacter(key) || e.continuesSequence(key) {
		return "", 0
	}
	switch key {
	case '\r', '\n':
		return e.finish()
	case KeyBreak:
		e.leave()
		return "", KeyBreak
	case keyEscape:
		e.sequence = append(e.sequence, key)
	case '\t':
		e.complete()
	case '\a':
		e.insert('\a')
	default:
		if key >= ' ' && key != keyRubout {
			e.insert(rune(key))
		} else {
			e.obey(key)
		}
	}
	return "", 0
}

// continuesCharacter gathers UTF-8. Bytes that are not UTF-8 are taken as Windows-1252.
func (e *editor) continuesCharacter(key byte) bool {
	if len(e.partial) > 0 && utf8.RuneStart(key) {
		e.insertLegacy()
	}
	if key < utf8.RuneSelf {
		return false
	}
	if e.partial = append(e.partial, key); !utf8.FullRune(e.partial) {
		return true
	}
	if r, size := utf8.DecodeRune(e.partial); size == 1 {
		e.insertLegacy()
	} else if unicode.IsGraphic(r) {
		e.insert(r)
	}
	e.partial = nil
	return true
}

func (e *editor) insertLegacy() {
	for _, b := range e.partial {
		if r := charmap.Windows1252.DecodeByte(b); unicode.IsGraphic(r) {
			e.insert(r)
		}
	}
	e.partial = nil
}

func (e *editor) insert(runes ...rune) {
	if len(e.text)+len(runes) > MaxLine {
		e.overflow = true
		return
	}
	e.splice(e.cursor, e.cursor, runes)
}

// splice replaces part of the text and leaves the cursor after the new part.
func (e *editor) splice(from, to int, runes []rune) {
	if from == to && len(runes) == 0 {
		return
	}
	appended := from == len(e.text)
	e.text = slices.Replace(e.text, from, to, runes...)
	e.cursor = from + len(runes)
	e.overflow = e.overflow && len(e.text) > 0
	switch {
	case e.secret:
	case appended:
		e.view.add(runes)
	default:
		e.view.show(e.text, e.cursor)
	}
}

func (e *editor) finish() (text string, end byte) {
	t := e.terminal
	text, overflow, secret, prompt := string(e.text), e.overflow, e.secret, t.prompt()
	e.leave()
	e.view.emit("\r\n")
	t.record([]byte("\r\n"))
	t.watchers.show([]byte("\r\n"))
	var err error
	if overflow {
		err = fmt.Errorf("that line has more than %d characters, so none of it was taken", MaxLine)
	} else if !secret {
		e.remember(text)
		text, err = e.assistant.Accept(text)
	}
	if err != nil {
		t.Print([]byte(Sentence(err) + "\r\n" + prompt))
		e.draft = draft{open: true, secret: secret}
		e.repaint()
		return "", 0
	}
	return text, '\r'
}

// Sentence words an error for a user: plain text with a capital and a full stop.
func Sentence(err error) string {
	text := Plain(err.Error())
	first, size := utf8.DecodeRuneInString(text)
	if !strings.HasSuffix(text, ".") && !strings.HasSuffix(text, "?") {
		text += "."
	}
	return string(unicode.ToUpper(first)) + text[size:]
}

func (e *editor) visible() []rune {
	if e.secret {
		return nil
	}
	return e.text
}

// leave puts the draft on the paper as it stands, with the carriage after it.
func (e *editor) leave() {
	if !e.open {
		return
	}
	e.mirror()
	e.view.moveTo(len(e.visible()))
	e.terminal.record([]byte(string(e.visible())))
	e.draft, e.mirrored = draft{}, nil
}

// repaint shows the draft after a prompt that has just been printed.
func (e *editor) repaint() {
	if !e.open {
		return
	}
	e.view.begin(e.terminal, e.sawANSI)
	if !e.secret {
		e.view.show(e.text, e.cursor)
	}
}

// mirror brings watchers up to date with no more than backspaces.
func (e *editor) mirror() {
	if !e.terminal.watchers.present() {
		return
	}
	text := e.visible()
	same := commonPrefix(text, e.mirrored)
	e.terminal.watchers.show([]byte(strings.Repeat("\b \b", len(e.mirrored)-same) + string(text[same:])))
	e.mirrored = slices.Clone(text)
}

func commonPrefix(a, b []rune) int {
	n := 0
	for n < len(a) && n < len(b) && a[n] == b[n] {
		n++
	}
	return n
}
