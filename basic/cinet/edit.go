package cinet

import (
	"bytes"
	"fmt"
	"unicode/utf8"

	"ninetty/basic/internal/program"
	"ninetty/basic/internal/vm"
)

// An edit is a line under EDIT. It is stored with the state.
type edit struct {
	Kept   []byte // typed out or typed in so far
	Rest   []byte // of the old line
	Search byte   // 0 while the search character is awaited
}

// editStored is EDIT. It ends the run, since it changes the program.
func (l *language) editStored(number int) error {
	if l.Activity.Edit == nil {
		line, ok := l.Program.Get(number)
		if !ok {
			return &vm.Fault{Code: codeNoEditLine, Hint: fmt.Sprintf("There is no line %d.", number)}
		}
		l.Activity.Edit = &edit{Rest: []byte(line.Text)}
	}
	e := l.Activity.Edit
	for finished := false; !finished; {
		key, err := l.awaitKey()
		if err != nil {
			return err
		}
		finished = l.editKey(e, key)
	}
	l.Paper.NewLine()
	if fault := l.store(program.Line{Number: number, Text: string(bytes.ToValidUTF8(e.Kept, nil))}); fault != nil {
		return fault
	}
	return errDone
}

// editKey acts on one key (manual, EDIT).
func (l *language) editKey(e *edit, key byte) (finished bool) {
	switch {
	case e.Search == 0 && key >= utf8.RuneSelf:
	case e.Search == 0:
		e.Search = upper(key)
		return !l.typeThrough(e)
	case key == keyForm:
		return !l.typeThrough(e)
	case key == keyBell:
		e.Search = 0
	case key == keyRubout:
		e.Kept = l.rubOut(e.Kept)
	case key == keyBackArrow && l.Period, key == keyKill && !l.Period:
		e.Kept = l.kill(e.Kept)
	case key == keyLineFeed:
		l.keep(e, len(e.Rest))
		return true
	case key == keyReturn:
		return true
	default:
		e.Kept = l.insert(e.Kept, key)
	}
	return false
}

// typeThrough types the old line through the next search character, in either case, or else to its end.
func (l *language) typeThrough(e *edit) (found bool) {
	for i, c := range e.Rest {
		if upper(c) == e.Search {
			l.keep(e, i+1)
			return true
		}
	}
	l.keep(e, len(e.Rest))
	return false
}

func (l *language) keep(e *edit, count int) {
	l.Paper.Print(string(e.Rest[:count]))
	e.Kept, e.Rest = append(e.Kept, e.Rest[:count]...), e.Rest[count:]
}
