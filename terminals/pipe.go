package terminals

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"sync"
)

// pipeLimit is the backlog at which a job on a pipe is parked, and the longest line that it may be given.
const pipeLimit = 64 << 10

// A Pipe gives a job a terminal's methods over two streams. Nothing is echoed, lines end in LF, and the input is read
// only when the job awaits it. Apart from Start, Close and Failed, its methods are for the job's own step.
type Pipe struct {
	in       io.Reader
	out      io.Writer
	listener Listener
	held     []byte
	returns  int  // CRs that are dropped if an LF follows
	starved  bool // the job last asked for a key in vain

	wantsKeys, hasOutput chan struct{}
	drained, failed      chan struct{}

	mu      sync.Mutex // guards the rest
	keys    []byte
	reading bool
	ended   bool
	output  []byte
	closing bool
	err     error
}

// NewPipe returns a pipe that does nothing until it is started.
func NewPipe(in io.Reader, out io.Writer) *Pipe {
	return &Pipe{
		in: in, out: out, wantsKeys: make(chan struct{}, 1), hasOutput: make(chan struct{}, 1),
		drained: make(chan struct{}), failed: make(chan struct{}),
	}
}

// Start begins reading and writing. The caller must call Close in the end.
func (p *Pipe) Start(listener Listener) {
	p.listener = listener
	go p.read()
	go p.write()
}

// Failed is closed when the output cannot be written.
func (p *Pipe) Failed() <-chan struct{} { return p.failed }

// Close is called once the job has ended. It waits until the output is written or giveUp is closed, and returns the
// first error of either stream.
func (p *Pipe) Close(giveUp <-chan struct{}) error {
	p.Flush()
	p.mu.Lock()
	p.closing = true
	p.mu.Unlock()
	rouse(p.hasOutput)
	close(p.wantsKeys)
	select {
	case <-p.drained:
	case <-giveUp:
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.err
}

// Print accepts any amount of output, to be written after the next flush.
func (p *Pipe) Print(text []byte) {
	for _, b := range text {
		switch {
		case b == '\r':
			p.returns++
			continue
		case b != '\n' && p.returns > 0:
			p.held = append(p.held, '\r')
		}
		p.held, p.returns = append(p.held, b), 0
	}
}

// Flush hands over what has been printed.
func (p *Pipe) Flush() {
	if len(p.held) == 0 {
		return
	}
	p.mu.Lock()
	p.output = append(p.output, p.held...)
	p.mu.Unlock()
	p.held = p.held[:0]
	rouse(p.hasOutput)
}

// Full reports that output is backed up.
func (p *Pipe) Full() bool {
	if len(p.held) >= pipeLimit {
		return true
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	return len(p.output) >= pipeLimit
}

// Glance never sees a key.
func (*Pipe) Glance() (key byte, ok bool) { return 0, false }

// Break is never struck.
func (*Pipe) Break() bool { return false }

// Key takes the next byte of the input, with CR for any line end.
func (p *Pipe) Key() (key byte, ok bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.starved = len(p.keys) == 0; p.starved {
		p.askForKeys()
		return 0, false
	}
	key, p.keys = p.keys[0], p.keys[1:]
	return key, true
}

// Line takes the next line of the input. End is 0 if it has not all come.
func (p *Pipe) Line() (text string, end byte) {
	p.mu.Lock()
	defer p.mu.Unlock()
	line, rest, found := bytes.Cut(p.keys, []byte{'\r'})
	if p.starved = !found; found {
		p.keys = rest
		return string(line), '\r'
	}
	if len(p.keys) > pipeLimit {
		p.ended, p.err = true, fmt.Errorf("a line of the input is longer than %d bytes", pipeLimit)
	}
	p.askForKeys()
	return "", 0
}

// Exhausted reports that input is awaited and none will ever come.
func (p *Pipe) Exhausted() bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.starved && p.ended && (len(p.keys) == 0 || p.err != nil)
}

// askForKeys needs mu.
func (p *Pipe) askForKeys() {
	if !p.reading && !p.ended {
		p.reading = true
		rouse(p.wantsKeys)
	}
}

func (p *Pipe) read() {
	var lineEnds decoder
	buffer := make([]byte, readSize)
	for range p.wantsKeys {
		n, err := p.in.Read(buffer)
		keys, _ := lineEnds.decode(buffer[:n], true)
		if err != nil {
			keys = append(keys, lineEnds.finish()...)
		}
		p.mu.Lock()
		p.keys, p.reading, p.ended = append(p.keys, keys...), false, err != nil
		if err != nil && !errors.Is(err, io.EOF) && p.err == nil {
			p.err = fmt.Errorf("reading the input: %w", err)
		}
		p.mu.Unlock()
		p.listener.Wake()
	}
}

func (p *Pipe) write() {
	defer close(p.drained)
	var chunk []byte
	for range p.hasOutput {
		p.mu.Lock()
		chunk, p.output = p.output, chunk[:0]
		closing := p.closing
		p.mu.Unlock()
		if len(chunk) >= pipeLimit {
			p.listener.Wake()
		}
		if len(chunk) > 0 && !p.writeChunk(chunk) || closing {
			return
		}
	}
}

func (p *Pipe) writeChunk(chunk []byte) bool {
	_, err := p.out.Write(chunk)
	if err != nil {
		p.mu.Lock()
		p.err = fmt.Errorf("writing the output: %w", err)
		p.mu.Unlock()
		close(p.failed)
	}
	return err == nil
}
