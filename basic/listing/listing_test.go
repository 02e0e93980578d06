package listing

import (
	"encoding/binary"
	"errors"
	"math/bits"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"
)

const sample = "10 REM SQUARES\n20 FOR K=1 TO 4\n30 PRINT \"Side\";K^2-1\n40 NEXT K\n"

var keywords = Options{Keywords: []string{"REM", "FOR", "=", "TO", "PRINT", "^", "-", "NEXT", "DATA"}}

func typed(p *Program) string {
	var text strings.Builder
	for _, line := range p.Lines {
		text.WriteString(line.String() + "\n")
	}
	return text.String()
}

func replace(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(sample) }

func wide(text string, order binary.AppendByteOrder) string {
	var file []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		file = order.AppendUint16(file, unit)
	}
	return string(file)
}

func punched(text string, eighth func(ones int) bool) string {
	tape := []byte("\x00\x00\x00" + strings.ReplaceAll(text, "\n", "\r\n\x7F\x7F") + "\x00\x00")
	for i, c := range tape {
		if eighth(bits.OnesCount8(c)) {
			tape[i] |= 0x80
		}
	}
	return string(tape)
}

func even(ones int) bool { return ones%2 == 1 }
func odd(ones int) bool  { return ones%2 == 0 }
func mark(int) bool      { return true }

const cassette = "\x00\x00\xD3\xD3\xD3Q" + "\x01\x01\x0A\x00\x80 SQUARES\x00" + "\x01\x01\x14\x00\x81 K\x821 \x83 4\x00" +
	"\x01\x01\x1E\x00\x84 \"Side\";K\x852\x861\x00" + "\x01\x01\x28\x00\x87 K\x00" + "\x00\x00"

var forms = map[string]string{
	"clean":            sample,
	"CR":               replace("\n", "\r"),
	"CR LF":            replace("\n", "\r\n"),
	"LF CR":            replace("\n", "\n\r"),
	"CR CR LF":         replace("\n", "\r\r\n"),
	"line separator":   replace("\n", "\u2028"),
	"blank lines":      replace("\n", " \n\n\f"),
	"no last end":      strings.TrimSpace(sample),
	"mark":             "\uFEFF" + sample,
	"UTF-16LE":         wide("\uFEFF"+sample, binary.LittleEndian),
	"UTF-16BE":         wide("\uFEFF"+sample, binary.BigEndian),
	"bare UTF-16LE":    wide(sample, binary.LittleEndian),
	"bare UTF-16BE":    wide(sample, binary.BigEndian),
	"UTF-32LE":         wide("\uFEFF\x00"+strings.Join(strings.Split(sample, ""), "\x00")+"\x00", binary.LittleEndian),
	"even parity":      punched(sample, even),
	"odd parity":       punched(sample, odd),
	"mark parity":      punched(sample+"\x1A\x1A", mark),
	"rubout leader":    "\xFF\xFF\xFF" + sample + "\x80\x80",
	"listed":           "\x00\r\n" + replace("REM", "RE\xCD", "FOR", "FO\xD2", "=", "\xBD", "PRINT", "PRIN\xD4", "NEXT", "NEX\xD4") + "OK\r\n",
	"Ctrl-Z":           sample + "\x1A\x1A\x00",
	"script":           "#!/usr/bin/env ninetty\n" + sample,
	"fenced":           "```basic\n" + sample + "```\n",
	"transcript":       "LIST\n" + sample + "Ok\nRUN\n",
	"tabs":             replace(" ", "\t"),
	"no-break spaces":  replace(" ", "\u00A0", "=", "\u200B="),
	"typographic":      replace(`"S`, "“S", `e"`, "e”", "^", "↑", "-", "−"),
	"German quotes":    replace(`"S`, "„S", `e"`, "e“"),
	"one curly quote":  replace(`e"`, "e”"),
	"Windows 1252":     replace(`"S`, "\x93S", `e"`, "e\x94", "-", "\x96", " ", "\xA0"),
	"coloured":         replace("FOR", "\x1B[1;32mFOR\x1B[0m", "30", "\x1B[2m\x1B[4m30"),
	"out of order":     sample[15:] + sample[:15],
	"cassette image":   cassette,
	"noisy cassette":   "\xFE\x13UUUU" + cassette + "U\x13",
	"end of tape":      sample + "\x04",
	"the same twice":   sample + sample,
	"indented numbers": "\xA0\xA0" + replace("\n", "\n\xA0\xA0"),
}

