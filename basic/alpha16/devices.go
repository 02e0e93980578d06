package alpha16

import (
	"strings"

	"ninetty/basic/alpha16/internal/linkage"
	"ninetty/basic/internal/engine"
	"ninetty/basic/internal/vm"
)

// A teletype lets a subroutine work the user's terminal itself, while BASIC keeps count of the column.
type teletype struct {
	*language
	broken bool // Ctrl-C came in among the keys
}

func (t *teletype) Print(text []byte) { t.core.Paper.Print(string(text)) }

// Full is left to the core, which asks before each step.
func (*teletype) Full() bool { return false }

func (t *teletype) Key() (key byte, ok bool) {
	if t.broken {
		return 0, false
	}
	key, ok = t.core.Key()
	t.broken = ok && key == engine.Interrupted
	return key, ok && !t.broken
}

func (t *teletype) Glance() (key byte, ok bool) {
	if !t.linked.Listens() {
		return 0, false
	}
	return t.core.Console.Glance()
}

// transfer is IOC: (A.3.5.3).
func (l *language) transfer(r linkage.Request) (err error) {
	var line string
	switch onTape := r.Tape && l.core.Mounted != ""; {
	case r.Input && onTape:
		line, err = l.readFrames()
	case r.Input && r.Tape:
		line, err = l.lineOrError(l.readTerminalTape())
	case r.Input && (l.shared || r.Prompt < ' '):
		line, err = l.ask("")
	case r.Input:
		line, err = l.ask(string(rune(r.Prompt)))
	case onTape:
		for _, frame := range r.Output {
			l.linked.Devices().Punch.Put(frame)
		}
	default:
		l.core.Paper.Print(string(r.Output))
	}
	if line = strings.TrimRight(line, " "); len(line) > lineLength {
		return fault("XI")
	}
	if err == nil {
		l.linked.Transferred([]byte(line))
	}
	return err
}

// feedReader puts the mounted tape in the subroutines' empty reader, once in a run.
func (l *language) feedReader() error {
	hint := "The subroutine has read to the end of its tape."
	if !l.TapeRead {
		frames, err := l.core.Tapes.Read(l.core.Mounted)
		if l.TapeRead = true; err == nil {
			l.linked.Devices().Reader.Mount(frames)
			return nil
		}
		hint = "The subroutine reads tape, but none is mounted, or it cannot be read."
	}
	return &vm.Fault{Code: "HL", Hint: hint}
}

// readFrames reads a line from the mounted tape, on which LF may end a line too.
func (l *language) readFrames() (string, error) {
	var line []byte
	for reader := &l.linked.Devices().Reader; len(line) <= lineLength; l.core.Machine.SpendUnpaced(1) {
		frame, ok := reader.Next()
		switch frame &= 0x7F; {
		case len(line) > 0 && (!ok || frame == lineFeed), frame == engine.Return:
			return string(line), nil
		case !ok:
			if err := l.feedReader(); err != nil {
				return "", err
			}
		case frame >= ' ' && frame != 0x7F:
			line = append(line, frame)
		}
	}
	return "", fault("XI")
}

// endCalls rewinds the subroutines' reader at the end of a run, and puts what they punched on the mounted tape.
func (l *language) endCalls() {
	if l.linked == nil {
		return
	}
	devices := l.linked.Devices()
	devices.Reader.Mount(nil)
	l.TapeRead = false
	frames, ranOut := devices.Punch.Tape()
	switch devices.Punch.TearOff(); {
	case len(frames) == 0:
	case l.core.Mounted == "":
		l.say("No tape is mounted, so what the subroutine punched is lost.")
	case l.writeTape(frames) && ranOut:
		l.say("The punch ran out of tape, and the rest is lost.")
	}
}
