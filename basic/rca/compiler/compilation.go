package compiler

import (
	"cmp"
	"fmt"
	"strings"

	"ninetty/machines/cdp1802"
)

const (
	endLabel  = "CODEND"
	sliceSize = 1024 // the bytes of assembly language that one step makes or measures: under a millisecond's work
)

// A compilation is done a slice at a time, so that a Dialog does not hold up other jobs. It generates the assembly
// language, and then measures the code.
type compilation struct {
	generator
	lines     []Line          // still to translate
	mentioned map[string]bool // the words of the output so far
	scanned   int             // how much of the output is in mentioned
	generated bool

	unmeasured string
	end        int // of the code that has been measured
}

func newCompilation(program []Line, options Options) *compilation {
	c := &compilation{generator: generator{options: options}, lines: program, mentioned: map[string]bool{}}
	c.startUp()
	return c
}

// step does a slice, and reports whether all is done.
func (c *compilation) step() (done bool) {
	if c.generated {
		c.measure()
	} else {
		c.generate()
	}
	return c.generated && c.unmeasured == ""
}

func (c *compilation) generate() {
	last := len(c.lines) == 0
	for ; len(c.lines) > 0 && c.out.Len()-c.scanned < sliceSize; c.lines = c.lines[1:] {
		c.line(c.lines[0])
	}
	if last {
		c.code("CALL FAULT,0003H")
		c.tables()
	}
	for line := range strings.Lines(c.out.String()[c.scanned:]) {
		for _, name := range symbols(line) {
			c.mentioned[name] = true
		}
	}
	if c.scanned = c.out.Len(); !last {
		return
	}
	c.out.WriteString(link(cmp.Or(c.options.Library, builtInLibrary), c.mentioned))
	c.unmeasured, c.generated = c.out.String(), true
	c.out.WriteString(endLabel + "\n")
	c.variables()
	c.code("END")
}

// measure assembles the next few lines alone, to see where they end. An instruction's size does not depend on the
// symbols that are then missing; only data or an ORG in a ! line can come out differently in the whole.
func (c *compilation) measure() {
	size := min(sliceSize, len(c.unmeasured)-1)
	size += strings.IndexByte(c.unmeasured[size:], '\n') + 1
	source := fmt.Appendf(nil, " ORG %d\n%s%s\n", c.end, c.unmeasured[:size], endLabel)
	c.end, c.unmeasured = cdp1802.Model.Assemble(source).Symbols[endLabel], c.unmeasured[size:]
	if c.end >= cdp1802.MemorySize && c.unmeasured != "" {
		c.end, c.unmeasured = c.end+1, ""
	}
}
