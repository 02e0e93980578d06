package altair

import (
	"errors"
	"fmt"

	"ninetty/basic/altair/internal/mbf"
	"ninetty/basic/internal/vm"
)

// An error goes by its code in 8K (Appendix C). The last three are the 1976 version's, under codes of our own.
var (
	errSubscript   = &vm.Fault{Code: "BS"}
	errContinue    = &vm.Fault{Code: "CN"}
	errDimensioned = &vm.Fault{Code: "DD"}
	errDivision    = &vm.Fault{Code: "/0"}
	errArgument    = &vm.Fault{Code: "FC"}
	errDirect      = &vm.Fault{Code: "ID"}
	errLongString  = &vm.Fault{Code: "LS"}
	errNoFor       = &vm.Fault{Code: "NF"}
	errNoData      = &vm.Fault{Code: "OD"}
	errMemory      = &vm.Fault{Code: "OM"}
	errStringSpace = &vm.Fault{Code: "OS"}
	errOverflow    = &vm.Fault{Code: "OV"}
	errNoGosub     = &vm.Fault{Code: "RG"}
	errSyntax      = &vm.Fault{Code: "SN"}
	errTemporaries = &vm.Fault{Code: "ST"}
	errType        = &vm.Fault{Code: "TM"}
	errNoFunction  = &vm.Fault{Code: "UF"}
	errNoLine      = &vm.Fault{Code: "US"}
	errUnset       = &vm.Fault{Code: "UV"}
	errDevice      = &vm.Fault{Code: "DV"}
	errNotSaved    = &vm.Fault{Code: "NS"}

	errArgumentCount = because(errSyntax, "The function was defined with another number of arguments.")
)

// What ends a run without being an error.
var (
	errEnd       = errors.New("END")
	errStop      = errors.New("STOP")
	errNoReply   = errors.New("INPUT had an empty reply")
	errCommanded = errors.New("a command has returned to command level")
)

var messages = map[string]struct{ extended, mods string }{
	"BS": {"SUBSCRIPT OUT OF RANGE", "SUBSCRIPT"},
	"CN": {"CAN'T CONTINUE", "CONTINUE"},
	"DD": {"REDIMENSIONED ARRAY", "DIMENSION"},
	"/0": {"DIVISION BY ZERO", "DIVIDE BY 0"},
	"FC": {"ILLEGAL FUNCTION CALL", "FUNCTION CALL"},
	"ID": {"ILLEGAL DIRECT", "DIRECT"},
	"LS": {"STRING TOO LONG", "LONG STRING"},
	"NF": {"NEXT WITHOUT FOR", "NEXT W/O FOR"},
	"OD": {"OUT OF DATA", "OUT OF DATA"},
	"OM": {"OUT OF MEMORY", "MEMORY SPACE"},
	"OS": {"OUT OF STRING SPACE", "STRING SPACE"},
	"OV": {"OVERFLOW", "OVERFLOW"},
	"RG": {"RETURN WITHOUT GOSUB", "RETN W/O GOSUB"},
	"SN": {"SYNTAX ERROR", "SYNTAX"},
	"ST": {"STRING FORMULA TOO COMPLEX", "STRING TEMPS"},
	"TM": {"TYPE MISMATCH", "TYPE"},
	"UF": {"UNDEFINED USER FUNCTION", "UNDFND FUNCTION"},
	"US": {"UNDEFINED STATEMENT", "UNDFND LINE"},
	"UV": {mods: "UNDFND VARIABLE"},
	"DV": {mods: "DEVICE"},
	"NS": {mods: "File not Saved"},
}

func shortMessage(code string) string    { return "?" + code + " ERROR" }
func extendedMessage(code string) string { return messages[code].extended }
func modsMessage(code string) string     { return shortMessage(messages[code].mods) }

// because returns a fault with a sentence for WHY.
func because(fault *vm.Fault, hint string) *vm.Fault { return &vm.Fault{Code: fault.Code, Hint: hint} }

func noLine(number int) error { return because(errNoLine, fmt.Sprintf("There is no line %d.", number)) }

// A badData is a syntax error that is reported in the DATA line, not in the line of the READ.
type badData struct{ line int }

func (b badData) Error() string {
	return fmt.Sprintf("The next item in line %d is not a number, or has text after its closing quote.", b.line)
}

func faultOf(err error) *vm.Fault {
	if fault, ok := errors.AsType[*vm.Fault](err); ok {
		return fault
	}
	switch {
	case errors.Is(err, mbf.ErrOverflow):
		return errOverflow
	case errors.Is(err, mbf.ErrDivisionByZero):
		return errDivision
	case errors.Is(err, mbf.ErrDomain):
		return errArgument
	}
	return because(errSyntax, err.Error())
}
