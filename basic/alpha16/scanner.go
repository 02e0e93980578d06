package alpha16

import (
	"strconv"
	"strings"

	"ninetty/basic/internal/vm"
	machine "ninetty/machines/alpha16"
)

// A scanner reads a line in which, outside quotes, blanks do not count and letters are capitals (3.1). It panics with
// a *vm.Fault, which catch recovers.
type scanner struct {
	text    string
	offsets []int // of each byte of text in the line as it was written
	at      int
}

func newScanner(line string) scanner {
	text, offsets := make([]byte, 0, len(line)), make([]int, 0, len(line))
	quoted := false
	for i, c := range []byte(line) {
		if quoted = quoted != (c == '"'); !quoted {
			if c == ' ' || c == '\t' {
				continue
			}
			c = upper(c)
		}
		text, offsets = append(text, c), append(offsets, i)
	}
	return scanner{text: string(text), offsets: offsets}
}

func upper(c byte) byte {
	if 'a' <= c && c <= 'z' {
		return c - 'a' + 'A'
	}
	return c
}

func isDigit(c byte) bool  { return '0' <= c && c <= '9' }
func isLetter(c byte) bool { return 'A' <= c && c <= 'Z' }

// catch calls read and returns the fault, if any, that it panics with.
func catch(read func()) (f *vm.Fault) {
	defer func() {
		if r := recover(); r != nil {
			var isFault bool
			if f, isFault = r.(*vm.Fault); !isFault {
				panic(r)
			}
		}
	}()
	read()
	return nil
}

func (s *scanner) done() bool   { return s.at == len(s.text) }
func (s *scanner) rest() string { return s.text[s.at:] }

// peek gives the character so far ahead, or 0 past the end.
func (s *scanner) peek(ahead int) byte {
	if s.at+ahead < len(s.text) {
		return s.text[s.at+ahead]
	}
	return 0
}

func (s *scanner) sees(word string) bool { return strings.HasPrefix(s.rest(), word) }

func (s *scanner) seesOneOf(chars string) bool { return strings.IndexByte(chars, s.peek(0)) >= 0 }

func (s *scanner) take(word string) bool {
	found := s.sees(word)
	if found {
		s.at += len(word)
	}
	return found
}

// column is the place, from 1, of a character in the line as it was written. Past the end it is the last one's.
func (s *scanner) column(at int) int {
	if len(s.offsets) == 0 {
		return 0
	}
	return s.offsets[min(at, len(s.offsets)-1)] + 1
}

// fail finds fault with the next character.
func (s *scanner) fail(code string) { s.failAt(s.at, code, s.hint()) }

func (s *scanner) failAt(at int, code, hint string) {
	panic(&vm.Fault{Code: code, Column: s.column(at), Hint: hint})
}

func (s *scanner) expect(word, code string) {
	if !s.take(word) {
		s.fail(code)
	}
}

func (s *scanner) expectEnd() {
	if !s.done() {
		s.fail("EX")
	}
}

func (s *scanner) digits() string {
	start := s.at
	for isDigit(s.peek(0)) {
		s.at++
	}
	return s.text[start:s.at]
}

func (s *scanner) lineNumber() int {
	digits := s.digits()
	if digits == "" {
		s.fail("ER")
	}
	number, _ := strconv.Atoi(digits)
	if number == 0 || len(digits) > 4 {
		s.failAt(s.at-1, "IS", "")
	}
	return number
}

// lineRange reads a line number, or two with a comma between, and the end of the line.
func (s *scanner) lineRange() (first, last int) {
	first = s.lineNumber()
	if last = first; s.take(",") {
		last = s.lineNumber()
	}
	s.expectEnd()
	return first, last
}

func (s *scanner) seesNumber() bool { return isDigit(s.peek(0)) || s.peek(0) == '.' }

// number reads an unsigned constant (3.2).
func (s *scanner) number() float64 {
	start := s.at
	count := len(s.digits())
	if s.take(".") {
		count += len(s.digits())
	}
	if count > 0 && s.take("E") {
		_ = s.take("+") || s.take("-")
		if count = len(s.digits()); count > 2 {
			count = 0
		}
	}
	if count == 0 {
		s.failAt(s.at-1, "IN", "")
	}
	exact, _ := strconv.ParseFloat(s.text[start:s.at], 64) // out of range it is infinite, and so overflows
	x, err := machine.Round(exact)
	if err != nil {
		s.failAt(s.at-1, "OV", "")
	}
	return x
}

// quoted reads a string constant, in which two quotation marks stand for one.
func (s *scanner) quoted() string {
	start := s.at
	for s.take(`"`) {
		length := strings.IndexByte(s.rest(), '"')
		if length < 0 {
			s.failAt(len(s.text), "UQ", "")
		}
		s.at += length + 1
	}
	return strings.ReplaceAll(s.text[start+1:s.at-1], `""`, `"`)
}

// A datum is an item of a DATA line or of a reply to INPUT.
type datum struct {
	vm.Value
	kind   vm.Kind
	column int // of its last character
}

// datum reads a signed constant or a quoted string, and checks what follows it.
func (s *scanner) datum(withStrings bool) datum {
	var d datum
	switch {
	case s.sees(`"`) && !withStrings:
		s.fail("ST")
	case s.sees(`"`):
		d.kind, d.Text = vm.String, s.quoted()
	default:
		negative := !s.take("+") && s.take("-")
		if !s.seesNumber() {
			s.failAt(s.at, "CN", "")
		}
		if d.Number = s.number(); negative {
			d.Number = 0 - d.Number
		}
	}
	if !s.done() && !s.sees(",") {
		s.failAt(s.at, "EX", "Only constants may stand here, with commas between them.")
	}
	d.column = s.column(s.at - 1)
	return d
}
