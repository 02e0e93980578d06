package server_test

import (
	"crypto/rand"
	"io"
	"strings"
	"testing"

	"github.com/pkg/sftp"
	gossh "golang.org/x/crypto/ssh"
)

func TestNobodyGetsIntoAnothersAccount(t *testing.T) {
	h := newHost(t)
	h.connect("ada")
	h.connect("bob", gossh.Password("bob's secret"))
	for _, name := range []string{"ada", "ADA", "bob"} {
		h.refuses(name)
		h.refuses(name, gossh.PublicKeys(keyOf("eve")), gossh.Password(""))
	}
	h.refuses("free")
	h.refuses("guest")
	if banners := h.refuses("../ada", gossh.PublicKeys(keyOf("eve"))); !strings.Contains(banners, "letters and digits") {
		t.Errorf("a bad name was told %q", banners)
	}
	h.connect("BOB", gossh.Password("bob's secret"))
	if strings.Contains(h.log.all(), "secret") {
		t.Error("a password is in the log")
	}
}

// A halfKey can be offered and cannot sign. It gives the client a signature of a kind that makes it try its next method.
type halfKey struct{ gossh.Signer }

func (halfKey) Sign(io.Reader, []byte) (*gossh.Signature, error) {
	return &gossh.Signature{Format: "none", Blob: []byte(rand.Text())}, nil
}

func TestAKeyThatWasOnlyOfferedIsNotEnrolled(t *testing.T) {
	h := newHost(t)
	h.connect("ada", gossh.PublicKeys(halfKey{keyOf("eve")}), gossh.Password("ada's own"))
	h.refuses("ada", gossh.PublicKeys(keyOf("eve")))
}

func TestNoUserReachesAnothersTapesOrTheConsole(t *testing.T) {
	h := newHost(t)
	must(t, upload(h.files("ada"), "diary.bas", "10 PRINT 1234\n20 END\n"))
	eve, files, tty := h.connect("eve"), h.files("eve"), h.sit("eve")
	for _, name := range []string{"diary.bas", "ada/diary.bas", "../ada/diary.bas", "/ada/diary"} {
		if _, err := download(files, name); err == nil || files.Remove(name) == nil {
			t.Errorf("sftp reached %s", name)
		}
		if got := h.execute(eve, "run "+name, ""); got.status == 0 {
			t.Errorf("run reached %s: %+v", name, got)
		}
		tty.enter("LOAD " + name)
		if strings.Contains(tty.enter("LIST"), "1234") {
			t.Errorf("LOAD reached %s", name)
		}
	}
	h.execute(h.connect("ada"), "run diary", "").want(t, 0, "1234")

	h.execute(eve, "console who", "").want(t, 1, "operators only")
	h.execute(eve, "console", "operator eve on\n").want(t, 1, "operators only")
	h.operate("operator eve on")
	h.execute(eve, "console who", "").want(t, 0, "eve")
	open := h.terminal(eve, "console")
	open.expect("CONSOLE> ")
	h.operate("operator eve off")
	open.strike("operator eve on\r").expect("operators only")
	open.expectEnd()

	// Both ends of these are the server under test.
	if _, err := eve.Dial("tcp", h.addresses["telnet"]); err == nil {
		t.Error("a port was forwarded")
	}
	if _, err := eve.Dial("unix", h.data+"/console.sock"); err == nil {
		t.Error("the console's socket was forwarded")
	}
	if _, err := eve.Listen("tcp", "127.0.0.1:0"); err == nil {
		t.Error("a port was opened")
	}
}

func TestFailedPasswordsAreThrottledAndKeysAreNot(t *testing.T) {
	h := newHost(t, "connections.failures = 2", `connections.failure_window = "1h"`)
	h.connect("ada")
	h.console("right\n", "password", "ada").want(t, 0, "ada")
	h.refuses("ada", gossh.Password("wrong"))
	h.bare("telnet").strike("ada\nwrong\n").expect("Wrong name or password")
	if banners := h.refuses("ada", gossh.Password("right")); !strings.Contains(banners, "try again in") {
		t.Errorf("told %q", banners)
	}
	h.connect("ada")
}

func TestClosedRegistration(t *testing.T) {
	h := newHost(t, `accounts.registration = "closed"`)
	h.refuses("ada", gossh.PublicKeys(keyOf("ada")), gossh.Password("any"))
	h.console("", "invite").want(t, 2, "INVITE NAME")
	h.console("", "add", "ada", keyLine("ada")).want(t, 0, "Added ada")
	h.console("", "add", "ADA", keyLine("eve")).want(t, 1, "exists")
	h.console("", "add", "bob").want(t, 1, "no password")
	h.console("two words\n", "add", "bob").want(t, 0, "Added bob")
	h.connect("ada")
	h.connect("bob", gossh.Password("two words"))

	code := strings.TrimSpace(h.operate("invite cy"))
	h.refuses("di", gossh.Password(code))
	cy := h.connect("cy", gossh.Password(code))
	h.execute(cy, "run", "10 END\n").want(t, 1, "invitation")
	tty := h.terminal(cy, "")
	tty.strike("one\rtwo\rmine\rmine\r").expect("NEW PASSWORD? ", "differ", prompt)
	h.execute(cy, "run", "10 END\n").want(t, 0, "")
	h.refuses("cy", gossh.Password(code))
	h.connect("cy", gossh.Password("mine"))
	if log := h.log.all(); strings.Contains(log, code) || strings.Contains(log, "two words") || strings.Contains(tty.all(), "mine") {
		t.Error("a secret was logged or shown")
	}
}

