package console

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"sync"
	"text/tabwriter"

	"ninetty/server/internal/dialog"
	"ninetty/terminals"
)

// A screen is an operator's terminal. It supplies a CR before each LF, and remembers the line being typed.
type screen struct {
	mu       sync.Mutex
	to       io.Writer
	lastLine []byte
}

func (s *screen) Write(text []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.lastLine = append(s.lastLine, text...)
	start := max(bytes.LastIndexByte(s.lastLine, '\n')+1, len(s.lastLine)-dialog.MaxAnswer)
	s.lastLine = s.lastLine[start:]
	_, err := io.WriteString(s.to, lineEnds.Replace(string(text)))
	return len(text), err
}

var lineEnds = strings.NewReplacer("\r\n", "\r\n", "\n", "\r\n")

// interject prints a message on a line of its own, and under it what was being typed.
func (s *screen) interject(message string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	fmt.Fprintf(s.to, "\r\n%s\r\n%s", message, s.lastLine)
}

// table lays out a listing. Cells may hold users' text, so each is made plain.
func table(heading string, rows [][]string) string {
	var text strings.Builder
	columns := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	fmt.Fprintln(columns, strings.ReplaceAll(heading, " ", "\t"))
	for _, row := range rows {
		for i, cell := range row {
			row[i] = terminals.Plain(cell)
		}
		fmt.Fprintln(columns, strings.Join(row, "\t"))
	}
	_ = columns.Flush()
	var trimmed strings.Builder
	for line := range strings.Lines(text.String()) {
		trimmed.WriteString(strings.TrimRight(line, " \n") + "\n")
	}
	return trimmed.String()
}

// list prints entries as a table, or with --json as an array.
func list[T any](v *visit, args arguments, entries []T, heading string, cells func(T) []string) error {
	if args.has("json") {
		return json.NewEncoder(v.out).Encode(append([]T{}, entries...))
	}
	rows := make([][]string, len(entries))
	for i, entry := range entries {
		rows[i] = cells(entry)
	}
	_, err := io.WriteString(v.out, table(heading, rows))
	return err
}
