package telnet

const (
	optEcho            = 1  // RFC 857
	optSuppressGoAhead = 3  // RFC 858
	optTerminalType    = 24 // RFC 1091
	optWindowSize      = 31 // RFC 1073

	terminalTypeIs   = 0
	terminalTypeSend = 1
)

// The options that each end may use. All others, TIMING-MARK among them, are refused each time they are asked for.
var (
	ourOptions    = []byte{optEcho, optSuppressGoAhead}
	clientOptions = []byte{optSuppressGoAhead, optWindowSize, optTerminalType}
)

// optionState follows RFC 1143. We never withdraw an option, so there is no WANTNO.
type optionState uint8

const (
	unsupported optionState = iota
	off
	wanted
	on
)

type options struct {
	ours, theirs [256]optionState
	negotiated   bool // the client has spoken telnet
}

// offer returns the opening requests, which put a client in character mode.
func (o *options) offer() []byte {
	var requests []byte
	for _, option := range ourOptions {
		o.ours[option] = wanted
		requests = append(requests, cmdIAC, cmdWILL, option)
	}
	for _, option := range clientOptions {
		o.theirs[option] = wanted
		requests = append(requests, cmdIAC, cmdDO, option)
	}
	return requests
}

func (o *options) echoing() bool { return o.ours[optEcho] == on }

// negotiate returns the reply to a verb. Only a request for a change gets one, so no loop can start.
func (o *options) negotiate(verb, option byte) []byte {
	o.negotiated = true
	state, agree, refuse := &o.ours[option], byte(cmdWILL), byte(cmdWONT)
	if verb == cmdWILL || verb == cmdWONT {
		state, agree, refuse = &o.theirs[option], cmdDO, cmdDONT
	}
	was, enable := *state, verb == cmdWILL || verb == cmdDO

	var reply []byte
	switch {
	case was == unsupported && enable, was == on && !enable:
		reply = []byte{cmdIAC, refuse, option}
	case was == off && enable:
		reply = []byte{cmdIAC, agree, option}
	}
	switch {
	case was == unsupported:
	case enable:
		*state = on
	default:
		*state = off
	}
	if verb == cmdWILL && option == optTerminalType && was != on {
		reply = append(reply, cmdIAC, cmdSB, optTerminalType, terminalTypeSend, cmdIAC, cmdSE)
	}
	return reply
}
