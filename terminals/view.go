package terminals

import (
	"fmt"
	"slices"
	"strings"
)

// A view keeps the far end's picture of a line the same as its text. A place counts the cells from the start of the
// prompt's row, through all the rows that the line wraps over.
type view struct {
	terminal *Terminal
	kind     display
	width    int
	origin   int    // the place of the first character
	shown    []rune // what is on the screen
	place    int    // of the cursor
	hanging  bool   // the cursor has filled a row and not yet gone on to the next
}

func (v *view) begin(t *Terminal, sawANSI bool) {
	*v = view{terminal: t, shown: v.shown[:0]}
	v.kind, v.width = t.line.screen()
	if sawANSI {
		v.allowANSI()
	}
	for _, r := range Plain(t.prompt()) {
		v.origin = v.after(v.origin, r)
	}
	v.place, v.hanging = v.origin, v.origin > 0 && v.origin%v.width == 0
}

func (v *view) allowANSI() {
	if v.kind == glass {
		v.kind = video
	}
}

func (v *view) emit(text string) {
	if v.kind != echoing {
		v.terminal.held = append(v.terminal.held, text...)
	}
}

// after is the place that follows a character. A wide one does not straddle two rows.
func (v *view) after(place int, r rune) int {
	n := cells(r)
	if n == 2 && place%v.width == v.width-1 {
		place++
	}
	return place + n
}

func (v *view) placeOf(index int) int {
	place := v.origin
	for _, r := range v.shown[:index] {
		place = v.after(place, r)
	}
	return place
}

// add types characters at the end of the line, where the cursor is.
func (v *view) add(runes []rune) {
	for _, r := range runes {
		v.shown = append(v.shown, r)
		if r < ' ' {
			r = ' '
		}
		v.emit(string(r))
		v.place = v.after(v.place, r)
		v.hanging = v.place%v.width == 0 && v.place > 0
	}
}

// show changes the picture to text, touching only what follows the first difference.
func (v *view) show(text []rune, cursor int) {
	v.followResize()
	same := commonPrefix(v.shown, text)
	for same > 0 && same < len(v.shown) && cells(v.shown[same]) == 0 {
		same-- // an accent cannot be erased without its letter
	}
	v.eraseFrom(same)
	v.add(text[same:])
	v.moveTo(cursor)
}

func (v *view) eraseFrom(index int) {
	from, to := v.placeOf(index), v.placeOf(len(v.shown))
	switch {
	case index == len(v.shown):
		v.moveTo(index)
	case v.kind == hardcopy:
		v.emit(strings.Repeat(`\`, len(v.shown)-index))
	case v.kind == glass || v.place == to && to-from == 1 && to%v.width != 0:
		v.emit(strings.Repeat("\b \b", to-from))
	default:
		v.moveTo(index)
		v.emit("\x1b[J")
	}
	v.shown, v.place = v.shown[:index], from
}

func (v *view) moveTo(index int) {
	place := v.placeOf(index)
	if v.kind != video || place == v.place {
		return
	}
	if v.hanging {
		v.emit(" \r")
	}
	v.shift(place/v.width-v.place/v.width, 'B', 'A')
	v.shift(place%v.width-v.place%v.width, 'C', 'D')
	v.place, v.hanging = place, false
}

func (v *view) shift(distance int, forward, backward rune) {
	if distance > 0 {
		v.emit(fmt.Sprintf("\x1b[%d%c", distance, forward))
	} else if distance < 0 {
		v.emit(fmt.Sprintf("\x1b[%d%c", -distance, backward))
	}
}

// followResize starts again on a fresh row if the line wraps and the window has changed, since terminals differ in
// what they then do with it.
func (v *view) followResize() {
	t := v.terminal
	width := t.Width()
	if width == v.width || v.kind != video {
		return
	}
	if v.placeOf(len(v.shown)) < min(width, v.width) {
		v.width = width
		return
	}
	text := slices.Clone(v.shown)
	v.emit("\r\n\x1b[J" + t.prompt())
	v.begin(t, true)
	v.add(text)
}
