package altair

import (
	"bytes"
	"encoding/gob"
	"errors"
	"math"
	"strconv"
	"strings"

	"ninetty/basic/altair/internal/edit"
	"ninetty/basic/altair/internal/mbf"
	"ninetty/basic/internal/engine"
	"ninetty/basic/internal/program"
	"ninetty/basic/internal/vm"
)

// A language is one user's Altair BASIC. It implements engine.Language, engine.Glancer and engine.Linker.
type language struct {
	*version
	state
	core    *engine.Core
	machine *vm.Machine
	paper   *engine.Paper

	hardware *hardware // nil until a program first uses it
	surveyed survey
	measured measure
	digits   [24]byte // of the latest number printed
}

// state is what is frozen. It is stored, so its fields may be added to but not changed.
type state struct {
	Phase    phase
	Prompted bool // the line being read has had its prompt
	Question int  // of the start-up dialog

	MemoryEnd   int
	StringSpace int
	Deleted     []byte // the functions given up in the start-up dialog

	Seed          float64
	Kinds         [26]vm.Kind // of names without a suffix, by their first letter
	TraceLines    bool
	TraceBranches bool
	CanContinue   bool
	ContinueAt    vm.Position

	Data    dataPointer
	Input   reply
	Using   picture
	Listing listRange
	Auto    numbering
	Editing edit.Line
	Escape  byte // how far the terminal is through the sequence of an arrow key

	Linked   []byte
	Hardware *hardwareImage // only while frozen
}

func newLanguage(v *version, core *engine.Core) *language {
	l := &language{version: v, core: core, machine: core.Machine, paper: core.Paper}
	l.MemoryEnd, l.StringSpace, l.Seed = v.memoryEnd, v.stringSpace, mbf.FirstSeed
	if core.Seed != 0 {
		l.Seed = mbf.Rnd(0, -float64(1+core.Seed%(1<<24)))
	}
	l.paper.Width, l.paper.CountsControls = v.width, v.countsControls
	l.restoreRoominess()
	return l
}

// Admit implements engine.Language.
func (l *language) Admit(line program.Line) (program.Line, *vm.Fault) {
	line.Text = l.words.Fold(strings.TrimLeft(line.Text, " "))
	return line, nil
}

// Accepts implements engine.Language.
func (l *language) Accepts(text string) bool {
	return l.Parse(program.Line{Number: program.Direct, Text: l.typed(text)}).Problem == nil
}

// typed folds the keywords of a line in the friendly manner.
func (l *language) typed(text string) string {
	if l.core.Period {
		return text
	}
	return l.words.Fold(text)
}

// List implements engine.Language.
func (l *language) List(line program.Line) string {
	return strconv.Itoa(line.Number) + " " + l.listed(line.Text)
}

func (l *language) listed(text string) string { return l.words.List(l.words.Scan(text)) }

// Edited implements engine.Language.
func (l *language) Edited(first, last int) {
	l.Data = dataPointer{}
	switch {
	case first == 0 && last == math.MaxInt:
		l.restoreRoominess()
		l.clear()
	case l.editsKeepValues:
		l.machine.ForgetFunctions(first, last)
		l.machine.ClearStack()
		l.CanContinue = false
	default:
		l.clear()
	}
}

// clear does what CLEAR does.
func (l *language) clear() {
	l.machine.ClearVariables()
	l.CanContinue = false
	l.setKinds([26]vm.Kind{})
	if !l.editsKeepValues {
		l.Data = dataPointer{}
	}
}

func (l *language) setKinds(kinds [26]vm.Kind) {
	if l.Kinds != kinds {
		l.Kinds = kinds
		l.machine.Recompile()
	}
}

// Run implements engine.Language.
func (l *language) Run() {
	l.clear()
	l.Data = dataPointer{}
	l.hardware.rewind()
	l.fitMemory()
	l.machine.Start(vm.Position{})
}

