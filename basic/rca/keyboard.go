package rca

import (
	"fmt"
	"slices"

	"ninetty/basic/internal/engine"
	"ninetty/basic/internal/program"
	"ninetty/basic/internal/vm"
	"ninetty/basic/rca/internal/syntax"
)

// The longest lines, in bytes.
const (
	maxTyped    = 76   // in the period manner
	maxFileLine = 1024 // enough for any line that can be typed in the friendly manner
)

const (
	backspace = 0x08
	rubout    = 0x7F
	wipe      = "\b \b"
)

// edit is the period line editor. The keys that erase and cancel are whatever memory says they are.
func (in *interpreter) edit(line []byte, key byte) (edited []byte, end byte) {
	key &= 0x7F
	erase, cancel := in.cpu.Load(eraseKeyAt), in.cpu.Load(cancelKeyAt)
	if ' ' <= key && key < rubout {
		in.Paper.Send(string(key))
	}
	switch {
	case key == '\r':
		in.Paper.NewLine()
		return line, engine.Return
	case key == 0 || key == '\n' || key == 0x13:
	case key == cancel || len(line) == 0 && (key == erase || key == backspace):
		in.Paper.NewLine()
		return line[:0], engine.Interrupted
	case key == backspace:
		in.Paper.Send(wipe)
		return line[:len(line)-1], engine.Unfinished
	case key == erase:
		in.Paper.Send(string(line[len(line)-1]))
		return line[:len(line)-1], engine.Unfinished
	case key == rubout:
	case len(line) >= maxTyped:
		in.Paper.Send(wipe + "\a")
	case key < ' ':
		in.Paper.Send(string(key))
		fallthrough
	default:
		line = append(line, key)
	}
	return line, engine.Unfinished
}

// readLine prompts, unless it has done so, and goes on reading a line from the file, or else with read.
func (in *interpreter) readLine(
	prompt string, read func(engine.LineEditor) (string, byte),
) (text string, end byte, err error) {
	if !in.Prompted {
		if err := in.print(prompt); err != nil {
			return "", engine.Unfinished, err
		}
	}
	if !in.FromFile {
		text, end = read(in.edit)
		in.Prompted = end == engine.Unfinished
		return text, end, nil
	}
	if text, err = in.cpu.Disk.ReadLine(maxFileLine); err == nil {
		in.Machine.SpendUnpaced(10 * len(text))
		err = in.newLine()
	}
	if err != nil {
		return "", engine.Unfinished, err
	}
	return text, engine.Return, nil
}

// readReply is readLine for a running program. In the period manner a cancelled line is asked for again.
func (in *interpreter) readReply() (string, error) {
	text, end, err := in.readLine("? ", in.ReadLine)
	switch {
	case err != nil || end == engine.Return:
		return text, err
	case end == engine.Unfinished:
		return "", vm.ErrWait
	case in.Period:
		return "", vm.ErrAgain
	}
	return "", vm.ErrBreak
}

// input reads one value, from what is left of the line or else from a new one.
func (in *interpreter) input(v *vm.Var) error {
	for syntax.AtEnd(in.Buffer, in.Cursor) {
		if in.Machine.Budget() <= 0 && !in.Prompted && in.FromFile {
			return vm.ErrAgain
		}
		text, err := in.readReply()
		if err != nil {
			return err
		}
		in.fillBuffer(text)
	}
	datum := syntax.Datum(in.Buffer, in.Cursor)
	in.Machine.SpendUnpaced(30 * (datum.To - in.Cursor))
	in.Cursor = datum.To
	value, err := in.evaluate(datum)
	if err != nil {
		return err
	}
	in.set(v, value)
	if in.Machine.Here().Line == program.Direct {
		// The statement's cursor and the data's are one, so the direct line goes on after the datum.
		in.Resume, in.Cursor = in.Cursor, len(in.Buffer)
		in.Machine.StartDirect(in.Buffer)
	}
	return nil
}

func (in *interpreter) evaluate(datum syntax.Stmt) (int16, error) {
	t := translator{in: in, typed: true}
	var e vm.Expr = vm.Fail{After: t.expressions(datum.Args), Err: &vm.Fault{
		Code: codeName(datum.Code),
		Hint: fmt.Sprintf("The fault is in the line that was read, %q. A value must be a number or an expression.", in.Buffer),
	}}
	if datum.Kind != syntax.Fault {
		e = t.expression(datum.Args[0])
	}
	value, err := in.Machine.Evaluate(e)
	return int16(value.Number), err
}

// askForFile is RFLN or WFLN: it asks for names until open succeeds with one.
func (in *interpreter) askForFile(question string, open func(name string) error) []vm.Step {
	begin := func() error {
		in.useTerminal()
		return in.print(question)
	}
	ask := func() error {
		name, err := in.readReply()
		if err != nil {
			return err
		}
		if err := open(name); err != nil {
			in.Paper.Send(err.Error())
			in.Paper.NewLine()
			return vm.ErrAgain
		}
		return nil
	}
	return slices.Concat(do(begin), do(ask))
}
