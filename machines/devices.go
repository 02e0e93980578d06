package machines

// A Console is the terminal that serves as a machine's teletype. No method blocks.
type Console interface {
	// Print accepts output. It does not keep the slice.
	Print(text []byte)
	// Full reports that output is backed up.
	Full() bool
	// Key takes the next key, for a machine that awaits one.
	Key() (key byte, ok bool)
	// Glance peeks at a key that was struck while the machine ran: never the rest of a paste or of a pipe.
	Glance() (key byte, ok bool)
}

// Tapes are a user's named tapes. Neither method blocks.
type Tapes interface {
	Read(name string) ([]byte, error)
	Write(name string, tape []byte) error
}

// A Flusher is a Processor that holds back what it writes to named tapes. Flush is called when it is stopped for good.
type Flusher interface {
	Flush() error
}

// Devices are the peripherals of one machine. The zero value has no console: it prints nowhere and gets no keys.
type Devices struct {
	Teletype Teletype
	Reader   Reader // the fast tape reader, or the cassette playing
	Punch    Punch  // the fast tape punch, or the cassette recording
	Switches int    // the panel's switch register
	Tapes    Tapes  // for programs that open tapes by name; may be nil

	// Unattended says that no key will ever be struck live, as when the keys come from a pipe. A machine in a long
	// loop that changes nothing and polls the keyboard is then taken to await a key, since nothing else can free it.
	Unattended bool

	watch idleWatch
}

// NewDevices returns devices whose teletype is the console.
func NewDevices(console Console) *Devices {
	return &Devices{Teletype: Teletype{Console: console}}
}

// A Teletype is a printer that is always ready and a keyboard with a buffer of one key. [Devices.Run] alone decides
// when the next key is struck, and never strikes one over another.
type Teletype struct {
	Console Console
	Tape    Reader // the teletype's own reader, whose frames come in ahead of the keys
	Copy    *Punch // while its own punch is locked on, all that it prints goes here too

	key     byte
	full    bool
	typed   bool   // the key came from the console, not from a tape
	paper   []byte // printed since the last flush
	polls   int    // tests of an empty buffer since the slice began
	listens bool   // a key would have interrupted
	traffic int    // characters in and out
}

// KeyReady is the program's test of the keyboard flag.
func (t *Teletype) KeyReady() bool {
	if !t.full {
		t.polls++
	}
	return t.full
}

// KeyInterrupts is the interrupt system's test of the keyboard flag. A processor calls it only while a key would
// interrupt, and then at least once in each Run. The flag never rises during a Run.
func (t *Teletype) KeyInterrupts() bool {
	t.listens = true
	return t.full
}

// Buffer returns the last key struck, as the terminal sent it, and leaves the flag alone.
func (t *Teletype) Buffer() byte { return t.key }

// Code returns the buffer as a Model 33 fills it: a key in upper case with bit 7 set, a tape's frame as punched.
func (t *Teletype) Code() byte {
	if t.typed {
		return Model33(t.key)
	}
	return t.key
}

// TakeKey returns the last key struck and clears the flag.
func (t *Teletype) TakeKey() byte {
	if t.full {
		t.full = false
		t.traffic++
	}
	return t.key
}

// Strike puts a frame in the buffer and raises the flag.
func (t *Teletype) Strike(frame byte) { t.key, t.full, t.typed = frame, true, false }

// Print prints a character. Bit 7, NUL and RUBOUT leave no mark.
func (t *Teletype) Print(char byte) {
	t.traffic++
	if t.Copy != nil {
		t.Copy.Put(char)
	}
	if char &= 0x7F; char != 0 && char != 0x7F {
		t.paper = append(t.paper, char)
	}
}

// Flush hands what was printed to the console. Devices.Run does so before it returns.
func (t *Teletype) Flush() {
	if len(t.paper) > 0 && t.Console != nil {
		t.Console.Print(t.paper)
	}
	t.paper = t.paper[:0]
}

// Model33 gives the code that a Model 33 sends for a key: upper case, with bit 7 set.
func Model33(key byte) byte {
	if 'a' <= key && key <= 'z' {
		key -= 'a' - 'A'
	}
	return key | 0x80
}

// A Reader reads a mounted tape frame by frame.
type Reader struct {
	rest    []byte
	starved bool // the program asked for a frame that is not there
}

// Mount puts a tape in the reader, in place of any other. The reader keeps the slice and does not change it.
func (r *Reader) Mount(tape []byte) { r.rest = tape }

// Rest returns the frames not yet read.
func (r *Reader) Rest() []byte { return r.rest }

// Ready is the program's test for a frame.
func (r *Reader) Ready() bool {
	if len(r.rest) == 0 {
		r.starved = true
	}
	return len(r.rest) > 0
}

// Next takes the next frame, if there is one.
func (r *Reader) Next() (frame byte, ok bool) {
	if !r.Ready() {
		return 0, false
	}
	frame, r.rest = r.rest[0], r.rest[1:]
	return frame, true
}

// MaxPunched is the length of the blank tape in a punch, in frames.
const MaxPunched = 1 << 18

// A Punch collects frames until the tape is torn off.
type Punch struct {
	tape   []byte
	ranOut bool
}

// Put punches one frame.
func (p *Punch) Put(frame byte) {
	if len(p.tape) >= MaxPunched {
		p.ranOut = true
		return
	}
	p.tape = append(p.tape, frame)
}

// Tape returns what has been punched, and whether frames were lost because the blank tape ran out.
func (p *Punch) Tape() (tape []byte, ranOut bool) { return p.tape, p.ranOut }

// TearOff starts a new tape.
func (p *Punch) TearOff() { *p = Punch{} }