func TestEveryFormReadsAlike(t *testing.T) {
	for name, file := range forms {
		p, err := Read([]byte(file), keywords)
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if typed(p) != sample || len(p.Warnings) > 0 {
			t.Errorf("%s: read %q with warnings %v", name, typed(p), p.Warnings)
		}
	}
}

func TestWhatIsKeptAndWarnedOf(t *testing.T) {
	for _, c := range []struct{ file, want, warning string }{
		{"5 PRINT \"é ↑ “x”\t\u00A0\"↑2", "5 PRINT \"é ↑ “x”\t\u00A0\"^2", ""},
		{"5 IF A≠B THEN PRINT \"\a\x1A\";\"OPEN  ", "5 IF A<>B THEN PRINT \"\a\x1A\";\"OPEN  ", ""},
		{"5 PRINT \"CAF\xC9\"", `5 PRINT "CAFÉ"`, "line 1 of the file: the file does not name its encoding and was read as Windows 1252"},
		{"5 REM \xC9T\xC9", "5 REM ÉTÉ", "Windows 1252"},
		{"5 PRINT \"\xCF\xF0\xE8\xE2\xE5\xF2\"", `5 PRINT "Привет"`, "Windows 1251"},
		{"5 PRINT \"\xC4\xD6\xDC \xE4\xF6\xFC\xDF \xA9\xAE\x99\"", `5 PRINT "ÄÖÜ äöüß ©®™"`, "Windows 1252"},
		{"5 PRINT \"\xE0\xE2\xE7\xE9\xE8\xEA\xEB\xEE\xEF\xF4\xF9\"", `5 PRINT "àâçéèêëîïôù"`, "Windows 1252"},
		{wide("5 PRINT \"Здравствуйте, дорогие\"", binary.LittleEndian), `5 PRINT "Здравствуйте, дорогие"`, ""},
		{wide("5 REM 日本語のプログラムです", binary.BigEndian), "5 REM 日本語のプログラムです", ""},
		{"5 PRINT \"gr\x81n\"", `5 PRINT "grün"`, "437"},
		{"5 PRINT \"\xC9\xCD\xCD\xCD\xCD\xCD\xBB\"", `5 PRINT "╔═════╗"`, "437"},
		{"5\u00A0PRINT\u00A0\"A\u00A0B\"", `5 PRINT "A B"`, ""},
		{"MY GAME\n5 END", "5 END", "line 1 of the file: 'MY GAME' has no line number"},
		{"1975-06-01\n5 END", "5 END", "is not a program line"},
		{"5 STOP\n5 END", "5 END", "line 2 of the file: line 5 comes twice"},
		{"5 END\n6", "5 END", "line 6 is empty"},
		{"5 END\n\x1A9 ST\xE5", "5 END", "line 2 of the file: what follows the end-of-file mark"},
		{"\xD3\xD3\xD3A\x01\x01\x05\x00\x88 é:\x80 é\x00\x00\x00\xD3\xD3\xD3", "5 DATA é:REM é", "more than one program"},
	} {
		p, err := Read([]byte(c.file), keywords)
		if err != nil {
			t.Errorf("%q: %v", c.file, err)
			continue
		}
		warned := len(p.Warnings) == 1 && strings.Contains(p.Warnings[0].Error(), c.warning)
		if typed(p) != c.want+"\n" || warned != (c.warning != "") {
			t.Errorf("%q: read %q with warnings %v", c.file, typed(p), p.Warnings)
		}
	}
}

