// Package compiler is the RCA Basic 1 compiler. It turns a program into ASM8 source for the CDP1802, with those
// routines of its run-time library that the program needs.
package compiler

import (
	"errors"
	"fmt"
	"strings"

	"ninetty/machines"
	"ninetty/machines/cdp1802"
)

const (
	interpreterVars = 46 // the answer to VARS? that puts everything where the interpreter has it
	reservedBytes   = 4  // the jump at address 0
	lineOffset      = 2  // from the answer to VARS? to the line buffer
	seedOffset      = 82 // and to the label VARS, where the seed of RND is
	workAreaSize    = seedOffset + 2 + 26*2
	leastStack      = 50 // bytes (manual, chapter 5)
	monitorStart    = 0x8000
	monitorEnd      = 0x8800
)

// A Line is a numbered line of the program.
type Line struct {
	Number int
	Text   string
}

// Options are the answers to the compiler's questions.
type Options struct {
	Library string // the text of a run-time library; empty for the built-in one
	Origin  uint16 // where the code begins
	Vars    uint16 // where the line buffer and the variables begin
	Stack   uint16 // the top of the stack, which grows down
}

// Defaults returns options that suit most programs: the variables are where the interpreter has them.
func Defaults() Options {
	return Options{Origin: 0x100, Vars: interpreterVars, Stack: 0x7FFF}
}

// check refuses a layout in which the program could not run.
func (o Options) check() error {
	vars, varsEnd := int(o.Vars), int(o.Vars)+workAreaSize
	inWorkArea := func(address uint16) bool { return vars <= int(address) && int(address) < varsEnd }
	switch {
	case min(o.Origin, o.Vars, o.Stack) < reservedBytes:
		return errors.New("addresses 0 to 3 hold the jump to the origin")
	case varsEnd > 1<<16:
		return fmt.Errorf("the variables need %d bytes, and memory ends at #FFFF", workAreaSize)
	case inWorkArea(o.Origin) || inWorkArea(o.Stack):
		return fmt.Errorf("#%04X to #%04X hold the line buffer and the variables", vars, varsEnd-1)
	case monitorStart <= o.Stack && o.Stack < monitorEnd || vars < monitorEnd && monitorStart < varsEnd:
		return errors.New("#8000 to #87FF hold the monitor and cannot be written")
	}
	return nil
}

// checkFit refuses code that, ending before the given address, lies over the variables or the stack.
func (o Options) checkFit(end int) error {
	inCode := func(address int) bool { return int(o.Origin) <= address && address < end }
	switch {
	case end > 1<<16:
		return fmt.Errorf("the code begins at #%04X, and runs past the end of memory at #FFFF", o.Origin)
	case inCode(int(o.Vars)):
		return fmt.Errorf("the code takes #%04X to #%04X, and the variables would be in it", o.Origin, end-1)
	case inCode(int(o.Stack)) || inCode(int(o.Stack)-leastStack):
		return fmt.Errorf("the code takes #%04X to #%04X, and the stack would be in it", o.Origin, end-1)
	}
	return nil
}

// A Fault is something that the compiler could not translate.
type Fault struct {
	Line    int
	Message string
}

// String gives the fault as the compiler types it.
func (f Fault) String() string {
	return fmt.Sprintf("%d..***%s", f.Line, f.Message)
}

// Result is what Compile made.
type Result struct {
	Assembly []byte // there is some even where there are faults
	Faults   []Fault
	Object   *machines.Assembly // what the assembler makes of it
}

// Compile translates a program, whose lines are in order. The error is for a layout that cannot work.
func Compile(program []Line, options Options) (Result, error) {
	if err := options.check(); err != nil {
		return Result{}, err
	}
	c := newCompilation(program, options)
	for !c.generated {
		c.generate()
	}
	result := Result{Assembly: []byte(c.out.String()), Faults: c.faults}
	result.Object = cdp1802.Model.Assemble(result.Assembly)
	return result, options.checkFit(result.Object.Symbols[endLabel])
}

type generator struct {
	options Options
	out     strings.Builder
	faults  []Fault
	number  int // of the line being compiled

	used     [26]bool
	labelled []int // the lines that have a label
	targets  []int // the lines in the target table
	computes bool  // some transfer's target is computed
	reads    bool  // there is an INPUT
}

func (g *generator) code(format string, args ...any) {
	fmt.Fprintf(&g.out, "        "+format+"\n", args...)
}

func (g *generator) equate(name, value string) {
	fmt.Fprintf(&g.out, "%-7s EQU %s\n", name, value)
}

func (g *generator) fault(message string) {
	g.faults = append(g.faults, Fault{Line: g.number, Message: message})
	g.out.WriteString("..***" + message + "\n")
}

func variableName(index int) string { return "V" + string(rune('A'+index)) }

// variable names a variable, and notes that it needs a place.
func (g *generator) variable(index int) string {
	g.used[index] = true
	return variableName(index)
}

// allocated reports whether a variable has a place. Places are given in pairs.
func (g *generator) allocated(index int) bool {
	return g.options.Vars == interpreterVars || g.used[index] || g.used[index^1]
}

func hex(address uint16) string { return fmt.Sprintf("0%04XH", address) }

func (g *generator) startUp() {
	g.code("ORG 0")
	g.code("NOP;LBR START")
	g.code("ORG %s", hex(g.options.Origin))
	for _, name := range [][2]string{{"XX", "R8"}, {"L", "R9"}, {"AC", "RA"}, {"S", "RB"}, {"ES", "RD"}, {"ZZ", "RD"}} {
		g.equate(name[0], name[1])
	}
	column := g.options.Vars
	if column == interpreterVars {
		column = 0x1B
	}
	g.equate("TTYCC", hex(column))
	g.equate("LINE", hex(g.options.Vars+lineOffset))
	g.equate("STACK", hex(g.options.Stack))
	g.out.WriteString("START\n")
	for _, load := range [][2]string{
		{"R2", "STACK"}, {"R3", "START1"}, {"R4", "CALLER"}, {"R5", "RETRN"}, {"R6", "NOSUB"}, {"L", "LOAD"}, {"S", "STORE"},
	} {
		g.code("LDI A.1(%[2]s);PHI %[1]s;LDI A.0(%[2]s);PLO %[1]s", load[0], load[1])
	}
	g.code("LDI 0;PHI R7;PLO R7;PHI ZZ;SEX R2;SEP R3")
	g.out.WriteString("START1  CALL HOME;CALL DROP\n")
}

// tables emits the targets of computed transfers and, for typed input that names them, where the variables are.
// A program that has no table of its own may go to any line.
func (g *generator) tables() {
	if g.computes && g.targets == nil {
		g.targets = g.labelled
	}
	g.out.WriteString("TABLE\n")
	for _, target := range g.targets {
		g.code("DC %s,L%d", hex(uint16(target)), target)
	}
	g.code("DC 0000H")
	if !g.reads {
		return
	}
	g.out.WriteString("VTABLE\n")
	for index := range g.used {
		if g.allocated(index) {
			g.code("DC %s", variableName(index))
		} else {
			g.code("DC VTABLE-2") // the zero that ends TABLE
		}
	}
}

func (g *generator) variables() {
	g.code("ORG %s", hex(g.options.Vars+seedOffset))
	g.out.WriteString("VARS    DC 0000H\n")
	for index := range g.used {
		if g.allocated(index) {
			fmt.Fprintf(&g.out, "%-7s DC 0000H\n", variableName(index))
		}
	}
}
