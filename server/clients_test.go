package server_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"net"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/pkg/sftp"
	gossh "golang.org/x/crypto/ssh"
)

// prompt is ALPHA-16 BASIC's, at the start of a line.
const prompt = "\n*"

// A paper collects output for a test to wait on.
type paper struct {
	t       testing.TB
	mu      sync.Mutex
	changed sync.Cond
	text    []byte
	seen    int // how much of text earlier waits have passed
	ended   bool
}

func newPaper(t testing.TB) *paper {
	p := &paper{t: t}
	p.changed.L = &p.mu
	return p
}

func (p *paper) change(f func()) {
	p.mu.Lock()
	defer p.mu.Unlock()
	f()
	p.changed.Broadcast()
}

func (p *paper) Write(text []byte) (int, error) {
	p.change(func() { p.text = append(p.text, text...) })
	return len(text), nil
}

func (p *paper) end() { p.change(func() { p.ended = true }) }

func (p *paper) all() (text string) {
	p.change(func() { text = string(p.text) })
	return text
}

func (p *paper) tail() string {
	text := p.all()
	return text[max(0, len(text)-1500):]
}

var errEnded = errors.New("the output ended")

// await returns what has been printed since the last wait, up to the end of want.
func (p *paper) await(want string) (string, error) {
	late := false
	defer time.AfterFunc(patience, func() { p.change(func() { late = true }) }).Stop()
	p.mu.Lock()
	defer p.mu.Unlock()
	for from := p.seen; ; p.changed.Wait() {
		if at := bytes.Index(p.text[from:], []byte(want)); at >= 0 {
			passed := p.text[p.seen : from+at+len(want)]
			p.seen += len(passed)
			return string(passed), nil
		}
		from = max(from, len(p.text)-len(want))
		if p.ended {
			return "", errEnded
		} else if late {
			return "", errors.New("timed out")
		}
	}
}

func (p *paper) expect(wants ...string) (passed string) {
	p.t.Helper()
	for _, want := range wants {
		text, err := p.await(want)
		if err != nil {
			p.t.Fatalf("waiting for %q: %v; the paper ends:\n%q", want, err, p.tail())
		}
		passed += text
	}
	return passed
}

func (p *paper) expectEnd() {
	p.t.Helper()
	if _, err := p.await("\x00never\x00"); !errors.Is(err, errEnded) {
		p.t.Fatalf("the line was not closed; the paper ends:\n%q", p.tail())
	}
}

// A teletype is a caller's end of a line.
type teletype struct {
	*paper
	keys    io.Writer
	hangUp  func() error
	session *gossh.Session // nil unless by SSH
}

func newTeletype(t testing.TB, keys io.Writer, output io.Reader, hangUp func() error) *teletype {
	tty := &teletype{paper: newPaper(t), keys: keys, hangUp: hangUp}
	go func() {
		_, _ = io.Copy(tty.paper, output)
		tty.end()
	}()
	return tty
}

func (tty *teletype) strike(keys string) *teletype {
	_, _ = io.WriteString(tty.keys, keys) // a dead line shows at the next wait
	return tty
}

// enter types each line at the prompt, and returns what was printed after the last.
func (tty *teletype) enter(lines ...string) (answer string) {
	tty.t.Helper()
	for _, line := range lines {
		_, answer, _ = strings.Cut(tty.strike(line+"\r").expect(prompt), "\n")
	}
	return answer
}

func (tty *teletype) check(line, want string) {
	tty.t.Helper()
	if answer := tty.enter(line); !strings.Contains(answer, want) {
		tty.t.Fatalf("%s: want %q in %q", line, want, answer)
	}
}

func (h *host) dial(name string, methods ...gossh.AuthMethod) (client *gossh.Client, banners string, err error) {
	client, err = gossh.Dial("tcp", h.addresses["ssh"], &gossh.ClientConfig{
		User: name, Auth: methods, HostKeyCallback: gossh.InsecureIgnoreHostKey(),
		BannerCallback: func(text string) error { banners += text; return nil },
	})
	return client, banners, err
}

