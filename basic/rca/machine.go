package rca

import (
	_ "embed"
	"errors"
	"fmt"
	"sync"

	"ninetty/basic/internal/vm"
	"ninetty/basic/rca/internal/syntax"
	"ninetty/machines"
	"ninetty/machines/cdp1802"
)

//go:embed entries.asm
var entriesSource []byte

var entries = sync.OnceValue(func() *machines.Assembly { return cdp1802.Model.Assemble(entriesSource) })

func entry(name string) uint16 { return uint16(entries().Symbols[name]) }

const (
	putResult = 251 // what the routine at 109 gives (manual, chapter 4)

	// typedCallLimit bounds a USR in a reply to INPUT, which has to finish in one turn. It counts instructions.
	typedCallLimit = 20000
)

// A teletype is the terminal as the 1802's UART sees it.
type teletype struct{ in *interpreter }

func (t teletype) Print(text []byte) { t.in.Paper.Send(string(text)) }
func (t teletype) Full() bool        { return false } // the engine sees to that between turns
func (t teletype) Key() (byte, bool) { return t.in.Key() }

// Glance leaves keys typed ahead for INPUT, unless the program has shown that it reads the UART itself.
func (t teletype) Glance() (byte, bool) {
	if !t.in.cpu.UsesUART {
		return 0, false
	}
	return t.in.Console.Glance()
}

func (in *interpreter) powerOn() {
	in.devices = machines.NewDevices(teletype{in})
	in.devices.Tapes = in.Tapes
	in.cpu = cdp1802.New(in.devices)
	entries().Image.CopyTo(in.cpu)
	in.coldStart()
	in.storeWord(seedAt, uint16(in.Seed))
}

func isPort(x float64) bool { return 1 <= x && x <= 7 }

// readPort is INP. A program that polls the UART gets the keys that are struck as it runs.
func (in *interpreter) readPort(port float64) (float64, error) {
	if !isPort(port) {
		return 0, nil
	}
	in.devices.Switches = in.Switches
	if uart := &in.devices.Teletype; !uart.KeyReady() && (port == 2 || port == 3) {
		if _, live := in.Console.Glance(); live {
			key, _ := in.Key()
			uart.Strike(key)
		}
	}
	return float64(in.cpu.Input(byte(port))), nil
}

// output is OUT. A port alone is its own value.
func (in *interpreter) output(args vm.Args) error {
	if port := args.Number(0); isPort(port) {
		if in.cpu.Output(byte(port), byte(word(args.Number(args.Len()-1)))) {
			in.Machine.SpendUnpaced(fileCost)
		}
		in.devices.Teletype.Flush()
	}
	return nil
}

// beginCall sets the 1802 up for USR or GOSUB @, as if the routine had been called from DONE.
func (in *interpreter) beginCall(args vm.Args) error {
	argument := func(i int) uint16 { return word(args.Number(min(i, args.Len()-1))) }
	in.expose()
	cpu := in.cpu
	cpu.P, cpu.X, cpu.IE, cpu.D = 3, 2, false, byte(argument(2))
	cpu.SetRegister(machines.PC, int(argument(0)))
	cpu.R[8], cpu.R[0xA] = argument(1), argument(2)
	cpu.R[2] = in.loadWord(stackTopAt) - 2 // under the R6 that the return will pop
	cpu.R[4], cpu.R[5], cpu.R[6] = entry("CALLER"), entry("RETURN"), entry("DONE")
	return nil
}

func (in *interpreter) callResult() vm.Value {
	return vm.Value{Number: float64(int16(in.cpu.R[0xA]&0xFF00 | uint16(in.cpu.D)))}
}

// continueCall runs the machine code for the rest of the turn.
func (in *interpreter) continueCall() error {
	err := in.runCode(max(in.Machine.Budget(), 1))
	if !errors.Is(err, vm.ErrAgain) && !errors.Is(err, vm.ErrWait) {
		in.absorbProgram()
	}
	return err
}

func (in *interpreter) callAtOnce(args vm.Args) (vm.Value, error) {
	_ = in.beginCall(args) // it has an error only to suit vm.Do
	err := in.runCode(typedCallLimit)
	if errors.Is(err, vm.ErrAgain) || errors.Is(err, vm.ErrWait) {
		err = faultWithHint(syntax.MemoryFull, "A USR in a reply to INPUT must return at once.")
	}
	return in.callResult(), err
}

// runCode runs about budget instructions. It gives nil once the routine has returned.
func (in *interpreter) runCode(budget int) error {
	defer in.absorb()
	in.devices.Switches = in.Switches
	for budget > 0 {
		done, stop := in.devices.Run(cdp1802.Model, in.cpu, budget)
		in.Machine.Spend(done / instructionsPerUnit)
		in.Machine.SpendUnpaced(done - done/instructionsPerUnit + trapCost)
		budget -= done + trapCost
		switch pc := in.cpu.R[in.cpu.P]; {
		case stop == machines.Spent:
		case stop == machines.Waiting:
			return vm.ErrWait
		case stop == machines.Halted:
			return faultWithHint(syntax.Break, fmt.Sprintf("The machine code came to an IDL (00) at #%04X.", pc-1))
		case pc == entry("DONE"):
			return nil
		default:
			if err := in.serve(pc); err != nil {
				return err
			}
			in.cpu.R[in.cpu.P]++
		}
	}
	return vm.ErrAgain
}

const (
	trapCost            = 30 // the budget spent each time that the 1802 is started
	instructionsPerUnit = 80 // about how many the original ran in the dialect's PeriodUnit
)

// serve does what the trap at pc stands for.
func (in *interpreter) serve(pc uint16) error {
	cpu := in.cpu
	switch pc {
	case entry("COLD"):
		return errColdStart
	case entry("WARM"):
		return errEnd
	case entry("KEY"):
		key, ok := in.Key()
		if !ok {
			return vm.ErrWait
		}
		if cpu.D = key; !in.Batch {
			in.Paper.Send(string(key & 0x7F))
		}
		return nil
	case entry("PUT"):
		char := cpu.D & 0x7F
		if cpu.R[6] == entry("DONE") { // USR itself has called it
			cpu.D, cpu.R[0xA] = putResult, cpu.R[0xA]&0xFF
		}
		return in.switched(func() { in.Paper.Send(string(char)) })
	}
	return faultWithHint(syntax.Break, fmt.Sprintf("The machine code came to 68, which is no instruction, at #%04X.", pc))
}
