package listing

import (
	"bytes"
	"math/bits"
	"strings"
)

// isBlankFrame reports whether a frame is a NUL or a RUBOUT, with either parity.
func isBlankFrame(c byte) bool { return c&0x7F == 0 || c&0x7F == 0x7F }

func trimLeader(tape []byte) []byte {
	for len(tape) > 0 && isBlankFrame(tape[0]) {
		tape = tape[1:]
	}
	for len(tape) > 0 && isBlankFrame(tape[len(tape)-1]) {
		tape = tape[:len(tape)-1]
	}
	return tape
}

// decodeTape decodes seven-bit text whose eighth bit is parity, or marks the ends of keywords.
func decodeTape(tape []byte) (text string, isTape bool, err error) {
	stripped := make([]byte, len(tape))
	var frames, marked, odd int
	for i, c := range tape {
		stripped[i] = c & 0x7F
		if isPrinting(c) {
			frames++
			marked += int(c >> 7)
			odd += bits.OnesCount8(c) & 1
		}
	}
	text = string(stripped)
	nearlyAll := func(n int) bool { return 20*n >= 19*frames }
	if !nearlyAll(marked) && (nearlyAll(odd) || nearlyAll(frames-odd)) && 10*marked > frames {
		return text, true, checkParity(tape, text, 2*odd > frames)
	}
	isTape = nearlyAll(marked) || countNumbered(text) > countNumbered(strings.ReplaceAll(string(tape), "\xA0", " ")) || isListed(tape)
	return text, isTape, nil
}

func isPrinting(c byte) bool { return ' ' <= c&0x7F && c&0x7F <= '~' }

func checkParity(tape []byte, text string, odd bool) error {
	for i, c := range tape {
		if isPrinting(c) && (bits.OnesCount8(c)&1 == 1) != odd {
			return problem(lineAt(text, i), "the character %s has the wrong parity: the tape was misread here", excerpt(text[i:i+1]))
		}
	}
	return nil
}

func countNumbered(text string) int {
	count := 0
	for line := range strings.SplitSeq(joinLineEnds(text), "\n") {
		if line = strings.TrimLeft(line, " \t"); line != "" && isDigit(line[0]) {
			count++
		}
	}
	return count
}

// isListed reports whether the tape was punched by Altair's LIST, which sets bit 7 in the last character of each
// keyword. Then most lines have such a character before any string or remark, where a code page's letters would be.
func isListed(tape []byte) bool {
	balance := 0
	for line := range bytes.FieldsFuncSeq(tape, func(r rune) bool { return r == '\r' || r == '\n' }) {
		line = bytes.TrimLeft(line, "\x00\x7F ")
		if len(line) == 0 || !isDigit(line[0]) {
			continue
		}
		if hasMarkedKeyword(line) {
			balance++
		} else {
			balance--
		}
	}
	return balance > 0
}

func hasMarkedKeyword(line []byte) bool {
	for i, c := range line {
		if c == '"' || bytes.HasSuffix(line[:i], []byte("REM")) || bytes.HasSuffix(line[:i], []byte("DATA")) {
			break
		}
		if c >= 0x80 {
			c &= 0x7F
			return c == '=' || c == '(' || c == '$' || 'A' <= c && c <= 'Z' && c != 'W' // W with bit 7 is the sign ×
		}
	}
	return false
}
