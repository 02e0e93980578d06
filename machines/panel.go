package machines

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// A PanelCommand is one command of the front panel.
type PanelCommand struct {
	Name  string
	Short string // an abbreviation, or ""
	Form  string // of its arguments
	Help  string

	least, most int // arguments
	do          func(m *Machine, args []string) (string, error)
}

// maxDeposit bounds the words of one DEPOSIT.
const maxDeposit = 64

// PanelCommands lists the commands of the front panel.
func PanelCommands() []PanelCommand {
	return []PanelCommand{
		{"EXAMINE", "E", "address [last]", "show memory", 1, 2, (*Machine).examine},
		{"DEPOSIT", "D", "address word...", "change memory", 2, 1 + maxDeposit, (*Machine).deposit},
		{"DISASSEMBLE", "DIS", "[address [last]]", "show memory as instructions", 0, 2, (*Machine).disassemble},
		{"REGISTERS", "R", "[name value]", "show the registers, or set one", 0, 2, (*Machine).registersCommand},
		{"SWITCHES", "SW", "[value]", "show or set the switches", 0, 1, (*Machine).switches},
		{"START", "", "[address]", "reset, and run from the address", 0, 1, (*Machine).startCommand},
		{"STOP", "", "", "stop the processor", 0, 0, (*Machine).stopCommand},
		{"CONTINUE", "CONT", "", "run on from where it stopped", 0, 0, (*Machine).continueCommand},
		{"STEP", "S", "[count]", "run one instruction, or so many", 0, 1, (*Machine).step},
		{"BREAK", "", "[address]", "set a breakpoint, or list them", 0, 1, (*Machine).setBreakpoint},
		{"NOBREAK", "", "[address]", "remove a breakpoint, or all", 0, 1, (*Machine).removeBreakpoint},
		{"LOAD", "", "tape [address]", "put another tape in memory", 1, 2, (*Machine).loadCommand},
		{"MOUNT", "", "[tape [TTY]]", "fill the reader, or the teletype's", 0, 2, (*Machine).mount},
		{"UNMOUNT", "", "", "empty both readers", 0, 0, (*Machine).unmount},
		{"PUNCH", "", "[tape|ON|OFF]", "keep the frames; ON punches all print", 0, 1, (*Machine).punch},
	}
}

// Usage gives the command's form.
func (c PanelCommand) Usage() string { return strings.TrimSpace(c.Name + " " + c.Form) }

// PanelHelp is a screenful on the front panel, with LF line ends.
func (m *Machine) PanelHelp() string {
	var help strings.Builder
	fmt.Fprintf(&help, "The front panel of the %s:\n", m.model.Name)
	for _, c := range PanelCommands() {
		fmt.Fprintf(&help, "%-4s %-28s %s\n", c.Short, c.Usage(), c.Help)
	}
	fmt.Fprintf(&help, "Numbers are %s unless written 0x1F, 0o37 or 31. (with a point).", m.radixName())
	return help.String()
}

// ErrNotPanelCommand is the error of Command for a line whose first word is none of the panel's.
var ErrNotPanelCommand = errors.New("that is not a command of the front panel")

// Command carries out a line typed at the front panel, in either case. Its answer has LF between lines and none at
// the end, and may be empty. Afterwards Running tells whether the machine should have the keyboard.
func (m *Machine) Command(line string) (answer string, err error) {
	words := strings.FieldsFunc(line, func(r rune) bool { return strings.ContainsRune(" \t,=", r) })
	if len(words) == 0 {
		return "", ErrNotPanelCommand
	}
	name, args := strings.ToUpper(words[0]), words[1:]
	for _, c := range PanelCommands() {
		if name != c.Name && name != c.Short {
			continue
		}
		if err = errUsage; c.least <= len(args) && len(args) <= c.most {
			answer, err = c.do(m, args)
		}
		if errors.Is(err, errUsage) {
			err = fmt.Errorf("%w %s", errUsage, c.Usage())
		}
		return answer, err
	}
	return "", ErrNotPanelCommand
}

var errUsage = errors.New("the form is")

func (m *Machine) radixName() string {
	if m.model.Radix == 8 {
		return "octal"
	}
	return "hexadecimal"
}

