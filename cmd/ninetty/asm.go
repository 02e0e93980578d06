package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"ninetty/basic/listing"
	"ninetty/machines/catalog"
)

type asmCommand struct {
	CPU     string `help:"The processor: alpha16, cdp1802, i8080 or pdp8." name:"cpu" placeholder:"CPU" required:""`
	Output  string `help:"Where the tape goes; - is standard output. By default FILE with .hex or .bin for its suffix." placeholder:"TAPE" short:"o"`
	Listing string `help:"Write the listing to this file; - is standard output." placeholder:"FILE" short:"l"`
	File    string `arg:"" help:"The source, in the syntax of the processor's own assembler."`
}

// Run assembles the file. With errors it writes the listing but no tape.
func (c *asmCommand) Run() error {
	model, err := catalog.Find(c.CPU)
	if err != nil {
		return wrongUse(err)
	}
	file, err := readTapeFile(c.File, listing.MaxFile)
	if err != nil {
		return wrongUse(err)
	}
	source, warnings, err := listing.Text(file)
	if err != nil {
		return fmt.Errorf("%s: %w", c.File, err)
	}
	for _, w := range warnings {
		fmt.Fprintf(os.Stderr, "%s:%d: warning: %s\n", c.File, w.FileLine, w.Message)
	}
	assembly := model.Assemble([]byte(source))
	for _, e := range assembly.Errors {
		fmt.Fprintf(os.Stderr, "%s:%d: %s\n", c.File, e.Line, e.Message)
	}
	if c.Listing != "" {
		if err := c.write(c.Listing, []byte(assembly.Listing)); err != nil {
			return err
		}
	}
	if len(assembly.Errors) > 0 {
		return exitStatus(statusFailed)
	}
	if assembly.Image.Size() == 0 {
		return fmt.Errorf("%s holds no instructions or data, so no tape was made", c.File)
	}
	return c.write(c.tapeName(assembly.Tape), assembly.Tape)
}

func (c *asmCommand) tapeName(tape []byte) string {
	if c.Output != "" {
		return c.Output
	}
	stem := strings.TrimSuffix(c.File, filepath.Ext(c.File))
	if len(tape) > 0 && tape[0] == ':' {
		return stem + ".hex"
	}
	return stem + ".bin"
}

func (c *asmCommand) write(name string, data []byte) error {
	if name == "-" {
		_, err := os.Stdout.Write(data)
		return err
	}
	source, sourceErr := os.Stat(c.File)
	if target, err := os.Stat(name); errors.Join(err, sourceErr) == nil && os.SameFile(source, target) {
		return wrongUse(fmt.Errorf("%s is the source, and would be written over: name another file", name))
	}
	return os.WriteFile(name, data, 0o666) //nolint:gosec // an ordinary output file, under the user's umask
}

// readTapeFile reads a file, but refuses one of more than limit bytes.
func readTapeFile(name string, limit int) ([]byte, error) {
	file, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	data, err := io.ReadAll(io.LimitReader(file, int64(limit)+1))
	if len(data) > limit {
		return nil, fmt.Errorf("%s is over %d bytes long", name, limit)
	}
	return data, err
}
