package rca

import (
	"fmt"
	"strconv"

	"ninetty/basic/internal/vm"
	"ninetty/basic/rca/internal/syntax"
	"ninetty/machines/cdp1802"
)

const tabWidth = 8

// useTerminal is TIN and TOUT.
func (in *interpreter) useTerminal() { in.FromFile, in.Sink = false, toTerminal }

// switched has what write prints go to the sink. Echo and messages do not come this way.
func (in *interpreter) switched(write func()) (err error) {
	if in.Sink == toNowhere || in.Sink == toFile && !in.cpu.Disk.WritesToTerminal() {
		in.Paper.Divert = in.divert
	}
	write()
	in.Paper.Divert, in.diskError, err = nil, nil, in.diskError
	return err
}

func (in *interpreter) writeToSink(text []byte) {
	if in.Sink == toFile && in.diskError == nil {
		in.diskError = in.cpu.Disk.Write(text)
	}
}

func (in *interpreter) print(text string) error {
	return in.switched(func() { in.Paper.Print(text) })
}

func (in *interpreter) newLine() error { return in.switched(in.Paper.NewLine) }

func (in *interpreter) tab() error {
	return in.switched(func() { in.Paper.Spaces(tabWidth - in.Paper.Column%tabWidth) })
}

func (in *interpreter) printNumber(args vm.Args) error {
	return in.print(strconv.Itoa(int(args.Number(0))))
}

func (in *interpreter) printHex(args vm.Args) error {
	digits := fmt.Sprintf("%04X", word(args.Number(0)))
	if args.Len() > 1 && 1 <= args.Number(1) && args.Number(1) <= 3 {
		digits = digits[4-int(args.Number(1)):]
	}
	return in.print(digits)
}

func (in *interpreter) beginList(args vm.Args) error {
	in.ListNext, in.ListLast = 1, syntax.MaxLineNumber
	if args.Len() > 0 {
		in.ListNext, in.ListLast = int(args.Number(0)), int(args.Number(args.Len()-1))
	}
	if err := in.newLine(); err != nil {
		return err
	}
	if in.ListNext == 0 || in.ListLast == 0 {
		return fault(syntax.ListZero)
	}
	return nil
}

func (in *interpreter) continueList() error {
	for _, line := range in.Program.Range(in.ListNext, in.ListLast) {
		if err := in.print(in.List(line)); err != nil {
			return err
		}
		if err := in.newLine(); err != nil {
			return err
		}
		if in.ListNext = line.Number + 1; in.Machine.Budget() <= 0 {
			return vm.ErrAgain
		}
	}
	return in.newLine()
}

// fileCost is the budget spent on opening or closing a file, so that a loop of them takes few in a turn.
const fileCost = 20000

func (in *interpreter) diskIn(name string) error {
	if name != "" {
		in.Machine.SpendUnpaced(fileCost)
		if err := cdp1802.InStatement(in.cpu.Disk.Open(name), "READ"); err != nil {
			return err
		}
	}
	in.FromFile = true
	return nil
}

func (in *interpreter) diskOut(name string) error {
	if name != "" {
		in.Machine.SpendUnpaced(fileCost)
		if err := cdp1802.InStatement(in.cpu.Disk.Create(name), "WRITE"); err != nil {
			return err
		}
	}
	in.Sink = toFile
	return nil
}

func (in *interpreter) endRecord() error {
	in.Sink, in.Paper.Column = toTerminal, 0
	return in.cpu.Disk.EndRecord()
}

func (in *interpreter) closeFile() error {
	in.Machine.SpendUnpaced(fileCost)
	in.Sink, in.Paper.Column = toTerminal, 0
	return in.cpu.Disk.Close()
}
