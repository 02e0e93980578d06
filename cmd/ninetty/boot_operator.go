package main

import (
	"errors"
	"strings"

	"ninetty/machines"
	"ninetty/terminals"
	"ninetty/timeslice"
)

// A bootTeletype is the console of "ninetty boot": a terminal or a pair of pipes.
type bootTeletype interface {
	machines.Console
	open() error
	close() error

	// attention takes a Ctrl-E.
	attention() bool
	// await sends what was printed and waits until a job in that state can go on. It reports false if it never can.
	await(state timeslice.State) bool
	// ask prompts on a fresh line for a command. It reports false at the end of the input.
	ask(prompt string) (line string, ok bool)
	// say prints lines, starting on a fresh one.
	say(text string)
}

// A bootOperator passes the teletype to and fro between a machine and its front panel.
type bootOperator struct {
	machine   *machines.Machine
	teletype  bootTeletype
	usesPanel bool // a stop opens the panel, and does not end the command
}

func (o *bootOperator) work() error {
	for {
		if o.machine.Running() && !o.run() {
			return nil
		}
		if !o.usesPanel {
			if o.machine.Stopped() == machines.Halted {
				return nil
			}
			return errors.New(o.machine.Report())
		}
		if !o.panel() {
			return nil
		}
	}
}

// run runs the machine until it stops. It reports false if the teletype has gone.
func (o *bootOperator) run() bool {
	for o.machine.Running() {
		status := o.machine.Step(timeslice.StepBudget)
		if o.machine.Running() && o.teletype.attention() {
			o.machine.Stop()
			o.usesPanel = true
		}
		if o.machine.Running() && !o.teletype.await(status.State) {
			return false
		}
	}
	return true
}

// panel takes commands until one starts the machine. It reports false if the user leaves.
func (o *bootOperator) panel() bool {
	o.teletype.say(o.machine.Report())
	for !o.machine.Running() {
		line, ok := o.teletype.ask("PANEL> ")
		switch line = strings.TrimPrefix(strings.TrimSpace(line), "/"); strings.ToUpper(line) {
		case "":
			if !ok {
				return false
			}
		case "BYE", "QUIT", "EXIT":
			return false
		case "HELP", "?":
			o.teletype.say(o.machine.PanelHelp() + "\nCtrl-E stops the machine and comes back here. BYE leaves.")
		default:
			o.command(line)
		}
	}
	return true
}

func (o *bootOperator) command(line string) {
	switch answer, err := o.machine.Command(line); {
	case errors.Is(err, machines.ErrNotPanelCommand):
		o.teletype.say(terminals.Sentence(err) + " HELP lists them; BYE leaves.")
	case err != nil:
		o.teletype.say(terminals.Sentence(err))
	case answer != "":
		o.teletype.say(answer)
	}
}
