package main

import (
	"bufio"
	"cmp"
	"errors"
	"io"
	"strings"

	"ninetty/terminals"
	"ninetty/timeslice"
)

// A pipedTeletype passes on the machine's bytes as they are. Its Key blocks, since no other job shares the process.
type pipedTeletype struct {
	in      *bufio.Reader
	out     *bufio.Writer
	scripts bool // the input works the panel too, so Ctrl-E is not a key

	midLine bool
	afterCR bool
	called  bool  // a Ctrl-E has been read
	readErr error // io.EOF when no key is left
}

func newPipedTeletype(in io.Reader, out io.Writer, scripts bool) *pipedTeletype {
	return &pipedTeletype{in: bufio.NewReader(in), out: bufio.NewWriter(out), scripts: scripts}
}

func (*pipedTeletype) open() error { return nil }

func (p *pipedTeletype) close() error {
	if errors.Is(p.readErr, io.EOF) {
		return p.out.Flush()
	}
	return cmp.Or(p.out.Flush(), p.readErr)
}

func (p *pipedTeletype) Print(text []byte) {
	_, _ = p.out.Write(text) // the writer keeps its error for the next flush
	p.midLine = text[len(text)-1] != '\n'
}

func (*pipedTeletype) Full() bool { return false }

func (*pipedTeletype) Glance() (key byte, ok bool) { return 0, false }

func (p *pipedTeletype) Key() (key byte, ok bool) {
	if p.called || p.readErr != nil || p.in.Buffered() == 0 && p.out.Flush() != nil {
		return 0, false
	}
	key, p.readErr = p.in.ReadByte()
	afterCR := p.afterCR
	p.afterCR = key == '\r'
	p.called = p.scripts && key == terminals.KeyAttention
	switch {
	case key == '\n' && afterCR:
		return p.Key()
	case key == '\n':
		key = '\r'
	}
	return key, p.readErr == nil && !p.called
}

func (p *pipedTeletype) attention() (called bool) {
	called, p.called = p.called, false
	return called
}

func (p *pipedTeletype) await(timeslice.State) bool { return p.out.Flush() == nil && p.readErr == nil }

func (p *pipedTeletype) ask(prompt string) (line string, ok bool) {
	var keys []byte
	for len(keys) < terminals.MaxLine {
		key, struck := p.Key()
		if p.attention() {
			continue
		}
		if !struck && len(keys) == 0 {
			return "", false
		}
		if !struck || key == '\r' {
			break
		}
		keys = append(keys, key)
	}
	p.say(prompt + terminals.Plain(string(keys)))
	return string(keys), true
}

func (p *pipedTeletype) say(text string) {
	if p.midLine {
		text = "\n" + text
	}
	p.Print([]byte(strings.ReplaceAll(text+"\n", "\n", "\r\n")))
}
