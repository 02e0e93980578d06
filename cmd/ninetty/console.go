package main

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"golang.org/x/term"

	"ninetty/server"
)

type consoleCommand struct {
	Folder  dataFlags `embed:""`
	Command []string  `arg:"" optional:"" passthrough:"partial" help:"Run just this command. \"help\" lists them."`
}

func (*consoleCommand) Help() string {
	return `Examples:

  ninetty console                     a prompt; HELP lists the commands
  ninetty console who --json
  ninetty console invite ada
  ninetty console library add --dialect altair-8k games/
  ninetty console shutdown 5m Back at noon.

The exit status is 0 on success, 1 on failure and 2 for a mistake in the command.`
}

func (c *consoleCommand) Run() error {
	if err := c.takeLateFlags(); err != nil {
		return wrongUse(err)
	}
	folder, err := findDataFolder(c.Folder.Data, c.Folder.Config)
	if err != nil {
		return err
	}
	streams := server.Streams{In: os.Stdin, Out: os.Stdout, Err: os.Stderr}
	if keyboard := int(os.Stdin.Fd()); term.IsTerminal(keyboard) && term.IsTerminal(int(os.Stdout.Fd())) {
		streams.Raw = func() (func(), error) {
			cooked, err := term.MakeRaw(keyboard)
			return func() { _ = term.Restore(keyboard, cooked) }, err
		}
	}
	status, err := server.Console(folder, c.Command, streams)
	if errors.Is(err, server.ErrNotRunning) {
		return fmt.Errorf(`%w: start one with "ninetty serve", or name its folder with --data`, err)
	} else if err != nil {
		return err
	}
	return exitStatus(status)
}

// takeLateFlags finds --data and --config after the command, where they would otherwise pass for its text and let it
// reach another server.
func (c *consoleCommand) takeLateFlags() error {
	flags := map[string]*string{"--data": &c.Folder.Data, "--config": &c.Folder.Config}
	var command []string
	for words := c.Command; len(words) > 0; words = words[1:] {
		name, value, hasValue := strings.Cut(words[0], "=")
		switch flag := flags[name]; {
		case flag == nil:
			command = append(command, words[0])
		case hasValue:
			*flag = value
		case len(words) > 1:
			*flag, words = words[1], words[1:]
		default:
			return fmt.Errorf("%s needs a value", name)
		}
	}
	c.Command = command
	return nil
}
