package listing

import (
	"bytes"
	"encoding/binary"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

const endOfFile = 0x1A // Ctrl-Z, after which CP/M and DOS leave whatever was in the sector

// Text decodes a text file of any kind that Read takes into UTF-8 with LF line ends, without parity, leader, rubouts
// or padding. It does not look for line numbers, so it serves for data tapes and assembler sources too. Its error is
// a Problem.
func Text(file []byte) (text string, warnings []Problem, err error) {
	if kind := foreignKind(file); kind != "" {
		return "", nil, problem(0, "the file is %s: save the program as plain text", kind)
	}
	text, wide, err := decodeWide(file)
	if !wide {
		file, tail := cutAtEndOfFile(file)
		text, warnings, err = decodeNarrow(file)
		text += tail
	}
	if err != nil {
		return "", nil, err
	}
	text = joinLineEnds(strings.TrimPrefix(text, "\uFEFF"))
	if end := findEndOfFile(text); end >= 0 {
		if strings.Trim(text[end:], "\x1A\n ") != "" {
			warnings = append(warnings, problem(lineAt(text, end), "what follows the end-of-file mark (Ctrl-Z) was passed over"))
		}
		text = text[:end]
	}
	return text, warnings, nil
}

// foreignKind names the formats that people mistake for text.
func foreignKind(file []byte) string {
	for _, format := range [...]struct{ magic, kind string }{
		{"PK\x03\x04", "a ZIP archive or a word processor's document"},
		{"\xD0\xCF\x11\xE0", "a word processor's document"},
		{`{\rtf`, "in Rich Text Format"},
		{"%PDF-", "a PDF document"},
		{"\x1F\x8B", "compressed with gzip"},
		{"<!DOCTYPE", "a web page"},
		{"<!doctype", "a web page"},
		{"<html", "a web page"},
	} {
		if bytes.HasPrefix(file, []byte(format.magic)) {
			return format.kind
		}
	}
	// Microsoft's disk BASICs write FF, a link and the first line's number, which is seldom above 255.
	if len(file) > 5 && file[0] == 0xFF && file[1] < 0xFE && file[2]&0x7F != 0 && file[3] != 0 && file[4] == 0 && file[5] > 0x80 {
		return "in the tokenised form of a later Microsoft BASIC"
	}
	return ""
}

func joinLineEnds(text string) string {
	text = strings.NewReplacer("\x00", "", "\x7F", "").Replace(text)
	if !strings.ContainsAny(text, "\r\u0085\u2028\u2029") {
		return text
	}
	return strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\n\r", "\n", "\r", "\n",
		"\u0085", "\n", "\u2028", "\n", "\u2029", "\n").Replace(text)
}

// lineAt gives the file's line in which an offset of decoded text lies.
func lineAt(text string, offset int) int { return 1 + strings.Count(joinLineEnds(text[:offset]), "\n") }

// findEndOfFile finds the first Ctrl-Z outside a string; inside one it clears some terminals' screens.
func findEndOfFile(text string) int {
	quoted := false
	for i := range len(text) {
		switch text[i] {
		case '"':
			quoted = !quoted
		case '\n', '\r':
			quoted = false
		case endOfFile:
			if !quoted || strings.Trim(text[i:min(i+256, len(text))], "\x1A") == "" {
				return i
			}
		}
	}
	return -1
}

// cutAtEndOfFile keeps the debris after a Ctrl-Z from swaying the choice of encoding.
func cutAtEndOfFile(file []byte) (body []byte, tail string) {
	if end := findEndOfFile(string(file)); end >= 0 {
		return file[:end], strings.ToValidUTF8(string(file[end:]), "\uFFFD")
	}
	return file, ""
}

// decodeWide decodes UTF-16 and UTF-32.
func decodeWide(file []byte) (text string, wide bool, err error) {
	switch {
	case bytes.HasPrefix(file, []byte("\xFF\xFE\x00\x00")):
		return decodeUTF32(file, binary.LittleEndian), true, nil
	case bytes.HasPrefix(file, []byte("\x00\x00\xFE\xFF")):
		return decodeUTF32(file, binary.BigEndian), true, nil
	}
	order := utf16Order(file)
	if order == nil {
		return "", false, nil
	}
	units := make([]uint16, len(file)/2)
	for i := range units {
		units[i] = order.Uint16(file[2*i:])
	}
	text = string(utf16.Decode(units))
	if len(file)%2 == 1 && bytes.IndexByte([]byte("\x00\n\r\x1A"), file[len(file)-1]) < 0 {
		return "", true, problem(lineAt(text, len(text)), "the UTF-16 text is cut off in the middle of a character")
	}
	return text, true, nil
}

func decodeUTF32(file []byte, order binary.ByteOrder) string {
	runes := make([]rune, len(file)/4)
	for i := range runes {
		runes[i] = rune(order.Uint32(file[4*i:]))
	}
	return string(runes)
}

// utf16Order knows UTF-16 by its byte order mark, or by a zero in every other byte: of most of the file, or of its
// start, since the strings may be in another alphabet.
func utf16Order(file []byte) binary.ByteOrder {
	const start = 4 // characters
	var little, big, neither int
	for i := 0; i+1 < len(file); i += 2 {
		if max(little, big) == start && little+big+neither == start {
			break
		}
		switch first, second := file[i], file[i+1]; {
		case first != 0 && second != 0:
			neither++
		case first != 0:
			little++
		case second != 0:
			big++
		}
	}
	switch {
	case bytes.HasPrefix(file, []byte("\xFF\xFE")):
		return binary.LittleEndian
	case bytes.HasPrefix(file, []byte("\xFE\xFF")):
		return binary.BigEndian
	case little > big+neither:
		return binary.LittleEndian
	case big > little+neither:
		return binary.BigEndian
	}
	return nil
}

// decodeNarrow decides what bit 7 means in a file of single bytes.
func decodeNarrow(file []byte) (text string, warnings []Problem, err error) {
	if utf8.Valid(file) {
		return string(file), nil, nil
	}
	if body, marked := bytes.CutPrefix(file, []byte("\uFEFF")); marked {
		return "", nil, problem(lineAt(string(body), firstInvalid(body)), "the file is marked as UTF-8, but this line is not")
	}
	file = trimLeader(file)
	if utf8.Valid(file) {
		return string(file), nil, nil
	}
	if text, isTape, err := decodeTape(file); isTape {
		return text, nil, err
	}
	if isMostlyUTF8(file) {
		return "", nil, problem(lineAt(string(file), firstInvalid(file)), "this line is not in UTF-8, though others are")
	}
	return decodeCodePage(file)
}

func firstInvalid(file []byte) int {
	at := 0
	for at < len(file) {
		r, size := utf8.DecodeRune(file[at:])
		if r == utf8.RuneError && size == 1 {
			break
		}
		at += size
	}
	return at
}

// isMostlyUTF8 reports whether well-formed sequences outnumber stray bytes, which chance does not bring about.
func isMostlyUTF8(file []byte) bool {
	balance := 0
	for _, r := range string(file) {
		if r == utf8.RuneError {
			balance--
		} else if r >= utf8.RuneSelf {
			balance++
		}
	}
	return balance >= 0
}
