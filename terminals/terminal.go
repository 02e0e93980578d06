package terminals

import (
	"bytes"
	"slices"
	"strings"
)

const (
	// ScrollbackSize is how much of the recent paper is shown again to a user who returns.
	ScrollbackSize = 4 << 10

	// holdLimit bounds the output that waits for a flush. It is large so that a long paste needs few commits.
	holdLimit = 256 << 10

	maxPrompt = 512
)

// A Terminal is a job's keyboard and printer. No method blocks. Only Watch is safe for concurrent use: the rest are
// for the job's own step, or for between its steps.
type Terminal struct {
	line     *Line
	listener Listener
	baud     int
	model33  bool
	keyboard Keyboard

	held    []byte // printed and not yet flushed
	flushed Mark   // the place of held[0]
	offered Mark   // the end of the output at the last call of FlushTo
	entered Mark   // the end of the output when RETURN was last taken
	paper   []byte // the scrollback, without the echo of an unfinished line
	starved bool   // the job last asked for a key in vain

	editor   editor
	watchers watchers
}

// A Mark is a place in a terminal's output.
type Mark int64

// Keyboard says who has the keys, which decides what Ctrl-E and a line BREAK do.
type Keyboard uint8

// Who may have the keyboard.
const (
	AtPrompt  Keyboard = iota // Ctrl-E is a key like any other
	InProgram                 // Ctrl-E is kept for Attention
	InMachine                 // and a line BREAK is a Ctrl-E, while Ctrl-S and Ctrl-Q are plain keys
)

// New returns a terminal, which must be attached to a line before it is used.
func New(assistant Assistant) *Terminal {
	t := &Terminal{}
	t.editor.terminal, t.editor.assistant = t, assistant
	return t
}

// Attach moves the terminal to a line, and shows there the recent paper and the line being typed.
func (t *Terminal) Attach(line *Line, listener Listener) {
	if t.line != nil {
		t.line.listen(nobody{})
	}
	t.line, t.listener, t.starved = line, listener, false
	t.flushed, t.held, t.entered = t.Mark(), nil, -1
	t.configure()
	line.listen(listener)
	t.held = append(t.held, t.Scrollback()...)
	t.editor.repaint()
}

// SetBaud paces the output; 0 is full speed.
func (t *Terminal) SetBaud(baud int) {
	t.baud = baud
	t.configure()
}

// SetModel33 treats the far end as a Model 33 teletype, whatever type it gave.
func (t *Terminal) SetModel33(on bool) {
	t.model33 = on
	t.configure()
}

// SetKeyboard says who has the keys.
func (t *Terminal) SetKeyboard(keyboard Keyboard) {
	if keyboard != t.keyboard {
		t.keyboard = keyboard
		t.configure()
	}
}

func (t *Terminal) configure() {
	if l := t.line; l != nil {
		l.change(func() { l.baud, l.model33, l.raw = t.baud, t.model33, t.keyboard == InMachine })
	}
}

// Width is the number of columns of the window, or 80 if that is unknown.
func (t *Terminal) Width() int {
	_, width := t.line.screen()
	return width
}

// Print accepts any amount of output, to be sent at the next flush.
func (t *Terminal) Print(text []byte) {
	t.PrintPrivately(text)
	t.watchers.show(text)
}

// PrintPrivately is Print, unseen by watchers.
func (t *Terminal) PrintPrivately(text []byte) {
	t.held = append(t.held, text...)
	t.record(text)
}

func (t *Terminal) record(text []byte) {
	t.paper = append(t.paper, text...)
	if len(t.paper) > 2*ScrollbackSize {
		t.paper = append(t.paper[:0], t.paper[len(t.paper)-ScrollbackSize-1:]...)
	}
}

// Full reports that output is backed up. The listener is woken when the line has room again; room that a flush
// makes is the flusher's to announce.
func (t *Terminal) Full() bool {
	limit := backlogLimit(t.baud)
	return int(t.line.backlog.Load()) >= limit || int(t.Mark()-max(t.offered, t.flushed)) >= limit ||
		len(t.held) >= holdLimit
}

// Mark is the end of what has been printed.
func (t *Terminal) Mark() Mark { return t.flushed + Mark(len(t.held)) }

// Flush sends all that has been printed.
func (t *Terminal) Flush() { t.FlushTo(t.Mark()) }

