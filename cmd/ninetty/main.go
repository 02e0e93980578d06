// Command ninetty is a timesharing BASIC system: its server, its operator's console, and tools for program files.
package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"runtime/debug"
	"slices"

	"github.com/alecthomas/kong"

	"ninetty/basic/dialects"
)

const description = `A timesharing system for the BASICs and the processors of 1968-1981.

Start with "ninetty repl" to use it alone, or "ninetty serve" to share it.`

// The exit statuses that all commands share.
const (
	statusFailed   = 1
	statusWrongUse = 2
)

// version is set by the linker in a packaged build.
var version string

// commandLine is the grammar of the command line. Each command has a method Run() error.
type commandLine struct {
	Version kong.VersionFlag `help:"Print the version and exit."`

	Serve   serveCommand   `cmd:"" help:"Run the timesharing system."`
	Repl    replCommand    `cmd:"" help:"Sit at BASIC on this terminal, with no server."`
	Run     runCommand     `cmd:"" help:"Run a program file."`
	Lint    lintCommand    `cmd:"" help:"Check program files without running them."`
	Console consoleCommand `cmd:"" help:"Open the operator's console of a running server."`
	Backup  backupCommand  `cmd:"" help:"Write a checked copy of the data, whether or not the server is running."`
	Restore restoreCommand `cmd:"" help:"Put a backup in place of the data, while the server is stopped."`
	Check   checkCommand   `cmd:"" help:"Read every record of the data or of a backup, and name what is damaged."`
	Asm     asmCommand     `cmd:"" help:"Assemble a source file into a tape."`
	Boot    bootCommand    `cmd:"" help:"Boot a tape on a bare machine, with this terminal as its teletype."`
	Compile compileCommand `cmd:"" help:"Compile an RCA Basic 1 program to CDP1802 assembly language."`
}

// An exitError gives the process its exit status. With a nil cause nothing is printed.
type exitError struct {
	status int
	cause  error
}

func (e exitError) Error() string {
	if e.cause == nil {
		return fmt.Sprintf("exit status %d", e.status)
	}
	return e.cause.Error()
}

func (e exitError) Unwrap() error { return e.cause }

// exitStatus ends a command that has already said all it has to say.
func exitStatus(status int) error {
	if status == 0 {
		return nil
	}
	return exitError{status: status}
}

// wrongUse marks an error as a mistake on the command line.
func wrongUse(cause error) error { return exitError{statusWrongUse, cause} }

func main() {
	err := execute(os.Args[1:])
	if err == nil {
		return
	}
	exit := exitError{statusFailed, err}
	if !errors.As(err, &exit) || exit.cause != nil {
		fmt.Fprintln(os.Stderr, "ninetty:", err)
	}
	os.Exit(exit.status)
}

func execute(args []string) error {
	if run, ok := plainRun(args); ok {
		return run.Run()
	}
	parser, err := newParser(&commandLine{})
	if err != nil {
		return err
	}
	if len(args) == 0 {
		return showUsage(parser)
	}
	chosen, err := parser.Parse(args)
	if err != nil {
		return wrongUse(fmt.Errorf("%w\nTry \"%s --help\"", err, helpPath(parser, args[0])))
	}
	return chosen.Run()
}

func newParser(grammar *commandLine) (*kong.Kong, error) {
	return kong.New(grammar,
		kong.Name("ninetty"),
		kong.Description(description),
		kong.Vars{"version": "ninetty " + buildVersion(), "dialects": dialectList(dialects.All())},
		kong.ConfigureHelp(kong.HelpOptions{Compact: true, NoExpandSubcommands: true}),
	)
}

func showUsage(parser *kong.Kong) error {
	parser.Stdout = os.Stderr
	bare, err := kong.Trace(parser, nil)
	if err != nil {
		return err
	}
	return cmp.Or(bare.PrintUsage(false), exitStatus(statusWrongUse))
}

func helpPath(parser *kong.Kong, word string) string {
	if slices.ContainsFunc(parser.Model.Children, func(command *kong.Node) bool { return command.Name == word }) {
		return "ninetty " + word
	}
	return "ninetty"
}

func buildVersion() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		return cmp.Or(version, info.Main.Version, "(devel)")
	}
	return cmp.Or(version, "(devel)")
}
