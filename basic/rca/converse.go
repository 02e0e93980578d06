package rca

import (
	"strings"

	"ninetty/basic/internal/engine"
	"ninetty/basic/internal/program"
	"ninetty/basic/rca/internal/syntax"
)

// Converse implements engine.Language.
func (in *interpreter) Converse() (waiting bool) {
	if !in.Greeted {
		in.greet()
	}
	if in.InDOS {
		return in.converseAsDOS()
	}
	if !in.Prompted && !in.FromFile {
		// Whatever a program has written is on its tape before the prompt comes back.
		if err := in.cpu.Disk.Flush(); err != nil {
			in.complain(err, "")
		}
	}
	text, end, err := in.readLine(":", in.ReadCommand)
	switch end {
	case engine.Return:
		err = in.obey(text)
	case engine.Interrupted:
		in.Paper.FreshLine()
	}
	if err != nil {
		in.complain(err, text)
	}
	return err == nil && end == engine.Unfinished
}

func (in *interpreter) greet() {
	in.Greeted = true
	in.Paper.FreshLine()
	for _, line := range [...]string{"RCA BASIC 1 INTERPRETER", "NINETTY TIMESHARING", ""} {
		in.Paper.Print(line)
		in.Paper.NewLine()
	}
}

// complain reports an error that arose at the prompt.
func (in *interpreter) complain(err error, typed string) {
	in.Blame(in.report(err, program.Direct), program.Line{Number: program.Direct, Text: typed})
}

func (in *interpreter) obey(line string) error {
	in.fillBuffer(line)
	in.Cursor = len(line)
	number, text, numbered := syntax.SplitNumber(line)
	switch {
	case !numbered:
		if !syntax.AtEnd(line, 0) {
			in.Resume = 0
			in.Machine.StartDirect(line)
		}
	case number == 0:
		return fault(syntax.LineZero)
	case number > syntax.MaxLineNumber:
		return fault(syntax.BigLineNumber)
	case text == "":
		in.Program.Delete(number, number)
	case in.Period && !in.hasRoom(number, text) || in.Program.Set(program.Line{Number: number, Text: text}) != nil:
		return fault(syntax.NoRoom)
	}
	return nil
}

// Accepts implements engine.Language.
func (in *interpreter) Accepts(text string) bool {
	if _, _, numbered := syntax.SplitNumber(text); numbered {
		return true
	}
	stmts := syntax.Direct(text)
	if len(stmts) == 0 {
		return true
	}
	last := stmts[len(stmts)-1]
	if last.Kind == syntax.Input { // a word such as INFO is not meant as IN F with the datum O
		rest := strings.TrimSpace(text[last.To:])
		return rest == "" || rest[0] == ',' || rest[0] == ':'
	}
	return last.Kind != syntax.Fault
}

// converseAsDOS stands in for MicroDOS after RDOS: each line is a host command, or the name of one of its programs.
func (in *interpreter) converseAsDOS() (waiting bool) {
	text, end, _ := in.readLine(">", in.ReadLine)
	in.Paper.Flush()
	command := strings.TrimPrefix(strings.TrimSpace(text), "/")
	name, _, _ := strings.Cut(strings.ToUpper(command), ":")
	if name == "BASIC1.CMP" {
		command = "COMPILE"
	}
	switch {
	case end == engine.Unfinished:
		return true
	case end == engine.Interrupted:
		in.Paper.FreshLine()
	case name == "BASIC1.INT" || name == "BASIC1" || name == "BASIC":
		in.InDOS, in.Greeted = false, false
	case command != "" && in.Host != nil && in.Host(command, true):
		in.Machine.SetBudget(0) // the host has the terminal now
	case command != "" || !in.Period:
		in.hintAtDOS()
	}
	return false
}

func (in *interpreter) hintAtDOS() {
	in.Paper.Print("BASIC1.INT GOES BACK TO BASIC, AND BASIC1.CMP IS THE COMPILER")
	in.Paper.NewLine()
}
