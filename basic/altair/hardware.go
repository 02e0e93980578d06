package altair

import (
	"cmp"
	"math"

	"ninetty/basic/internal/engine"
	"ninetty/basic/internal/vm"
	"ninetty/machines"
	"ninetty/machines/i8080"
)

// hardware is the user's own Altair, as PEEK, POKE, INP, OUT, WAIT and USR reach it. Its memory holds no interpreter
// and no program: only the vectors of Appendix J, and what the user puts there. A nil *hardware is one not yet used.
type hardware struct {
	core    *engine.Core
	cpu     *i8080.CPU
	devices *machines.Devices
	unpaced int // instructions too few to have made up a unit of period time
	progress
}

// progress is stored.
type progress struct {
	Call usrCall

	Cassette   string // the tape in the recorder, or empty until one is wanted
	Written    int    // how much of the recording is on that tape
	Rewound    bool   // the tape has to be read afresh
	EmptyPolls int    // of the keyboard, since anything else happened
}

// A hardwareImage is a frozen Altair.
type hardwareImage struct {
	Progress         progress
	CPU              []byte
	Unread, Recorded []byte
	Key              byte
	KeyReady         bool
}

const (
	// defaultCassette is the tape in the recorder when the user has mounted none.
	defaultCassette = "CASSETTE"

	// patience is how often a program may poll an idle keyboard, printing nothing, before it is taken to await a key.
	patience = 1 << 20
)

// A teletype lets machine code use the terminal, past the column counter as in the original.
type teletype struct{ *engine.Core }

func (t teletype) Print(text []byte)           { t.Paper.Send(string(text)) }
func (t teletype) Full() bool                  { return t.Console.Full() }
func (t teletype) Glance() (key byte, ok bool) { return t.Console.Glance() }

func (l *language) altair() *hardware {
	if l.hardware == nil {
		devices := machines.NewDevices(teletype{l.core})
		l.hardware = &hardware{core: l.core, devices: devices, cpu: i8080.New(devices, new(i8080.Memory))}
		l.fitBoards()
		l.installVectors()
	}
	return l.hardware
}

// fitBoards gives the period manner as much memory as the answer to MEMORY SIZE implies.
func (l *language) fitBoards() {
	if l.core.Period && l.hardware != nil {
		l.hardware.cpu.SetRegister(i8080.Top, max(fittedMemory, l.MemoryEnd)-1)
	}
}

func (h *hardware) image() *hardwareImage {
	if h == nil {
		return nil
	}
	recorded, _ := h.devices.Punch.Tape()
	keyboard := h.devices.Teletype // a copy, since looking counts as a poll
	return &hardwareImage{h.progress, h.cpu.AppendState(nil), h.devices.Reader.Rest(), recorded, keyboard.Buffer(), keyboard.KeyReady()}
}

func (h *hardware) restore(image *hardwareImage) error {
	h.progress = image.Progress
	h.devices.Reader.Mount(image.Unread)
	for _, frame := range image.Recorded {
		h.devices.Punch.Put(frame)
	}
	if h.devices.Teletype.Strike(image.Key); !image.KeyReady {
		h.devices.Teletype.TakeKey()
	}
	return h.cpu.SetState(image.CPU)
}

// connect sets the sense switches and, if it is wanted, puts the user's tape in the cassette recorder.
func (h *hardware) connect(cassette bool) {
	h.devices.Switches = h.core.Switches
	if !cassette {
		return
	}
	if name := cmp.Or(h.core.Mounted, defaultCassette); name != h.Cassette {
		h.rewind()
		h.Cassette = name
	}
	if h.Rewound {
		tape, _ := h.core.Tapes.Read(h.Cassette) // one that cannot be read plays as blank
		h.devices.Reader.Mount(tape)
		h.Rewound = false
	}
}

// rewind has the cassette played, or recorded over, from its start.
func (h *hardware) rewind() {
	if h == nil {
		return
	}
	if recorded, _ := h.devices.Punch.Tape(); len(recorded) == h.Written {
		h.devices.Punch.TearOff()
		h.Written = 0
	}
	h.Rewound = true
}

// stop is told that the run has ended, and writes what it recorded.
func (h *hardware) stop() error {
	if h == nil {
		return nil
	}
	h.Call, h.EmptyPolls = usrCall{}, 0
	recorded, ranOut := h.devices.Punch.Tape()
	if len(recorded) == h.Written {
		return nil
	}
	h.Written, h.Rewound = len(recorded), true
	if ranOut {
		return because(errMemory, "The cassette is full, and the tape "+h.Cassette+" was left as it was.")
	}
	if err := h.core.Tapes.Write(h.Cassette, recorded[:len(recorded):len(recorded)]); err != nil {
		return because(errMemory, "The tape "+h.Cassette+" was not written: "+err.Error()+".")
	}
	return nil
}

