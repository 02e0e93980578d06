package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"ninetty/basic/rca/compiler"
)

type compileCommand struct {
	File    string `arg:"" help:"The program."`
	Output  string `short:"o" placeholder:"FILE" help:"Where the assembly language goes, - for standard output. By default, the program's name with .asm."`
	Tape    string `placeholder:"FILE" help:"Also assemble it, into this tape for \"ninetty boot --cpu cdp1802\"."`
	Origin  string `default:"0x100" help:"Where the code begins: decimal, 0x hex or # hex."`
	Vars    string `default:"46" help:"Where the line buffer and the variables begin. 46 puts them where the interpreter has them."`
	Stack   string `default:"0x7FFF" help:"The top of the stack."`
	Library string `placeholder:"FILE" help:"A run-time library to use in place of the built-in one."`
}

func (c *compileCommand) options() (options compiler.Options, err error) {
	for _, flag := range []struct {
		name, text string
		address    *uint16
	}{{"origin", c.Origin, &options.Origin}, {"vars", c.Vars, &options.Vars}, {"stack", c.Stack, &options.Stack}} {
		if *flag.address, err = compiler.ParseAddress(flag.text); err != nil {
			return options, fmt.Errorf("--%s %s: %w", flag.name, flag.text, err)
		}
	}
	if c.Library != "" {
		var library []byte
		library, err = os.ReadFile(c.Library)
		options.Library = string(library)
	}
	return options, err
}

func (c *compileCommand) Run() error {
	options, err := c.options()
	if err != nil {
		return wrongUse(err)
	}
	file, err := os.ReadFile(c.File)
	if err != nil {
		return wrongUse(err)
	}
	program, err := compiler.Read(file)
	if err != nil {
		return fmt.Errorf("%s: %w", c.File, err)
	}
	result, err := compiler.Compile(program, options)
	if err != nil {
		return wrongUse(err)
	}
	if err := c.write(cmp.Or(c.Output, strings.TrimSuffix(c.File, filepath.Ext(c.File))+".asm"), result.Assembly); err != nil {
		return err
	}
	for _, fault := range result.Faults {
		fmt.Fprintln(os.Stderr, fault)
	}
	fmt.Fprintf(os.Stderr, "%d ERRORS\n", len(result.Faults))
	switch err := result.Object.Err(); {
	case len(result.Faults) > 0:
		return exitStatus(statusFailed)
	case err != nil:
		return fmt.Errorf("the output will not assemble (L70 is the label of line 70):\n%w", err)
	case c.Tape != "":
		return c.write(c.Tape, result.Object.Tape)
	}
	return nil
}

func (c *compileCommand) write(path string, data []byte) error {
	if path == "-" {
		_, err := os.Stdout.Write(data)
		return err
	}
	source, _ := os.Stat(c.File)
	if target, err := os.Stat(path); err == nil && os.SameFile(source, target) {
		return wrongUse(fmt.Errorf("%s is the program itself: name another file for the output", path))
	}
	return os.WriteFile(path, data, 0o666)
}
