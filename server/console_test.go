package server_test

import (
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"ninetty/server"
	"ninetty/storage"
)

func (h *host) onLine() (slots []int) {
	for _, row := range h.who() {
		if row.OnLine {
			slots = append(slots, row.Slot)
		}
	}
	return slots
}

func TestInputUsersAsksUntilTheAnswerIsLegal(t *testing.T) {
	h := newHost(t, "lines.queue = 0")
	illegal := []string{"0", "10", "1 2", "1;2", "1,", ",1", "1,,2", "A", "+1", "01", "1, 2"}
	got := h.console(strings.Join(illegal, "\n")+"\n7,3,7\n", "USERS").want(t, 0, "3,7")
	if asked := strings.Count(got.out, "INPUT USERS: "); asked != len(illegal)+1 {
		t.Errorf("asked %d times: %q", asked, got.out)
	}
	h.console("", "users").want(t, 1, "nothing has changed")
	h.console("", "users", "12").want(t, 2, "1 to 9")
	h.restart()
	h.sit("ada")
	h.sit("bob")
	h.call("cy").expect("All lines are busy")
	if ada, bob := h.rowOf("ada").Slot, h.rowOf("bob").Slot; ada != 3 || bob != 7 {
		t.Errorf("seated at %d and %d", ada, bob)
	}
	h.console("\n", "users").want(t, 0, "1,2,3,4,5,6,7,8,9")
	h.sit("cy")
}

func TestServeAsksUsersAndSaysWhatToType(t *testing.T) {
	h := stoppedHost(t)
	command, out := h.serve("--ask-users"), newPaper(t)
	command.Stdin, command.Stdout = strings.NewReader("X\n2,5\n"), out
	h.start(command)
	_, port, _ := strings.Cut(h.addresses["ssh"], ":")
	out.expect("ALPHA-16 BASIC-3", "INPUT USERS: ", "INPUT USERS: ", "ssh -p "+port+" ada@localhost")
	if got := h.onLine(); !slices.Equal(got, []int{2, 5}) {
		t.Errorf("on line: %v", got)
	}
}

func TestAnAssignedSlotIsKept(t *testing.T) {
	h := newHost(t, "lines.slots = 2", "lines.queue = 0")
	h.connect("ada")
	h.console("", "assign", "nobody", "1").want(t, 1, "nobody")
	h.console("", "assign", "ada", "3").want(t, 1, "")
	h.console("", "assign", "1", "Ada").want(t, 0, "kept for ada")
	h.restart()
	h.sit("bob")
	h.call("cy").expect("All lines are busy")
	h.sit("ada").strike("BYE\r").expectEnd()
	h.console("", "release", "ada").want(t, 0, "Slot 1")
	h.console("", "release", "1").want(t, 1, "no assignment")
	h.restart()
	h.sit("cy")
	if slot := h.rowOf("cy").Slot; slot != 1 {
		t.Errorf("seated at %d", slot)
	}
}

func TestTalkingToUsers(t *testing.T) {
	h := newHost(t)
	h.operate(`motd Welcome.\nNo food.`)
	ada := h.call("ada")
	ada.expect("Welcome.\r\nNo food.\r\n", prompt)
	h.console("", "broadcast", "it's", "\x1b[2Jnoon", "--json").want(t, 0, "")
	if seen := ada.expect("noon --json"); strings.Contains(seen, "\x1b") || !strings.Contains(seen, "it's") {
		t.Errorf("ada saw %q", seen)
	}
	h.operate("tell 1 just you")
	ada.expect("just you")

	h.operate("add --operator op " + keyLine("op"))
	op := h.terminal(h.connect("op"), "console")
	op.expect("CONSOLE> ")
	op.strike("wh").expect("wh")
	ada.strike("TELL OPERATOR the punch is jammed\r")
	op.expect("ada", "the punch is jammed", "CONSOLE> wh")
	op.strike("o --live\r").expect("any key", "ada")
	op.strike(" ").expect("CONSOLE> ")
	op.strike("frob\r").expect("HELP lists them", "CONSOLE> ")
	op.strike("remove ada\rno\r").expect("nothing was removed")
	op.strike("lock op\r").expect("your own account")
	op.strike("disconnect ada Time is up.\r").expect("Disconnected")
	ada.expect("Time is up.")
	ada.expectEnd()
	op.strike("bye\r")
	must(t, op.session.Wait())
	h.log.expect(`"operator":"(local)","action":"motd"`, `"operator":"op","action":"disconnect"`)
}

