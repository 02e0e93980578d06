package cinet

import (
	"errors"
	"fmt"

	"ninetty/basic/cinet/internal/focal"
	"ninetty/basic/internal/vm"
)

// The numbers of the messages (manual, Error and Control Messages).
const (
	codeInterrupt  = "0000"
	codeFunction   = "0031"
	codeLineNumber = "0109"
	codeStorage    = "0167"
	codeNoLine     = "0195"
	codeCommand    = "0206"
	codeNoThen     = "0263"
	codeLeftSide   = "0275"
	codeSpareClose = "0286"
	codeNoEditLine = "0353"
	codeSpacing    = "0453"
	codeNoOperator = "0464"
	codeName       = "0506"
	codeOperator   = "0507"
	codeBrackets   = "0534"
	codeErase      = "0581"
	codeArgument   = "0598"
	codeTooLong    = "0811"
	codeLog        = "1301"
	codeDigits     = "1486"
	codeStep       = "1641"
	codeThen       = "1642"
	codeTo         = "1657"
	codeRange      = "1784"
	codeDivide     = "1832"
	codeRoot       = "1943"
)

// How a run ends without a message.
var (
	errEnd  = errors.New("END or STOP") // READY follows
	errDone = errors.New("the run is over")
)

var (
	errNoFor   = &vm.Fault{Code: codeCommand, Hint: "This NEXT has no open FOR on its variable."}
	errStorage = &vm.Fault{Code: codeStorage}
)

func noLine(target int) error {
	return &vm.Fault{Code: codeNoLine, Hint: fmt.Sprintf("There is no line %d.", target)}
}

var arithmeticCodes = map[error]string{
	focal.ErrLog: codeLog, focal.ErrDigits: codeDigits, focal.ErrRange: codeRange,
	focal.ErrDivide: codeDivide, focal.ErrRoot: codeRoot,
}

// faultOf returns the BASIC error that stopped a run, or nil.
func faultOf(err error) *vm.Fault {
	if code, ok := arithmeticCodes[err]; ok {
		return &vm.Fault{Code: code}
	}
	var fault *vm.Fault
	errors.As(err, &fault)
	return fault
}
