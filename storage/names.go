package storage

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Limits on names, in bytes.
const (
	MaxUserName = 32
	MaxTapeName = 100
)

// LibraryOwner owns the public library, and Everyone stands for all users where a tape is shared. No account can have
// either name.
const (
	LibraryOwner = "library"
	Everyone     = "all"
)

// UserName returns name as accounts are stored, in lower case, or ErrBadName with the rule that it breaks.
func UserName(name string) (string, error) {
	if name == "" || len(name) > MaxUserName {
		return "", fmt.Errorf("%w: a user's name has 1 to %d characters", ErrBadName, MaxUserName)
	}
	for i, c := range name {
		alphanumeric := c < utf8.RuneSelf && (unicode.IsLetter(c) || unicode.IsDigit(c))
		if !alphanumeric && (i == 0 || !strings.ContainsRune("._-", c)) {
			return "", fmt.Errorf("%w: a user's name is letters and digits, with . _ or - after the first", ErrBadName)
		}
	}
	name = strings.ToLower(name)
	if name == LibraryOwner || name == Everyone {
		return "", fmt.Errorf("%w: %q is reserved", ErrBadName, name)
	}
	return name, nil
}

// TapeKey returns what all spellings of a tape's name have in common: upper case, without ".BAS". If no tape can have
// the name, it returns ErrBadName with the rule that it breaks.
func TapeKey(name string) (string, error) {
	problem := ""
	switch {
	case name == "" || len(name) > MaxTapeName:
		problem = fmt.Sprintf("has 1 to %d characters", MaxTapeName)
	case strings.ContainsAny(name, `/\`):
		problem = "holds no slash"
	case !utf8.ValidString(name) || strings.ContainsFunc(name, func(c rune) bool { return !unicode.IsPrint(c) }):
		problem = "holds only printing characters"
	case name[0] == '.' || strings.TrimSpace(name) != name:
		problem = "does not begin with a dot or a space, or end with a space"
	default:
		return strings.TrimSuffix(strings.ToUpper(name), ".BAS"), nil
	}
	return "", fmt.Errorf("%w: a tape's name %s", ErrBadName, problem)
}

// printable makes a key that may be damaged fit for a listing.
func printable(key string) string {
	return strings.Map(func(c rune) rune {
		if unicode.IsPrint(c) {
			return c
		}
		return '?'
	}, key)
}
