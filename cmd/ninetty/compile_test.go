package main

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestCompileCommand(t *testing.T) {
	for name, c := range map[string]struct {
		program string
		flags   []string
		status  int
		files   string
	}{
		"a clean program":   {"10 PR 1\n20 END\nEND\n", []string{"--origin=#200", "--tape=p.hex"}, 0, "p.asm p.bas p.hex"},
		"a fault":           {"10 STOP\n", []string{"--tape=p.hex"}, statusFailed, "p.asm p.bas"},
		"a missing line":    {"10 GOTO 70\n", nil, statusFailed, "p.asm p.bas"},
		"a bad address":     {"10 END\n", []string{"--stack=70000"}, statusWrongUse, "p.bas"},
		"output over input": {"10 END\n", []string{"--output=p.bas"}, statusWrongUse, "p.bas"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			if err := os.WriteFile("p.bas", []byte(c.program), 0o600); err != nil {
				t.Fatal(err)
			}
			var exit exitError
			if err := execute(append([]string{"compile", "p.bas"}, c.flags...)); err != nil && !errors.As(err, &exit) {
				exit = exitError{statusFailed, err}
			}
			files, _ := filepath.Glob("*")
			kept, _ := os.ReadFile("p.bas")
			if exit.status != c.status || strings.Join(files, " ") != c.files || string(kept) != c.program {
				t.Errorf("status %d (%v), files %v, program %q", exit.status, exit.cause, files, kept)
			}
		})
	}
}
