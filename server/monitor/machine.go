package monitor

import (
	"cmp"
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"

	"ninetty/basic/listing"
	"ninetty/basic/rca/compiler"
	"ninetty/machines"
	"ninetty/machines/catalog"
	"ninetty/storage"
	"ninetty/timeslice"
)

const (
	maxErrorsShown = 20

	// compilerDialect is the language that COMPILE takes, and compilerCPU the processor that it writes for.
	compilerDialect = "rca"
	compilerCPU     = "cdp1802"
)

// chooseCPU takes a processor's name out of a command's words, with the FOR or TO that reads well beside names.
func chooseCPU(args string) (cpu string, rest []string) {
	for i, word := range words(args) {
		model, err := catalog.Find(word)
		switch {
		case err == nil && cpu == "":
			cpu = model.ID
		case i == 0 || !slices.Contains([]string{"FOR", "TO", "ON", "AT"}, strings.ToUpper(word)):
			rest = append(rest, word)
		}
	}
	return cpu, rest
}

// modelFor chooses the processor that was named, or else the one a tape was made for, or else the one at hand.
func (s *sitting) modelFor(cpu string, tape storage.Tape) (*machines.Model, error) {
	if model, err := catalog.Find(cmp.Or(cpu, tape.Dialect)); err == nil {
		return model, nil
	}
	if s.atMachine {
		return s.machine.Model(), nil
	}
	return catalog.Find(s.work.processor())
}

func (s *sitting) assemble(args string) error {
	cpu, names := chooseCPU(args)
	if len(names) < 1 || len(names) > 2 {
		return errUsage
	}
	source, err := s.tapes.find(names[0])
	if errors.Is(err, storage.ErrNotFound) && path.Ext(names[0]) == "" {
		source, err = s.tapes.find(names[0] + ".ASM")
	}
	if err != nil {
		return err
	}
	model, err := s.modelFor(cpu, source)
	if err != nil {
		return err
	}
	stem := strings.TrimSuffix(source.Name, path.Ext(source.Name))
	object, listed := stem+".OBJ", stem+".LST"
	if len(names) == 2 {
		object = names[1]
	}
	if sameTape(object, source.Name) || sameTape(listed, source.Name) {
		return fmt.Errorf("that would write over the source, %s", source.Name)
	}
	var assembly *machines.Assembly
	var unlisted error
	s.awaitTurn(len(source.Data), func() (err error) {
		if cpu == "" {
			model = likeliestModel(source, model)
		}
		assembly, err = assembleTape(s.shelf, model, source, object)
		if err == nil {
			unlisted = s.shelf.Commit(storage.PutTape(listed, "", []byte(assembly.Listing)))
		}
		return err
	}, func() error {
		s.reportAssembly(model, assembly, object)
		if unlisted != nil {
			return fmt.Errorf("the listing was not written: %w", unlisted)
		}
		s.say("VIEW %s shows the listing.", listed)
		return nil
	})
	return nil
}

// likeliestModel is the first processor whose assembler takes a source without error, starting with the usual one.
func likeliestModel(source storage.Tape, usual *machines.Model) *machines.Model {
	text, _, err := listing.Text(source.Data)
	if err != nil || len(source.Data) > machines.MaxTape {
		return usual
	}
	for _, model := range append([]*machines.Model{usual}, catalog.All()...) {
		if assembly := model.Assemble([]byte(text)); len(assembly.Errors) == 0 && (model == usual || assembly.Image.Size() > 0) {
			return model
		}
	}
	return usual
}

func assembleTape(shelf *storage.Shelf, model *machines.Model, source storage.Tape, object string) (*machines.Assembly, error) {
	if len(source.Data) > machines.MaxTape {
		return nil, fmt.Errorf("tape %s is over %d bytes long", source.Name, machines.MaxTape)
	}
	text, _, err := listing.Text(source.Data)
	if err != nil {
		return nil, fmt.Errorf("tape %s: %w", source.Name, err)
	}
	assembly := model.Assemble([]byte(text))
	if len(assembly.Errors) > 0 {
		return assembly, nil
	}
	return assembly, shelf.Commit(storage.PutTape(object, model.ID, assembly.Tape))
}

