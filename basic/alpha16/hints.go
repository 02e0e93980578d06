package alpha16

import "strings"

// hint guesses at the habit from another BASIC that made the scanner fail where it is.
func (s *scanner) hint() string {
	before := s.text[:s.at]
	switch {
	case s.sees(":") || s.sees(`\`):
		return "Give each statement a line of its own."
	case s.sees("AND") || s.sees("OR"):
		return "There is no AND or OR: write (A>1)*(B>1) for both, and (A>1)+(B>1) for either."
	case s.sees("ELSE"):
		return "There is no ELSE: the next line is what happens otherwise."
	case s.sees("*") && strings.HasSuffix(before, "*"):
		return "A power is written with ^."
	case strings.HasPrefix(before, "IF") && (strings.HasSuffix(before, "THEN") || s.sees("GOTO")):
		return "The only form is IF expression THEN line number."
	case strings.HasPrefix(before, "ON") && s.sees("GOSUB"):
		return "ON works only with GOTO."
	case before == "INPUT" && s.sees(`"`):
		return "INPUT has no prompt of its own: PRINT one first."
	case before == "NEXT":
		return "NEXT needs the name of its variable."
	case strings.HasPrefix(before, "PRINT") && (s.sees(`"`) || strings.HasSuffix(before, `"`)):
		return "Put ; or , between the items of PRINT."
	case s.at > 0 && isLetter(s.text[s.at-1]) && isLetter(s.peek(0)) && !isKeyword(before):
		return "A variable's name is one letter, or a letter and a digit; a function needs parentheses."
	}
	return ""
}

// unknownHint explains a line that starts with no keyword.
func (s *scanner) unknownHint() string {
	name, _, assigns := strings.Cut(s.rest(), "=")
	switch {
	case s.sees("?"):
		return "Spell out PRINT."
	case s.sees("MAT") || s.sees("CALL"):
		return "BASIC-1 has neither MAT nor CALL."
	case s.sees("NEW") || s.sees("SCR"):
		return "CLEAR starts a new program."
	case s.sees("CONT"):
		return "GOTO with a line number goes on, keeping the variables."
	case s.sees("RANDOM"):
		return "RND with an argument other than 0 starts another series."
	case assigns && len(name) > 1 && isLetter(name[0]) && isLetter(name[1]):
		return "Start the line with LET, and name the variable with one letter, or a letter and a digit."
	case assigns && isLetter(s.peek(0)):
		return "Start the line with LET."
	}
	return ""
}

func unknownFunctionHint(name string, extended bool) string {
	switch {
	case extended:
		return "BASIC-1 lacks " + name + "."
	case name == "TAB":
		return "TAB can only be a whole item of PRINT."
	}
	return ""
}