func (h *host) connect(name string, methods ...gossh.AuthMethod) *gossh.Client {
	h.t.Helper()
	if len(methods) == 0 {
		methods = append(methods, gossh.PublicKeys(keyOf(name)))
	}
	client, _, err := h.dial(name, methods...)
	must(h.t, err)
	h.t.Cleanup(func() { _ = client.Close() })
	return client
}

func (h *host) refuses(name string, methods ...gossh.AuthMethod) (banners string) {
	h.t.Helper()
	client, banners, err := h.dial(name, methods...)
	if err == nil {
		_ = client.Close()
		h.t.Fatalf("%s was let in", name)
	}
	return banners
}

// openTerminal starts a command, or with "" a sitting, on a pseudo-terminal.
func openTerminal(t testing.TB, client *gossh.Client, command string) (*teletype, error) {
	session, err := client.NewSession()
	if err != nil {
		return nil, err
	}
	keys, _ := session.StdinPipe()
	output, _ := session.StdoutPipe()
	if err = session.RequestPty("dumb", 24, 80, nil); err == nil && command == "" {
		err = session.Shell()
	} else if err == nil {
		err = session.Start(command)
	}
	tty := newTeletype(t, keys, output, client.Close)
	tty.session = session
	return tty, err
}

func (h *host) terminal(client *gossh.Client, command string) *teletype {
	h.t.Helper()
	tty, err := openTerminal(h.t, client, command)
	must(h.t, err)
	return tty
}

// call opens a terminal by the name's own key.
func (h *host) call(name string) *teletype {
	h.t.Helper()
	return h.terminal(h.connect(name), "")
}

var lastMark atomic.Int32

// sit is call, up to a live prompt: a user who returns is first shown the recent paper, with its old prompts.
func (h *host) sit(name string) *teletype {
	h.t.Helper()
	tty := h.call(name)
	mark := 100_000 + 2*lastMark.Add(1)
	tty.strike(fmt.Sprintf("PRINT %d+1\r", mark)).expect(fmt.Sprint(mark+1), prompt)
	return tty
}

func (h *host) execute(client *gossh.Client, command, input string) result {
	h.t.Helper()
	session, err := client.NewSession()
	must(h.t, err)
	defer time.AfterFunc(patience, func() { _ = client.Close() }).Stop()
	var out, errOut bytes.Buffer
	session.Stdout, session.Stderr = &out, &errOut
	keys, _ := session.StdinPipe()
	must(h.t, session.Start(command))
	_, _ = io.WriteString(keys, input) // the command need not read it
	_ = keys.Close()
	var exit *gossh.ExitError
	if err := session.Wait(); errors.As(err, &exit) {
		return result{exit.ExitStatus(), out.String(), errOut.String()}
	} else if err != nil {
		h.t.Fatalf("%s: %v", command, err)
	}
	return result{0, out.String(), errOut.String()}
}

func (h *host) socket(way string) *net.TCPConn {
	h.t.Helper()
	conn, err := net.Dial("tcp", h.addresses[way])
	must(h.t, err)
	h.t.Cleanup(func() { _ = conn.Close() })
	return conn.(*net.TCPConn)
}

// bare is a TCP client that knows no protocol.
func (h *host) bare(way string) *teletype {
	h.t.Helper()
	conn := h.socket(way)
	return newTeletype(h.t, conn, conn, conn.Close)
}

func upload(files *sftp.Client, name, content string) error {
	file, err := files.Create(name)
	if err != nil {
		return err
	}
	_, err = file.Write([]byte(content))
	return errors.Join(err, file.Close())
}

func download(files *sftp.Client, name string) (string, error) {
	file, err := files.Open(name)
	if err != nil {
		return "", err
	}
	defer file.Close()
	content, err := io.ReadAll(file)
	return string(content), err
}

func (h *host) files(name string) *sftp.Client {
	h.t.Helper()
	files, err := sftp.NewClient(h.connect(name))
	must(h.t, err)
	return files
}

func userName(i int) string { return fmt.Sprint("user", i) }
