package terminals

import (
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// Plain makes one user's text fit for another's screen: one line, with no control characters or sequences.
func Plain(text string) string { return printable(text, "") }

// printable is Plain, but lets the listed control characters through.
func printable(text, controls string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case strings.ContainsRune(controls, r):
			return r
		case r == '\t' || r == '\n':
			return ' '
		case unicode.IsGraphic(r):
			return r
		}
		return -1
	}, stripEscapes(text))
}

// stripEscapes takes out each ESC, and with it the rest of a sequence that begins ESC [.
func stripEscapes(text string) string {
	var kept strings.Builder
	for {
		before, after, found := strings.Cut(text, "\x1b")
		kept.WriteString(before)
		if !found {
			return kept.String()
		}
		text = after
		if parameters, isSequence := strings.CutPrefix(after, "["); isSequence {
			text = strings.TrimLeftFunc(parameters, func(r rune) bool { return r >= ' ' && r < '@' })
			if text != "" && text[0] >= '@' && text[0] < keyRubout {
				text = text[1:]
			}
		}
	}
}

// cells is how many columns a character takes on a screen.
func cells(r rune) int {
	if r <= unicode.MaxASCII {
		return 1
	}
	if unicode.In(r, unicode.Mn, unicode.Me, unicode.Cf) {
		return 0
	}
	if kind := width.LookupRune(r).Kind(); kind == width.EastAsianWide || kind == width.EastAsianFullwidth {
		return 2
	}
	return 1
}
