package server_test

import (
	"io"
	"strings"
	"testing"

	gossh "golang.org/x/crypto/ssh"
)

// stalled opens a terminal that floods itself and reads nothing. It is piped, so its output is not paced.
func (h *host) stalled(name string) *gossh.Client {
	h.t.Helper()
	client := h.connect(name)
	session, err := client.NewSession()
	must(h.t, err)
	keys, _ := session.StdinPipe()
	_, _ = session.StdoutPipe()
	must(h.t, session.Shell())
	_, err = io.WriteString(keys, `10 PRINT "`+strings.Repeat("X", 60)+"\"\n20 GOTO 10\n30 END\nRUN\n")
	must(h.t, err)
	var used float64
	h.eventually("a parked job", func() bool {
		row, before := h.rowOf(name), used
		used = row.Used
		return row.State == "output" && used == before
	})
	return client
}

var misbehaviours = map[string]func(*testing.T, *host){
	"never signing in": func(_ *testing.T, h *host) {
		h.configure(`connections.sign_in_timeout = "50ms"`)
		h.restart()
		for _, tty := range []*teletype{h.bare("ssh"), h.bare("ssh").strike("SSH-2.0-slow\r\n"), h.bare("telnet").strike("ada\n")} {
			tty.expectEnd()
		}
	},
	"not speaking SSH": func(_ *testing.T, h *host) {
		h.bare("ssh").strike("SSH-2.0-junk\r\n" + strings.Repeat("\xff", 1000)).expectEnd()
	},
	"never reading": func(t *testing.T, h *host) {
		client := h.stalled("ada")
		bob := h.sit("bob")
		bob.check("PRINT 6*7", "42")
		must(t, bob.hangUp())
		must(t, client.Close())
	},
	"never reading, and sent away": func(t *testing.T, h *host) {
		client := h.stalled("ada")
		h.operate("disconnect ada")
		h.log.expect(`"message":"left"`)
		must(t, client.Close())
	},
	"never reading, at a shutdown": func(_ *testing.T, h *host) {
		h.stalled("ada")
		h.restart()
	},
	"an endless name": func(_ *testing.T, h *host) {
		h.bare("telnet").strike(strings.Repeat("A", 100_000)).expectEnd()
	},
	"an endless line": func(t *testing.T, h *host) {
		ada := h.sit("ada")
		ada.strike(strings.Repeat("A", 1<<20) + "\rPRINT 6*7\r").expect("42")
		must(t, ada.hangUp())
	},
	"an endless subnegotiation": func(_ *testing.T, h *host) {
		tty := h.bare("telnet").strike("guest\n")
		tty.expect(prompt)
		tty.strike("\xff\xfa\x18" + strings.Repeat("x", 100_000)).expectEnd()
	},
	"a bare client that leaves a loop running": func(t *testing.T, h *host) {
		tty := h.bare("telnet").strike("guest\n10 PRINT 6*7\n20 GOTO 20\n30 END\nRUN\n")
		tty.expect("42")
		must(t, tty.hangUp())
	},
	"a storm of requests": func(t *testing.T, h *host) {
		ada := h.sit("ada")
		ada.startEndlessLoop()
		for i := range 3000 {
			must(t, ada.session.WindowChange(i, i*1_000_003))
		}
		for _, kind := range []string{"pty-req", "window-change", "signal", "exec", "subsystem", "env", "shell"} {
			if ok, err := ada.session.SendRequest(kind, true, []byte{0xff, 0xff, 0xff, 0xfd, 1}); ok || err != nil {
				t.Errorf("a malformed %s: accepted %v, %v", kind, ok, err)
			}
		}
		ada.strike("\x03").expect(prompt)
		must(t, ada.hangUp())
	},
	"many channels": func(t *testing.T, h *host) {
		client, opened := h.connect("ada"), 0
		for range 100 {
			if _, err := client.NewSession(); err == nil {
				opened++
			}
		}
		if opened != 8 {
			t.Errorf("%d channels were opened", opened)
		}
		must(t, client.Close())
	},
	"many connections": func(t *testing.T, h *host) {
		h.configure("connections.pending_per_address = 5")
		h.restart()
		ada := h.sit("ada")
		callers := []*teletype{ada}
		for range 5 {
			callers = append(callers, h.bare("telnet"))
			callers[len(callers)-1].expect("NAME? ")
		}
		h.bare("telnet").expect("Too many connections")
		h.bare("ssh").expect("Too many connections")
		ada.check("PRINT 6*7", "42")
		for _, caller := range callers {
			must(t, caller.hangUp())
		}
	},
	"many connections to one account": func(t *testing.T, h *host) {
		var clients []*gossh.Client
		for range 32 {
			clients = append(clients, h.connect("ada"))
		}
		h.refuses("ada", gossh.PublicKeys(keyOf("ada")))
		for _, client := range append(clients, h.connect("bob")) {
			must(t, client.Close())
		}
	},
	"ignoring keepalives": func(t *testing.T, h *host) {
		h.configure(`connections.keepalive = "500ms"`, `lines.grace = "0s"`)
		h.restart()
		conn, channels, _, err := gossh.NewClientConn(h.socket("ssh"), "", &gossh.ClientConfig{
			User: "ada", Auth: []gossh.AuthMethod{gossh.PublicKeys(keyOf("ada"))}, HostKeyCallback: gossh.InsecureIgnoreHostKey(),
		})
		must(t, err)
		none := make(chan *gossh.Request)
		close(none)
		h.terminal(gossh.NewClient(conn, channels, none), "").expectEnd()
	},
	"leaving in the middle of a run": func(t *testing.T, h *host) {
		client := h.connect("ada")
		h.terminal(client, "run").strike("10 PRINT 6*7\r20 GOTO 20\r30 END\r\x04").expect("42")
		h.terminal(client, "run")
		h.terminal(client, "passwd").expect("PASSWORD? ")
		must(t, client.Close())
	},
}

func TestIllBehavedClientsLeaveNothingBehind(t *testing.T) {
	t.Parallel()
	for name, misbehave := range misbehaviours {
		t.Run(name, func(t *testing.T) {
			h := newHost(t, `lines.grace = "0s"`, `accounts.guest = "guest"`)
			before := h.atRest()
			misbehave(t, h)
			h.awaitQuiet(before)
		})
	}
}
