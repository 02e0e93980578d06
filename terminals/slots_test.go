package terminals

import (
	"errors"
	"testing"
)

func request(t *testing.T, table *Table, name string, slot, place int) *Ticket {
	t.Helper()
	ticket, err := table.Request(name)
	if err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	expect(t, ticket, slot, place)
	return ticket
}

func expect(t *testing.T, ticket *Ticket, wantSlot, wantPlace int) {
	t.Helper()
	if slot, place := ticket.Status(); slot != wantSlot || place != wantPlace {
		t.Errorf("%s has slot %d, place %d; want %d, %d", ticket.Name, slot, place, wantSlot, wantPlace)
	}
}

func TestQueueMovesInOrder(t *testing.T) {
	table := NewTable(1, 2)
	ada := request(t, table, "ada", 1, 0)
	bob, cy := request(t, table, "bob", 0, 1), request(t, table, "cy", 0, 2)
	if _, err := table.Request("di"); !errors.Is(err, ErrBusy) {
		t.Errorf("got %v", err)
	}
	ada.Release()
	ada.Release()
	<-cy.Changed()
	expect(t, bob, 1, 0)
	expect(t, cy, 0, 1)
}

func TestAssignedAndOffLineSlotsAreKept(t *testing.T) {
	table := NewTable(DefaultSlots, 1)
	if err := errors.Join(table.SetOnLine([]int{2, 8}), table.Assign(2, "ada")); err != nil {
		t.Fatal(err)
	}
	request(t, table, "bob", 8, 0)
	cy := request(t, table, "cy", 0, 1)
	request(t, table, "ada", 2, 0)
	if table.SetOnLine([]int{10}) == nil || table.SetOnLine(nil) != nil {
		t.Error("SetOnLine misjudged its slots")
	}
	expect(t, cy, 1, 0)
	if slot := table.Slots()[7]; slot.Device != ":15" || slot.Interrupt != ":52" {
		t.Errorf("got %+v", slot)
	}
}

func TestDroppedSlotIsGivenAwayLast(t *testing.T) {
	table := NewTable(3, 0)
	request(t, table, "ada", 1, 0).Drop()
	request(t, table, "bob", 2, 0)
	request(t, table, "ada", 1, 0).Drop()
	request(t, table, "cy", 3, 0)
	request(t, table, "di", 1, 0)
}
