package machines

import "bytes"

// The figures of the rule for idleness, in instructions unless they say otherwise.
const (
	// idleLoop is the longest loop that counts as doing nothing but wait. An interpreter that glances at the
	// keyboard between statements takes longer over its shortest statement.
	idleLoop = 64

	// An unattended machine is searched for longer loops, by single steps, for this fraction of its instructions.
	unattendedShare = 64

	// keyGap parts keys that were not awaited: about what these machines ran between two keys of a Model 33.
	keyGap = 30000

	// The time between looks for an idle loop starts short after each key and doubles while none is found.
	firstSlice = 128
	lastSlice  = 1 << 17
)

// maxRegisters bounds the registers compared in search of a loop; the whole state is compared afterwards.
const maxRegisters = 32

// An idleWatch is what Devices.Run remembers between calls.
type idleWatch struct {
	slice     int // instructions between the last look for an idle loop and the next
	untilLook int // what is left of slice
	untilKey  int // what is left of keyGap
	spin      spin

	path          []int // the first addresses that the last look stepped through
	before, after []byte
}

// Run drives a processor of the given model for about budget instructions, striking keys as the program is ready
// for them, and reports how many ran and why it stopped.
//
// A machine awaits a key when it says so, or when it goes round a short loop that changes nothing while it polls the
// keyboard or lets it interrupt, or when it has counted in such a loop for very long. Then it gets the next key,
// or Run answers Waiting. A machine that is busy gets only keys that are struck live, so the rest of a paste stays in
// the console until it is wanted.
func (d *Devices) Run(m *Model, p Processor, budget int) (done int, stop Stop) {
	t := &d.Teletype
	defer t.Flush()
	if t.Console != nil && t.Console.Full() {
		return 0, Blocked
	}
	d.offerLiveKey()
	for done < budget {
		var n int
		n, stop = d.runSlice(m, p, budget-done)
		done += n
		d.watch.untilKey = max(d.watch.untilKey-n, 0)
		if stop == Waiting && d.strikeAwaitedKey() {
			done += firstSlice // the look that found it waiting was work too
			continue
		}
		if stop != Spent {
			return done, stop
		}
	}
	return done, Spent
}

// runSlice runs up to the next look for an idle loop, and takes that look.
func (d *Devices) runSlice(m *Model, p Processor, budget int) (done int, stop Stop) {
	t, w := &d.Teletype, &d.watch
	if w.untilLook <= 0 {
		w.slice = min(max(2*w.slice, firstSlice), lastSlice)
		w.untilLook = w.slice
	}
	done, stop, quiet := d.observe(p, min(budget, w.untilLook))
	w.untilLook -= max(done, 1)
	if stop != Spent {
		return done, stop
	}
	heedsKeys := t.polls > 0 || t.listens
	if quiet && !t.full {
		w.spin.pass(done, t.polls, t.listens)
	} else {
		w.spin.interrupt()
	}
	if w.untilLook > 0 || !heedsKeys && !d.Reader.starved {
		return done, Spent
	}
	traffic := d.traffic()
	n, stop := d.lookForIdleLoop(m, p)
	if d.traffic() != traffic {
		w.spin.interrupt()
	} else if stop == Spent && w.spin.isWaiting(w.path) {
		stop = Waiting
	}
	return done + n, stop
}

// observe runs the processor, noting afresh which devices it tests. It is quiet if no character moves.
func (d *Devices) observe(p Processor, budget int) (done int, stop Stop, quiet bool) {
	d.Teletype.polls, d.Teletype.listens, d.Reader.starved = 0, false, false
	traffic := d.traffic()
	done, stop = p.Run(budget)
	return done, stop, d.traffic() == traffic
}

// traffic changes whenever a character moves between the machine and a device.
func (d *Devices) traffic() int {
	return d.Teletype.traffic + len(d.Punch.tape) - len(d.Reader.rest)
}

// lookForIdleLoop steps until the registers repeat, and then goes round once more to see if all else does.
func (d *Devices) lookForIdleLoop(m *Model, p Processor) (done int, stop Stop) {
	t, w := &d.Teletype, &d.watch
	longest := idleLoop
	if d.Unattended {
		longest = max(idleLoop, w.slice/unattendedShare)
	}
	length, stop, found := w.findLoop(m, p, longest)
	if !found {
		return length, stop
	}
	w.before = p.AppendState(w.before[:0])
	n, stop, quiet := d.observe(p, length)
	done = length + n
	if stop != Spent || !quiet {
		return done, stop
	}
	w.after = p.AppendState(w.after[:0])
	switch {
	case !bytes.Equal(w.before, w.after):
		return done, Spent
	case !t.full && (t.polls > 0 || t.listens):
		return done, Waiting
	case d.Reader.starved:
		return done, NoTape
	}
	return done, Spent
}

// findLoop steps until the registers are as they were, for at most so many instructions.
func (w *idleWatch) findLoop(m *Model, p Processor, longest int) (done int, stop Stop, found bool) {
	var store [maxRegisters]int
	was := store[:min(len(m.Registers), maxRegisters)]
	for i := range was {
		was[i] = p.Register(i)
	}
	w.path = w.path[:0]
	for range longest {
		n, stop := p.Run(1)
		done += n
		if stop != Spent {
			return done, stop, false
		}
		if len(w.path) < idleLoop {
			w.path = append(w.path, p.Register(PC))
		}
		same := 0
		for same < len(was) && p.Register(same) == was[same] {
			same++
		}
		if same == len(was) {
			return done, Spent, true
		}
	}
	return done, Spent, false
}

// strikeAwaitedKey gives a waiting machine the next frame of the teletype's tape, or else the next key.
func (d *Devices) strikeAwaitedKey() bool {
	t, w := &d.Teletype, &d.watch
	w.slice, w.untilLook = 0, 0
	if t.full {
		return false
	}
	if frame, ok := t.Tape.Next(); ok {
		t.Strike(frame)
		return true
	}
	t.Flush() // the prompt comes before the wait
	return t.Console != nil && d.strikeNextKey()
}

// offerLiveKey passes on a key that the user struck while the machine was busy.
func (d *Devices) offerLiveKey() {
	t := &d.Teletype
	if t.full || t.Console == nil || d.watch.untilKey > 0 {
		return
	}
	if _, live := t.Console.Glance(); live {
		d.strikeNextKey()
	}
}

func (d *Devices) strikeNextKey() bool {
	t := &d.Teletype
	key, ok := t.Console.Key()
	if ok {
		t.key, t.full, t.typed = key, true, true
		d.watch.untilKey = keyGap
	}
	return ok
}