// Stopped implements engine.Language.
func (l *language) Stopped(stop vm.Stop) *vm.Fault {
	if l.Input.Active {
		stop.At.Step = 1 // CONT asks afresh
	}
	wasListing := l.Listing.Active
	l.Input, l.Listing, l.Prompted = reply{}, listRange{}, false
	if l.Phase != editing && l.Phase != autoNumbering {
		l.Phase = ready
	}
	err := stop.Err
	if lost := l.hardware.stop(); lost != nil {
		err = lost
	}
	switch {
	case errors.Is(err, errCommanded), errors.Is(err, vm.ErrDirectEnd):
	case errors.Is(err, vm.ErrProgramEnd) && l.core.Program.Len() == 0:
	case errors.Is(err, vm.ErrProgramEnd), errors.Is(err, errNoReply):
		l.pause(stop.At, false)
	case errors.Is(err, errEnd):
		l.pause(stop.At.NextStep(), false)
	case errors.Is(err, errStop):
		l.pause(stop.At.NextStep(), l.saysBreak)
	case errors.Is(err, vm.ErrBreak) && wasListing:
		l.pause(stop.At.NextStep(), l.saysBreak && !l.quietListBreaks)
	case errors.Is(err, vm.ErrBreak):
		l.pause(stop.At, l.saysBreak)
	default:
		return l.report(err, stop.At.Line)
	}
	return nil
}

func (l *language) pause(at vm.Position, announced bool) {
	if at.Line != program.Direct {
		l.CanContinue, l.ContinueAt = true, at
	}
	if announced {
		l.announce("BREAK", at.Line)
	}
}

// report prints an error. The program cannot go on from one.
func (l *language) report(err error, line int) *vm.Fault {
	if bad, ok := errors.AsType[badData](err); ok {
		line = bad.line
	}
	fault := faultOf(err)
	l.machine.ClearStack()
	l.CanContinue = false
	l.announce(l.message(fault.Code), line)
	// The friendly manner stays at the prompt, where WHY can be asked.
	if fault.Code == errSyntax.Code && l.editsBadLines && l.core.Period && l.beginEdit(line, line) == nil {
		l.paper.NewLine()
	}
	return fault
}

func (l *language) announce(message string, line int) {
	l.paper.Muted = false
	l.startLine()
	l.paper.Print(message)
	if line != program.Direct {
		l.paper.Print(" IN " + strconv.Itoa(line))
	}
}

func (l *language) startLine() {
	if l.sparesLines {
		l.paper.FreshLine()
	} else {
		l.paper.NewLine()
	}
}

const (
	controlC = 0x03
	controlO = 0x0F
)

// Glance implements engine.Glancer.
func (l *language) Glance(key byte) (take, interrupt bool) {
	if l.togglesOutput(key) {
		return true, false
	}
	interrupt = l.anyKeyBreaks && l.core.Period
	return interrupt, interrupt
}

func (l *language) togglesOutput(key byte) bool {
	if key != controlO || !l.mutes {
		return false
	}
	l.paper.Muted = !l.paper.Muted
	return true
}

func (l *language) applyTraces() {
	var onLine func(line int)
	var onBranch func(from, to int)
	if l.TraceLines {
		onLine = func(line int) { l.paper.Print("[" + strconv.Itoa(line) + "]") }
	}
	if l.TraceBranches {
		number := func(line int) string { return strconv.Itoa(int(uint16(line))) } // a direct line is 65535
		onBranch = func(from, to int) { l.paper.Print("[" + number(from) + "," + number(to) + "]") }
	}
	l.machine.TraceLines(onLine)
	l.machine.TraceBranches(onBranch)
}

// Freeze implements engine.Language.
func (l *language) Freeze() ([]byte, error) {
	s := l.state
	s.Hardware = l.hardware.image()
	var frozen bytes.Buffer
	err := gob.NewEncoder(&frozen).Encode(s)
	return frozen.Bytes(), err
}

// Thaw implements engine.Language.
func (l *language) Thaw(frozen []byte) error {
	var s state
	if err := gob.NewDecoder(bytes.NewReader(frozen)).Decode(&s); err != nil {
		return err
	}
	if !l.couldBe(&s) {
		return errors.New("the state of its BASIC does not fit together")
	}
	image := s.Hardware
	s.Hardware = nil
	l.state = s
	l.applyTraces()
	if image == nil {
		return nil
	}
	return l.altair().restore(image)
}

func (l *language) couldBe(s *state) bool {
	within := func(n, most int) bool { return 0 <= n && n <= most }
	for _, kind := range s.Kinds {
		if kind > vm.String {
			return false
		}
	}
	return s.Phase <= lastPhase && (s.Phase != editing || l.editor != nil) &&
		(s.Phase != askingFunctions || within(s.Question, len(l.questions)-1)) &&
		within(s.MemoryEnd, math.MaxUint16+1) && 0 <= s.Seed && s.Seed <= 1 &&
		within(s.Editing.Cursor, len(s.Editing.Text)) && within(s.Editing.Count, math.MaxUint8) &&
		within(s.Using.At, len(s.Using.Format)) && s.Data.Next >= 0
}