func TestADialectsOwnForms(t *testing.T) {
	const file = "10 \"HI\"\n32001 ,10,0\n"
	p, err := Read([]byte(file+"END\n"), Options{MayBegin: ",", Closing: "END"})
	if err != nil || typed(p) != file {
		t.Errorf("got %v, %v", p, err)
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct {
		file  string
		line  int
		cause string
	}{
		{"", 0, "no program lines"},
		{"\nPRINT 1\n", 2, "not a BASIC program"},
		{"10 PRINT 1;\r\n\r\nA\x1B\r\n", 3, "'A?' has no line number: if it is the rest of line 10"},
		{"10 DATA 1,2,\n30,40\n", 2, "the rest of line 10"},
		{"10 END\n20 GOTO\n10\n", 3, "the rest of line 20"},
		{"10 END\n20 REM " + strings.Repeat("é", 249), 2, "it has 256 characters"},
		{"65530 END", 1, "not between 0 and 65529"},
		{"99999999999999999999 END", 1, "too large"},
		{strings.Replace(punched(sample, even), "K", "J", 1), 2, "'J' has the wrong parity"},
		{"10 REM éé\n20 REM \xE9\n", 2, "not in UTF-8"},
		{wide(sample, binary.LittleEndian)[:33], 2, "cut off"},
		{"10 END\n20 PRINT \"\xC4\xE3\xBA\xC3\xA3\xA1\"", 2, "cannot be told from its bytes"},
		{"10 END\n20 PRINT \"\x9Elu\x9Dou\xE8k\xFD\"", 2, "cannot be told from its bytes"},
		{cassette[:30], 2, "cut off"},
		{strings.Replace(cassette, "\x87", "\xF0", 1), 4, "the byte F0"},
		{strings.Repeat("\xD3", 10) + "A", 0, "4.0"},
		{"{\\rtf1 10 END}", 0, "Rich Text"},
		{"\xFF\x7A\x12\x0A\x00\x91 1\x00\x00\x00", 0, "tokenised"},
	} {
		_, err := Read([]byte(c.file), keywords)
		if p, ok := errors.AsType[Problem](err); !ok || p.FileLine != c.line || !strings.Contains(p.Message, c.cause) {
			t.Errorf("%q: got %v, want line %d and %q", c.file, err, c.line, c.cause)
		}
	}
}

func TestReferenceFiles(t *testing.T) {
	files, _ := filepath.Glob("../../../shared/files/*.ba[sd]")
	games, _ := filepath.Glob("../../../shared/programs/*/*.bas")
	if len(files) == 0 {
		t.Skip("the reference files are not here")
	}
	clean, err := os.ReadFile(filepath.Join(filepath.Dir(files[0]), "clean.bas"))
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range slices.Concat(files, games) {
		file, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		p, err := Read(file, Options{})
		if (err != nil) != strings.HasSuffix(name, ".bad") {
			t.Errorf("%s: error %v", name, err)
		} else if err == nil && slices.Contains(files, name) && !strings.EqualFold(typed(p), string(clean)) {
			t.Errorf("%s: read %q", name, typed(p))
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, file := range forms {
		f.Add([]byte(file))
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		p, err := Read(file, keywords)
		if err != nil {
			if strings.ContainsFunc(err.Error(), unicode.IsControl) {
				t.Errorf("control character in %q", err)
			}
			return
		}
		for i, line := range p.Lines {
			broken := !utf8.ValidString(line.Text) || strings.ContainsAny(line.Text, "\r\n\x00")
			if broken || line.Text == "" || i > 0 && line.Number <= p.Lines[i-1].Number {
				t.Errorf("line %d is %+v", i, line)
			}
		}
	})
}
