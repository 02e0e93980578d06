package compiler

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"ninetty/basic/listing"
	"ninetty/basic/rca/internal/syntax"
	"ninetty/machines"
	"ninetty/machines/cdp1802"
	"ninetty/timeslice"
)

// MaxSource is the longest program that Read takes, in bytes of its lines. Its code would not fit in memory anyway.
const MaxSource = 64 << 10

// Read takes the lines from a program file.
func Read(file []byte) ([]Line, error) {
	program, err := listing.Read(file, syntax.Files())
	if err != nil {
		return nil, err
	}
	lines, size := make([]Line, len(program.Lines)), 0
	for i, line := range program.Lines {
		lines[i] = Line{Number: line.Number, Text: line.Text}
		size += len(line.Text) + 3
	}
	if size > MaxSource {
		return nil, fmt.Errorf("the program is over %d bytes long", MaxSource)
	}
	return lines, nil
}

// ParseAddress reads an address in decimal, or in hexadecimal after # or 0x.
func ParseAddress(text string) (uint16, error) {
	digits, radix := strings.ToUpper(strings.TrimSpace(text)), 10
	for _, prefix := range []string{"#", "0X"} {
		if rest, ok := strings.CutPrefix(digits, prefix); ok {
			digits, radix = rest, 16
		}
	}
	n, err := strconv.ParseUint(digits, radix, 16)
	if err != nil {
		return 0, errors.New("an address is from 0 to 65535, or #0 to #FFFF")
	}
	return uint16(n), nil
}

// A Console is the terminal on which a Dialog is held. Neither method blocks.
type Console interface {
	Print(text []byte)
	// Line gives a typed line. The end is 0 while it is unfinished, a carriage return, or 3 for Ctrl-C.
	Line() (text string, end byte)
}

// A Dialog is the job that asks the compiler's six questions and then compiles one tape to another.
type Dialog struct {
	Console  Console
	Tapes    machines.Tapes
	WorkArea []byte // the program that RETURN alone gives to READ?; may be empty
	Replace  bool   // WRITE? may name a tape that exists

	// Written is the tape that holds the assembly language, once the job is done. It is empty if none was made.
	Written string

	next      int // the question being asked
	begun     bool
	cancelled bool // the last line typed ended in Ctrl-C
	options   Options
	program   []Line
	output    string
	compiling *compilation
}

type question struct {
	prompt string
	take   func(d *Dialog, answer string) error
}

const originQuestion = 3

var questions = [...]question{
	{"LIBRARY? ", (*Dialog).takeLibrary},
	{"READ? ", (*Dialog).takeSource},
	{"WRITE? ", (*Dialog).takeOutput},
	{"ORIGIN? ", func(d *Dialog, answer string) error { return takeAddress(&d.options.Origin, answer) }},
	{"VARS? ", func(d *Dialog, answer string) error { return takeAddress(&d.options.Vars, answer) }},
	{"STACK? ", func(d *Dialog, answer string) error { return takeAddress(&d.options.Stack, answer) }},
}

func (d *Dialog) say(text string) { d.Console.Print([]byte(text + "\r\n")) }

// Step takes one answer, or compiles a little. Ctrl-C asks the question again, and a second Ctrl-C gives up.
func (d *Dialog) Step(int) timeslice.Status {
	switch {
	case d.compiling != nil:
		d.compile()
	case d.next == len(questions):
		return timeslice.Status{State: timeslice.Done}
	case !d.begun:
		d.begun, d.options = true, Defaults()
		d.say("BASIC 1 COMPILER FOR ASM8\r\nNINETTY\r\nSELECT UNITS:")
	case !d.listen():
		return timeslice.Status{State: timeslice.WaitKey}
	}
	if d.next < len(questions) {
		d.Console.Print([]byte(questions[d.next].prompt))
	}
	return timeslice.Status{}
}

// listen acts on the line being typed, and reports whether that has ended.
func (d *Dialog) listen() (ended bool) {
	answer, end := d.Console.Line()
	switch {
	case end == 0:
		return false
	case end == '\r':
		d.take(strings.TrimSpace(answer))
	case d.cancelled:
		d.next = len(questions)
		fallthrough
	default:
		d.say("")
	}
	d.cancelled = end != '\r'
	return true
}

func (d *Dialog) take(answer string) {
	if err := questions[d.next].take(d, answer); err != nil {
		d.say(err.Error())
		return
	}
	if d.next++; d.next == len(questions) && d.accepts(d.options.check()) {
		d.compiling = newCompilation(d.program, d.options)
	}
}

// accepts goes back to the addresses if there is something wrong with the layout.
func (d *Dialog) accepts(wrong error) bool {
	if wrong != nil {
		d.say(wrong.Error())
		d.next = originQuestion
	}
	return wrong == nil
}

func (d *Dialog) compile() {
	c := d.compiling
	if !c.step() {
		return
	}
	if d.compiling = nil; !d.accepts(d.options.checkFit(c.end)) {
		return
	}
	d.say("")
	for _, fault := range c.faults {
		d.say(fault.String())
	}
	d.say(fmt.Sprintf("%d ERRORS", len(c.faults)))
	if err := d.Tapes.Write(d.output, []byte(c.out.String())); err != nil {
		d.say(fmt.Sprintf("the tape %s cannot be written: %v", d.output, err))
		return
	}
	d.Written = d.output
}

func (d *Dialog) disk() *cdp1802.Disk { return &cdp1802.Disk{Tapes: d.Tapes} }

func (d *Dialog) takeLibrary(name string) error {
	if bare, _, _ := strings.Cut(name, ":"); bare == "" || strings.EqualFold(bare, "BASIC1.LIB") {
		return nil
	}
	library, err := d.disk().Fetch(name)
	d.options.Library = string(library)
	return err
}

func (d *Dialog) takeSource(name string) (err error) {
	file := d.WorkArea
	if name != "" || len(file) == 0 {
		if file, err = d.disk().Fetch(name); err != nil {
			return err
		}
	}
	d.program, err = Read(file)
	return err
}

func (d *Dialog) takeOutput(name string) (err error) {
	if d.output, err = d.disk().FreeTape(name); d.output != "" && d.Replace {
		return nil
	}
	return err
}

// takeAddress leaves the address as it is for RETURN alone.
func takeAddress(address *uint16, answer string) error {
	if answer == "" {
		return nil
	}
	n, err := ParseAddress(answer)
	if err == nil {
		*address = n
	}
	return err
}
