package shelf

import (
	"crypto/ed25519"
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/rs/zerolog"
	"golang.org/x/crypto/ssh"

	"ninetty/storage"
)

// A visitor runs OpenSSH's clients, in a folder of their own, against a server that has only the shelf.
type visitor struct {
	t         *testing.T
	dir, port string
}

func visit(t *testing.T, tapes *storage.Shelf) visitor {
	_, key, err := ed25519.GenerateKey(nil)
	must(t, err)
	signer, err := ssh.NewSignerFromKey(key)
	must(t, err)
	config := &ssh.ServerConfig{NoClientAuth: true}
	config.AddHostKey(signer)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	var server sync.WaitGroup
	server.Go(func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			serveSSH(conn, config, tapes)
		}
	})
	t.Cleanup(func() {
		listener.Close()
		server.Wait()
	})
	_, port, _ := net.SplitHostPort(listener.Addr().String())
	return visitor{t, t.TempDir(), port}
}

func serveSSH(conn net.Conn, config *ssh.ServerConfig, tapes *storage.Shelf) {
	defer conn.Close()
	_, channels, requests, err := ssh.NewServerConn(conn, config)
	if err != nil {
		return
	}
	go ssh.DiscardRequests(requests)
	for offer := range channels {
		channel, requests, err := offer.Accept()
		if err != nil {
			return
		}
		for request := range requests {
			if request.Reply(true, nil) == nil && request.Type == "subsystem" {
				if Serve(channel, channel.Stderr(), tapes, zerolog.Nop()) == nil {
					_, _ = channel.SendRequest("exit-status", false, make([]byte, 4)) // if it is lost, the client fails
				}
				channel.Close()
			}
		}
	}
}

func (v visitor) run(client, input string, args ...string) (string, error) {
	if _, err := exec.LookPath(client); err != nil {
		v.t.Skipf("%s is not installed", client)
	}
	options := []string{
		"-F", os.DevNull, "-P", v.port, "-oStrictHostKeyChecking=no", "-oUserKnownHostsFile=" + os.DevNull,
		"-oLogLevel=ERROR", "-oPubkeyAuthentication=no", "-oBatchMode=yes",
	}
	command := exec.CommandContext(v.t.Context(), client, append(options, args...)...)
	command.Dir, command.Stdin = v.dir, strings.NewReader(input)
	output, err := command.CombinedOutput()
	return string(output), err
}

func (v visitor) scp(args ...string) {
	v.t.Helper()
	if output, err := v.run("scp", "", args...); err != nil || output != "" {
		v.t.Fatalf("scp %v: %v: %s", args, err, output)
	}
}

func (v visitor) write(name string, size int) string {
	content := make([]byte, size)
	_, err := rand.NewChaCha8([32]byte{}).Read(content)
	must(v.t, err)
	must(v.t, os.WriteFile(filepath.Join(v.dir, name), content, 0o600))
	return string(content)
}

func (v visitor) wantFile(name, want string) {
	v.t.Helper()
	if got, err := os.ReadFile(filepath.Join(v.dir, name)); err != nil || string(got) != want {
		v.t.Errorf("%s is %.30q, %v; want %.30q", name, got, err, want)
	}
}

func TestSCP(t *testing.T) {
	tapes := newShelf(t)
	v := visit(t, tapes)
	large, short := v.write("Large Tape.bin", quota*3/4), v.write("old.bas", 3)
	v.write("empty", 0)
	v.scp("-p", "Large Tape.bin", "old.bas", "empty", "ada@127.0.0.1:")
	wantTape(t, tapes, "old", short)
	wantTape(t, tapes, "empty", "")
	v.scp("ada@127.0.0.1:large tape.BIN", "back")
	v.wantFile("back", large)
	v.scp("ada@127.0.0.1:library/*", ".")
	v.wantFile("maze", "maze text")

	output, err := v.run("scp", "", "back", "ada@127.0.0.1:old")
	if err == nil || strings.Count(output, "over quota") != 1 {
		t.Errorf("over quota, scp gave %v: %s", err, output)
	}
	wantTape(t, tapes, "old", short)
}

func TestSFTP(t *testing.T) {
	tapes := newShelf(t)
	v := visit(t, tapes)
	content := v.write("a.bas", 100)
	batch := "put a.bas\nput a.bas b\nrename B old\nrm A\nget old back\nget bob/gift\nls -l\ndf\n"
	output, err := v.run("sftp", batch, "-b", "-", "ada@127.0.0.1")
	if err != nil || strings.Count(output, "-rw-r--r--") != 1 {
		t.Fatalf("sftp gave %v: %s", err, output)
	}
	v.wantFile("back", content)
	v.wantFile("gift", "gift text")
	must(t, tapes.Commit(storage.RestoreTape("old"), storage.RestoreTape("a")))
	wantTape(t, tapes, "old", "old text")
	wantTape(t, tapes, "a", content)
}
