package listing

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// Tidy undoes what word processors, web pages and tapes do to one line of a program or a command. Outside strings,
// tabs and other spaces become blanks, typographic quotes, dashes, arrows and signs become their ASCII forms, and
// invisible characters go. The text of a string stays as it was written.
func Tidy(line string) string {
	if !strings.ContainsFunc(line, func(r rune) bool { return r < ' ' || r > '~' }) {
		return line
	}
	// A web page that has made every blank a no-break space has done so in the strings too.
	if code, _, _ := strings.Cut(line, `"`); strings.Contains(code, "\u00A0") && !strings.Contains(line, " ") {
		line = strings.ReplaceAll(line, "\u00A0", " ")
	}
	var out strings.Builder
	for line = skipColours(line); line != ""; {
		r, size := utf8.DecodeRuneInString(line)
		char, rest := line[:size], line[size:]
		if isQuote(r) {
			text, after, closed := cutString(r, rest)
			char, rest = `"`+text, after
			if closed {
				char += `"`
			}
		} else if ascii, changed := plainForm(r); changed {
			char = ascii
		}
		out.WriteString(char)
		line = skipColours(rest)
	}
	return out.String()
}

// skipColours passes over the escape sequences with which a terminal's output was coloured.
func skipColours(line string) string {
	for {
		parameters, escaped := strings.CutPrefix(line, "\x1B[")
		if !escaped {
			return line
		}
		rest, coloured := strings.CutPrefix(strings.TrimLeft(parameters, "0123456789;"), "m")
		if !coloured {
			return line
		}
		line = rest
	}
}

const quotes = `"“”„‟″«»＂`

func isQuote(r rune) bool { return r != utf8.RuneError && strings.ContainsRune(quotes, r) }

// cutString finds the end of a string. Typographic quotes between two straight ones are part of the text.
func cutString(opening rune, line string) (text, rest string, closed bool) {
	closers := `"“”‟″＂`
	switch {
	case opening == '"' && strings.Contains(line, `"`):
		closers = `"`
	case opening == '«' || opening == '»':
		closers = `"«»`
	}
	end := strings.IndexAny(line, closers)
	if end < 0 {
		return line, "", false
	}
	_, size := utf8.DecodeRuneInString(line[end:])
	return line[:end], line[end+size:], true
}

// plainForm gives what a character outside a string stands for.
func plainForm(r rune) (ascii string, changed bool) {
	switch r {
	case '‘', '’', '‚', '′':
		return "'", true
	case '‐', '‑', '‒', '–', '—', '−':
		return "-", true
	case '↑', 'ˆ', '⬆':
		return "^", true
	case '←': // as ASCII of 1963 printed the underscore
		return "_", true
	case '×', '∗':
		return "*", true
	case '÷', '∕', '⁄':
		return "/", true
	case '≤', '⩽':
		return "<=", true
	case '≥', '⩾':
		return ">=", true
	case '≠':
		return "<>", true
	case '…':
		return "...", true
	case 0, 0x7F, '\f', 0x03, 0x04, 0x11, 0x12, 0x13, 0x14, '\uFE0F': // padding, page breaks, end of tape, reader and punch controls
		return "", true
	}
	switch {
	case r != ' ' && unicode.IsSpace(r):
		return " ", true
	case '！' <= r && r <= '～': // the full-width forms are in the order of ASCII
		return string(r - '！' + '!'), true
	case unicode.Is(unicode.Cf, r):
		return "", true
	}
	return "", false
}
