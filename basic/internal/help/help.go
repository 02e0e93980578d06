// Package help reads the one source of a dialect's HELP, of WHY's explanations and of its reference in docs/.
//
// The source is text. A topic starts with a heading and runs to the next:
//
//	== statement PRINT ?          the kind, the name, and any other names
//	only: altair-8k altair-ext    the dialects that have it; without this line, all of the family
//	form: PRINT [item; ...]       one line for each form
//	Prints its items.             the text, in plain sentences; for an error, what WHY says
//	> PRINT 1+1                   the example: lines typed at a fresh friendly terminal,
//	< 2                           and lines that it then prints, blanks at their ends aside
//
// An underscore in a name stands for a blank. Empty lines, and lines that start with "#", are passed over.
package help

import (
	"slices"
	"strings"
)

// Kinds are the kinds of topic, in the order of the reference.
var Kinds = []string{"command", "statement", "function", "operator", "topic", "error"}

// A Topic is the help on one word or error code.
type Topic struct {
	Kind    string // one of Kinds
	Name    string
	Aliases []string
	Only    []string
	Forms   []string
	Text    string
	Example []ExampleLine
}

// An ExampleLine is typed by the user, or else printed by BASIC.
type ExampleLine struct {
	Text  string
	Typed bool
}

// Parse returns the topics of one dialect in a source, or with an empty id those of all. Since the source is part of
// the product, a malformed one is a bug and panics.
func Parse(source, id string) []Topic {
	var topics []Topic
	for line := range strings.Lines(source) {
		line = strings.TrimRight(line, "\r\n")
		if heading, ok := strings.CutPrefix(line, "== "); ok {
			topics = append(topics, parseHeading(heading))
		} else if line != "" && line[0] != '#' {
			topics[len(topics)-1].add(line)
		}
	}
	return slices.DeleteFunc(topics, func(t Topic) bool {
		return id != "" && t.Only != nil && !slices.Contains(t.Only, id)
	})
}

func parseHeading(heading string) Topic {
	words := strings.Fields(heading)
	if len(words) < 2 || !slices.Contains(Kinds, words[0]) {
		panic("help: bad heading: " + heading)
	}
	for i, word := range words {
		words[i] = strings.ReplaceAll(word, "_", " ")
	}
	return Topic{Kind: words[0], Name: words[1], Aliases: words[2:]}
}

func (t *Topic) add(line string) {
	switch mark, rest, _ := strings.Cut(line, " "); mark {
	case "only:":
		t.Only = strings.Fields(rest)
	case "form:":
		t.Forms = append(t.Forms, rest)
	case ">", "<":
		t.Example = append(t.Example, ExampleLine{Text: rest, Typed: mark == ">"})
	default:
		t.Text = strings.TrimSpace(t.Text + " " + line)
	}
}

// Find returns the topics that a word names. Case does not count, nor the marks that errors are printed with.
func Find(topics []Topic, word string) []Topic {
	var found []Topic
	for _, key := range []func(string) string{strings.ToUpper, unmarked, bare} {
		for _, t := range topics {
			names := func(name string) bool { return key(name) == key(word) && key(name) != "" }
			if names(t.Name) || slices.ContainsFunc(t.Aliases, names) {
				found = append(found, t)
			}
		}
		if found != nil {
			break
		}
	}
	return found
}

func unmarked(word string) string {
	return strings.TrimLeft(strings.TrimSuffix(strings.ToUpper(word), " ERROR"), "?!/0")
}

func bare(word string) string { return strings.TrimRight(unmarked(word), "$()") }
