package main

import (
	"cmp"
	"fmt"
	"strings"

	"ninetty/basic"
	"ninetty/basic/dialects"
	"ninetty/server/monitor"
)

type lintCommand struct {
	Dialect string   `help:"The BASIC: ${dialects}. By default, the one that fits each file best." placeholder:"ID" short:"d"`
	Files   []string `arg:"" help:"The programs; - is standard input." name:"file"`
}

// Help adds to the flags' help.
func (*lintCommand) Help() string {
	return `Lists every line that will not parse and every jump to a missing line, and says which dialects accept the program.
The exit status is 0 if nothing is found, 1 if something is, and 2 on wrong use.`
}

// Run checks each file.
func (c *lintCommand) Run() error {
	candidates := dialects.All()
	if c.Dialect != "" {
		dialect, err := dialects.Find(c.Dialect)
		if err != nil {
			return wrongUse(err)
		}
		candidates = []*basic.Dialect{dialect}
	}
	status := 0
	for _, name := range c.Files {
		file, err := readProgramFile(name)
		if err != nil {
			return wrongUse(err)
		}
		dialect := cmp.Or(basic.BestFit(file, candidates, dialects.DefaultID, "altair-8k"), candidates[0])
		if !lintFile(name, file, dialect) {
			status = statusFailed
		}
	}
	return exitStatus(status)
}

func lintFile(name string, file []byte, dialect *basic.Dialect) (clean bool) {
	program, err := dialect.Read(file)
	if err != nil {
		fmt.Println(monitor.DescribeProblem(name, "", err))
	} else {
		for _, warning := range program.Warnings {
			fmt.Println(monitor.DescribeProblem(name, "warning: ", warning))
		}
		findings := dialect.Lint(program, dialects.All())
		for _, finding := range findings {
			fmt.Println(monitor.Describe(name, finding))
		}
		fmt.Printf("%s: faults as %s: %d\n", name, dialect.ID(), len(findings))
		clean = len(findings) == 0
	}
	if accepting := basic.Accepting(file, dialects.All()); len(accepting) > 0 {
		fmt.Printf("%s: every line parses in %s\n", name, dialectList(accepting))
	} else {
		fmt.Printf("%s: no dialect accepts every line\n", name)
	}
	return clean
}

func dialectList(list []*basic.Dialect) string {
	ids := make([]string, len(list))
	for i, dialect := range list {
		ids[i] = dialect.ID()
	}
	return strings.Join(ids, ", ")
}