func TestExitStatusesAreTrue(t *testing.T) {
	h := newHost(t)
	h.connect("ada")
	for _, c := range []struct {
		command string
		status  int
		text    string
	}{
		{"help", 0, "SHUTDOWN"}, {"help keys", 0, "KEYS REMOVE"}, {"who --help", 0, "--live"}, {"status", 0, "SHA256:"},
		{"WHO", 0, ":07"}, {"accounts", 0, "ada"}, {"keys ada --json", 0, `"number":1`}, {"library --json", 0, "[]"},
		{"quota ada 1KiB 3", 0, "1KiB in 3 tapes"}, {"quota ada default", 0, "8MiB"}, {"password --none ada", 0, "ada"},
		{"frob", 2, "HELP"}, {"who --xml", 2, "--xml"}, {"assign ada", 2, "NAME SLOT"}, {"quota ada lots", 2, "SIZE"},
		{"operator ada maybe", 2, "ON|OFF"}, {"shutdown 5x", 2, "WAIT"}, {"broadcast", 2, "TEXT"},
		{"break ada", 1, "not signed in"}, {"disconnect 3", 1, "not signed in"}, {"lock bob", 1, "bob"}, {"remove bob", 1, "bob"},
		{"keys remove ada 2", 1, "no key 2"}, {"invite ada", 1, "exists"}, {"shutdown cancel", 1, "no shutdown"},
		{"library remove none", 1, "none"}, {"library add /no/such/file", 1, "no such file"},
	} {
		h.console("", strings.Fields(c.command)...).want(t, c.status, c.text)
	}
	finish(t, ninetty(t, "console", "--data", t.TempDir(), "broadcast", "hello", "--data", h.data), "").want(t, 0, "Sent")
	h.console("motd one\nfrob\nmotd two\n").want(t, 2, "frob")
	if got := h.operate("motd"); got != "one\n" {
		t.Errorf("a script went on after a failure: %q", got)
	}
}

func TestAQuotaHoldsAtOnce(t *testing.T) {
	h := newHost(t)
	files := h.files("ada")
	h.operate("quota ada 100")
	if upload(files, "big", strings.Repeat("x", 101)) == nil || upload(files, "small", strings.Repeat("x", 100)) != nil {
		t.Error("the quota is not 100 bytes")
	}
}

func writeFiles(t *testing.T, files map[string]string) (folder string) {
	t.Helper()
	folder = filepath.Join(t.TempDir(), "my files")
	for name, content := range files {
		path := filepath.Join(folder, name)
		must(t, os.MkdirAll(filepath.Dir(path), 0o700))
		must(t, os.WriteFile(path, []byte(content), 0o600))
	}
	return folder
}

func TestFillingTheLibrary(t *testing.T) {
	h := newHost(t)
	folder := writeFiles(t, map[string]string{
		"altair-8k/twice.bas": "10 A=21:PRINT A*2\n", "plain.bas": "10 END\n", "README.md": "notes", ".git/config": "x",
	})
	h.console("", "library", "add", "--dialect", "cobol", folder).want(t, 2, "altair-8k")
	h.console("", "library", "add", writeFiles(t, map[string]string{"a.bas": "", "more/A.BAS": ""})).want(t, 1, "the same tape")
	h.console("", "library", "add", folder).want(t, 0, "2 tapes").want(t, 0, "Taken for alpha16-3: 1")
	h.console("", "library", "add", filepath.Join(folder, "plain.bas"), "--dialect", "cinet").want(t, 0, "1 tape")
	type tape struct{ Name, Dialect string }
	if got := listing[[]tape](h, "library"); !slices.Equal(got, []tape{{"plain.bas", "cinet"}, {"twice.bas", "altair-8k"}}) {
		t.Errorf("the library holds %v", got)
	}
	h.execute(h.connect("ada"), "run twice", "").want(t, 0, "42")
	h.operate("operator ada on")
	h.execute(h.connect("ada"), "console library add "+h.config, "").want(t, 2, "not by the server")
}

func TestKeysFromFiles(t *testing.T) {
	h := newHost(t, `accounts.registration = "closed"`)
	folder := writeFiles(t, map[string]string{"a.pub": keyLine("ada") + " one\n", "b.pub": keyLine("laptop") + "\n"})
	h.console("", "add", "ada", filepath.Join(folder, "a.pub"), "--operator").want(t, 0, "an operator")
	h.console("", "keys", "add", "ada", filepath.Join(folder, "b.pub")).want(t, 0, "")
	h.execute(h.connect("ada"), "console keys ada", "").want(t, 0, "2 ")
}

func TestShutdownWarnsFirst(t *testing.T) {
	h := newHost(t)
	ada := h.sit("ada")
	h.operate("shutdown 10m For the night.")
	ada.expect("10 minutes", "For the night.")
	h.operate("shutdown cancel")
	ada.expect("cancelled")
	h.operate("shutdown 1")
	ada.expect("1 second", "shutting down")
	if status := h.awaitExit(); status != 0 {
		t.Errorf("exit status %d", status)
	}

	h.start(h.serve())
	h.console("", "shutdown").want(t, 0, "")
	_, err := storage.Check(filepath.Join(h.data, storage.FileName)) // the data is free as soon as the command returns
	must(t, err)
	h.awaitExit()
	h.console("", "who").want(t, 1, "no server is running")
}

func TestHotBackup(t *testing.T) {
	h := newHost(t)
	h.sit("ada").enter("10 REM KEPT")
	original := h.data
	h.data = t.TempDir()
	_, err := storage.SaveBackup(filepath.Join(h.data, storage.FileName), func(w io.Writer) error { return server.Backup(original, w) })
	must(t, err)
	h.restart()
	h.sit("ada").check("LIST", "KEPT")
}
