package terminals

import "bytes"

const (
	pasteBegins = "\x1b[200~"
	pasteEnds   = "\x1b[201~"

	byteOrderMark = "\uFEFF"

	// maxStroke is how many keys a fast typist on a slow network may get into one read.
	maxStroke = 3
)

// A decoder turns the reads of a line into keys: one RETURN for any line end, and no paste marks.
type decoder struct {
	partial     []byte // what may be the start of a paste mark
	inPaste     bool
	afterReturn bool
	begun       bool // something has been read
	inLine      bool // the last key was text
}

// decode also reports whether the keys look struck by hand. Only then is a bare LF the LINE FEED key.
func (d *decoder) decode(data []byte, piped bool) (keys []byte, live bool) {
	if piped && !d.begun && len(data) > 0 {
		data, d.begun = bytes.TrimPrefix(data, []byte(byteOrderMark)), true
	}
	data, marked := d.unmark(data)
	keys = make([]byte, 0, len(data))
	for _, key := range data {
		if !d.afterReturn || key != '\n' && key != 0 {
			keys = append(keys, key)
		}
		d.afterReturn = key == '\r'
	}
	live = !piped && !marked && (len(keys) <= 1 || len(keys) <= maxStroke && !bytes.ContainsAny(keys, "\r\n"))
	if !live {
		keys = bytes.ReplaceAll(keys, []byte{'\n'}, []byte{'\r'})
	}
	if len(keys) > 0 {
		d.inLine = keys[len(keys)-1] >= ' '
	}
	return keys, live
}

// finish gives the RETURN that the last line of a file may lack.
func (d *decoder) finish() []byte {
	if !d.inLine {
		return nil
	}
	d.inLine = false
	return []byte{'\r'}
}

// unmark takes out the paste marks, and reports whether any of the data lay between them.
func (d *decoder) unmark(data []byte) (rest []byte, marked bool) {
	if d.inPaste && len(data) == 1 && data[0] == KeyBreak {
		d.inPaste = false // the closing mark was lost
	}
	data, d.partial = append(d.partial, data...), nil
	marked = d.inPaste
	for {
		at := bytes.IndexByte(data, keyEscape)
		if at < 0 {
			return append(rest, data...), marked
		}
		rest, data = append(rest, data[:at]...), data[at:]
		head := string(data[:min(len(data), len(pasteBegins))])
		switch {
		case head == pasteBegins || head == pasteEnds:
			d.inPaste, marked = head == pasteBegins, true
			data = data[len(head):]
		case (len(head) > 1 || d.inPaste) && (head == pasteBegins[:len(head)] || head == pasteEnds[:len(head)]):
			// A lone ESC outside a paste is not held back: it is a key to the period editors.
			d.partial = []byte(head)
			return rest, marked
		default:
			rest, data = append(rest, keyEscape), data[1:]
		}
	}
}