// FlushTo sends what was printed before a mark, and goes on holding the rest.
func (t *Terminal) FlushTo(mark Mark) {
	t.offered = t.Mark()
	if mark <= t.flushed {
		return
	}
	count := int(mark - t.flushed)
	t.line.Send(t.held[:count])
	t.flushed, t.held = mark, append(t.held[:0], t.held[count:]...)
	if len(t.held) == 0 && cap(t.held) > 2*outputLimit {
		t.held = nil
	}
}

// Key takes the next key, unechoed.
func (t *Terminal) Key() (key byte, ok bool) {
	key, ok = t.line.take(t.keyboard != AtPrompt)
	if t.starved = !ok; key == '\r' {
		t.entered = t.Mark()
	}
	return key, ok
}

// Glance peeks at a key that was struck by hand, never at the rest of a paste.
func (t *Terminal) Glance() (key byte, ok bool) { return t.line.glance(t.keyboard != AtPrompt) }

// Break takes a Ctrl-C or a line BREAK out of order, and drops the keys ahead of it.
func (t *Terminal) Break() bool { return t.line.takeBreak() }

// Attention takes a Ctrl-E that was struck while a program or a machine had the keyboard.
func (t *Terminal) Attention() bool { return t.keyboard != AtPrompt && t.line.takeAttention() }

// TypedAhead reports whether keys are waiting.
func (t *Terminal) TypedAhead() bool {
	count, _ := t.line.waitingKeys()
	return count > 0
}

// Exhausted reports that a key is awaited and none will ever come.
func (t *Terminal) Exhausted() bool {
	count, ended := t.line.waitingKeys()
	return t.starved && ended && count == 0
}

// Scrollback is the recent paper, from the start of a line. It is valid until the next print.
func (t *Terminal) Scrollback() []byte {
	if len(t.paper) <= ScrollbackSize {
		return t.paper
	}
	recent := t.paper[len(t.paper)-ScrollbackSize:]
	return recent[bytes.IndexByte(recent, '\n')+1:]
}

// prompt is what has been printed since the carriage last returned.
func (t *Terminal) prompt() string {
	recent := t.paper[max(len(t.paper)-maxPrompt, 0):]
	return string(bytes.TrimLeft(recent[bytes.LastIndexAny(recent, "\r\n")+1:], "\x00"))
}

// FreshLine returns the carriage, unless it is at the margin.
func (t *Terminal) FreshLine() {
	if t.prompt() != "" {
		t.Print([]byte("\r\n"))
	}
}

// Abandon gives up the line being typed, and leaves the carriage after it.
func (t *Terminal) Abandon() { t.editor.leave() }

// An Aside is a prompt and a half-typed line that have been put aside.
type Aside struct {
	prompt string
	draft  draft
}

// Text gives the prompt and what had been typed after it, unless that is secret.
func (a Aside) Text() (prompt, typed string) {
	if a.draft.secret {
		return a.prompt, ""
	}
	return a.prompt, string(a.draft.text)
}

// SetAside clears the way for another dialog, on a fresh line.
func (t *Terminal) SetAside() Aside {
	aside := Aside{t.prompt(), t.editor.draft}
	t.editor.leave()
	if aside.prompt != "" || len(aside.draft.text) > 0 {
		t.Print([]byte("\r\n"))
	}
	return aside
}

// TakeUp shows again what was put aside, and goes on with it.
func (t *Terminal) TakeUp(aside Aside) {
	t.FreshLine()
	t.Print([]byte(aside.prompt))
	t.editor.draft = aside.draft
	t.editor.repaint()
	t.editor.mirror()
}

// Interject shows lines of plain text that watchers do not see, and then again the line that was being typed.
func (t *Terminal) Interject(text string) {
	aside := t.SetAside()
	t.PrintPrivately(plainLines(text))
	t.TakeUp(aside)
}

// Forewarn is Interject, but if the answer to the last line typed has not been flushed, the text goes ahead of that
// answer and its prompt. It is then not in the scrollback.
func (t *Terminal) Forewarn(text string) {
	if from := int(t.entered - t.flushed); from >= 0 {
		if end := bytes.IndexByte(t.held[from:], '\n'); end >= 0 {
			lines := plainLines(text)
			t.held = slices.Insert(t.held, from+end+1, lines...)
			t.entered += Mark(end + len(lines)) // a second warning follows this one
			return
		}
	}
	t.Interject(text)
}

func plainLines(text string) []byte {
	return []byte(strings.ReplaceAll(printable(text, "\n")+"\n", "\n", "\r\n"))
}
