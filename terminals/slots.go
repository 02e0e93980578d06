package terminals

import (
	"errors"
	"fmt"
	"slices"
	"sync"
)

// DefaultSlots is the number of users that BASIC-3 served.
const DefaultSlots = 9

// ErrBusy means that no slot is free for a caller and the queue is full.
var ErrBusy = errors.New("all lines are busy")

// wiring is table 8.1.3.3 of the ALPHA-16 BASIC Reference Manual, in the machine's notation for hexadecimal.
var wiring = [DefaultSlots]struct{ device, interrupt string }{
	{":07", ":02"}, {":03", ":22"}, {":02", ":2A"}, {":0A", ":32"}, {":0B", ":3A"},
	{":0C", ":42"}, {":0D", ":4A"}, {":15", ":52"}, {":16", ":5A"},
}

// A Slot is a place for one user.
type Slot struct {
	Number            int    // from 1
	Device, Interrupt string // empty beyond the ninth
	OnLine            bool   // it takes callers
	AssignedTo        string // it takes only this caller
	Holder            *Ticket
	DroppedBy         string // whose line dropped here; others get the slot only when no other is free
}

// A Table gives out slots, first come first served. It is safe for concurrent use.
type Table struct {
	queueLength int

	mu    sync.Mutex // guards the rest, and every ticket's slot
	slots []Slot
	queue []*Ticket
}

// A Ticket is a caller's claim: a slot, or a place in the queue for one.
type Ticket struct {
	Name    string
	table   *Table
	slot    int
	changed chan struct{}
}

// NewTable returns a table with every slot on line, and room for queueLength callers to wait.
func NewTable(size, queueLength int) *Table {
	t := &Table{queueLength: queueLength, slots: make([]Slot, size)}
	for i := range t.slots {
		t.slots[i] = Slot{Number: i + 1, OnLine: true}
		if i < len(wiring) {
			t.slots[i].Device, t.slots[i].Interrupt = wiring[i].device, wiring[i].interrupt
		}
	}
	return t
}

// Request gives a caller a slot or a place in the queue, or else ErrBusy.
func (t *Table) Request(name string) (*Ticket, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	ticket := &Ticket{Name: name, table: t, changed: make(chan struct{}, 1)}
	if t.seat(ticket) {
		return ticket, nil
	}
	if len(t.queue) >= t.queueLength {
		return nil, ErrBusy
	}
	t.queue = append(t.queue, ticket)
	return ticket, nil
}

// Slots is a copy of the table.
func (t *Table) Slots() []Slot {
	t.mu.Lock()
	defer t.mu.Unlock()
	return slices.Clone(t.slots)
}

// Waiting names the callers in the queue, in order.
func (t *Table) Waiting() []string {
	t.mu.Lock()
	defer t.mu.Unlock()
	names := make([]string, len(t.queue))
	for i, ticket := range t.queue {
		names[i] = ticket.Name
	}
	return names
}

// Assign keeps a slot for one user, in place of any that was kept for them; an empty name releases it. Whoever is in
// the slot stays until they leave.
func (t *Table) Assign(number int, name string) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	if err := t.check(number); err != nil {
		return err
	}
	for i := range t.slots {
		if t.slots[i].AssignedTo == name {
			t.slots[i].AssignedTo = ""
		}
	}
	t.slots[number-1].AssignedTo = name
	t.advance()
	return nil
}

// SetOnLine says which slots take callers; none means all. Whoever is in another stays until they leave.
func (t *Table) SetOnLine(numbers []int) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, number := range numbers {
		if err := t.check(number); err != nil {
			return err
		}
	}
	for i := range t.slots {
		t.slots[i].OnLine = len(numbers) == 0 || slices.Contains(numbers, i+1)
	}
	t.advance()
	return nil
}

// Forget stops keeping a slot warm for a user whose line dropped.
func (t *Table) Forget(name string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.forget(name)
}

func (t *Table) forget(name string) {
	for i := range t.slots {
		if t.slots[i].DroppedBy == name {
			t.slots[i].DroppedBy = ""
		}
	}
}

func (t *Table) check(number int) error {
	if number < 1 || number > len(t.slots) {
		return fmt.Errorf("there is no slot %d: slots run from 1 to %d", number, len(t.slots))
	}
	return nil
}

// suits ranks a slot for a caller. At 0 they cannot have it.
func (s *Slot) suits(name string) int {
	switch {
	case !s.OnLine || s.Holder != nil || s.AssignedTo != "" && s.AssignedTo != name:
		return 0
	case s.AssignedTo == name:
		return 4
	case s.DroppedBy == name:
		return 3
	case s.DroppedBy == "":
		return 2
	}
	return 1
}

func (t *Table) seat(ticket *Ticket) bool {
	var best *Slot
	rank := 0
	for i := range t.slots {
		if r := t.slots[i].suits(ticket.Name); r > rank {
			best, rank = &t.slots[i], r
		}
	}
	if best == nil {
		return false
	}
	t.forget(ticket.Name)
	best.Holder, best.DroppedBy, ticket.slot = ticket, "", best.Number
	return true
}

// advance seats whom it can, and has everyone who was waiting look at their ticket.
func (t *Table) advance() {
	var waiting []*Ticket
	for _, ticket := range t.queue {
		if !t.seat(ticket) {
			waiting = append(waiting, ticket)
		}
		rouse(ticket.changed)
	}
	t.queue = waiting
}

// Status gives the ticket's slot, or else its place in the queue. Both count from 1, and 0 is none.
func (k *Ticket) Status() (slot, place int) {
	k.table.mu.Lock()
	defer k.table.mu.Unlock()
	return k.slot, slices.Index(k.table.queue, k) + 1
}

// Changed delivers when Status may have changed.
func (k *Ticket) Changed() <-chan struct{} { return k.changed }

// Release gives up the slot or the place. A second call does nothing.
func (k *Ticket) Release() { k.release("") }

// Drop is Release for a caller who may be back, and would like the same slot.
func (k *Ticket) Drop() { k.release(k.Name) }

func (k *Ticket) release(droppedBy string) {
	t := k.table
	t.mu.Lock()
	defer t.mu.Unlock()
	if k.slot > 0 {
		slot := &t.slots[k.slot-1]
		slot.Holder, slot.DroppedBy, k.slot = nil, droppedBy, 0
	}
	t.queue = slices.DeleteFunc(t.queue, func(other *Ticket) bool { return other == k })
	t.advance()
}
