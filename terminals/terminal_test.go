package terminals

import (
	"context"
	"io"
	"net"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestGlanceSeesOnlyLiveKeys(t *testing.T) {
	d := newDesk(xterm)
	d.send("RUN\r5\r")
	if _, ok := d.Glance(); ok {
		t.Error("glanced at a paste")
	}
	d.keys()
	d.send("x")
	if key, ok := d.Glance(); !ok || key != 'x' || d.keys() != "x" {
		t.Errorf("glanced at %q, %v", key, ok)
	}
	d.send("a long paste\r", "\x03")
	if key, _ := d.Glance(); key != KeyBreak {
		t.Errorf("a paste hid Ctrl-C behind %q", key)
	}
}

func TestBreakJumpsTheQueue(t *testing.T) {
	d := newDesk(xterm)
	d.send(strings.Repeat("typed ahead\r", 20000), "\x03LIST\r")
	if !d.Break() || d.Break() || d.keys() != "LIST\r" {
		t.Error("Ctrl-C was not taken exactly once, with the keys ahead of it")
	}
	d.send(strings.Repeat("x", MaxTypeAhead))
	if d.line.Break(); !d.Break() {
		t.Error("a line BREAK did not pass a full queue")
	}
}

func TestPaperTakesEveryByteInOrder(t *testing.T) {
	const typed = "A\r\n\x00\x05\x03\x13\x1b[200~"
	d := newDesk(Profile{Paper: true})
	d.SetKeyboard(InProgram)
	d.send(typed)
	if d.Break() || d.Attention() || d.keys() != typed || d.Exhausted() {
		t.Error("the keys were tampered with")
	}
	if d.line.receive(nil, true); !d.Exhausted() {
		t.Error("the end of the input was missed")
	}
}

func TestAttentionWaitsItsTurnInAPaste(t *testing.T) {
	d := newDesk(xterm)
	d.SetKeyboard(InMachine)
	d.send("AB\x05HELP\r")
	if d.Attention() || d.keys() != "AB" || !d.Attention() {
		t.Error("Ctrl-E came out of order")
	}
	if d.line.Break(); !d.Attention() {
		t.Error("a line BREAK did not stop a machine")
	}
}

func TestOutputIsHeldUntilFlushed(t *testing.T) {
	d := newDesk(xterm)
	d.Print([]byte("saved"))
	mark := d.Mark()
	d.Print([]byte(" not yet"))
	if d.FlushTo(mark); string(d.line.output) != "saved" {
		t.Errorf("sent %q", d.line.output)
	}
}

func TestAttachShowsPaperAndDraft(t *testing.T) {
	d := newDesk(xterm)
	d.Print([]byte(strings.Repeat("old paper\r\n", 2000) + "*"))
	d.edit("FIRSTX\x7f\rSEC")
	d.Attach(NewLine(nil, Profile{}), nobody{})
	got := d.printed()
	if !strings.HasPrefix(got, "old paper") || !strings.HasSuffix(got, "*FIRST\r\n*SEC") || len(got) > ScrollbackSize+3 {
		t.Errorf("got %d bytes ending %q", len(got), got[len(got)-20:])
	}
}

func TestWatcherGetsPlainTextAndMayFallBehind(t *testing.T) {
	d := newDesk(xterm)
	watcher := d.Watch(func() {})
	d.Print([]byte("\x1b[2J\x1b]0;x\a\u009b\xc3"))
	first, _ := watcher.Read()
	d.Print([]byte("\xa9"))
	d.edit("AC" + left)
	d.edit("B\r")
	if rest, _ := watcher.Read(); first+rest != "]0;xéAC\b \bBC\r\n*" {
		t.Errorf("got %q", first+rest)
	}
	for range 1000 {
		d.Print([]byte(strings.Repeat("x", 100)))
	}
	watcher.Stop()
	if text, stopped := watcher.Read(); len(text) > watchLimit || !strings.HasPrefix(text, missedNotice) || !stopped {
		t.Errorf("got %d bytes, stopped %v", len(text), stopped)
	}
}

// connected returns a terminal on a started line, and the far end.
func connected(t *testing.T) (*Terminal, net.Conn) {
	near, far := net.Pipe()
	line, terminal := NewLine(near, Profile{}), New(&testAssistant{})
	terminal.Attach(line, nobody{})
	line.Start()
	t.Cleanup(func() {
		ctx, cancel := context.WithTimeout(context.Background(), time.Second)
		defer cancel()
		line.Close(ctx)
	})
	return terminal, far
}

func TestBaudPacesOutput(t *testing.T) {
	for baud, want := range map[int]time.Duration{110: 60 * time.Second, 300: 20 * time.Second, 9600: 625 * time.Millisecond} {
		synctest.Test(t, func(t *testing.T) {
			terminal, far := connected(t)
			terminal.SetBaud(baud)
			terminal.Print(make([]byte, 600))
			terminal.Flush()
			start := time.Now()
			_, err := io.ReadFull(far, make([]byte, 600))
			if took := time.Since(start); err != nil || took < want*98/100 || took > want {
				t.Errorf("%d baud took %v, want %v (%v)", baud, took, want, err)
			}
		})
	}
}

func TestOnlyAFloodToADistantTerminalIsPaced(t *testing.T) {
	for profile, paced := range map[Profile]bool{{}: true, {Piped: true}: false, {Direct: true}: false, {Paper: true}: false} {
		w := writer{Line: NewLine(nil, profile)}
		w.output, w.credit, w.refilledAt = make([]byte, outputLimit), -1, time.Now()
		if _, pause := w.allowance(w.refilledAt); (pause > 0) != paced {
			t.Errorf("%+v pauses for %v", profile, pause)
		}
	}
}

func TestBreakOnASlowLineReturnsTheCarriage(t *testing.T) {
	d := newDesk(Profile{})
	d.SetBaud(110)
	d.Print([]byte("the rest\r\nand more\r\n"))
	d.Flush()
	if d.send("\x03"); string(d.line.output) != "\r\n" {
		t.Errorf("%q is still to be printed", d.line.output)
	}
}

func TestPipedFileLosesItsMarkAndKeepsItsLastLine(t *testing.T) {
	d := newDesk(Profile{Piped: true})
	d.send("\uFEFFone\r\ntwo")
	d.line.receive(nil, true)
	if keys := d.keys(); keys != "one\rtwo\r" {
		t.Errorf("got %q", keys)
	}
}

func TestWarningsGoAheadOfAHeldPrompt(t *testing.T) {
	d := newDesk(Profile{})
	d.send("10 END\r")
	d.Line()
	d.Print([]byte("OK\r\n*"))
	d.Forewarn("first")
	d.Forewarn("second")
	held := d.printed()
	d.Forewarn("late")
	if late := d.printed(); held != "10 END\r\nfirst\r\nsecond\r\nOK\r\n*" || late != "\r\nlate\r\n*" {
		t.Errorf("got %q, then %q", held, late)
	}
}

func TestStalledClientFillsTheTerminalAndBreakEmptiesIt(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		terminal, far := connected(t)
		printed := 0
		for ; !terminal.Full(); printed += 100 {
			terminal.Print(make([]byte, 100))
			terminal.Flush()
			synctest.Wait()
		}
		_, _ = far.Write([]byte{KeyBreak})
		synctest.Wait()
		if printed > 2*outputLimit || terminal.Full() || !terminal.Break() {
			t.Errorf("printed %d, full %v", printed, terminal.Full())
		}
	})
}

func TestPipeTranslatesLineEnds(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var out strings.Builder
		pipe := NewPipe(strings.NewReader("one\r\ntwo\nlast"), &out)
		pipe.Start(nobody{})
		for !pipe.Exhausted() {
			if text, end := pipe.Line(); end != 0 {
				pipe.Print([]byte(text + "\r_\r"))
				pipe.Print([]byte("\n"))
			}
			synctest.Wait()
		}
		if err := pipe.Close(nil); err != nil || out.String() != "one\r_\ntwo\r_\nlast\r_\n" {
			t.Errorf("got %q, %v", out.String(), err)
		}
	})
}
