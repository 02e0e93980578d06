package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/term"

	"ninetty/machines"
	"ninetty/machines/catalog"
)

type bootCommand struct {
	CPU      string `help:"The processor: alpha16, cdp1802, i8080 or pdp8." name:"cpu" placeholder:"CPU" required:""`
	Load     string `help:"Where a flat image goes." placeholder:"ADDR"`
	Start    string `help:"Where to start, if not where the tape says." placeholder:"ADDR"`
	Switches string `help:"The front panel's switches." placeholder:"N"`
	Reader   string `help:"A file to mount in the tape reader or cassette player." placeholder:"FILE"`
	Punch    string `help:"A file for what the machine punches or records." placeholder:"FILE"`
	Tapes    string `default:"." help:"The folder of the tapes that are opened by name." placeholder:"DIR"`
	Panel    bool   `help:"Begin at the front panel, and return there at a halt."`
	File     string `arg:"" help:"A binary tape, a flat image or assembler source. The format is recognised."`
}

// Help adds to the flags' help.
func (*bootCommand) Help() string {
	return `Numbers are decimal, or start with 0x or 0o. At a terminal, Ctrl-E opens the front panel, where HELP lists the
commands and BYE leaves. From a pipe, each key is struck when the machine awaits one, and LF is RETURN; the command
ends at a halt, or when a key is awaited and none is left.`
}

// Run boots the tape and runs the machine until it halts or its user leaves.
func (c *bootCommand) Run() error {
	model, err := catalog.Find(c.CPU)
	if err != nil {
		return wrongUse(err)
	}
	var teletype bootTeletype = newPipedTeletype(os.Stdin, os.Stdout, c.Panel)
	attended := term.IsTerminal(int(os.Stdin.Fd()))
	if attended {
		teletype = newLocalTeletype()
	}
	machine := machines.New(model, teletype, tapeFolder(c.Tapes))
	machine.Devices().Unattended = !attended
	if err := c.prepare(machine); err != nil {
		return err
	}
	if err := teletype.open(); err != nil {
		return err
	}
	operator := bootOperator{machine: machine, teletype: teletype, usesPanel: c.Panel}
	err = operator.work()
	err = errors.Join(err, teletype.close(), machine.Flush(), c.keepPunched(machine))
	if machine.Stopped() == machines.Halted && !operator.usesPanel && term.IsTerminal(int(os.Stderr.Fd())) {
		fmt.Fprintln(os.Stderr, "\n"+machine.Report()) // a diagnostic tells what failed by where it halts
	}
	return err
}

func (c *bootCommand) prepare(machine *machines.Machine) error {
	model := machine.Model()
	load, loadErr := numberFlag("load", c.Load, model.Words)
	start, startErr := numberFlag("start", c.Start, model.Words)
	switches, switchesErr := numberFlag("switches", c.Switches, 1<<model.SwitchBits())
	tape, err := readTapeFile(c.File, machines.MaxTape)
	if builtIn, ok := model.BuiltIn[strings.ToLower(c.File)]; ok && errors.Is(err, fs.ErrNotExist) {
		tape, err = builtIn(), nil
	}
	if err := errors.Join(loadErr, startErr, switchesErr, err); err != nil {
		return wrongUse(err)
	}
	if c.Reader != "" {
		frames, err := readTapeFile(c.Reader, machines.MaxTape)
		if err != nil {
			return wrongUse(err)
		}
		machine.Devices().Reader.Mount(frames)
	}
	machine.Devices().Switches = max(switches, 0)
	if _, err := machine.Load(c.File, tape, load); err != nil {
		return fmt.Errorf("%s: %w", c.File, err)
	}
	err = machine.Start(start)
	if c.Panel {
		machine.Stop()
	}
	return err
}

// numberFlag reads a number below limit, or gives machines.NoAddress for a flag that was not set.
func numberFlag(name, text string, limit int) (int, error) {
	if text == "" {
		return machines.NoAddress, nil
	}
	n, err := machines.ParseNumber(text, 10)
	if err != nil {
		return 0, fmt.Errorf("--%s: %w; write 256, 0x100 or 0o400", name, err)
	}
	if n >= limit {
		return 0, fmt.Errorf("--%s: %s is too large for this machine; the most is %d (%#x, %O)", name, text, limit-1, limit-1, limit-1)
	}
	if n > 7 && text == fmt.Sprintf("%0*d", len(text), n) && text[0] == '0' {
		fmt.Fprintf(os.Stderr, "ninetty: warning: --%s %s is read as decimal; octal starts with 0o, hexadecimal with 0x\n", name, text)
	}
	return n, nil
}

func (c *bootCommand) keepPunched(machine *machines.Machine) error {
	tape, ranOut := machine.Devices().Punch.Tape()
	switch {
	case len(tape) == 0:
		return nil
	case c.Punch == "":
		fmt.Fprintf(os.Stderr, "ninetty: %d frames were punched and not kept: --punch FILE keeps them\n", len(tape))
		return nil
	}
	err := os.WriteFile(c.Punch, tape, 0o666) //nolint:gosec // an ordinary output file, under the user's umask
	if err == nil && ranOut {
		return fmt.Errorf("the blank tape ran out: %s holds only the first %d frames", c.Punch, len(tape))
	}
	return err
}

// A tapeFolder is a shelf of tapes that are files. A program cannot name a hidden file or one outside the folder.
type tapeFolder string

func (f tapeFolder) open(name string) (*os.Root, error) {
	if name != filepath.Base(name) || strings.HasPrefix(name, ".") {
		return nil, fmt.Errorf("%q is not the name of a tape in %s: --tapes chooses the folder", name, string(f))
	}
	return os.OpenRoot(string(f))
}

func (f tapeFolder) Read(name string) ([]byte, error) {
	root, err := f.open(name)
	if err != nil {
		return nil, err
	}
	defer func() { _ = root.Close() }()
	switch info, err := root.Stat(name); {
	case errors.Is(err, fs.ErrNotExist):
		return nil, &fs.PathError{Op: "open", Path: name, Err: fs.ErrNotExist}
	case err == nil && (!info.Mode().IsRegular() || info.Size() > machines.MaxTape):
		return nil, fmt.Errorf("%q is not a plain file of at most %d bytes", name, machines.MaxTape)
	}
	return root.ReadFile(name)
}

func (f tapeFolder) Write(name string, tape []byte) error {
	root, err := f.open(name)
	if err != nil {
		return err
	}
	return errors.Join(root.WriteFile(name, tape, 0o666), root.Close())
}
