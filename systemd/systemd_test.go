//go:build linux

package systemd

import (
	"bufio"
	"context"
	"flag"
	"io/fs"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/crypto/ssh"
)

var packaging = flag.Bool("packaging", false, "build the Debian package and a clone of HEAD, and serve a user from each")

const patience = 2 * time.Minute

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func run(t *testing.T, command *exec.Cmd) string {
	t.Helper()
	if command.Err != nil {
		t.Skip(command.Err)
	}
	output, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %v\n%s", command, err, output)
	}
	return strings.TrimSpace(string(output))
}

func TestUnitsVerify(t *testing.T) {
	self, err := os.Executable()
	must(t, err)
	units, err := filepath.Glob("ninetty*.s*")
	if err != nil || len(units) != 4 {
		t.Fatalf("the units are %v, %v", units, err)
	}
	dir := t.TempDir()
	for i, name := range units {
		text, err := os.ReadFile(name)
		must(t, err)
		// The program that a unit starts has to exist.
		units[i] = filepath.Join(dir, name)
		must(t, os.WriteFile(units[i], []byte(strings.ReplaceAll(string(text), "/usr/bin/ninetty", self)), 0o644))
	}
	// An unknown key is only a warning, so what is printed counts too.
	output := run(t, exec.Command("systemd-analyze", append([]string{"verify", "--man=no"}, units...)...))
	if strings.Contains(output, "ninetty") {
		t.Error(output)
	}
}

func TestPackageServesAUser(t *testing.T) {
	if !*packaging {
		t.Skip("needs -packaging")
	}
	root := t.TempDir()
	lines := strings.Split(run(t, exec.Command("./build-deb", t.TempDir())), "\n")
	run(t, exec.Command("dpkg-deb", "--extract", lines[len(lines)-1], root))
	program := filepath.Join(root, "usr/bin/ninetty")
	for _, file := range []string{"lib/systemd/system/ninetty-ssh.socket", "usr/share/doc/ninetty/docs/install.md"} {
		_, err := fs.Stat(os.DirFS(root), file)
		must(t, err)
	}
	manual := run(t, exec.Command("gzip", "-dc", filepath.Join(root, "usr/share/man/man1/ninetty.1.gz")))
	_, help, _ := strings.Cut(run(t, exec.Command(program, "--help")), "Commands:")
	commands := regexp.MustCompile(`(?m)^  (\w+)`).FindAllStringSubmatch(help, -1)
	if len(commands) == 0 {
		t.Error("--help lists no commands")
	}
	for _, command := range commands {
		if !strings.Contains(manual, `\fB`+command[1]+`\fR`) {
			t.Errorf("the manual page lacks %s", command[1])
		}
	}
	serveAUser(t, program, "--config", filepath.Join(root, "etc/ninetty/ninetty.toml"))
}

func TestGoInstallServesAUser(t *testing.T) {
	if !*packaging {
		t.Skip("needs -packaging")
	}
	clone, bin := t.TempDir(), t.TempDir()
	run(t, exec.Command("git", "clone", "--quiet", "..", clone))
	install := exec.Command("go", "install", "-trimpath", "./cmd/ninetty")
	install.Dir, install.Env = clone, append(os.Environ(), "GOBIN="+bin, "CGO_ENABLED=0")
	run(t, install)
	must(t, os.RemoveAll(clone))
	serveAUser(t, filepath.Join(bin, "ninetty"))
}

// serveAUser starts the program as systemd would, with a socket, a state directory and somewhere to report.
func serveAUser(t *testing.T, program string, args ...string) {
	state := t.TempDir()
	notices, err := net.ListenPacket("unixgram", filepath.Join(state, "notify"))
	must(t, err)
	defer notices.Close()
	listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	must(t, err)
	defer listener.Close()
	socket, err := listener.File()
	must(t, err)
	defer socket.Close()

	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	server := exec.CommandContext(ctx, "sh", "-c", `LISTEN_PID=$$ exec "$@"`, "sh", program, "serve", "--telnet", "off")
	server.Args = append(server.Args, args...)
	server.Dir, server.Stderr, server.ExtraFiles = t.TempDir(), t.Output(), []*os.File{socket}
	server.Env = []string{
		"STATE_DIRECTORY=" + state, "NOTIFY_SOCKET=" + notices.LocalAddr().String(), "WATCHDOG_USEC=400000",
		"LISTEN_FDS=1", "LISTEN_FDNAMES=ssh",
	}
	must(t, server.Start())
	defer func() {
		cancel()
		_ = server.Wait() // unless the test failed, this was done below
	}()
	awaitNotice(t, notices, "READY=1")
	awaitNotice(t, notices, "WATCHDOG=1")
	converse(t, listener.Addr().String())

	backup := filepath.Join(t.TempDir(), "backup.db")
	if report := run(t, exec.Command(program, "backup", "--data", state, backup)); !strings.Contains(report, "accounts 1,") {
		t.Errorf("the hot backup says %s", report)
	}
	must(t, server.Process.Signal(syscall.SIGTERM))
	awaitNotice(t, notices, "STOPPING=1")
	must(t, server.Wait())
}

func awaitNotice(t *testing.T, notices net.PacketConn, want string) {
	must(t, notices.SetReadDeadline(time.Now().Add(patience)))
	for notice := make([]byte, 4096); ; {
		n, _, err := notices.ReadFrom(notice)
		must(t, err)
		if strings.Contains(string(notice[:n]), want) {
			return
		}
	}
}

func converse(t *testing.T, address string) {
	client, err := ssh.Dial("tcp", address, &ssh.ClientConfig{
		User: "ada", Auth: []ssh.AuthMethod{ssh.Password("a new password")}, HostKeyCallback: ssh.InsecureIgnoreHostKey(),
	})
	must(t, err)
	defer client.Close()
	session, err := client.NewSession()
	must(t, err)
	session.Stdin = strings.NewReader("10 PRINT 111*111\r20 END\rRUN\r")
	paper, err := session.StdoutPipe()
	must(t, err)
	must(t, session.RequestPty("xterm", 24, 80, nil))
	must(t, session.Shell())
	var seen []string
	for lines := bufio.NewScanner(paper); lines.Scan(); seen = append(seen, lines.Text()) {
		if strings.Contains(lines.Text(), "12321") {
			return
		}
	}
	t.Errorf("the paper reads %q", seen)
}
