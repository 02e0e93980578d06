package server_test

import (
	"encoding/json"
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestASecondServerIsRefusedAndHarmsNothing(t *testing.T) {
	h := newHost(t)
	finish(t, h.serve(), "").want(t, 1, "already running")
	finish(t, h.serve("--data", t.TempDir(), "--ssh", h.addresses["ssh"]), "").want(t, 1, "is in use")
	h.sit("ada")
	if users := h.status().Users; users != 1 {
		t.Errorf("%d users", users)
	}
}

func TestBadSettingsAndFilesAreRefusedByName(t *testing.T) {
	h := stoppedHost(t, "", `defaults.dialect = "cobol"`)
	finish(t, h.serve(), "").want(t, 2, "line 2: defaults.dialect")
	h.configure()
	finish(t, h.serve("--web", "eighty"), "").want(t, 2, "--web")

	h.start(h.serve())
	h.connect("ada")
	h.terminate()
	h.configure(`accounts.guest = "ada"`)
	finish(t, h.serve(), "").want(t, 2, "accounts.guest")
	h.configure()
	for _, name := range []string{"ssh_host_ed25519_key", "ninetty.db"} {
		path := filepath.Join(h.data, name)
		must(t, os.Truncate(path, 100))
		finish(t, h.serve(), "").want(t, 1, name)
		if content, _ := os.ReadFile(path); len(content) != 100 {
			t.Errorf("%s was touched", name)
		}
	}
}

func TestTheDataFolderIsPrivateWhereverItIs(t *testing.T) {
	h := stoppedHost(t)
	h.data = filepath.Join(h.data, strings.Repeat("deep", 30))
	if _, err := os.Stat("/proc/self/fd"); err != nil {
		t.Skip("a socket with so long a path needs /proc")
	}
	h.start(h.serve())
	h.console("", "who").want(t, 0, "SLOT")
	entries, err := os.ReadDir(h.data)
	must(t, err)
	for _, entry := range entries {
		if info, _ := entry.Info(); info.Mode().Perm() != 0o600 {
			t.Errorf("%s has mode %v", entry.Name(), info.Mode())
		}
	}
}

// The test plays systemd: it binds the socket, and listens for notifications.
func TestUnderAServiceManager(t *testing.T) {
	h := stoppedHost(t)
	folder, err := os.MkdirTemp("", "notify") // short enough for a socket
	must(t, err)
	defer os.RemoveAll(folder)
	manager, err := net.ListenUnixgram("unixgram", &net.UnixAddr{Name: filepath.Join(folder, "socket")})
	must(t, err)
	defer manager.Close()
	notifications := newTeletype(t, nil, manager, nil)
	socket, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	must(t, err)
	defer socket.Close()
	file, err := socket.File()
	must(t, err)
	defer file.Close()

	activated := func(name string) *exec.Cmd {
		serve := h.serve("--ssh", "off")
		command := exec.Command("/bin/sh", append([]string{"-c", `LISTEN_PID=$$ exec "$@"`, "sh"}, serve.Args...)...)
		command.ExtraFiles = []*os.File{file}
		command.Env = append(serve.Env, "LISTEN_FDS=1", "LISTEN_FDNAMES="+name, "NOTIFY_SOCKET="+manager.LocalAddr().String(), "WATCHDOG_USEC=400000")
		return command
	}
	finish(t, activated("gopher"), "").want(t, 1, "FileDescriptorName")
	h.start(activated("ssh"))
	notifications.expect("READY=1", "WATCHDOG=1", "WATCHDOG=1")
	if h.addresses["ssh"] != socket.Addr().String() {
		t.Errorf("SSH is at %s", h.addresses["ssh"])
	}
	h.sit("ada").enter("10 REM PRIVATE")
	h.terminate()
	notifications.expect("STOPPING=1")
	for line := range strings.Lines(h.log.all()) {
		if !json.Valid([]byte(line)) || strings.Contains(line, "PRIVATE") {
			t.Errorf("in the log: %s", line)
		}
	}
}

func TestMetrics(t *testing.T) {
	h := newHost(t, `listen.metrics = "127.0.0.1:0"`)
	h.sit("ada").startEndlessLoop()
	response, err := http.Get("http://" + h.addresses["metrics"] + "/metrics")
	must(t, err)
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	must(t, err)
	page := string(body)
	for _, want := range []string{"\nninetty_users 1\n", "\nninetty_ready_queue ", "slice_wait_seconds_count ", "commit_seconds_count "} {
		if !strings.Contains(page, want) || strings.Contains(page, "commit_seconds_count 0") {
			t.Errorf("want %q, and commits, in\n%s", want, page)
		}
	}
}
