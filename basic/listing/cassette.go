package listing

import (
	"bytes"
	"encoding/binary"
	"slices"
	"strings"
)

// An image written by Altair's CSAVE is three sync bytes, a name of one byte, and the program as it lay in memory:
// for each line a link, its number, its tokens and a zero. A zero link ends it.
const (
	cassetteSync = "\xD3\xD3\xD3"
	firstToken   = 0x80
	maxTokenised = 1024 // bytes in a line
)

func isCassette(file []byte) bool {
	return bytes.HasPrefix(trimLeader(file), []byte(cassetteSync))
}

// mayBeNoisyCassette reports whether the sync bytes come after something that is not lines of text, such as the tone
// and hiss at the start of a recording.
func mayBeNoisyCassette(file []byte) bool {
	noise, _, found := bytes.Cut(file, []byte(cassetteSync))
	return found && !slices.ContainsFunc(noise, func(c byte) bool { return c&0x7F == '\r' || c&0x7F == '\n' })
}

func (r *reader) readCassette(file []byte) error {
	_, image, _ := bytes.Cut(file, []byte(cassetteSync))
	switch {
	case r.Keywords == nil:
		return problem(0, "the file is an Altair cassette image, which this dialect cannot read: try altair-8k")
	case bytes.HasPrefix(image, []byte(cassetteSync)):
		return problem(0, "the file is a cassette image of Altair BASIC 4.0 or later; only those of version 3 can be read")
	}
	image = image[min(1, len(image)):]
	for fileLine := 1; !bytes.HasPrefix(image, []byte{0, 0}); fileLine++ {
		tokens, rest, ended := bytes.Cut(image[min(4, len(image)):], []byte{0})
		if !ended {
			return problem(fileLine, "the cassette image is cut off before the end of the program")
		}
		if err := r.addTokenised(Line{Number: int(binary.LittleEndian.Uint16(image[2:])), FileLine: fileLine}, tokens); err != nil {
			return err
		}
		image = rest
	}
	if bytes.Contains(image, []byte(cassetteSync)) {
		r.warn(0, "the cassette holds more than one program, and only the first was read")
	}
	return nil
}

func (r *reader) addTokenised(line Line, tokens []byte) error {
	if len(tokens) > maxTokenised || bytes.ContainsAny(tokens, "\r\n") {
		return problem(line.FileLine, "line %d runs on past its end: the cassette image is damaged", line.Number)
	}
	var text strings.Builder
	var quoted, inRemark, inData bool
	for _, c := range tokens {
		switch {
		case c < firstToken || quoted || inRemark || inData:
			text.WriteByte(c)
			quoted = quoted != (c == '"')
			inData = inData && (quoted || c != ':')
		case int(c-firstToken) < len(r.Keywords) && r.Keywords[c-firstToken] != "":
			word := r.Keywords[c-firstToken]
			text.WriteString(word)
			inRemark, inData = word == "REM", word == "DATA"
		default:
			return problem(line.FileLine, "line %d holds the byte %02X, which is no keyword of this dialect", line.Number, c)
		}
	}
	if line.Text = strings.TrimLeft(strings.ToValidUTF8(text.String(), "\uFFFD"), " "); line.Text == "" {
		return nil
	}
	return r.add(line)
}
