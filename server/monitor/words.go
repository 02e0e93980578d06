package monitor

import (
	"fmt"
	"strings"
)

// firstWord splits a command's arguments after the first, which may be in quotes.
func firstWord(text string) (word, rest string) {
	text = strings.TrimLeft(text, " ,")
	if quoted, ok := strings.CutPrefix(text, `"`); ok {
		word, rest, _ = strings.Cut(quoted, `"`)
	} else if at := strings.IndexAny(text, " ,"); at >= 0 {
		word, rest = text[:at], text[at+1:]
	} else {
		word = text
	}
	return word, strings.TrimSpace(rest)
}

// words splits arguments at spaces and commas.
func words(text string) []string {
	var all []string
	for text != "" {
		var word string
		if word, text = firstWord(text); word != "" {
			all = append(all, word)
		}
	}
	return all
}

// unquote reads a single name, which may hold spaces.
func unquote(text string) string {
	return strings.TrimSuffix(strings.TrimPrefix(text, `"`), `"`)
}

// onOrOff reads a switch. With no word it is left as it is.
func onOrOff(word string, now bool) (bool, error) {
	switch strings.ToUpper(word) {
	case "":
		return now, nil
	case "ON":
		return true, nil
	case "OFF":
		return false, nil
	}
	return now, errUsage
}

func either(condition bool, yes, no string) string {
	if condition {
		return yes
	}
	return no
}

func plural(count int, noun string) string {
	return fmt.Sprintf("%d %s%s", count, noun, either(count == 1, "", "s"))
}

func listOr(items []string, ifNone string) string {
	return either(len(items) == 0, ifNone, strings.Join(items, ", "))
}
