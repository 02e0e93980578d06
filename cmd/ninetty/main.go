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

// A subcommand is a word after "ninetty". Its flags are a pointer to a kong grammar with a method Run() error.
type subcommand struct {
	name, help string
	flags      interface{ Run() error }
}

var subcommands []subcommand

// register adds a subcommand. It is called from init.
func register(name, help string, flags interface{ Run() error }) {
	subcommands = append(subcommands, subcommand{name, help, flags})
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
	var global struct {
		Version kong.VersionFlag `help:"Print the version and exit."`
	}
	options := []kong.Option{
		kong.Name("ninetty"),
		kong.Description(description),
		kong.Vars{"version": "ninetty " + buildVersion(), "dialects": dialectList(dialects.All())},
		kong.ConfigureHelp(kong.HelpOptions{Compact: true, NoExpandSubcommands: true}),
	}
	for _, command := range candidates(args) {
		options = append(options, kong.DynamicCommand(command.name, command.help, "", command.flags))
	}
	parser, err := kong.New(&global, options...)
	if err != nil {
		return err
	}
	if len(args) == 0 {
		return showUsage(parser)
	}
	chosen, err := parser.Parse(args)
	if err != nil {
		return wrongUse(fmt.Errorf("%w\nTry \"%s --help\"", err, helpPath(args)))
	}
	return chosen.Run()
}

func showUsage(parser *kong.Kong) error {
	parser.Stdout = os.Stderr
	bare, err := kong.Trace(parser, nil)
	if err != nil {
		return err
	}
	return cmp.Or(bare.PrintUsage(false), exitStatus(statusWrongUse))
}

// candidates is the subcommand that args name, so that only its grammar is built; or else all, in the order of help.
func candidates(args []string) []subcommand {
	for _, command := range subcommands {
		if len(args) > 0 && args[0] == command.name {
			return []subcommand{command}
		}
	}
	// The later a name stands here, the earlier it is listed; those that are absent come last.
	first := []string{"console", "lint", "run", "repl", "serve"}
	return slices.SortedFunc(slices.Values(subcommands), func(a, b subcommand) int {
		return cmp.Or(slices.Index(first, b.name)-slices.Index(first, a.name), cmp.Compare(a.name, b.name))
	})
}

func helpPath(args []string) string {
	if slices.ContainsFunc(subcommands, func(c subcommand) bool { return c.name == args[0] }) {
		return "ninetty " + args[0]
	}
	return "ninetty"
}

func buildVersion() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		return cmp.Or(version, info.Main.Version, "(devel)")
	}
	return cmp.Or(version, "(devel)")
}
