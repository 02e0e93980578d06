//go:build unix

package web

import (
	"bufio"
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

var (
	withBrowser = flag.Bool("browser", false, "test the page in headless Chromium")
	screenshots = flag.String("screenshots", "", "with -browser, a folder for pictures of the page")
)

const patience = time.Minute

type fields = map[string]any

// A browser is one page of headless Chromium, driven by its DevTools protocol over a pair of pipes.
type browser struct {
	t        *testing.T
	commands *os.File
	answers  *os.File
	reader   *bufio.Reader
	session  string
	calls    int
}

func startBrowser(t *testing.T) *browser {
	if !*withBrowser {
		t.Skip("needs -browser, and chromium on the PATH")
	}
	theirCommands, commands, err := os.Pipe()
	must(t, err)
	answers, theirAnswers, err := os.Pipe()
	must(t, err)
	command := exec.Command("chromium", "--headless", "--remote-debugging-pipe", "--user-data-dir="+t.TempDir(),
		"--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
	if os.Geteuid() == 0 {
		command.Args = append(command.Args, "--no-sandbox") // it will not start as root otherwise
	}
	command.ExtraFiles = []*os.File{theirCommands, theirAnswers}
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	must(t, command.Start())
	t.Cleanup(func() {
		must(t, syscall.Kill(-command.Process.Pid, syscall.SIGKILL))
		_ = command.Wait() // it was killed
		for _, pipe := range []*os.File{theirCommands, commands, answers, theirAnswers} {
			pipe.Close()
		}
	})
	b := &browser{t: t, commands: commands, answers: answers, reader: bufio.NewReader(answers)}
	target := b.do("Target.createTarget", fields{"url": "about:blank"}).TargetID
	b.session = b.do("Target.attachToTarget", fields{"targetId": target, "flatten": true}).SessionID
	b.do("Runtime.enable", nil)
	b.do("Log.enable", nil)
	return b
}

type outcome struct {
	TargetID, SessionID string
	Data                []byte
	Result              struct{ Value any }
	ExceptionDetails    json.RawMessage
}

// do runs one command. A script error or a breach of the content security policy, at any time, fails the test.
func (b *browser) do(method string, parameters fields) outcome {
	b.t.Helper()
	b.calls++
	text, err := json.Marshal(struct {
		ID      int    `json:"id"`
		Method  string `json:"method"`
		Params  fields `json:"params,omitempty"`
		Session string `json:"sessionId,omitempty"`
	}{b.calls, method, parameters, b.session})
	must(b.t, err)
	_, err = b.commands.Write(append(text, 0))
	must(b.t, err)
	must(b.t, b.answers.SetReadDeadline(time.Now().Add(patience)))
	for {
		text, err := b.reader.ReadString(0)
		must(b.t, err)
		var answer struct {
			ID     int
			Method string
			Result outcome
			Error  json.RawMessage
		}
		must(b.t, json.Unmarshal([]byte(strings.TrimSuffix(text, "\x00")), &answer))
		if answer.Error != nil || answer.Result.ExceptionDetails != nil || answer.Method == "Runtime.exceptionThrown" ||
			answer.Method == "Log.entryAdded" && strings.Contains(text, `"source":"security"`) {
			b.t.Fatalf("during %s: %s", method, text)
		}
		if answer.ID == b.calls {
			return answer.Result
		}
	}
}

func (b *browser) run(script string) any {
	b.t.Helper()
	return b.do("Runtime.evaluate", fields{"expression": script, "returnByValue": true, "awaitPromise": true}).Result.Value
}

func (b *browser) await(what string, happened func() bool) {
	b.t.Helper()
	for deadline := time.Now().Add(patience); !happened(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			b.t.Fatalf("waited in vain for %s; the page reads:\n%s", what, b.run("document.body.innerText"))
		}
	}
}

// see waits until the page shows the text.
func (b *browser) see(text string) {
	b.t.Helper()
	script := fmt.Sprintf(`document.body?.innerText.replaceAll("\u00a0", " ").includes(%q)`, text)
	b.await(text, func() bool { return b.run(script) == true })
}

func (b *browser) click(selector string) {
	b.t.Helper()
	box := b.run(fmt.Sprintf("document.querySelector(%q).getBoundingClientRect().toJSON()", selector)).(fields)
	for _, kind := range []string{"mousePressed", "mouseReleased"} {
		b.do("Input.dispatchMouseEvent", fields{
			"type": kind, "x": box["x"].(float64) + 5, "y": box["y"].(float64) + 5, "button": "left", "clickCount": 1,
		})
	}
}

func (b *browser) press(keys string) {
	for _, key := range strings.Split(keys, "") {
		code := int(strings.ToUpper(key)[0])
		if code > ' ' && (code < 'A' || code > 'Z') {
			code = 0 // the codes of other keys are not their characters'
		}
		b.do("Input.dispatchKeyEvent", fields{"type": "keyDown", "key": key, "text": key, "windowsVirtualKeyCode": code})
		b.do("Input.dispatchKeyEvent", fields{"type": "keyUp", "key": key, "windowsVirtualKeyCode": code})
	}
}

func (b *browser) screen(width, height int, phone bool) {
	b.do("Emulation.setDeviceMetricsOverride", fields{"width": width, "height": height, "deviceScaleFactor": 1, "mobile": phone})
	b.do("Emulation.setTouchEmulationEnabled", fields{"enabled": phone})
}

func (b *browser) picture(name string) {
	if *screenshots != "" {
		must(b.t, os.WriteFile(filepath.Join(*screenshots, name+".png"), b.do("Page.captureScreenshot", nil).Data, 0o644))
	}
}
