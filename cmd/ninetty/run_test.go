package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestRunLintAndRepl(t *testing.T) {
	folder := t.TempDir()
	for name, text := range map[string]string{
		"double.bas": "10 INPUT A\r\n20 PRINT A*2\r\n30 END\r\n",
		"faulty.bas": "\n10 SCORE=1\n20 GOTO 5\n",
	} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	t.Chdir(folder)
	for _, c := range []struct {
		line, input    string
		status         int
		stdout, stderr string
	}{
		{"run --dialect altair-8k double.bas", "21\r\n", 0, "?  42 \n", ""},
		{"run double.bas", "", 1, "", "double.bas:1: Line 10 asks for input"},
		{"run -d altair-8k faulty.bas", "", 1, "", "?SN ERROR IN 10\nfaulty.bas:2: "},
		{"run missing.bas", "", 2, "", ""},
		{"run -d klingon double.bas", "", 2, "", "altair-8k"},
		{"run", "", 2, "", ""},
		{"lint double.bas", "", 0, "every line parses in alpha16-1", ""},
		{"lint -d altair-8k faulty.bas", "", 1, "faulty.bas:3: There is no line 5.", ""},
		{"repl --dialect altair-8k --paper", "PRINT 2+3_2\r", 0, "PRINT 2+3_2\r\n 4 \r\n", ""},
		{"repl --data work -d altair-8k", "LOAD ./double.bas\nSAVE ./copy.bas\n", 0, "Saved ./copy.bas (3 lines)", ""},
		{"repl --data work", "RUN\n4\n", 0, "? 4\r\n 8 ", ""},
		{"run -d altair-8k copy.bas", "1", 0, " 2 \n", ""},
	} {
		status, stdout, stderr := executeWithStreams(t, c.line, c.input)
		if status != c.status || !strings.Contains(stdout, c.stdout) || !strings.Contains(stderr, c.stderr) {
			t.Errorf("%s: got %d, %q, %q", c.line, status, stdout, stderr)
		}
	}
}

func TestPlainRunReadsAsKongDoes(t *testing.T) {
	for line, plain := range map[string]bool{
		"run a.bas": true, "run --dialect rca a.bas": true,
		"run --help": false, "run --dialect rca --random": false, "run --dialect --random a.bas": false, "lint a.bas": false,
	} {
		args := strings.Fields(line)
		got, ok := plainRun(args)
		if ok != plain {
			t.Errorf("%s: plain is %v", line, ok)
		} else if ok {
			var want commandLine
			parser, err := newParser(&want)
			if err != nil {
				t.Fatal(err)
			}
			if _, err := parser.Parse(args); err != nil || got != want.Run {
				t.Errorf("%s: got %+v, and kong %+v, %v", line, got, want.Run, err)
			}
		}
	}
}
