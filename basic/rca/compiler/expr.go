package compiler

import "ninetty/basic/rca/internal/syntax"

// Moves between AC, XX and the stack.
const (
	copyToXX = "GHI AC;PHI XX;GLO AC;PLO XX"
	pushAC   = "GLO AC;STXD;GHI AC;STXD"
	popXX    = "IRX;LDXA;PHI XX;LDX;PLO XX"
	popRF    = "IRX;LDXA;PHI RF;LDX;PLO RF"
)

var (
	unaryRoutines = map[syntax.Op]string{
		syntax.Negate: "NEG", syntax.Sgn: "SGN", syntax.Abs: "ABS", syntax.Inp: "PORTIN", syntax.Rnd: "RNDTO",
	}
	binaryRoutines = map[syntax.Op]string{
		syntax.Add: "SUM", syntax.Subtract: "SUB", syntax.Multiply: "MPY", syntax.Divide: "DIV", syntax.Mod: "MOD",
		syntax.And: "BITAND", syntax.Or: "BITOR", syntax.Xor: "BITXOR", syntax.Max: "MAX", syntax.Min: "MIN",
		syntax.Rnd: "RND",
	}

	// usrRoutines stand in for the routines that the interpreter has at these addresses.
	usrRoutines = map[int16]string{
		0x106: "USRKEY", 0x109: "USRPUT", 0x10C: "USRBRK", 0x114: "PEEKB", 0x116: "PEEKW", 0x118: "POKEB", 0x144: "POKEW",
	}
)

// value emits code that leaves the value of e in AC.
func (g *generator) value(e *syntax.Expr) {
	if n, ok := e.Fold(); ok {
		g.code("LDI 0%02XH;PHI AC;LDI 0%02XH;PLO AC", byte(n>>8), byte(n))
		return
	}
	switch {
	case e.Op == syntax.Variable:
		g.code("SEP L;DC A.0(%s)", g.variable(int(e.Value)))
	case e.Op == syntax.Peek:
		g.value(e.Args[0])
		g.code("LDN AC;PLO AC;LDI 0;PHI AC")
	case e.Op == syntax.Usr:
		g.usr(e.Args)
	case len(e.Args) == 1 && unaryRoutines[e.Op] != "":
		g.value(e.Args[0])
		g.code("CALL %s", unaryRoutines[e.Op])
	case g.addConstant(e):
	default:
		g.pair(e.Args)
		g.code("CALL %s", binaryRoutines[e.Op])
	}
}

// addConstant emits e in line if it adds or subtracts a constant.
func (g *generator) addConstant(e *syntax.Expr) bool {
	if e.Op != syntax.Add && e.Op != syntax.Subtract {
		return false
	}
	n, ok := e.Args[1].Fold()
	if !ok {
		return false
	}
	if e.Op == syntax.Subtract {
		n = -n
	}
	g.value(e.Args[0])
	switch n {
	case 1:
		g.code("INC AC")
	case -1:
		g.code("DEC AC")
	default:
		g.code("GLO AC;ADI 0%02XH;PLO AC;GHI AC;ADCI 0%02XH;PHI AC", byte(n), byte(n>>8))
	}
	return true
}

// pair leaves the first argument in XX and the second in AC. A single argument goes into both.
func (g *generator) pair(args []*syntax.Expr) {
	g.value(args[0])
	g.shift(args[1:])
}

// shift moves AC to XX, and then puts the next argument, if there is one, in AC.
func (g *generator) shift(next []*syntax.Expr) {
	if len(next) == 0 {
		g.code(copyToXX)
		return
	}
	if _, constant := next[0].Fold(); constant || next[0].Op == syntax.Variable {
		g.code(copyToXX)
		g.value(next[0])
		return
	}
	g.code(pushAC)
	g.value(next[0])
	g.code(popXX)
}

func (g *generator) usr(args []*syntax.Expr) {
	g.value(args[0])
	g.code(pushAC)
	if len(args) == 1 {
		g.shift(nil)
	} else {
		g.pair(args[1:])
	}
	g.code(popRF)
	if address, ok := args[0].Fold(); ok && usrRoutines[address] != "" {
		g.code("GLO AC;CALL %s;PLO AC", usrRoutines[address])
	} else {
		g.code("CALL JUMP;PLO AC")
	}
}
