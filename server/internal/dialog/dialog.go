// Package dialog asks short questions on a line that has no sitting yet: NAME?, PASSWORD? and the like.
package dialog

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"
)

// MaxAnswer is the longest answer, in bytes. It has room for an RSA public key of 16,384 bits.
const MaxAnswer = 4096

var (
	// ErrCancelled means that the user struck Ctrl-C.
	ErrCancelled = errors.New("cancelled")
	// ErrTooLong means that an answer passed MaxAnswer.
	ErrTooLong = fmt.Errorf("the line is longer than %d characters", MaxAnswer)
	// ErrMismatch means that a new password was not typed the same way twice.
	ErrMismatch = errors.New("the two passwords differ")
)

// An EndedError means that a question got no answer. It wraps ErrCancelled, ErrTooLong, io.EOF or the line's error.
type EndedError struct{ error }

func (e EndedError) Unwrap() error { return e.error }

const (
	ctrlC     = 0x03
	ctrlD     = 0x04
	ctrlU     = 0x15
	backspace = 0x08
	escape    = 0x1b
	rubout    = 0x7f
	upKey     = 0x10 // Ctrl-P, and what the arrow is read as
	downKey   = 0x0e

	maxHistory = 100
)

// A Dialog reads one byte at a time, so that keys typed ahead stay on the line for whoever reads it next.
type Dialog struct {
	Line io.ReadWriter
	// Echo reports whether echo is ours to do. If it is nil, it is.
	Echo func() bool

	afterCR bool
	history []string // of commands, oldest first
}

// Say prints text, with CR LF for each LF. A line that has failed shows at the next question.
func (d *Dialog) Say(text string) {
	if text != "" {
		_, _ = io.WriteString(d.Line, strings.ReplaceAll(text, "\n", "\r\n"))
	}
}

// Ask prints a prompt and returns the answer. Ctrl-D on an empty line is io.EOF.
func (d *Dialog) Ask(prompt string) (string, error) { return d.ask(prompt, true, nil) }

// AskCommand is Ask, with earlier commands on the up and down arrows.
func (d *Dialog) AskCommand(prompt string) (string, error) {
	command, err := d.ask(prompt, true, d.history)
	if command != "" {
		d.history = append(d.history[max(0, len(d.history)+1-maxHistory):], command)
	}
	return command, err
}

// AskSecret is Ask with nothing shown.
func (d *Dialog) AskSecret(prompt string) (string, error) { return d.ask(prompt, false, nil) }

// AskTwice asks for a new password and for the same again.
func (d *Dialog) AskTwice(prompt string) (string, error) {
	first, err := d.AskSecret(prompt)
	if err != nil {
		return "", err
	}
	second, err := d.AskSecret("AGAIN? ")
	if err == nil && first != second {
		return "", ErrMismatch
	}
	return first, err
}

func (d *Dialog) ask(prompt string, shown bool, history []string) (string, error) {
	d.Say(prompt)
	answer, err := d.read(shown, history)
	if err != nil {
		return "", EndedError{err}
	}
	return answer, nil
}

func (d *Dialog) read(shown bool, history []string) (string, error) {
	recalled := len(history)
	var answer []byte
	for len(answer) <= MaxAnswer {
		key, err := d.key()
		shownNow := ""
		switch {
		case errors.Is(err, io.EOF) && len(answer) > 0 && !d.echoing():
			return string(answer), nil // the last line of a pipe need not end
		case err != nil:
			return "", err
		case key == '\r':
			d.echo("\n")
			return string(answer), nil
		case key == ctrlC:
			d.echo("\n")
			return "", ErrCancelled
		case key == ctrlD && len(answer) == 0:
			d.echo("\n")
			return "", io.EOF
		case key == ctrlU:
			shownNow, answer = replace(answer, "")
		case key == upKey && recalled > 0:
			recalled--
			shownNow, answer = replace(answer, history[recalled])
		case key == downKey && recalled < len(history):
			recalled++
			shownNow, answer = replace(answer, append(slices.Clip(history), "")[recalled])
		case (key == backspace || key == rubout) && len(answer) > 0:
			_, size := utf8.DecodeLastRune(answer)
			shownNow, answer = "\b \b", answer[:len(answer)-size]
		case key >= ' ' && key != rubout:
			shownNow, answer = string([]byte{key}), append(answer, key)
		}
		if shown && shownNow != "" {
			d.echo(shownNow)
		}
	}
	return "", ErrTooLong
}

func replace(old []byte, text string) (shown string, answer []byte) {
	return strings.Repeat("\b \b", utf8.RuneCount(old)) + text, []byte(text)
}

// key returns the next key, with CR for any line end. Escape sequences are left out, but for the up and down arrows.
func (d *Dialog) key() (byte, error) {
	var previous byte
	inSequence := false
	for {
		var one [1]byte
		if _, err := io.ReadFull(d.Line, one[:]); err != nil {
			return 0, err
		}
		key, afterCR := one[0], d.afterCR
		d.afterCR = key == '\r'
		switch {
		case key == '\n' && afterCR, key == escape:
		case key == '\n':
			return '\r', nil
		case previous == escape && (key == '[' || key == 'O'):
			inSequence = true
		case inSequence && key == 'A':
			return upKey, nil
		case inSequence && key == 'B':
			return downKey, nil
		case inSequence && key >= ' ':
			inSequence = key < '@'
		default:
			return key, nil
		}
		previous = key
	}
}

func (d *Dialog) echoing() bool { return d.Echo == nil || d.Echo() }

func (d *Dialog) echo(text string) {
	if d.echoing() {
		d.Say(text)
	}
}
