package syntax

import "strings"

// firstTableLine is the lowest number that a line of the compiler's target table may have.
const firstTableLine = 32001

// IsTable reports whether a line is part of the target table, which names the lines that a computed GOTO may reach.
func IsTable(number int, text string) bool {
	return number >= firstTableLine && strings.HasPrefix(text, ",")
}

// Table gives the constants in a line of the target table, without the -1 or 0 that ends it.
func Table(text string) (targets []*Expr, ok bool) {
	for at := 0; !AtEnd(text, at); {
		item := Datum(text, at)
		if item.Kind == Fault {
			return nil, false
		}
		switch value, constant := item.Args[0].Fold(); {
		case value > 0 && item.Args[0].Op == Constant:
			targets = append(targets, item.Args[0])
		case !constant || value != 0 && value != -1:
			return nil, false
		}
		at = item.To
	}
	return targets, true
}