// ParseNumber reads a number in the given radix, unless it starts with 0x or 0o or ends in a decimal point.
func ParseNumber(text string, radix int) (int, error) {
	digits := strings.ToLower(text)
	if rest, ok := strings.CutPrefix(digits, "0x"); ok {
		digits, radix = rest, 16
	} else if rest, ok := strings.CutPrefix(digits, "0o"); ok {
		digits, radix = rest, 8
	} else if rest, ok := strings.CutSuffix(digits, "."); ok {
		digits, radix = rest, 10
	}
	n, err := strconv.ParseUint(digits, radix, 31)
	if errors.Is(err, strconv.ErrRange) {
		return 0, fmt.Errorf("%q is too large", text)
	} else if err != nil {
		return 0, fmt.Errorf("%q is not a number in base %d", text, radix)
	}
	return int(n), nil
}

// number reads a value below limit. It also takes hexadecimal as the assemblers write it: 1FH or :1F.
func (m *Machine) number(text string, limit int) (int, error) {
	digits := text
	if m.model.Radix == 16 {
		digits = strings.TrimPrefix(strings.TrimRight(text, "Hh"), ":")
	}
	n, err := ParseNumber(digits, m.model.Radix)
	if err == nil && n >= limit {
		return 0, fmt.Errorf("%s is too large: the most is %s", text, m.model.Number(limit-1, 1))
	}
	return n, err
}

// address reads the argument at an index, or gives otherwise if there is none.
func (m *Machine) address(args []string, index, otherwise int) (int, error) {
	if index >= len(args) {
		return otherwise, nil
	}
	return m.number(args[index], m.model.Words)
}

func (m *Machine) switches(args []string) (string, error) {
	bits := m.model.SwitchBits()
	if len(args) > 0 {
		value, err := m.number(args[0], 1<<bits)
		if err != nil {
			return "", err
		}
		m.devices.Switches = value
	}
	return "Switches " + m.model.Number(m.devices.Switches, bits), nil
}

func (m *Machine) startCommand(args []string) (string, error) {
	addr, err := m.address(args, 0, NoAddress)
	if err != nil {
		return "", err
	}
	return "", m.Start(addr)
}

func (m *Machine) stopCommand([]string) (string, error) {
	m.Stop()
	return m.Report(), nil
}

func (m *Machine) continueCommand([]string) (string, error) {
	m.Continue()
	return "", nil
}

// maxSteps bounds one STEP, each of whose instructions prints two lines.
const maxSteps = 256

func (m *Machine) step(args []string) (answer string, err error) {
	count := 1
	if len(args) > 0 {
		if count, err = m.number(args[0], maxSteps+1); err != nil {
			return "", err
		}
	}
	m.Stop()
	defer m.devices.Teletype.Flush()
	var lines []string
	for range count {
		instruction, _ := m.instructionAt(m.processor.Register(PC))
		switch _, stop := (watched{m.processor, m.breakpoints}).Run(1); stop {
		case Spent:
			lines = append(lines, instruction, "  "+m.registers())
			continue
		case Waiting:
			lines = append(lines, instruction, "The program waits for a key: CONTINUE, and strike one.")
		default:
			m.stop = stop
			lines = append(lines, instruction, m.Report())
		}
		break
	}
	return strings.Join(lines, "\n"), nil
}

const maxBreakpoints = 16

func (m *Machine) setBreakpoint(args []string) (string, error) {
	addr, err := m.address(args, 0, NoAddress)
	if err != nil {
		return "", err
	}
	if at, set := slices.BinarySearch(m.breakpoints, addr); addr != NoAddress && !set {
		if len(m.breakpoints) >= maxBreakpoints {
			return "", fmt.Errorf("there is room for only %d breakpoints", maxBreakpoints)
		}
		m.breakpoints = slices.Insert(m.breakpoints, at, addr)
	}
	return m.listBreakpoints(), nil
}

func (m *Machine) removeBreakpoint(args []string) (string, error) {
	addr, err := m.address(args, 0, NoAddress)
	if err != nil {
		return "", err
	}
	if addr != NoAddress && !slices.Contains(m.breakpoints, addr) {
		return "", fmt.Errorf("there is no breakpoint at %s", m.model.Address(addr))
	}
	m.breakpoints = slices.DeleteFunc(m.breakpoints, func(b int) bool { return addr == NoAddress || b == addr })
	return m.listBreakpoints(), nil
}

func (m *Machine) listBreakpoints() string {
	if len(m.breakpoints) == 0 {
		return "No breakpoints."
	}
	list := "Breakpoints:"
	for _, addr := range m.breakpoints {
		list += " " + m.model.Address(addr)
	}
	return list
}
