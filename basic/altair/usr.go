package altair

import (
	"errors"
	"fmt"
	"time"

	"ninetty/basic/internal/vm"
	"ninetty/machines"
	"ninetty/machines/i8080"
)

// The fixed locations of Appendix J.
const (
	restartAddress   = 0
	argumentVector   = 4
	resultVector     = 6
	interruptAddress = 0o70
)

// The interpreter's routines are not in memory. These addresses stand for them, and the processor stops at each.
const (
	illegalFunction = 0x50 + iota
	giveArgument
	takeResult
	backInBasic

	stackTop = 0x100 // user code may start here
)

// instructionsPerUnit is how many instructions, of about 8 cycles at 2 MHz, the 8080 ran in a unit of period time.
const instructionsPerUnit = int(periodUnit / (4 * time.Microsecond))

// A registerPair is where 16 bits are passed to or from machine code.
type registerPair uint8

const (
	pairDE registerPair = iota
	pairHL
	pairAB
)

// A usrCall is a call of machine code that is under way.
type usrCall struct {
	Active bool
	Site   int // tells the calls of one statement apart
	Result float64
	Given  bool
}

func (l *language) installVectors() {
	const ret = 0xC9
	cpu := l.hardware.cpu
	cpu.Trap(restartAddress, restartAddress)
	cpu.Trap(illegalFunction, backInBasic)
	cpu.Deposit(interruptAddress, ret)
	l.hardware.depositWord(argumentVector, giveArgument)
	l.hardware.depositWord(resultVector, takeResult)
	if l.usrLocation != 0 {
		l.hardware.depositWord(int(l.usrLocation), illegalFunction)
	}
}

func (h *hardware) depositWord(address, word int) {
	h.cpu.Deposit(address, word)
	h.cpu.Deposit(address+1, word>>8)
}

var errNoRoutine = because(errArgument, "USR has not been given the address of a routine. HELP USR says how.")

func (p *parser) usr(x vm.Expr) vm.Expr {
	l, site := p.language, p.at
	if x = p.numeric(x); p.usrLocation == 0 {
		return vm.Fail{After: []vm.Expr{x}, Err: errNoRoutine}
	}
	kind := x.Kind()
	return native(kind, func(args vm.Args) (vm.Value, error) {
		call, err := l.callMachineCode(site, toNumber(args.Number(0), kind).Integer)
		switch {
		case !call.Given:
			return vm.Value{Number: args.Number(0)}, err
		case kind == vm.Packed:
			return vm.Value{Number: pack(single(call.Result))}, err
		}
		return vm.Value{Number: call.Result}, err
	}, x)
}

// callMachineCode begins a call or goes on with it, and returns it once it is over.
func (l *language) callMachineCode(site int, argument func() (float64, error)) (usrCall, error) {
	h := l.altair()
	h.connect(true)
	if !h.Call.Active || h.Call.Site != site {
		h.Call = usrCall{Active: true, Site: site}
		h.cpu.SetRegister(i8080.SP, stackTop)
		h.cpu.Call(uint16(h.cpu.Examine(int(l.usrLocation))|h.cpu.Examine(int(l.usrLocation)+1)<<8), backInBasic)
	}
	for {
		done, stop := h.devices.Run(i8080.Model, h.cpu, max(l.machine.Budget(), 1))
		h.unpaced += done
		l.machine.Spend(h.unpaced / instructionsPerUnit)
		h.unpaced %= instructionsPerUnit
		l.machine.SpendUnpaced(done + 10)
		if stop != machines.Trapped {
			return usrCall{}, stoppedMachine(stop)
		}
		if h.cpu.Register(i8080.PC) == backInBasic {
			call := h.Call
			h.Call = usrCall{}
			return call, nil
		}
		if err := l.serveRoutine(argument); err != nil {
			return usrCall{}, err
		}
		if l.machine.Budget() <= 0 {
			return usrCall{}, vm.ErrAgain
		}
	}
}

func stoppedMachine(stop machines.Stop) error {
	switch stop {
	case machines.Waiting:
		return vm.ErrWait
	case machines.Halted:
		return because(errArgument, "The machine code reached a HLT.")
	case machines.NoTape:
		return because(errNoData, "The machine code is waiting for the cassette, which has run out.")
	}
	return vm.ErrAgain
}

// serveRoutine does the work of the interpreter's routine at which the processor has stopped.
func (l *language) serveRoutine(argument func() (float64, error)) error {
	h := l.hardware
	switch h.cpu.Register(i8080.PC) {
	case restartAddress:
		return errCommanded
	case giveArgument:
		x, err := argument()
		if err != nil {
			return l.beyondInteger
		}
		h.cpu.SetRegister(l.usrArgument.register(), int(uint16(int(x))))
	case takeResult:
		word := h.cpu.Register(l.usrResult.register())
		if l.usrResult == pairAB {
			word = h.cpu.Register(i8080.A)<<8 | word>>8
		}
		h.Call.Result, h.Call.Given = float64(int16(word)), true
	default:
		return errNoRoutine
	}
	h.cpu.Return()
	return nil
}

func (r registerPair) register() int {
	return [...]int{pairDE: i8080.DE, pairHL: i8080.HL, pairAB: i8080.BC}[r]
}

// linksVersion starts the stored form of what is linked, the rest being the tape.
const linksVersion = 1

// Link implements engine.Linker. It does what the original's user did with the loader and the front panel: it puts a
// tape in memory and, unless the tape does so itself, points USRLOC at its start.
func (l *language) Link(tape []byte) (names []string, err error) {
	if l.usrLocation == 0 {
		return nil, errors.New("this version's USR cannot call machine code")
	}
	image, err := i8080.Model.Load(tape, machines.NoAddress)
	if err != nil {
		return nil, err
	}
	if image.Touches(restartAddress, resultVector+1) || image.Touches(illegalFunction, stackTop-1) {
		return nil, fmt.Errorf("the tape would overwrite BASIC: assemble it to start at %d or above", stackTop)
	}
	h, location := l.altair(), int(l.usrLocation)
	if top := h.cpu.Register(i8080.Top); image.Touches(top+1, 1<<16) {
		return nil, fmt.Errorf("the tape goes past the end of memory, at %d", top)
	}
	h.depositWord(location, image.Start)
	image.Presets = nil
	image.CopyTo(h.cpu)
	l.Linked = append([]byte{linksVersion}, tape...)
	return []string{"USR"}, nil
}

// Links implements engine.Linker.
func (l *language) Links() []byte { return l.Linked }

// SetLinks implements engine.Linker.
func (l *language) SetLinks(links []byte) error {
	switch {
	case len(links) == 0 && l.Linked != nil:
		l.Linked = nil
		l.altair().depositWord(int(l.usrLocation), illegalFunction)
	case len(links) == 0:
	case links[0] != linksVersion:
		return errors.New("the linked machine code is damaged or from a newer release")
	default:
		_, err := l.Link(links[1:])
		return err
	}
	return nil
}
