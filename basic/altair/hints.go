package altair

import (
	"fmt"
	"strings"

	"ninetty/basic/altair/internal/token"
)

// betterHint returns the classic cause of a syntax error at the next token, if there is one, and otherwise hint.
func (p *parser) betterHint(hint string) string {
	code := p.line.Code
	for _, index := range []int{p.at, p.at - 1, p.start} {
		if index < p.start || index >= len(code) || !token.IsKeyword(code[index]) {
			continue
		}
		if trap := p.hiddenKeyword(index); trap != "" {
			return trap
		}
	}
	switch next := p.peek(); {
	case !p.words.Compact && next != token.Capital(next):
		return "In the period manner, keywords and names must be in capitals."
	case p.minimal && (next == '$' || next == '"'):
		return "4K BASIC has no strings but the quoted text of PRINT."
	case p.minimal && p.at > p.start && token.IsLetter(next) && token.IsLetter(code[p.at-1]):
		return "In 4K BASIC a name is one letter, or a letter and a digit."
	case next == '[' && !p.brackets:
		return "Subscripts go in round brackets."
	}
	return hint
}

// hiddenKeyword explains the keyword at an index if it looks unintended: split by a blank, or part of a longer word.
func (p *parser) hiddenKeyword(index int) string {
	source, keyword := p.line.Source, token.Word(p.line.Code[index])
	start := p.line.Offset(index)
	end := start + len(strings.TrimRight(source[start:p.line.Offset(index+1)], " "))
	if written := source[start:end]; strings.Contains(written, " ") && index != p.start {
		return fmt.Sprintf("Blanks do not part keywords, so %q reads as %s. Parentheses can keep the letters apart.", written, keyword)
	}
	first, last := start, end
	for first > 0 && token.IsLetter(token.Capital(source[first-1])) {
		first--
	}
	for last < len(source) && token.IsLetter(token.Capital(source[last])) {
		last++
	}
	assigned := strings.HasPrefix(strings.TrimLeft(source[last:], " $"), "=")
	followed := holdsAny(p.line.Code[p.start:p.at], token.To, token.Then)
	switch {
	case index == p.start && index != p.at && (!assigned || followed):
		return "" // a statement written without blanks, whose fault is elsewhere
	case last-first > end-start && (index >= p.at || index == p.start || p.line.Offset(p.at) < last):
		return fmt.Sprintf("%s holds the keyword %s, and no name may.", source[first:last], keyword)
	case assigned && index == p.start:
		return fmt.Sprintf("%s is the keyword %s, so it cannot be a name.", source[start:end], keyword)
	}
	return ""
}