func TestAnInvitationForAnyName(t *testing.T) {
	h := newHost(t, `accounts.registration = "invite"`)
	first, second, withdrawn := h.operate("invite"), h.operate("invite"), h.operate("invite cy")
	h.operate("uninvite cy")
	if invites := listing[[]struct{}](h, "invites"); len(invites) != 2 {
		t.Errorf("%d invitations are listed", len(invites))
	}
	h.refuses("cy", gossh.Password(strings.TrimSpace(withdrawn)))
	h.bare("telnet").strike("ada\n"+strings.ToLower(first)+"mine\nmine\n").expect("NEW PASSWORD? ", "AGAIN? ", prompt)
	h.execute(h.connect("bob", gossh.Password(strings.TrimSpace(second))), "keys add", keyLine("bob")).want(t, 0, "yours")
	h.connect("bob")
}

func TestTheGuestKeepsNothing(t *testing.T) {
	h := newHost(t, `accounts.guest = "visitor"`, `accounts.registration = "closed"`)
	client, _, err := h.dial("visitor")
	must(t, err)
	defer client.Close()
	first, second := h.terminal(client, ""), h.bare("telnet").strike("VISITOR\n")
	first.expect(prompt)
	second.expect(prompt)
	first.enter("10 REM MINE", "SAVE MINE")
	first.strike("BYE\r").expectEnd()
	third := h.terminal(client, "")
	third.expect(prompt)
	for _, tty := range []*teletype{second, third} {
		if seen := tty.strike("LIST\rCATALOG\rPRINT 6*7\r").expect("42"); strings.Contains(seen, "MINE") {
			t.Errorf("another guest saw %q", seen)
		}
	}
	h.execute(client, "passwd", "a\na\n").want(t, 1, "guest")
	h.execute(client, "console who", "").want(t, 1, "operators only")
	if _, err := sftp.NewClient(client); err == nil {
		t.Error("the guest has a shelf")
	}
	h.console("secret\n", "add", "visitor").want(t, 1, "guest")
}

func TestUsersChangeTheirOwnPasswordAndKeys(t *testing.T) {
	h := newHost(t)
	ada := h.connect("ada")
	h.execute(ada, "keys remove 1", "").want(t, 1, "only way in")
	h.execute(ada, "keys add", "rubbish\n").want(t, 1, "not a public key")
	h.execute(ada, "keys add", keyLine("laptop")+" ada@laptop\n").want(t, 0, "2  ssh-ed25519")
	h.execute(ada, "keys remove 1", "").want(t, 0, "ada@laptop")
	h.refuses("ada", gossh.PublicKeys(keyOf("ada")))
	h.connect("ada", gossh.PublicKeys(keyOf("laptop")))

	h.execute(ada, "passwd", "first\nfirst\n").want(t, 0, "changed")
	h.execute(ada, "passwd", "guess\nsecond\nsecond\n").want(t, 1, "not your present password")
	tty := h.bare("telnet").strike("ada\nfirst\n")
	tty.expect(prompt)
	tty.strike("PASSWORD\nfirst\nthird\nthird\n").expect("AGAIN?", prompt)
	h.connect("ada", gossh.Password("third"))
}

func TestLockingAndRemovingEndAllThatAUserHasOpen(t *testing.T) {
	h := newHost(t)
	ada, files := h.sit("ada"), h.files("ada")
	ada.enter("10 REM OLD", "SAVE OLD")
	h.operate("assign ada 4")
	h.operate("lock ada")
	ada.expect("locked")
	ada.expectEnd()
	if upload(files, "late", "10 END") == nil {
		t.Error("sftp went on")
	}
	if banners := h.refuses("ada", gossh.PublicKeys(keyOf("ada"))); !strings.Contains(banners, "locked") {
		t.Errorf("told %q", banners)
	}
	h.operate("unlock ada")
	ada = h.sit("ada")
	ada.check("LIST", "OLD")

	h.operate("remove ada")
	ada.expectEnd()
	heir := h.terminal(h.connect("ada", gossh.PublicKeys(keyOf("heir"))), "")
	if seen := heir.strike("LIST\rCATALOG\rPRINT 6*7\r").expect("42"); strings.Contains(seen, "OLD") || h.who()[3].AssignedTo != "" {
		t.Errorf("the name's next owner inherited: %q, %+v", seen, h.who()[3])
	}
}
