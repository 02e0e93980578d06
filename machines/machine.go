package machines

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"
	"time"

	"ninetty/timeslice"
)

// MaxTape is the longest tape that can be loaded or mounted, in bytes.
const MaxTape = 1 << 20

// A source that is loaded is assembled within one step of a job, so it must be short.
const (
	maxBootedSource = 256 << 10
	maxBootedLines  = 5000
)

// A Machine is a bare computer with a front panel. It is a timeslice.Job. It is not safe for concurrent use.
type Machine struct {
	model     *Model
	devices   *Devices
	processor Processor

	running     bool
	stop        Stop  // why it stopped itself; Spent if it has not
	flushErr    error // of the named tapes, at that stop
	start       int   // where START goes unless it is told
	breakpoints []int
}

// New returns a machine that is stopped and has clear memory. Tapes may be nil.
func New(model *Model, console Console, tapes Tapes) *Machine {
	devices := NewDevices(console)
	devices.Tapes = tapes
	return &Machine{model: model, devices: devices, processor: model.New(devices)}
}

// Model tells what kind of machine this is.
func (m *Machine) Model() *Model { return m.model }

// Devices returns the machine's peripherals.
func (m *Machine) Devices() *Devices { return m.devices }

// Load recognises a tape and puts it in memory, or changes nothing. Assembler source is assembled first. A flat
// image goes to at, or, if that is NoAddress, to the usual place for a tape of that name.
func (m *Machine) Load(name string, tape []byte, at int) (*Image, error) {
	if len(tape) > MaxTape {
		return nil, fmt.Errorf("the tape is over %d bytes long", MaxTape)
	}
	if at < NoAddress || at >= m.model.Words {
		return nil, fmt.Errorf("the load address is outside memory, which ends at %s", m.model.Address(m.model.Words-1))
	}
	suffix := strings.ToLower(path.Ext(name))
	if usual, ok := m.model.Suffixes[suffix]; ok && at == NoAddress {
		at = usual
	}
	image, err := m.read(tape, at, slices.Contains([]string{".asm", ".pal", ".pa", ".s"}, suffix))
	if err != nil {
		return nil, err
	}
	image.CopyTo(m.processor)
	if image.Start != NoAddress {
		m.start = image.Start
	}
	return image, nil
}

func (m *Machine) read(tape []byte, at int, namedAsSource bool) (*Image, error) {
	image, err := m.model.Load(tape, at)
	if !namedAsSource && !isText(tape) {
		return image, err
	}
	flat := err == nil && strings.HasPrefix(image.Format, "flat")
	if err == nil && !flat && !namedAsSource {
		return image, nil // a format that is itself text
	}
	if len(tape) > maxBootedSource || max(bytes.Count(tape, []byte{'\n'}), bytes.Count(tape, []byte{'\r'})) > maxBootedLines {
		return nil, cmp.Or(err, errors.New("the tape is a source that is too long to boot as it is: assemble it first"))
	}
	assembly := m.model.Assemble(tape)
	switch {
	case len(assembly.Errors) == 0 && assembly.Image.Size() > 0:
		return m.model.Load(assembly.Tape, at)
	case !namedAsSource && !flat:
		return nil, err
	}
	return nil, fmt.Errorf("the tape is text that does not assemble: %w", firstFault(assembly))
}

func firstFault(assembly *Assembly) error {
	if len(assembly.Errors) == 0 {
		return errors.New("it holds no instructions")
	}
	return assembly.Errors[0]
}

// isText reports whether a tape is lines of UTF-8 without control characters.
func isText(tape []byte) bool {
	return bytes.ContainsAny(tape, "\r\n") && !bytes.ContainsFunc(bytes.TrimRight(tape, "\x1A\x00"), func(r rune) bool {
		return r == '\uFFFD' || r < ' ' && !strings.ContainsRune("\t\n\f\r", r)
	})
}

// Start resets the processor and sets it running at an address; at NoAddress, where the last tape loaded starts.
func (m *Machine) Start(addr int) error {
	if addr == NoAddress {
		addr = m.start
	}
	if addr < 0 || addr >= m.model.Words {
		return fmt.Errorf("the start address is outside memory, which ends at %s", m.model.Address(m.model.Words-1))
	}
	m.processor.Reset()
	m.devices.watch = idleWatch{}
	m.processor.SetRegister(PC, addr)
	m.Continue()
	return nil
}

// Continue sets the machine running from where it is.
func (m *Machine) Continue() { m.running, m.stop, m.flushErr = true, Spent, nil }

// Stop stops the machine between two instructions.
func (m *Machine) Stop() { m.running, m.stop = false, Spent }

// Running reports whether the machine has been started and has not stopped. One that awaits a key is running.
func (m *Machine) Running() bool { return m.running }

// Stopped tells why the machine stopped itself: Halted, Trapped at a breakpoint, Illegal or NoTape. Otherwise Spent.
func (m *Machine) Stopped() Stop { return m.stop }

// TakeTime reports how long the original would have taken over what has run since the last call.
func (m *Machine) TakeTime() time.Duration { return m.processor.TakeTime() }

// Flush writes out what the program has left unwritten on named tapes. Call it before putting the machine away.
func (m *Machine) Flush() error {
	if f, ok := m.processor.(Flusher); ok {
		return errors.Join(m.flushErr, f.Flush())
	}
	return nil
}

// Step implements timeslice.Job. A machine that is not running answers WaitKey and leaves the keys alone.
func (m *Machine) Step(budget int) timeslice.Status {
	if !m.running {
		return timeslice.Status{State: timeslice.WaitKey}
	}
	p := m.processor
	if len(m.breakpoints) > 0 {
		p, budget = watched{p, m.breakpoints}, max(budget/watchedCost, 1)
	}
	_, stop := m.devices.Run(m.model, p, budget)
	switch stop {
	case Spent:
		return timeslice.Status{}
	case Blocked:
		return timeslice.Status{State: timeslice.WaitRoom}
	case Waiting:
	case Halted:
		m.flushErr = m.Flush()
		fallthrough
	default:
		m.running, m.stop = false, stop
	}
	return timeslice.Status{State: timeslice.WaitKey}
}

// watchedCost is about how many instructions at full speed take as long as one single step.
const watchedCost = 8

// A watched processor goes by single steps, so that breakpoints cost nothing while none is set.
type watched struct {
	Processor
	breakpoints []int
}

func (w watched) Run(budget int) (done int, stop Stop) {
	for range budget {
		n, stop := w.Processor.Run(1)
		if done += n; stop != Spent {
			return done, stop
		}
		if slices.Contains(w.breakpoints, w.Register(PC)) {
			return done, Trapped
		}
	}
	return done, Spent
}

// Report says in a line whether the machine runs or why it does not, and shows its registers in another.
func (m *Machine) Report() string {
	state := "Stopped."
	switch {
	case m.running:
		state = "Running."
	case m.stop == Halted:
		state = "Halted."
	case m.stop == Trapped:
		state = "Breakpoint."
	case m.stop == Illegal:
		state = fmt.Sprintf("Stopped: the word at %s is no instruction.", m.model.Address(m.processor.Register(PC)))
	case m.stop == NoTape:
		state = "Stopped: the program waits for the reader, which has no tape."
	}
	if m.flushErr != nil {
		state += fmt.Sprintf(" A tape was not written: %v.", m.flushErr)
	}
	return state + "\n" + m.registers()
}
