package main

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// executeWithStreams runs a command line in this process, with files for its standard streams.
func executeWithStreams(t *testing.T, line, input string) (status int, stdout, stderr string) {
	t.Helper()
	dir := t.TempDir()
	for name, stream := range map[string]**os.File{"in": &os.Stdin, "out": &os.Stdout, "err": &os.Stderr} {
		file, err := os.Create(filepath.Join(dir, name))
		if err != nil {
			t.Fatal(err)
		}
		was := *stream
		*stream = file
		defer func() { *stream, _ = was, file.Close() }()
	}
	if _, err := os.Stdin.WriteAt([]byte(input), 0); err != nil {
		t.Fatal(err)
	}
	if err := execute(strings.Fields(line)); err != nil {
		exit := exitError{statusFailed, err}
		errors.As(err, &exit)
		status, stderr = exit.status, err.Error()
	}
	out, _ := os.ReadFile(filepath.Join(dir, "out"))
	said, _ := os.ReadFile(filepath.Join(dir, "err"))
	return status, string(out), string(said) + stderr
}

func TestAsmAndBoot(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, content := range map[string]string{
		"echo.asm":   "W: IN 0\n RRC\n JC W\n IN 1\n OUT 1\n JMP W\n",
		"copy.asm":   "W: IN 6\n RRC\n JC W\n IN 7\n OUT 7\n CPI '.'\n JNZ W\n HLT\n",
		"bad.asm":    " NOP\n JMP AWAY\n",
		"empty.asm":  "; to do\n",
		"self.hex":   " NOP\n",
		"bad.hex":    ":010000007688\n",
		"switch.bin": "\x76\xDB\xFF\xD3\x01\x76",
		"say.com":    "\x0E\x02\x1E\x21\xCD\x05\x00\xC9",
		"frames":     "AB.C",
	} {
		if err := os.WriteFile(name, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for _, c := range []struct {
		line, input    string
		status         int
		stdout, stderr string
	}{
		{"asm --cpu i8080 echo.asm", "", 0, "", ""},
		{"boot --cpu i8080 echo.hex", "one\ntwo\r\n\x05", 0, "one\rtwo\r\x05", ""},
		{"boot --cpu i8080 --load 0x200 --start 0o1001 --switches 65 switch.bin", "", 0, "A", ""},
		{"boot --cpu i8080 say.com", "", 0, "!", ""},
		{"boot --cpu i8080 --reader frames --punch copied copy.asm", "", 0, "", ""},
		{"boot --cpu i8080 --panel echo.hex", "mount copied tty\nstart\n\x05bye\n", 0, "PANEL> start\r\nAB.\r\nStopped.", ""},
		{"boot --cpu i8080 --panel echo.hex", "mount ../frames\n", 0, "is not the name of a tape", ""},
		{"boot --cpu i8080 copy.asm", "", 1, "", "the reader, which has no tape"},
		{"boot --cpu i8080 bad.hex", "", 1, "", "bad.hex: line 1: bad checksum in the record for address 0000"},
		{"boot --cpu i8080 --start 65536 echo.hex", "", 2, "", "--start: 65536 is too large"},
		{"boot --cpu i8080 --switches 0065 --start 1 switch.bin", "", 0, "A", "0065 is read as decimal"},
		{"asm --cpu i8080 empty.asm", "", 1, "", "holds no instructions"},
		{"boot --cpu i8080 absent", "", 2, "", "absent"},
		{"boot --cpu z80 echo.hex", "", 2, "", "choose from alpha16"},
		{"asm --cpu i8080 -l - bad.asm", "", 1, "*****  AWAY is not defined", "bad.asm:2: AWAY is not defined"},
		{"asm --cpu i8080 self.hex", "", 2, "", "would be written over"},
	} {
		status, stdout, stderr := executeWithStreams(t, c.line, c.input)
		holds := func(got, want string) bool { return strings.Contains(got, want) && (got == "") == (want == "") }
		if status != c.status || !holds(stdout, c.stdout) || !holds(stderr, c.stderr) {
			t.Errorf("%s: status %d, output %q, errors %q", c.line, status, stdout, stderr)
		}
	}
}
