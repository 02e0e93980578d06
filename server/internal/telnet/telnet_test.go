package telnet

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"net"
	"strings"
	"testing"
)

const (
	opening       = "\xff\xfb\x01\xff\xfb\x03\xff\xfd\x03\xff\xfd\x1f\xff\xfd\x18"
	characterMode = "\xff\xfd\x01\xff\xfd\x03\xff\xfb\x03"
)

// wire is a client that sends its pieces, one for each read, and hangs up.
type wire struct {
	net.Conn
	pieces []string
	sent   bytes.Buffer
}

func (w *wire) Write(p []byte) (int, error) { return w.sent.Write(p) }

func (w *wire) Read(p []byte) (int, error) {
	for len(w.pieces) > 0 && w.pieces[0] == "" {
		w.pieces = w.pieces[1:]
	}
	if len(w.pieces) == 0 {
		return 0, io.EOF
	}
	n := copy(p, w.pieces[0])
	w.pieces[0] = w.pieces[0][n:]
	return n, nil
}

// converse returns the keys, with signals marked among them, and the replies.
func converse(pieces ...string) (keys, replies string, client Client, err error) {
	w := &wire{pieces: pieces}
	conn, err := Open(w)
	if err != nil {
		return "", "", Client{}, err
	}
	var heard bytes.Buffer
	conn.Handle(Handlers{
		Break:       func() { heard.WriteString("<break>") },
		AbortOutput: func() { heard.WriteString("<abort>") },
		Resize:      func(int, int) { heard.WriteString("<resize>") },
	})
	_, err = io.Copy(struct{ io.Writer }{&heard}, conn)
	return heard.String(), strings.TrimPrefix(w.sent.String(), opening), conn.Client(), err
}

var conversations = []struct{ name, input, keys, replies string }{
	{"CR NUL and CR LF are one RETURN", characterMode + "A\r\x00B\r\nC\r\r\n", "A\rB\rC\r\r", ""},
	{"LINE FEED is a key in character mode", characterMode + "A\n\r\n\n", "A\n\r\n", ""},
	{"LF is RETURN from a bare client", "A\nB\r\n\n", "A\rB\r\r", ""},
	{"255 is doubled", "\xff\xffA", "\xffA", ""},
	{"BRK and IP keep their place", "A\xff\xf3B\xff\xf4C", "A<break>B<break>C", ""},
	{"TIMING-MARK is answered every time", "\xff\xfd\x06\xff\xfd\x06", "", "\xff\xfc\x06\xff\xfc\x06"},
	{"EC, EL and AO", "\xff\xf7\xff\xf8\xff\xf5", "\x7f\x15<abort>", ""},
	{"NOP, GA and DM are ignored", "\xff\xf1\xff\xf9\xff\xf2A", "A", ""},
	{"AYT", "\xff\xf6", "", "\r\n[YES]\r\n"},
	{"the client may not echo", "\xff\xfb\x01", "", "\xff\xfe\x01"},
	{"a refusal is not answered", "\xff\xfe\x01\xff\xfc\x1f\xff\xfc\x63\xff\xfe\x63", "", ""},
	{"an agreement is not answered", "\xff\xfd\x01\xff\xfd\x01", "", ""},
	{"a change of mind is answered once", "\xff\xfd\x01\xff\xfe\x01\xff\xfe\x01\xff\xfd\x01", "", "\xff\xfc\x01\xff\xfb\x01"},
	{"the terminal type is asked for once", "\xff\xfb\x18\xff\xfb\x18", "", "\xff\xfa\x18\x01\xff\xf0"},
	{"an abandoned subnegotiation", "\xff\xfa\x1fxx\xff\xf4A", "<break>A", ""},
	{"window size", "A\xff\xfa\x1f\x00\xff\xff\x00\x18\xff\xf0B", "A<resize>B", ""},
}

func TestConversationsSplitAtEveryByte(t *testing.T) {
	for _, c := range conversations {
		for at := range len(c.input) {
			keys, replies, _, err := converse(c.input[:at], c.input[at:])
			if err != nil || keys != c.keys || replies != c.replies {
				t.Errorf("%s, split at %d: keys %q, replies %q, %v; want %q, %q", c.name, at, keys, replies, err, c.keys, c.replies)
			}
		}
	}
}

func TestClientIsDescribed(t *testing.T) {
	_, _, got, _ := converse(characterMode + "\xff\xfa\x1f\x00\xff\xff\x00\x18\xff\xf0\xff\xfa\x18\x00XTERM\xff\xf0")
	if want := (Client{true, true, "xterm", 255, 24}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestEndlessSubnegotiationIsCutOff(t *testing.T) {
	if _, _, _, err := converse("\xff\xfa\x18" + strings.Repeat("x", 5000)); !errors.Is(err, ErrSubnegotiation) {
		t.Errorf("got %v", err)
	}
}

func TestPaperIsEncodedAcrossWrites(t *testing.T) {
	const paper, want = "A\r\nB\rC\xff\r\r\n", "A\r\nB\r\x00C\xff\xff\r\x00\r\n"
	for at := range len(paper) {
		w := &wire{}
		conn := &Conn{raw: w}
		fmt.Fprint(conn, paper[:at])
		fmt.Fprint(conn, paper[at:])
		if got := w.sent.String(); got != want {
			t.Errorf("split at %d: got %q, want %q", at, got, want)
		}
	}
}

func FuzzSplittingChangesNothing(f *testing.F) {
	for i, c := range conversations {
		f.Add(c.input, uint(i))
	}
	f.Fuzz(func(t *testing.T, input string, at uint) {
		at %= uint(len(input) + 1)
		keys, replies, client, err := converse(input)
		splitKeys, splitReplies, splitClient, splitErr := converse(input[:at], input[at:])
		if (err == nil) != (splitErr == nil) {
			t.Fatalf("whole: %v; split: %v", err, splitErr)
		}
		if err == nil && (keys != splitKeys || replies != splitReplies || client != splitClient) {
			t.Fatalf("whole: %q %q %v; split: %q %q %v", keys, replies, client, splitKeys, splitReplies, splitClient)
		}
		if len(replies) > 5*len(input) {
			t.Fatalf("%d bytes drew %d in reply", len(input), len(replies))
		}
	})
}
