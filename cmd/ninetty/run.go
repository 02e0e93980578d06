package main

import (
	"context"
	"os"
	"strings"

	"ninetty/basic/dialects"
	"ninetty/server/monitor"
	"ninetty/timeslice"
)

type runCommand struct {
	Dialect string `default:"alpha16-3" help:"The BASIC: ${dialects}." placeholder:"ID" short:"d"`
	Random  bool   `help:"Start RND at a random point, not where the original did."`
	Tapes   string `default:"." help:"The folder of the tapes that the program opens by name." placeholder:"DIR"`
	File    string `arg:"" help:"The program, or - for standard input."`
}

// plainRun reads "run [--dialect ID] FILE" without kong, whose grammar takes longer to build than most programs to run.
func plainRun(args []string) (command runCommand, ok bool) {
	command = runCommand{Dialect: dialects.DefaultID, Tapes: "."}
	switch {
	case len(args) == 2:
		command.File = args[1]
	case len(args) == 4 && args[1] == "--dialect":
		command.Dialect, command.File = args[2], args[3]
	default:
		return command, false
	}
	return command, args[0] == "run" && !strings.HasPrefix(command.Dialect, "-") && !strings.HasPrefix(command.File, "-")
}

// Help adds to the flags' help.
func (*runCommand) Help() string {
	return `INPUT reads standard input, and only the program's own output goes to standard output. The exit status is 0 when
the program ends or stops, 1 on a BASIC error or when the input runs out, and 2 on wrong use.`
}

// Run runs the program under a scheduler, as a terminal's would be.
func (c *runCommand) Run() error {
	file, err := readProgramFile(c.File)
	if err != nil {
		return wrongUse(err)
	}
	scheduler, stop := startLocalScheduler()
	defer stop()
	batch := monitor.Batch{Dialect: c.Dialect, Tape: c.File, Random: c.Random, Stdin: os.Stdin, Stdout: os.Stdout, Stderr: os.Stderr}
	return exitStatus(monitor.RunFile(context.Background(), scheduler, batch, file, tapeFolder(c.Tapes)))
}

func readProgramFile(name string) ([]byte, error) {
	if name == "-" {
		return monitor.ReadProgram(os.Stdin)
	}
	file, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return monitor.ReadProgram(file)
}

// startLocalScheduler starts a scheduler for one job.
func startLocalScheduler() (scheduler *timeslice.Scheduler, stop func()) {
	ctx, stop := context.WithCancel(context.Background())
	scheduler = timeslice.New(timeslice.Config{Workers: 1})
	go scheduler.Run(ctx)
	return scheduler, stop
}
