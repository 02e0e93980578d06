// Generate writes the machine's inner loop, fast_generated.go, from the operations and the shapes of their chains.
package main

import (
	"fmt"
	"go/format"
	"log"
	"os"
	"regexp"
	"slices"
	"strings"
)

const outputName = "fast_generated.go"

func main() {
	source, err := generate()
	if err == nil {
		err = os.WriteFile(outputName, source, 0o644)
	}
	if err != nil {
		log.Fatal(err)
	}
}

func generate() ([]byte, error) {
	var cases, table strings.Builder
	for i, chain := range chains() {
		fmt.Fprintf(&cases, "case %d: // %s\n%s\n", i+1, strings.Join(chain, ", "), body(chain))
		fmt.Fprintf(&table, "case %s:\nreturn %d\n", key(chain), i+1)
	}
	return format.Source(fmt.Appendf(nil, `%s%s%s
		// chainOf returns the number of a sequence of links, or unchained.
		func chainOf(sequence links) uint16 {
			switch sequence {
			%s}
			return unchained
		}`, head, cases.String(), tail, table.String()))
}

var (
	operand     = regexp.MustCompile(`\b[A-D]\b`)
	declaration = regexp.MustCompile(`(?m)^\s*(const|[\w, ]+ :=)`)
)

// body is the code of a chain: that of each link in turn, and then the way to the next dispatch.
func body(chain []string) string {
	var code []string
	for i, link := range chain {
		if i+1 < len(chain) && strings.HasSuffix(chain[i+1], ".bc") {
			code = append(code, "y = x")
		}
		name, forwarded, _ := strings.Cut(link, ".")
		op := operations[slices.IndexFunc(operations, func(op operation) bool { return op.name == name })]
		template := strings.TrimSpace(op.code)
		if declaration.MatchString(template) {
			template = "{\n" + template + "\n}"
		}
		code = append(code, operand.ReplaceAllStringFunc(template, func(letter string) string {
			switch letter = strings.ToLower(letter); {
			case forwarded == "bc" && letter == "b":
				return "y"
			case strings.Contains(forwarded, letter):
				return "x"
			}
			return "in." + letter + ".number"
		}))
		if op.leaves {
			return strings.Join(code, "\n")
		}
		if name != "Jump" {
			code = append(code, "in = in.following()")
		}
	}
	return strings.Join(append(code, "goto dispatch"), "\n")
}

// key spells a chain as a constant of type links.
func key(chain []string) string {
	var terms []string
	for i, link := range chain {
		name, forwarded, _ := strings.Cut(link, ".")
		term := "links(op" + name + ")"
		if forwarded != "" {
			term = "(" + term + "|forwards" + strings.ToUpper(forwarded) + ")"
		}
		terms = append(terms, fmt.Sprintf("%s<<%d", term, 8*i))
	}
	return strings.Join(terms, "|")
}