func (s *sitting) reportAssembly(model *machines.Model, assembly *machines.Assembly, object string) {
	for _, fault := range assembly.Errors[:min(len(assembly.Errors), maxErrorsShown)] {
		s.say("%v", fault)
	}
	if len(assembly.Errors) > 0 {
		s.say("%s for the %s, so no object tape.", plural(len(assembly.Errors), "error"), model.ID)
	} else {
		s.say("Assembled for the %s on tape %s.", model.ID, object)
	}
}

func (s *sitting) compile(string) error {
	questions := &compiler.Dialog{Console: s.terminal, Tapes: s.tapes, Replace: !s.period()}
	if s.work.id == compilerDialect {
		questions.WorkArea = s.work.text()
	}
	s.terminal.FreshLine()
	s.dialog = func() timeslice.Status {
		status := questions.Step(timeslice.StepBudget)
		if status.State != timeslice.Done {
			return status
		}
		if s.dialog = nil; questions.Written != "" && !s.period() {
			s.say("Next: ASSEMBLE %s FOR %s, or BOOT %[1]s ON %[2]s", questions.Written, compilerCPU)
		}
		return ready
	}
	return nil
}

func (s *sitting) boot(args string) error {
	cpu, rest := chooseCPU(args)
	if len(rest) > 3 || len(rest) == 0 && cpu == "" {
		return errUsage
	}
	var tape storage.Tape
	if len(rest) > 0 {
		tape, _ = s.findObject(rest[0]) // the machine reports a missing tape, unless it has one built in
	}
	model, err := s.modelFor(cpu, tape)
	if err != nil {
		return err
	}
	machine := machines.New(model, s.terminal, s.tapes)
	if len(rest) == 0 {
		return s.switchOn(machine, "The "+model.Name+" has clear memory. HELP lists the front panel's commands.")
	}
	if tape.Name == "" {
		tape.Name = rest[0]
		if tape.Data, err = machine.ReadTape(tape.Name); err != nil {
			return err
		}
	}
	return s.bootTape(machine, tape, rest[1:])
}

// bootTape takes a load address and a start address, or fewer.
func (s *sitting) bootTape(machine *machines.Machine, tape storage.Tape, numbers []string) (err error) {
	addresses := []int{machines.NoAddress, machines.NoAddress}
	for i := 0; i < len(numbers) && err == nil; i++ {
		addresses[i], err = machines.ParseNumber(numbers[i], machine.Model().Radix)
	}
	if err != nil {
		return err
	}
	var image *machines.Image
	s.awaitTurn(len(tape.Data), func() (err error) {
		if image, err = machine.Load(tape.Name, tape.Data, addresses[0]); err != nil {
			return fmt.Errorf("tape %s will not boot on the %s: %w", tape.Name, machine.Model().ID, err)
		}
		return machine.Start(addresses[1])
	}, func() error {
		return s.switchOn(machine, machine.Model().Describe(image)+" Ctrl-E opens the front panel.")
	})
	return nil
}

func (s *sitting) switchOn(machine *machines.Machine, news string) (err error) {
	if s.machine != nil {
		err = s.machine.Flush()
	}
	s.machine, s.atMachine = machine, true
	s.sayWrapped(news)
	return err
}

func (s *sitting) panel(string) error {
	if s.machine == nil {
		return errors.New("no machine has been booted: see HELP BOOT")
	}
	s.atMachine = true
	s.say("%s", s.machine.Report())
	return nil
}

func (s *sitting) backToBasic(string) error {
	if !s.atMachine {
		return s.resume("")
	}
	s.atMachine = false
	s.machine.Stop()
	s.say("Back in %s. PANEL returns to the machine.", s.work.id)
	return s.machine.Flush()
}

func (s *sitting) stepMachine(budget int) timeslice.Status {
	m := s.machine
	if !m.Running() {
		s.prompt(strings.ToUpper(m.Model().ID)+"> ", s.obeyAtPanel)
		return ready
	}
	m.Devices().Unattended = s.unattended
	status := m.Step(budget)
	s.pace.charge(m.TakeTime())
	if m.Running() && s.terminal.Attention() {
		m.Stop()
	}
	if m.Running() {
		return status
	}
	s.say("%s", m.Report())
	s.say("CONT goes on, BASIC leaves the machine, HELP lists the rest.")
	return ready
}

func (s *sitting) obeyAtPanel(line string) error {
	answer, err := s.machine.Command(line)
	if errors.Is(err, machines.ErrNotPanelCommand) {
		return s.obey(line)
	}
	if answer != "" {
		s.say("%s", answer)
	}
	return err
}
