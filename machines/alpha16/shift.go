package alpha16

// Bits of the shift instructions.
const (
	shiftsA     = 1 << 6 // else X
	shiftsRight = 1 << 7
	shiftKind   = 3 << 8
	arithmetic  = 0 << 8
	rotation    = 1 << 8
)

func (c *CPU) shiftedRegister(word uint16) *uint16 {
	if word&shiftsA != 0 {
		return &c.A
	}
	return &c.X
}

func (c *CPU) shiftSingle(word uint16) {
	register, count := c.shiftedRegister(word), word&7+1
	switch {
	case word&shiftKind != arithmetic:
		*register = uint16(c.shiftThroughOverflow(word, uint32(*register), 16, count))
	case word&shiftsRight != 0:
		*register = uint16(int16(*register) >> count)
	default:
		*register = *register&signBit | *register<<count&^signBit
	}
}

func (c *CPU) shiftLong(word uint16) {
	pair := c.shiftThroughOverflow(word, uint32(c.A)<<16|uint32(c.X), 32, word&15+1)
	c.A, c.X = uint16(pair>>16), uint16(pair)
}

// shiftThroughOverflow shifts or rotates the low width bits of value. The bits above them are left undefined.
func (c *CPU) shiftThroughOverflow(word uint16, value uint32, width, count uint16) uint32 {
	for range count {
		var in uint32
		if word&shiftKind == rotation && c.Overflow {
			in = 1
		}
		if word&shiftsRight != 0 {
			c.Overflow = value&1 != 0
			value = value>>1 | in<<(width-1)
		} else {
			c.Overflow = value>>(width-1)&1 != 0
			value = value<<1 | in
		}
	}
	return value
}

func (c *CPU) bitToOverflow(word uint16) {
	bit := uint16(signBit)
	if word&shiftsRight != 0 {
		bit = 1
	}
	c.Overflow = *c.shiftedRegister(word)&bit != 0
}

// Bits of the register change instructions.
const (
	toX      = 1 << 3
	toA      = 1 << 4
	fromX    = 1 << 5
	fromA    = 1 << 6
	minusOne = 1 << 7
	plusOne  = 1 << 8
	fromNotA = 1 << 9
	fromNotX = 1 << 10
)

// changeRegister ANDs the chosen sources, steps the result and stores it in the chosen registers.
func (c *CPU) changeRegister(word uint16) {
	result := uint16(0xFFFF)
	if word&fromX != 0 {
		result &= c.X
	}
	if word&fromA != 0 {
		result &= c.A
	}
	if word&fromNotA != 0 {
		result &^= c.A
	}
	if word&fromNotX != 0 {
		result &^= c.X
	}
	if word&minusOne != 0 {
		result = c.difference(result, 1)
	}
	if word&plusOne != 0 {
		result = c.sum(result, 1)
	}
	if word&toA != 0 {
		c.A = result
	}
	if word&toX != 0 {
		c.X = result
	}
}

// Bits of the conditional jumps.
const (
	backward    = 1 << 6
	ifNegative  = 1 << 7
	ifZero      = 1 << 8
	ifOverflow  = 1 << 9
	ifSenseOff  = 1 << 10
	ifXZero     = 1 << 11
	ifNoneHolds = 1 << 12 // the conditions are inverted, and all must hold
)

func (c *CPU) jumpTaken(word uint16) bool {
	holds := word&ifNegative != 0 && c.A&signBit != 0 ||
		word&ifZero != 0 && c.A == 0 ||
		word&ifOverflow != 0 && c.Overflow ||
		word&ifSenseOff != 0 && !c.Sense ||
		word&ifXZero != 0 && c.X == 0
	if word&ifNoneHolds != 0 {
		return !holds
	}
	if word&ifOverflow != 0 {
		c.Overflow = false
	}
	return holds
}

// branchTarget is where the conditional jump at the given address leads.
func branchTarget(at, word uint16) uint16 {
	if word&backward != 0 {
		return (at - word&0x3F) & addressMask
	}
	return (at + 1 + word&0x3F) & addressMask
}
