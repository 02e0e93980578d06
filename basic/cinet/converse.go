package cinet

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"ninetty/basic/internal/engine"
	"ninetty/basic/internal/program"
	"ninetty/basic/internal/vm"
	"ninetty/basic/listing"
)

// Converse implements engine.Language. There is no prompt.
func (l *language) Converse() (waiting bool) {
	if !l.Greeted && !l.Quiet {
		l.report(codeInterrupt, program.Direct)
	}
	l.Greeted = true
	if l.OwesReady {
		l.OwesReady = false
		l.Paper.FreshLine()
		l.Paper.Print("READY")
		l.Paper.NewLine()
	}
	switch text, end := l.ReadCommand(l.editLine); end {
	case engine.Unfinished:
		return true
	case engine.Interrupted:
		l.report(codeInterrupt, program.Direct)
	case engine.Return:
		if fault := l.obey(text); fault != nil {
			l.report(fault.Code, program.Direct)
			l.Blame(fault, program.Line{Number: program.Direct, Text: text})
		}
	}
	return false
}

// obey stores a typed line, or starts to run it.
func (l *language) obey(typed string) *vm.Fault {
	typed = strings.TrimLeft(typed, blanks+string(keyLeader))
	text := strings.TrimLeft(typed, digits)
	if text == typed {
		if text = withoutLeader(fold(text)); l.Period && len(text) > periodLineLength {
			return &vm.Fault{Code: codeTooLong}
		}
		if text != "" {
			l.Machine.StartDirect(text)
		}
		return nil
	}
	number, _ := strconv.Atoi(typed[:len(typed)-len(text)]) // too many digits give the largest int
	return l.store(program.Line{Number: number, Text: strings.TrimPrefix(text, " ")})
}

// store puts a line in the program. Even an empty one stays (manual, ERASE).
func (l *language) store(line program.Line) *vm.Fault {
	line, fault := l.Admit(line)
	if fault != nil {
		return fault
	}
	if l.Program.Set(line) != nil {
		return &vm.Fault{Code: codeTooLong, Hint: "The work area is full."}
	}
	l.Edited(line.Number, line.Number)
	return nil
}

// Admit implements engine.Language.
func (l *language) Admit(line program.Line) (program.Line, *vm.Fault) {
	length := utf8.RuneCountInString(line.Text)
	switch {
	case line.Number < 1 || line.Number > maxLineNumber:
		return line, &vm.Fault{Code: codeLineNumber}
	case l.Period && length > periodLineLength, len(strconv.Itoa(line.Number))+1+length > listing.MaxLength:
		return line, &vm.Fault{Code: codeTooLong}
	}
	line.Text = fold(line.Text)
	return line, nil
}

// fold turns letters to upper case, except in strings and in the text of a remark.
func fold(text string) string {
	folded, quoted := []byte(text), false
	indent := len(text) - len(strings.TrimLeft(text, blanks))
	for i, c := range folded {
		switch {
		case c == '"':
			quoted = !quoted
		case isBlank(c) && i > indent && isRemark(string(folded[indent:i])):
			return string(folded)
		case !quoted:
			folded[i] = upper(c)
		}
	}
	return string(folded)
}

// Edited implements engine.Language. As in FOCAL, the variables lie just above the text and go with any change to it.
func (l *language) Edited(_, _ int) { l.Machine.ClearVariables() }

// Accepts implements engine.Language.
func (l *language) Accepts(text string) bool {
	return l.Parse(program.Line{Number: program.Direct, Text: fold(text)}).Problem == nil
}

// Run implements engine.Language. It keeps the variables.
func (l *language) Run() {
	l.Machine.ClearStack()
	l.Machine.Start(vm.Position{})
}

// Stopped implements engine.Language.
func (l *language) Stopped(stop vm.Stop) *vm.Fault {
	l.Machine.ClearStack()
	l.Activity = activity{}
	fault := faultOf(stop.Err)
	switch {
	case fault != nil:
		l.report(fault.Code, stop.At.Line)
	case errors.Is(stop.Err, vm.ErrBreak):
		l.report(codeInterrupt, stop.At.Line)
	case errors.Is(stop.Err, errEnd):
		l.OwesReady = true
	}
	return fault
}

func (l *language) report(code string, line int) {
	if line < 1 { // a direct line, or a RUN that has not reached the program yet
		line = directNumber
	}
	l.Paper.FreshLine()
	l.Paper.Print(fmt.Sprintf("%s #%04d", code, line))
	l.Paper.NewLine()
	l.OwesReady = true
}

// List implements engine.Language.
func (l *language) List(line program.Line) string {
	return fmt.Sprintf("%04d %s", line.Number, line.Text)
}

// list lists the program from a line on, as far as the budget goes.
func (l *language) list(first int) error {
	for _, line := range l.Program.Range(max(first, l.Activity.ListFrom), maxLineNumber) {
		l.Paper.Print(l.List(line))
		l.Paper.NewLine()
		if l.Activity.ListFrom = line.Number + 1; l.Machine.Budget() <= 0 {
			return vm.ErrAgain
		}
	}
	l.Activity.ListFrom = 0
	return nil
}

// erase removes lines, and so ends the run.
func (l *language) erase(first, last int) error {
	l.Program.Delete(first, last)
	l.Edited(first, last)
	return errDone
}
