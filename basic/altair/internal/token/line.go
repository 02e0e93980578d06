// Package token turns a line of Altair BASIC into the tokens that the original
// would have stored, and back into what LIST prints.
package token

import (
	"slices"
	"strings"
)

// A Line is the text of a line, after its number, and the tokens found in it.
type Line struct {
	Source string
	Code   string // one byte a token, as many as the original stored
	starts []int32
}

// Offset returns where in Source the token at an index of Code begins.
func (l Line) Offset(index int) int {
	if index >= len(l.starts) {
		return len(l.Source)
	}
	return int(l.starts[index])
}

// A scanner finds the tokens of one line.
type scanner struct {
	*Vocabulary
	source []byte
	fold   bool // raise the case of source wherever keywords are looked for
	at     int
	code   []byte
	starts []int32
}

// Scan finds the tokens of a line. Keywords are found anywhere, even in names.
func (v *Vocabulary) Scan(source string) Line { return v.scan(source, false) }

// Fold raises the case of all but strings, remarks and data, for a version
// that knows only upper case.
func (v *Vocabulary) Fold(source string) string {
	if v.Compact {
		return source
	}
	return v.scan(source, true).Source
}

func (v *Vocabulary) scan(source string, fold bool) Line {
	s := scanner{
		Vocabulary: v, source: []byte(source), fold: fold,
		code: make([]byte, 0, len(source)), starts: make([]int32, 0, len(source)),
	}
	for s.at < len(s.source) {
		s.next()
	}
	return Line{string(s.source), string(s.code), s.starts}
}

func (s *scanner) next() {
	c := s.source[s.at]
	switch {
	case c == ' ' && s.Compact:
		s.at++
	case c == '"':
		s.copy(quotedLength(string(s.source[s.at:])))
	case c == '?' && s.QuestionMark:
		s.emit(Print, 1)
	case c >= Stray:
		s.emit(Stray, 1)
	case IsLetter(Capital(c)):
		s.word()
	default:
		s.copy(1)
	}
}

func (s *scanner) word() {
	keyword, length := s.keyword()
	for i := s.at; s.fold && i < s.at+max(length, 1); i++ {
		s.source[i] = Capital(s.source[i])
	}
	if length == 0 {
		s.copy(1)
		return
	}
	if keyword == Else {
		s.emit(':', 0)
	}
	s.emit(keyword, length)
	s.copy(s.rawLength(keyword, string(s.source[s.at:])))
}

// rawLength returns how much of the text after a keyword is stored as typed.
func (v *Vocabulary) rawLength(keyword byte, text string) int {
	switch {
	case keyword == Rem, keyword == Load, keyword == Save:
		return len(text)
	case keyword == Data && v.RawData:
		return StatementLength(text)
	}
	return 0
}

func (s *scanner) emit(token byte, length int) {
	s.code, s.starts = append(s.code, token), append(s.starts, int32(s.at))
	s.at += length
}

func (s *scanner) copy(length int) {
	for range length {
		s.emit(s.source[s.at], 1)
	}
}

func (s *scanner) keyword() (keyword byte, length int) {
	first := s.letter(s.at)
	for _, keyword := range s.Table {
		if !IsKeyword(keyword) || spellings[keyword-firstKeyword][0] != first {
			continue
		}
		if length := s.match(spellings[keyword-firstKeyword]); length > 0 {
			return keyword, length
		}
	}
	return 0, 0
}

func (s *scanner) letter(at int) byte {
	switch {
	case at >= len(s.source):
		return 0
	case s.fold || s.Compact:
		return Capital(s.source[at])
	}
	return s.source[at]
}

// match returns how much of the source spells the word, or 0.
func (s *scanner) match(word string) int {
	const shortestAbbreviation = 3
	at := s.at
	for i := range len(word) {
		for !s.Compact && s.letter(at) == ' ' {
			at++
		}
		if c := s.letter(at); c != word[i] {
			if s.Compact && i >= shortestAbbreviation && !IsLetter(c) {
				break
			}
			return 0
		}
		at++
	}
	return at - s.at
}

// List returns a line as LIST prints it.
func (v *Vocabulary) List(l Line) string {
	var text strings.Builder
	for i := range len(l.Code) {
		token, typed := l.Code[i], l.Source[l.starts[i]]
		switch {
		case typed >= Stray:
			text.WriteByte(typed)
		case token == ':' && typed != ':': // put before ELSE by the scanner
		case v.Compact && IsKeyword(token):
			text.WriteString(v.spaced(token))
		default:
			text.WriteString(Spelling(token))
		}
	}
	return text.String()
}

func (v *Vocabulary) spaced(keyword byte) string {
	switch index := slices.Index(v.Table, keyword); {
	case keyword == Then, keyword == To, keyword == Step:
		return " " + Spelling(keyword) + " "
	case index >= 2 && index <= slices.Index(v.Table, LineWord):
		return Spelling(keyword) + " "
	}
	return Spelling(keyword)
}

// quotedLength measures the string that starts text, with its quotes. The end
// of the line closes it too.
func quotedLength(text string) int {
	if end := strings.IndexByte(text[1:], '"'); end >= 0 {
		return end + 2
	}
	return len(text)
}

// StatementLength measures text up to the first colon outside quotes.
func StatementLength(text string) int {
	at := 0
	for at < len(text) && text[at] != ':' {
		if text[at] == '"' {
			at += quotedLength(text[at:])
		} else {
			at++
		}
	}
	return at
}

// After returns the index of the token that follows the one at an index of
// code. A string, or a keyword and its raw text, counts as one.
func (v *Vocabulary) After(code string, index int) int {
	if code[index] == '"' {
		return index + quotedLength(code[index:])
	}
	return index + 1 + v.rawLength(code[index], code[index+1:])
}

// IsLetter reports whether c is a capital letter.
func IsLetter(c byte) bool { return 'A' <= c && c <= 'Z' }

// IsDigit reports whether c is a decimal digit.
func IsDigit(c byte) bool { return '0' <= c && c <= '9' }

// Capital raises the case of an ASCII letter.
func Capital(c byte) byte {
	if 'a' <= c && c <= 'z' {
		return c - 'a' + 'A'
	}
	return c
}

// Stored returns a line's tokens in the original's codes.
func (v *Vocabulary) Stored(l Line) []byte {
	stored := []byte(l.Code)
	for at := 0; at < len(stored); at = v.After(l.Code, at) {
		if index := slices.Index(v.Table, stored[at]); index >= 0 {
			stored[at] = firstKeyword + byte(index)
		}
	}
	return stored
}
