package telnet

import "strings"

// Commands (RFC 854).
const (
	cmdSE   = 240
	cmdNOP  = 241
	cmdBRK  = 243
	cmdIP   = 244
	cmdAO   = 245
	cmdAYT  = 246
	cmdEC   = 247
	cmdEL   = 248
	cmdSB   = 250
	cmdWILL = 251
	cmdWONT = 252
	cmdDO   = 253
	cmdDONT = 254
	cmdIAC  = 255
)

// The keys that EC and EL stand for.
const (
	eraseKey = 0x7f
	killKey  = 0x15
)

// maxSubnegotiation bounds what a client may send between SB and SE. A client that passes it is cut off.
const maxSubnegotiation = 1024

// A signal is something that the client said beside its keys.
type signal uint8

const (
	signalBreak signal = iota + 1
	signalAbortOutput
	signalResize
)

// A stretch is a run of keys and the signal, if any, that came after them.
type stretch struct {
	keys []byte
	then signal
}

type decoderState uint8

const (
	inData decoderState = iota
	afterIAC
	afterVerb
	inSub
	inSubAfterIAC
)

// A decoder turns the client's bytes into keys, signals and the replies that they call for. It does no I/O, and
// gives the same result however its input is split.
type decoder struct {
	options
	state   decoderState
	verb    byte
	sub     []byte
	afterCR bool

	width, height int
	terminalType  string

	stretches []stretch // decoded and not yet taken
	replies   []byte    // owed to the client
}

func (d *decoder) feed(input []byte) error {
	for _, b := range input {
		switch d.state {
		case inData:
			if b == cmdIAC {
				d.state = afterIAC
			} else {
				d.data(b)
			}
		case afterIAC:
			d.command(b)
		case afterVerb:
			d.state = inData
			d.replies = append(d.replies, d.negotiate(d.verb, b)...)
		case inSub:
			if b == cmdIAC {
				d.state = inSubAfterIAC
			} else {
				d.sub = append(d.sub, b)
			}
		case inSubAfterIAC:
			d.subCommand(b)
		}
		if len(d.sub) > maxSubnegotiation {
			return ErrSubnegotiation
		}
	}
	return nil
}

// data delivers RETURN at the CR and drops the NUL or LF that completes it. A bare LF is the LINE FEED key in
// character mode, and otherwise the end of a line from a client that knows no better.
func (d *decoder) data(b byte) {
	completesReturn := d.afterCR && (b == 0 || b == '\n')
	d.afterCR = b == '\r'
	switch {
	case completesReturn:
	case b == '\n' && !d.echoing():
		d.key('\r')
	default:
		d.key(b)
	}
}

func (d *decoder) command(b byte) {
	d.state = inData
	switch b {
	case cmdIAC:
		d.data(cmdIAC)
	case cmdWILL, cmdWONT, cmdDO, cmdDONT:
		d.state, d.verb = afterVerb, b
	case cmdSB:
		d.state, d.sub = inSub, d.sub[:0]
	case cmdBRK, cmdIP:
		d.signal(signalBreak)
	case cmdAO:
		d.signal(signalAbortOutput)
	case cmdAYT:
		d.replies = append(d.replies, "\r\n[YES]\r\n"...)
	case cmdEC:
		d.key(eraseKey)
	case cmdEL:
		d.key(killKey)
	}
}

func (d *decoder) subCommand(b byte) {
	switch b {
	case cmdIAC:
		d.state, d.sub = inSub, append(d.sub, cmdIAC)
	case cmdSE:
		d.state = inData
		d.subnegotiation(d.sub)
	default:
		// The client has given up the subnegotiation without ending it.
		d.command(b)
	}
}

func (d *decoder) subnegotiation(sub []byte) {
	switch {
	case len(sub) == 5 && sub[0] == optWindowSize:
		d.width, d.height = int(sub[1])<<8|int(sub[2]), int(sub[3])<<8|int(sub[4])
		d.signal(signalResize)
	case len(sub) > 2 && sub[0] == optTerminalType && sub[1] == terminalTypeIs:
		d.terminalType = strings.ToLower(string(sub[2:]))
	}
}

func (d *decoder) key(b byte) {
	last := d.openStretch()
	last.keys = append(last.keys, b)
}

func (d *decoder) signal(s signal) { d.openStretch().then = s }

func (d *decoder) openStretch() *stretch {
	if n := len(d.stretches); n == 0 || d.stretches[n-1].then != 0 {
		d.stretches = append(d.stretches, stretch{})
	}
	return &d.stretches[len(d.stretches)-1]
}
