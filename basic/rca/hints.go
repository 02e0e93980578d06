package rca

import (
	"fmt"
	"regexp"
	"strings"
	"sync"

	"ninetty/basic/rca/internal/syntax"
)

// A trap is a common mistake. It is known by how its statement begins, or else by the text around the fault.
// In a pattern the statement has no blanks and is in upper case, and | marks the place of the fault.
type trap struct {
	pattern *regexp.Regexp
	hint    string // with the pattern's group for %s, if it has one
}

var traps = sync.OnceValue(func() []trap {
	var list []trap
	for _, t := range [][2]string{
		{`^F\|OR.=|^N\|EXT`, "Basic 1 has no FOR or NEXT: count with LET, and go back with IF and GOTO."},
		{`^D\|IM|^(?:LET)?[A-Z]\|\(`, "Basic 1 has no arrays: keep bytes in memory, with LET @ and @."},
		{`^R\|EAD|^D\|ATA`, "Basic 1 has no READ or DATA: IN takes values from RUN's line or from a file."},
		{`^P\|OKE|P\|EEK\(`, "Basic 1 has LET @ and @ for POKE and PEEK."},
		{`^\|@`, "Storing with @ needs the word LET."},
		{`^\|\?`, "The short form of PRINT is PR."},
		{`\|\$`, "Basic 1 has no string variables."},
		{`\|\.[0-9]|[0-9]\|\.`, "Basic 1 has only whole numbers."},
		{`[-+*/]\|[-+]`, "A sign cannot follow an operator: put the signed value in parentheses."},
		{`\|\^|\*\|\*`, "Basic 1 has no powers: multiply."},
		{`H\|EX\(|^PR.*HEX\(.*\)\|[-+*/]`, "HEX can only be a whole item of PRINT."},
		{`[A-Z]\|[A-Z]{2}\(`, "That is not one of Basic 1's functions, so its first letter was taken for a variable."},
		{`^(PR|IN|IF|OUT|END|RET|LIST|TIN|DIN)[A-Z]*\|[A-Z]*=`, "The name begins with the keyword %s, and was read as that statement. A variable's name is one letter."},
		{`^(?:LET)?[A-Z]\|[A-Z0-9]+=|=.*[A-Z]\|[A-Z0-9]`, "A variable's name is one letter."},
		{`^(?:GOTO|GOSUB|RET|END|STOP).*\|:`, "Put what follows on the next line."},
		{`^[A-Z]\|$`, "After THEN only a constant is a line number: write GOTO before an expression."},
		{`[,;]\|[,;]|^PR(?:INT)?\|[,;]`, "Each comma or semicolon must follow an item; \"\" is an empty one."},
		{`^PR.*"\|[^:]|^PR.*\|"`, "Items of PRINT need a comma or a semicolon between them."},
		{`^IN.*"\|;`, "A prompt is followed by a comma or by the variable, not by a semicolon."},
	} {
		list = append(list, trap{regexp.MustCompile(t[0]), t[1]})
	}
	return list
})

// hint gives a sentence on the likely cause of a fault in a line, or nothing.
func hint(text string, s syntax.Stmt) string {
	marked := strings.ToUpper(strings.ReplaceAll(text[s.Start:s.To]+"|"+text[s.To:], " ", ""))
	for _, t := range traps() {
		switch match := t.pattern.FindStringSubmatch(marked); len(match) {
		case 1:
			return t.hint
		case 2:
			return fmt.Sprintf(t.hint, match[1])
		}
	}
	return ""
}