func (h *hardware) noteActivity() {
	if h != nil {
		h.EmptyPolls = 0
	}
}

func isKeyboard(port int) bool { return port&^1 == 0 || port&^1 == 0o20 }
func isCassette(port int) bool { return port&^1 == 6 || port&^1 == 0o22 }

// awaitKey puts the next key in the keyboard's buffer.
func (h *hardware) awaitKey() error {
	key, ok := h.core.Key()
	switch {
	case !ok:
		return vm.ErrWait
	case key == controlC:
		return vm.ErrBreak
	}
	h.devices.Teletype.Strike(key)
	h.EmptyPolls = 0
	return nil
}

func (h *hardware) in(port int) (byte, error) {
	h.connect(isCassette(port))
	if isKeyboard(port) && !h.devices.Teletype.KeyReady() {
		h.EmptyPolls++
		if _, struck := h.core.Console.Glance(); struck || h.EmptyPolls > patience {
			if err := h.awaitKey(); err != nil {
				return 0, err
			}
		}
	}
	return h.cpu.In(byte(port)), nil
}

func (l *language) address(x float64) (int, error) {
	address, err := l.integer(x)
	if err == nil && address < l.lowestAddress {
		return 0, errArgument
	}
	return address, err
}

// bytes returns up to three arguments, each from 0 to 255.
func (l *language) bytes(args vm.Args) (values [3]int, err error) {
	for i := 0; i < args.Len() && err == nil; i++ {
		values[i], err = l.upTo(math.MaxUint8, args.Number(i))
	}
	return values, err
}

func (l *language) peekAt(args vm.Args) (vm.Value, error) {
	address, err := l.address(args.Number(0))
	return vm.Value{Number: float64(l.altair().cpu.Examine(address))}, err
}

func (l *language) poke(args vm.Args) error {
	address, err := l.address(args.Number(0))
	if err != nil {
		return err
	}
	value, err := l.upTo(math.MaxUint8, args.Number(1))
	if err == nil {
		l.altair().cpu.Deposit(address, value)
	}
	return err
}

func (l *language) in(args vm.Args) (vm.Value, error) {
	port, err := l.upTo(math.MaxUint8, args.Number(0))
	if err != nil {
		return vm.Value{}, err
	}
	value, err := l.altair().in(port)
	return vm.Value{Number: float64(value)}, err
}

func (l *language) out(args vm.Args) error {
	values, err := l.bytes(args)
	if err != nil {
		return err
	}
	h, port := l.altair(), values[0]
	h.connect(isCassette(port))
	h.noteActivity()
	h.cpu.Out(byte(port), byte(values[1]))
	h.devices.Teletype.Flush()
	return nil
}

// waitForPort sleeps rather than spins: only a key, or the user at the host's prompt, can change a status port.
func (l *language) waitForPort(args vm.Args) error {
	values, err := l.bytes(args)
	if err != nil {
		return err
	}
	h, port, mask, invert := l.altair(), values[0], byte(values[1]), byte(values[2])
	unread := len(h.devices.Reader.Rest())
	status, err := h.in(port)
	if err != nil || (status^invert)&mask != 0 {
		return err
	}
	if len(h.devices.Reader.Rest()) != unread {
		return vm.ErrAgain
	}
	return cmp.Or(h.awaitKey(), vm.ErrAgain)
}

// sendToDevice parses POKE or OUT.
func (p *parser) sendToDevice(send func(vm.Args) error) {
	where := p.wholeFormula()
	p.expect(',')
	p.do(send, where, p.wholeFormula())
}

// assignToDevice parses MEM or PORT on the left of an assignment.
func (p *parser) assignToDevice(send func(vm.Args) error) {
	where := p.whole(p.parenthesised())
	p.expect('=')
	p.do(send, where, p.wholeFormula())
}

func (p *parser) wait() {
	args := []vm.Expr{p.wholeFormula()}
	p.expect(',')
	args = append(args, p.wholeFormula())
	if p.accept(',') {
		args = append(args, p.wholeFormula())
	}
	p.do(p.waitForPort, args...)
}

// plot draws nothing: the original's call of the drawing routine is commented out.
func (p *parser) plot() {
	args := []vm.Expr{p.as(vm.Integer, p.formula())}
	for range 2 {
		p.expect(',')
		args = append(args, p.as(vm.Integer, p.formula()))
	}
	p.do(func(vm.Args) error { return nil }, args...)
}
