package altair

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"ninetty/basic"
	"ninetty/basic/altair/internal/token"
	"ninetty/basic/internal/dialecttest"
)

var programs = flag.Int("programs", 60, "random programs for each version")

// A composer writes statements that are mostly well formed, with any token now and then where it does not belong.
type composer struct {
	*rand.Rand
	words []byte
}

func (c composer) pick(choices string) string {
	list := strings.Split(choices, "|")
	return list[c.IntN(len(list))]
}

// expand fills in a pattern: e is a formula, v a variable, s a statement and n a line number.
func (c composer) expand(pattern string, depth int) string {
	var text strings.Builder
	for _, letter := range pattern {
		switch {
		case c.IntN(150) == 0:
			text.WriteString(c.pick(token.Spelling(c.words[c.IntN(len(c.words))]) + `||(|)|,|:|"|é`))
		case letter == 'e' && depth > 3:
			text.WriteString(c.pick(`0|1|2|7|.5|300|1E38|1D9|"AB"|""|"##.#!"|A|B|A$|I%|D#`))
		case letter == 'e':
			text.WriteString(c.expand(c.pick(`v|1|2|v|"X"|(e)|-e|NOT e|e+e|e+e|e*e|e/e|e^e|e\e|e MOD e|e MAX e|e<e|e=e|e AND e|`+
				`FNA(e)|FNB$(e,e)|IF e THEN e ELSE e END|MID$(e,e,e)|LEFT$(e,e)|STR$(e)|VAL(e)|CHR$(e)|LEN(e)|INT(e)|SGN(e)|`+
				`FRE(e)|POS(e)|RND(e)|USR(e)|PEEK(e)|MEM(e)|HEX$(e)|INSTR(e,e)|CDBL(e)|CINT(e)`), depth+1))
		case letter == 'v':
			text.WriteString(c.expand(c.pick("A|A|B|A$|B$|I%|D#|A(e)|A$(e)|D#(e,e)"), depth+2))
		case letter == 's':
			text.WriteString(c.expand(c.pick(`v=e|v=e|PRINT e;e|PRINT TAB(e),e|PRINT USING e;e|IF e THEN s|IF e THEN s ELSE s|`+
				`IF e<e THEN n|GOSUB n|RETURN|ON e GOSUB n,n|FOR v=e TO e STEP e|NEXT|NEXT v|DEF FNA(v)=e|DEF FNB$(A$,B)=e|`+
				`READ v,v|DATA 1,X,e|RESTORE|INPUT v,v|INPUT LINE v|DIM v|ERASE A|SWAP v,v|DEFSTR A|DEFDBL B|CLEAR e|`+
				`MID$(v,e)=e|POKE e,e|OUT e,e|TRON|SET GOTO ON|SET LIST e|DELETE n|LIST|STOP|CONT|CSAVE A|CLOAD A`), depth+1))
		case letter == 'n':
			fmt.Fprint(&text, c.IntN(6))
		default:
			text.WriteRune(letter)
		}
	}
	return text.String()
}

// Whatever a program does, BASIC survives it, can be frozen after it, and still answers.
func TestRandomProgramsLeaveBasicWorking(t *testing.T) {
	for _, v := range []*version{fourK(), eightK(), extended(), mods()} {
		t.Run(v.id, func(t *testing.T) {
			t.Parallel()
			d := dialect(strings.TrimPrefix(v.id, "altair-"))
			c := composer{rand.New(rand.NewPCG(8, 80)), v.words.Table}
			for i := range *programs {
				text := "0 A=1:B=2\n"
				for number := 1; number < 6; number++ {
					text += fmt.Sprintln(number, c.expand(c.pick("s|s:s"), c.IntN(3)))
				}
				survive(t, dialecttest.New(d, basic.Options{Period: i%2 == 0}), text)
			}
		})
	}
}

func survive(t *testing.T, teletype *dialecttest.Teletype, text string) {
	defer func() {
		if failure := recover(); failure != nil {
			panic(fmt.Sprint(failure, " in\n", text))
		}
	}()
	if err := teletype.Session.SetText([]byte(text)); err != nil {
		t.Fatal(err)
	}
	for number := range 6 {
		teletype.Queue(fmt.Sprintf("GOTO %d\n", number))
		teletype.Run(40_000)
		teletype.Session.Interrupt()
		teletype.Queue("\x03") // leaves EDIT
		teletype.Run(40_000)
	}
	teletype.Session.Why(nil)
	teletype.Refreeze(t)
	if paper := teletype.Type(t, "PRINT 6*7\n"); !strings.Contains(paper, "42") && !strings.Contains(paper, "4\n2") {
		t.Errorf("after\n%sthe paper is\n%s", text, paper)
	}
}
