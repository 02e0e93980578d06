package basic

import (
	"regexp"
	"slices"
	"strings"
	"sync"
)

// A dialect with long names or few checks parses much that was never meant for it: 8K reads MAT A=ZER as an
// assignment to MATA. The words in each dialect's help tell such an accident from a line that it understands.

var (
	wordPattern = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`[A-Z]{3,}\$?`) })
	// freeText matches strings, remarks and data.
	freeText = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`"[^"]*"?|(?:^|:|THEN) *(?:REM.*|DATA[^:]*)`)
	})
)

// wordsOf returns what may be keywords in a line, each once.
func wordsOf(text string) []string {
	var words []string
	for _, word := range wordPattern().FindAllString(freeText().ReplaceAllString(strings.ToUpper(text), " "), -1) {
		if !slices.Contains(words, word) {
			words = append(words, word)
		}
	}
	return words
}

// A vocabulary is the keywords of a dialect.
type vocabulary map[string]bool

func (d *Dialect) vocabulary() vocabulary {
	known := vocabulary{}
	for _, topic := range d.Topics() {
		if topic.Kind == "error" || topic.Kind == "topic" {
			continue
		}
		for _, form := range append([]string{topic.Name}, topic.Forms...) {
			for _, word := range wordPattern().FindAllString(form, -1) {
				known[word] = true
			}
		}
	}
	return known
}

func (v vocabulary) count(words []string) (known int) {
	for _, word := range words {
		if v[word] {
			known++
		}
	}
	return known
}

// A reader tries lines in one dialect.
type reader struct {
	*Session
	knows vocabulary
}

func newReader(s *Session) reader { return reader{s, s.dialect.vocabulary()} }

func readers(dialects []*Dialect) []reader {
	all := make([]reader, len(dialects))
	for i, d := range dialects {
		all[i] = newReader(NewSession(d, Options{Quiet: true}))
	}
	return all
}

func those(all []reader, keep func(reader) bool) []reader {
	return slices.DeleteFunc(slices.Clone(all), func(r reader) bool { return !keep(r) })
}

// mostFluent returns the readers that know the most of the words.
func mostFluent(all []reader, words []string) []reader {
	most := 0
	for _, r := range all {
		most = max(most, r.knows.count(words))
	}
	return those(all, func(r reader) bool { return r.knows.count(words) == most })
}

func idsOf(all []reader) string {
	ids := make([]string, len(all))
	for i, r := range all {
		ids[i] = r.dialect.ID()
	}
	return strings.Join(ids, ", ")
}
