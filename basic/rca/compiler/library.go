package compiler

import (
	_ "embed"
	"maps"
	"slices"
	"strings"
)

//go:embed library.asm
var builtInLibrary string

// link returns the routines of library that code with the mentioned words needs, directly or not, in the library's
// order. Routines are parted by empty lines, and one is needed when a label of its own is mentioned.
func link(library string, mentioned map[string]bool) string {
	routines := strings.Split(strings.ReplaceAll(library, "\r\n", "\n"), "\n\n")
	definedIn := map[string]int{}
	for i, routine := range routines {
		for line := range strings.Lines(routine) {
			if names := symbols(line); len(names) > 0 && line[0] > ' ' {
				definedIn[names[0]] = i
			}
		}
	}
	needed := make([]bool, len(routines))
	for names := slices.Collect(maps.Keys(mentioned)); len(names) > 0; names = names[1:] {
		if i, ok := definedIn[names[0]]; ok && !needed[i] {
			needed[i] = true
			for line := range strings.Lines(routines[i]) {
				names = append(names, symbols(line)...)
			}
		}
	}
	var linked strings.Builder
	for i, routine := range routines {
		if needed[i] {
			linked.WriteString(strings.Trim(routine, "\n") + "\n")
		}
	}
	return linked.String()
}

// symbols gives the words of a line of assembly language, outside its strings and its comment.
func symbols(line string) []string {
	var words []string
	for i, part := range strings.Split(strings.ToUpper(line), "'") {
		if i%2 == 1 {
			continue
		}
		part, _, comment := strings.Cut(part, "..")
		words = append(words, strings.FieldsFunc(part, func(r rune) bool {
			return (r < 'A' || r > 'Z') && (r < '0' || r > '9')
		})...)
		if comment {
			break
		}
	}
	return words
}
