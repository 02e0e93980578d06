package help

import (
	"fmt"
	"strings"
)

// Markdown lays topics out as a reference page.
func Markdown(title string, topics []Topic) string {
	var page strings.Builder
	fmt.Fprintf(&page, "# %s\n\nThis page is made from the same source as HELP, and a test runs its examples. "+
		"In them, `>` marks what you type.\n", title)
	for _, kind := range Kinds {
		heading := "\n## " + strings.ToUpper(kind[:1]) + kind[1:] + "s\n"
		for _, t := range topics {
			if t.Kind == kind {
				page.WriteString(heading)
				heading = ""
				t.writeMarkdown(&page)
			}
		}
	}
	return page.String()
}

var escapeMarkdown = strings.NewReplacer(`\`, `\\`, "*", `\*`, "_", `\_`, "<", `\<`, "$", `\$`).Replace

func (t Topic) writeMarkdown(page *strings.Builder) {
	fmt.Fprintf(page, "\n### `%s`\n\n", t.Name)
	for _, form := range t.Forms {
		fmt.Fprintf(page, "`%s`  \n", form)
	}
	page.WriteString(escapeMarkdown(t.Text))
	if t.Only != nil {
		fmt.Fprintf(page, " (%s)", strings.Join(t.Only, ", "))
	}
	page.WriteString("\n")
	if t.Example != nil {
		page.WriteString("\n")
	}
	for _, line := range t.Example {
		mark := "  "
		if line.Typed {
			mark = "> "
		}
		page.WriteString(strings.TrimRight("    "+mark+line.Text, " ") + "\n")
	}
}
