package altair

import (
	"math"

	"ninetty/basic/altair/internal/edit"
	"ninetty/basic/altair/internal/mbf"
	"ninetty/basic/altair/internal/token"
	"ninetty/basic/internal/vm"
)

// A version is all that sets one Altair BASIC apart from the others.
type version struct {
	id, title string
	words     *token.Vocabulary
	arithmetic
	grammar
	manners
	layout

	// own holds the statements that this version does in its own way, or alone has.
	own map[byte]func(*parser)
}

type arithmetic struct {
	notation      mbf.Notation
	add, subtract func(x, y float64) (float64, error)
	sin, sqr      func(x float64) (float64, error)
	beyondInteger error // for a number that should fit in 16 bits
	realMod       bool  // MOD is x-INT(x/y)*y and ranks with * and /
}

type grammar struct {
	// minimal is the grammar of 4K: names of a letter and a digit, no strings, one subscript, relations only in IF,
	// formulas as data, and none of the short forms that 8K added.
	minimal bool

	freeFunctions    bool // FN takes any number of arguments, of any type
	bindsInTurn      bool // each argument of FN sees the parameters before it
	callsHoldStrings bool // string temporaries are counted across calls of FN, and a string parameter takes one
	emptySlices      bool // LEFT$, RIGHT$ and MID$ take a length of 0
	brackets         bool // [ ] serve for subscripts
	conditionals     bool // IF c THEN a ELSE b END is an operand
	commaBeforeThen  bool
	unsetIsError     bool // to read a variable that has no value
	editsKeepValues  bool // variables outlast a change to the program; so does the DATA pointer a CLEAR
	insistentInput   bool // INPUT works directly, puts no ? after a prompt, and asks again after an empty reply
	stringsAtOnce    int  // the string temporaries
	lowestAddress    int  // of PEEK and POKE
	cassetteImages   bool // the original's token codes are known, so its tapes can be read and written
	arraysLeftInFree bool // FRE does not subtract arrays
}

// manners are how a version converses.
type manners struct {
	banner    []string
	questions []question // of the start-up dialog, after MEMORY SIZE and TERMINAL WIDTH; nil for no dialog
	prompt    string
	keys      edit.Keys
	editor    *edit.Editor
	message   func(code string) string
	width     int
	lastZone  int // the column from which a comma starts a new line; 0 to work it out from the width

	saysBreak       bool
	mutes           bool // control-O
	anyKeyBreaks    bool
	sparesLines     bool // a message starts a new line only if the carriage is not home
	editsBadLines   bool // a syntax error starts EDIT
	readyAfterEdit  bool
	countsControls  bool // control characters take a column
	splitsNumbers   bool // at the right margin
	quietListBreaks bool
}

// layout is the use of the 8080's memory in the period manner.
type layout struct {
	programStart, memoryEnd int
	stackMargin             int
	stringSpace             int
	sizes                   vm.Sizes
	usrLocation             uint16 // 0 if USR cannot be set
	usrArgument, usrResult  registerPair
}

const fittedMemory = 48 << 10

func eightK() *version {
	return &version{
		id: "altair-8k", title: "MITS Altair 8K BASIC 3.2 (1975)", words: token.EightK,
		arithmetic: arithmetic{
			notation: mbf.Notation{Hundredths: true},
			add:      mbf.Add, subtract: mbf.Sub, sin: mbf.Sin, sqr: mbf.Sqr, beyondInteger: errArgument,
		},
		grammar: grammar{stringsAtOnce: 3, cassetteImages: true},
		manners: manners{
			banner: []string{"ALTAIR BASIC VERSION 3.2", "[EIGHT-K VERSION]"},
			questions: []question{{"WANT SIN-COS-TAN-ATN", map[byte][]byte{
				'N': {token.Sin, token.Cos, token.Tan, token.Atn}, 'A': {token.Atn},
			}}},
			keys: edit.Keys{Limit: 72, KeepsBell: true}, message: shortMessage, width: 72, saysBreak: true, mutes: true,
		},
		layout: layout{
			programStart: 0x1775, memoryEnd: fittedMemory, stackMargin: 20, stringSpace: 50,
			sizes: vm.Sizes{
				Variable: [...]int{vm.Single: 6, vm.String: 6}, Element: [...]int{vm.Single: 4, vm.String: 4},
				Array: 6, Dimension: 2, Function: 6, For: 16, Gosub: 5, Call: 20,
			},
			usrLocation: 0o111, usrArgument: pairDE, usrResult: pairAB,
		},
	}
}

