package token

import (
	"slices"
	"strings"
)

// The keywords of all the versions. These codes are our own; a Vocabulary has
// the original's. Any other character, operators too, stands for itself.
const (
	Abs byte = firstKeyword + iota
	And
	Asc
	Atn
	Auto
	Cdbl
	Chr
	Cint
	Clear
	Cload
	Cont
	Cos
	Csave
	Csng
	Data
	Def
	Defdbl
	Defint
	Defsng
	Defstr
	Delete
	Dim
	Edit
	Else
	End
	Erase
	Exp
	Fn
	For
	Fre
	Gosub
	Goto
	Hex
	Hexv
	If
	Inp
	Input
	Instr
	Int
	Left
	Len
	Let
	LineWord
	List
	Load
	Log
	Max
	Mem
	Mid
	Min
	Mod
	New
	Next
	Not
	Null
	Off
	On
	Or
	Out
	Peek
	Plot
	Poke
	Port
	Pos
	Print
	Prompt
	Read
	Rem
	Restore
	Return
	Right
	Rnd
	Run
	Save
	Set
	Sgn
	Sin
	Spc
	SpcOpen
	Sqr
	Step
	Stop
	Str
	Swap
	Tab
	TabOpen
	Tan
	Then
	To
	Troff
	Tron
	Upper
	Using
	Usr
	Val
	Wait
)

const firstKeyword = 0x80

// Stray stands for a byte outside ASCII that is not within a string or remark.
const Stray = 0x7F

var spellings = [...]string{
	"ABS", "AND", "ASC", "ATN", "AUTO", "CDBL", "CHR$", "CINT", "CLEAR", "CLOAD", "CONT", "COS", "CSAVE", "CSNG",
	"DATA", "DEF", "DEFDBL", "DEFINT", "DEFSNG", "DEFSTR", "DELETE", "DIM", "EDIT", "ELSE", "END", "ERASE", "EXP",
	"FN", "FOR", "FRE", "GOSUB", "GOTO", "HEX$", "HEXV", "IF", "INP", "INPUT", "INSTR", "INT", "LEFT$", "LEN",
	"LET", "LINE", "LIST", "LOAD", "LOG", "MAX", "MEM", "MID$", "MIN", "MOD", "NEW", "NEXT", "NOT", "NULL", "OFF",
	"ON", "OR", "OUT", "PEEK", "PLOT", "POKE", "PORT", "POS", "PRINT", "PROMPT", "READ", "REM", "RESTORE",
	"RETURN", "RIGHT$", "RND", "RUN", "SAVE", "SET", "SGN", "SIN", "SPC", "SPC(", "SQR", "STEP", "STOP", "STR$",
	"SWAP", "TAB", "TAB(", "TAN", "THEN", "TO", "TROFF", "TRON", "UPPER$", "USING", "USR", "VAL", "WAIT",
}

// Spelling returns how a token is written.
func Spelling(token byte) string {
	if token < firstKeyword || int(token-firstKeyword) >= len(spellings) {
		return string(rune(token))
	}
	return spellings[token-firstKeyword]
}

// Word returns a keyword's spelling without any opening parenthesis.
func Word(token byte) string { return strings.TrimSuffix(Spelling(token), "(") }

// IsKeyword tells a keyword from an ordinary character, outside quotes.
func IsKeyword(token byte) bool { return token >= firstKeyword }

// A Vocabulary is one version's keywords and its way of finding them.
type Vocabulary struct {
	// Table is in the original's order: the first match wins, and an entry's
	// code in memory and on tape is 0x80 and its index.
	Table []byte

	QuestionMark bool // ? is PRINT
	RawData      bool // keywords are not looked for in DATA

	// Compact is the manner of the 1976 version: keywords in either case,
	// abbreviated but never split, and blanks dropped on entry and supplied by LIST.
	Compact bool
}

// Has reports whether the version knows a keyword or operator.
func (v *Vocabulary) Has(token byte) bool { return slices.Contains(v.Table, token) }

// The vocabularies of the four versions.
var (
	FourK = &Vocabulary{Table: []byte{
		End, For, Next, Data, Input, Dim, Read, Let, Goto, Run, If, Restore, Gosub, Return, Rem, Stop, Print, List,
		Clear, New, TabOpen, To, Then, Step, '+', '-', '*', '/', '>', '=', '<', Sgn, Int, Abs, Usr, Sqr, Rnd, Sin,
	}}

	EightK = &Vocabulary{QuestionMark: true, RawData: true, Table: []byte{
		End, For, Next, Data, Input, Dim, Read, Let, Goto, Run, If, Restore, Gosub, Return, Rem, Stop, Out, On, Null,
		Wait, Def, Poke, Print, Cont, List, Clear, Cload, Csave, New, TabOpen, To, Fn, SpcOpen, Then, Not, Step, '+',
		'-', '*', '/', '^', And, Or, '>', '=', '<', Sgn, Int, Abs, Usr, Fre, Inp, Pos, Sqr, Rnd, Log, Exp, Cos, Sin,
		Tan, Atn, Peek, Len, Str, Val, Asc, Chr, Left, Right, Mid,
	}}

	// Extended's order, and so its codes, are our own.
	Extended = &Vocabulary{QuestionMark: true, RawData: true, Table: append([]byte{
		Defdbl, Defint, Defsng, Defstr, Delete, Edit, Else, Erase, Swap, Troff, Tron, Using, Cdbl, Cint, Csng, Mod,
		'\\',
	}, EightK.Table...)}

	Mods = &Vocabulary{QuestionMark: true, RawData: true, Compact: true, Table: []byte{
		Data, Rem, End, For, Next, Input, Dim, Read, Let, Goto, Run, If, Else, Restore, Gosub, Return, Stop, On, Auto,
		Delete, Plot, Wait, Print, Def, Cont, List, Edit, Clear, Load, Save, New, Set, Then, To, Step, Prompt, LineWord,
		Tab, Spc, Fn, Not, Off, '+', '-', '*', '/', Mod, '^', And, Or, Max, Min, '>', '=', '<', Sgn, Int, Abs, Sqr,
		Rnd, Log, Exp, Cos, Sin, Tan, Atn, Usr, Fre, Port, Pos, Mem, Len, Str, Val, Asc, Chr, Hex, Hexv, Upper, Left,
		Right, Mid, Instr,
	}}
)
