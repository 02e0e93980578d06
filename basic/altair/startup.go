package altair

import (
	"math"
	"strconv"
	"strings"

	"ninetty/basic/internal/engine"
	"ninetty/basic/internal/program"
)

// A question of the start-up dialog (Appendix B) offers functions. Y keeps them and ends the dialog.
type question struct {
	text    string
	deletes map[byte][]byte // the functions that each other answer gives up
}

func (l *language) switchOn() {
	switch {
	case l.core.Quiet:
		l.Phase = commanding
	case l.core.Period && l.questions != nil:
		l.paper.NewLine()
		l.Phase = askingMemory
	default:
		l.greet()
	}
}

func (l *language) greet() {
	if l.core.Period {
		l.paper.NewLine()
		l.paper.Print(strconv.Itoa(max(0, l.unclaimed())) + " BYTES FREE")
		l.paper.NewLine()
		l.paper.NewLine()
	}
	for _, line := range l.banner {
		l.paper.Print(line)
		l.paper.NewLine()
	}
	l.Phase = ready
}

// ask hands the answer to take, which moves on to another phase or leaves the question to be asked again.
func (l *language) ask(question string, take func(answer string)) (waiting bool) {
	answer, end := l.readLine(question+"? ", l.core.ReadCommand)
	if end == engine.Return {
		take(strings.ToUpper(strings.TrimSpace(answer)))
	}
	return end == engine.Unfinished
}

func (l *language) takeMemorySize(answer string) {
	size, err := strconv.Atoi(answer)
	switch {
	case answer == "":
	case err != nil || size > math.MaxUint16+1:
		return
	case size <= l.programStart+l.stackMargin+l.StringSpace:
		l.announce(l.message(errMemory.Code), program.Direct)
		l.paper.NewLine()
		return
	default:
		l.MemoryEnd = size
		l.fitBoards()
	}
	l.Phase = askingWidth
}

func (l *language) takeWidth(answer string) {
	if width, err := strconv.Atoi(answer); err == nil && width >= 1 && width <= math.MaxUint8 {
		l.paper.Width = width
	} else if answer != "" {
		return
	}
	l.Phase = askingFunctions
}

func (l *language) takeFunctions(answer string) {
	if answer == "" {
		return
	}
	if deleted, ok := l.questions[l.Question].deletes[answer[0]]; ok {
		l.Deleted = append(l.Deleted, deleted...)
		l.Question++
	}
	if answer[0] == 'Y' || l.Question == len(l.questions) {
		l.greet()
	}
}