func fourK() *version {
	v := eightK()
	v.id, v.title, v.words = "altair-4k", "MITS Altair 4K BASIC 3.2 (1975)", token.FourK
	v.arithmetic = arithmetic{add: mbf.Add4K, subtract: mbf.Sub4K, sin: mbf.Sin4K, sqr: mbf.Sqr4K, beyondInteger: errArgument}
	v.grammar = grammar{minimal: true}
	v.manners = manners{
		banner: []string{"ALTAIR BASIC VERSION 3.2", "[FOUR-K VERSION]"},
		questions: []question{
			{"WANT SIN", map[byte][]byte{'N': {token.Sin}}},
			{"WANT SQR", map[byte][]byte{'N': {token.Sqr}}},
			{"WANT RND", map[byte][]byte{'N': {token.Rnd}}},
		},
		keys: edit.Keys{Limit: 72}, message: shortMessage, width: 72, countsControls: true, splitsNumbers: true,
	}
	v.programStart, v.stringSpace = 3350, 0
	v.own = map[byte]func(*parser){token.If: (*parser).ifRelation}
	return v
}

func extended() *version {
	v := eightK()
	v.id, v.title, v.words = "altair-ext", "MITS Altair Extended BASIC (1975)", token.Extended
	v.notation.Typed, v.beyondInteger = true, mbf.ErrOverflow
	v.grammar = grammar{freeFunctions: true, commaBeforeThen: true, stringsAtOnce: 10, lowestAddress: math.MinInt16}
	v.banner = []string{"ALTAIR BASIC VERSION 3.2", "[EXTENDED VERSION]"}
	v.editor, v.message, v.sparesLines, v.editsBadLines = edit.Extended, extendedMessage, true, true
	v.programStart, v.stringSpace = 10445, 100
	v.sizes.Variable = [...]int{vm.Integer: 5, vm.Single: 7, vm.Packed: 11, vm.String: 6}
	v.sizes.Element = [...]int{vm.Integer: 2, vm.Single: 4, vm.Packed: 8, vm.String: 3}
	v.sizes.Function, v.sizes.For = 7, 17
	v.usrLocation, v.usrArgument, v.usrResult = 0o101, pairHL, pairHL
	v.own = map[byte]func(*parser){
		token.List: (*parser).listDashRange, token.Delete: (*parser).deleteDashRange, token.Edit: (*parser).editLine,
	}
	return v
}

func mods() *version {
	v := eightK()
	v.id, v.title, v.words = "altair-mods", "Altair 8K BASIC as modified in 1976", token.Mods
	v.notation, v.realMod = mbf.Notation{LowerCase: true}, true
	v.grammar = grammar{
		freeFunctions: true, bindsInTurn: true, callsHoldStrings: true, emptySlices: true, brackets: true, conditionals: true,
		unsetIsError: true, editsKeepValues: true, insistentInput: true, arraysLeftInFree: true,
		stringsAtOnce: 10, lowestAddress: math.MinInt16,
	}
	v.manners = manners{
		banner: []string{"BASIC, Version of 02/03/78", "START"}, prompt: "* ",
		keys: edit.Keys{Limit: 156, Screen: true}, editor: edit.Mods, message: modsMessage, width: 157, lastZone: 140,
		saysBreak: true, mutes: true, anyKeyBreaks: true, readyAfterEdit: true, quietListBreaks: true,
	}
	v.programStart, v.memoryEnd, v.stackMargin, v.stringSpace, v.usrLocation = 0x800D, 0xAF00, 59, 256, 0
	v.own = map[byte]func(*parser){
		token.List: (*parser).listCommaRange, token.Delete: (*parser).deleteCommaRange, token.Edit: (*parser).editCopy,
		token.Restore: (*parser).restoreToLine, token.End: (*parser).endOrLeave, token.Mid: (*parser).overwrite,
		token.Cont: (*parser).contAlone,
		token.Mem:  func(p *parser) { p.assignToDevice(p.poke) },
		token.Port: func(p *parser) { p.assignToDevice(p.out) },
	}
	return v
}
