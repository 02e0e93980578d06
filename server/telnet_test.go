package server_test

import (
	"encoding/pem"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	gossh "golang.org/x/crypto/ssh"
)

const (
	characterMode = "\xff\xfd\x01\xff\xfd\x03\xff\xfb\x03"
	telnetBreak   = "\xff\xf3"
	// What a client in line mode sends for Ctrl-C, and the answer that it waits for.
	telnetInterrupt, timingMarkAnswer = "\xff\xf4\xff\xfd\x06", "\xff\xfc\x06"
)

func TestABareClientRunsAScript(t *testing.T) {
	h := newHost(t)
	conn := h.socket("telnet")
	tty := newTeletype(t, conn, conn, conn.Close)
	tty.strike("ada\nsesame\nsesame\n10 PRINT 6*7\n20 END\nRUN\n")
	must(t, conn.CloseWrite())
	tty.expect("NAME? ", "PASSWORD? ", "AGAIN? ", "ALPHA-16 BASIC-3", "42")
	tty.expectEnd()
	if seen := tty.all(); strings.Contains(seen, "sesame") || strings.Contains(seen, "PRINT") || strings.Contains(seen, "\x1b") {
		t.Errorf("a client that shows its own keys was sent %q", seen)
	}
	tty = h.terminal(h.connect("ada", gossh.Password("sesame")), "")
	tty.strike("LIST\r").expect("LIST", "PRINT 6*7")
}

func TestANegotiatingClient(t *testing.T) {
	h := newHost(t)
	tty := h.bare("telnet").strike(characterMode)
	tty.strike("ada\r\x00one\r\x00two\r\x00").expect("NAME? ada\r\n", "PASSWORD? \r\n", "AGAIN? \r\n", "differ")
	tty.strike("ada\r\none\r\none\r\n").expect(prompt)
	tty.startEndlessLoop()
	tty.strike(telnetBreak).expect(prompt)
	tty.strike("RUN\r\x00").expect("LOOPING")
	tty.strike(telnetInterrupt).expect(timingMarkAnswer, "*")
	tty.check("PRINT A*A", "49")
	if way := h.rowOf("ada").Way; way != "telnet" {
		t.Errorf("came in by %q", way)
	}
}

func outsideClient(t *testing.T, name string, args ...string) *exec.Cmd {
	t.Helper()
	if _, err := exec.LookPath(name); err != nil {
		t.Skipf("%s is not installed", name)
	}
	command := exec.Command(name, args...)
	command.Env = []string{"TERM=dumb", "HOME=" + t.TempDir(), "PATH=" + os.Getenv("PATH")}
	return command
}

func converseWith(t *testing.T, command *exec.Cmd) *teletype {
	t.Helper()
	keys, err := command.StdinPipe()
	must(t, err)
	output, err := command.StdoutPipe()
	must(t, err)
	must(t, command.Start())
	t.Cleanup(func() {
		_ = command.Process.Kill()
		_ = command.Wait()
	})
	return newTeletype(t, keys, output, command.Process.Kill)
}

func TestTheRealTelnet(t *testing.T) {
	h := newHost(t)
	address, port, _ := net.SplitHostPort(h.addresses["telnet"])
	tty := converseWith(t, outsideClient(t, "telnet", address, port))
	tty.expect("NAME? ")
	tty.strike("ada\r").expect("ada", "PASSWORD? ")
	tty.strike("sesame\r").expect("AGAIN? ")
	tty.strike("sesame\r").expect(prompt)
	tty.startEndlessLoop()
	tty.strike("\x03").expect(prompt)
	tty.check("PRINT A*A", "49")
	tty.strike("BYE\r").expectEnd()
	if strings.Contains(tty.all(), "sesame") {
		t.Error("the password was shown")
	}
}

func TestTheRealSSH(t *testing.T) {
	h := newHost(t)
	block, err := gossh.MarshalPrivateKey(privateKeyOf("ada"), "")
	must(t, err)
	folder := writeFiles(t, map[string]string{"key": string(pem.EncodeToMemory(block)), "square.bas": "10 INPUT A\n20 PRINT A*A\n30 END\n"})
	address, port, _ := net.SplitHostPort(h.addresses["ssh"])
	ada := "ada@" + address
	client := func(name string, args ...string) *exec.Cmd {
		return outsideClient(t, name, append([]string{
			"-F", os.DevNull, "-i", filepath.Join(folder, "key"), "-oPort=" + port, "-oBatchMode=yes", "-oIdentitiesOnly=yes",
			"-oStrictHostKeyChecking=no", "-oUserKnownHostsFile=" + os.DevNull, "-oLogLevel=ERROR",
		}, args...)...)
	}
	finish(t, client("sftp", "-b", "-", ada), `put "`+filepath.Join(folder, "square.bas")+`"`).want(t, 0, "")
	finish(t, client("ssh", ada, "run", "square"), "12\n").want(t, 0, "144")
	finish(t, client("ssh", ada, "run"), "10 GOTO 5\n20 END\n").want(t, 1, "")
	finish(t, client("ssh", ada), "LOAD square\nRUN\n13\n").want(t, 0, "169")

	tty := converseWith(t, client("ssh", "-tt", ada))
	tty.expect("ALPHA-16 BASIC-3", prompt)
	tty.startEndlessLoop()
	tty.strike("~B").expect(prompt)
	tty.check("PRINT A*A", "49")
	tty.strike("BYE\r").expectEnd()
}
