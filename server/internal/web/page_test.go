//go:build unix

package web

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"
)

// A visit is a browser on an exchange, with the server's end of its present line.
type visit struct {
	*browser
	exchange *exchange
	conn     *Conn
}

func (v *visit) answer() {
	v.t.Helper()
	v.await("a call", func() bool { return len(v.exchange.calls) > 0 })
	v.conn = <-v.exchange.calls
}

func (v *visit) print(text string) {
	_, err := io.WriteString(v.conn, text)
	must(v.t, err)
}

func (v *visit) wantKeys(want string) {
	v.t.Helper()
	defer time.AfterFunc(patience, v.conn.cut).Stop()
	got := make([]byte, len(want))
	if _, err := io.ReadFull(v.conn, got); err != nil || string(got) != want {
		v.t.Fatalf("keys are %.60q, %v; want %.60q", got, err, want)
	}
}

func (v *visit) signIn() {
	v.conn.SignedIn("ada", v.exchange.store.Shelf("ada"))
	v.see("On line as ada")
}

func TestPage(t *testing.T) {
	v := &visit{browser: startBrowser(t), exchange: newExchange(t, Options{})}
	v.screen(1100, 680, false)
	v.do("Page.navigate", fields{"url": v.exchange.URL})
	v.answer()
	v.print("NAME? ")
	v.see("NAME?")
	v.press("ada\r")
	v.wantKeys("ada\r")
	v.signIn()
	// In order: each leaves the page signed in for the next.
	for _, part := range []func(*visit){pasteAndFlood, uploadAndDownload, dropAndReload, looksAndPhone, goodbye} {
		part(v)
	}
}

func pasteAndFlood(v *visit) {
	v.run(`{ const clipboardData = new DataTransfer();
		clipboardData.setData("text/plain", "10 PRINT \"é\"\n".repeat(20000));
		document.activeElement.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true })) }`)
	v.wantKeys(strings.Repeat("10 PRINT \"é\"\r", 20000))

	var broken atomic.Bool
	v.conn.OnBreak(func() { broken.Store(true) })
	go func(conn *Conn) {
		for line := 0; !broken.Load() && v.t.Context().Err() == nil; line++ {
			fmt.Fprintf(conn, "%s\r\n", map[bool]string{false: "A TRICKLE", true: "A FLOOD"}[line > window])
		}
		fmt.Fprint(conn, "STOPPED\a\r\n")
	}(v.conn)
	v.see("A FLOOD")
	v.click("#break")
	v.see("STOPPED")
	v.press("x") // the keyboard is still the terminal's
	v.wantKeys("x")
}

func uploadAndDownload(v *visit) {
	content, source, downloads := "10 END\r\n\x00\xff", filepath.Join(v.t.TempDir(), "end.bas"), v.t.TempDir()
	huge := filepath.Join(v.t.TempDir(), "huge.bin")
	must(v.t, os.WriteFile(source, []byte(content), 0o600))
	must(v.t, os.WriteFile(huge, make([]byte, 1<<20+1), 0o600))
	for _, kind := range []string{"dragEnter", "dragOver", "drop"} {
		v.do("Input.dispatchDragEvent", fields{
			"type": kind, "x": 300, "y": 300, "data": fields{"items": []string{}, "files": []string{source, huge}, "dragOperationsMask": 1},
		})
	}
	v.see("end.bas is now one of your tapes")
	v.see("huge.bin: over quota")
	v.do("Browser.setDownloadBehavior", fields{"behavior": "allow", "downloadPath": downloads})
	v.click("#show-tapes")
	v.see("bytes are in use")
	v.picture("tapes")
	v.click("td button")
	v.await("the download", func() bool {
		got, _ := os.ReadFile(filepath.Join(downloads, "end.bas"))
		return string(got) == content
	})
	v.click("#hide-tapes")
}

func dropAndReload(v *visit) {
	for _, mishap := range []func(){v.conn.cut, func() { v.do("Page.reload", nil) }} {
		mishap()
		v.answer()
		if name, _ := v.conn.Resumed(); name != "ada" {
			v.t.Fatalf("came back as %q", name)
		}
		v.signIn()
	}
}

func looksAndPhone(v *visit) {
	var columns atomic.Int32
	v.conn.OnResize(func(c, _ int) { columns.Store(int32(c)) })
	v.print(strings.Repeat("1234567890", 7) + "12\r\nREADY\r\n")
	v.see("READY")
	v.picture("paper")
	v.click("#look")
	v.see("Paper roll")
	v.picture("green")
	wide := columns.Load()
	v.screen(375, 667, true)
	v.await("a teletype's width on a phone", func() bool { return columns.Load() != wide && columns.Load() > 72 })
	v.see("Esc")
	v.picture("phone")
	v.click(`[data-key="27"]`)
	v.wantKeys("\x1b")
	v.print(strings.Repeat("\r\n", 80) + "LATER")
	v.see("LATER")
	for _, touch := range []struct {
		kind string
		y    int
	}{{"touchStart", 100}, {"touchMove", 300}, {"touchMove", 580}} {
		v.do("Input.dispatchTouchEvent", fields{"type": touch.kind, "touchPoints": []fields{{"x": 100, "y": touch.y}}})
	}
	v.do("Input.dispatchTouchEvent", fields{"type": "touchEnd", "touchPoints": []fields{}})
	v.see("READY") // the finger has pulled the paper back
	v.click("#zoom")
	v.await("larger type", func() bool { return columns.Load() < 50 })
	v.screen(1100, 680, false)
}

func goodbye(v *visit) {
	must(v.t, v.conn.Close())
	v.see("Hung up")
	v.press("\r")
	v.answer()
	if _, resumed := v.conn.Resumed(); resumed {
		v.t.Error("came back after a goodbye")
	}
	v.conn.Restarting()
	must(v.t, v.conn.Close())
	v.answer()
}
