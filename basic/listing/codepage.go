package listing

import (
	"slices"
	"strings"

	"golang.org/x/text/encoding/charmap"
)

// sharedByWindows holds the quotes, dashes, ellipsis and no-break space, which are alike in Windows' code pages.
const sharedByWindows = "\x85\x91\x92\x93\x94\x96\x97\xA0"

func isOneOf(c byte, set string) bool { return strings.IndexByte(set, c) >= 0 }

// isTelling reports whether a byte's meaning depends on the code page.
func isTelling(c byte) bool { return c >= 0x80 && !isOneOf(c, sharedByWindows) }

func decodeCodePage(file []byte) (text string, warnings []Problem, err error) {
	page := guessCodePage(file)
	if at := slices.IndexFunc(file, isTelling); at >= 0 {
		line := lineAt(string(file), at)
		if page == nil {
			return "", nil, problem(line, "the text is in an encoding that cannot be told from its bytes: save the file as UTF-8")
		}
		warnings = append(warnings, problem(line,
			"the file does not name its encoding and was read as %s; if this line looks wrong, save it as UTF-8", page))
	}
	runes := make([]rune, len(file))
	for i, c := range file {
		runes[i] = page.DecodeByte(c)
	}
	return string(runes), warnings, nil
}

// Sets of bytes that point to a code page.
const (
	commonRussian = "\xEE\xE5\xE0\xE8\xED\xF2\xF1\xF0\xE2\xEB\xEA\xEC\xE4\xEF\xF3\xFF" // five letters in six of a text
	dosRules      = "\xB0\xB1\xB2\xC4\xCD\xDB\xDC\xDF"                                 // lines and shades
	dosLetters    = "\x81\x82\x87\x88\x8D\x8F\x90"
	notWestern    = "\x81\x8D\x8F\x90\x9D" // unassigned in Windows 1252
	seldomWestern = notWestern + "\x82\x83\x86\x87\x88\x89\xA4\xA6\xA8\xAC\xAD\xAF\xB4\xB6\xB8\xB9\xBA\xD0\xDD\xDE\xF0\xFD\xFE"
	katakana      = 0x83 // Shift JIS starts each so
)

// guessCodePage answers Windows 1252 unless the bytes make no sense in it, and nil if they make none in any that we
// know, as with the double bytes of Chinese, Japanese and Korean.
func guessCodePage(file []byte) *charmap.Charmap {
	var telling, inWords, russian, ruled, dos, kana int
	for i, c := range file {
		if !isTelling(c) {
			continue
		}
		telling++
		if c >= 0xC0 && isOneOf(c|0x20, commonRussian) {
			russian++
		}
		switch last := file[max(i-2, 0):i]; {
		case c == katakana:
			kana++
		case len(last) == 2 && last[0] == c && last[1] == c && isOneOf(c, dosRules):
			ruled++
		case len(last) == 2 && isTelling(last[0]) && isTelling(last[1]) && c != last[1] && c != last[0]:
			inWords++ // no Western word has three accented letters in a row, though a list of them does
		case isOneOf(c, dosLetters):
			dos++
		}
	}
	holdsAny := func(set string) bool { return slices.ContainsFunc(file, func(c byte) bool { return isOneOf(c, set) }) }
	switch {
	case 4*ruled > telling:
		return charmap.CodePage437
	case 4*inWords > telling && telling > 5 && 3*russian > 2*telling:
		return charmap.Windows1251
	case 4*(inWords+kana) > telling && holdsAny(seldomWestern):
		return nil
	case 4*dos > telling:
		return charmap.CodePage437
	case holdsAny(notWestern):
		return nil
	}
	return charmap.Windows1252
}
