package alpha16

// An outcome says why the processor left off executing.
type outcome uint8

const (
	carryOn     outcome = iota
	halted              // P is past the HLT
	unknownCode         // P is at the word
	transfer            // P is past an instruction that the caller must carry out, since it concerns devices or interrupts
)

// Addressing modes: bits 10-8 of a memory reference.
const (
	indirect     = 1 << 8
	modeField    = 3 << 9
	scratchpad   = 0 << 9
	ahead        = 1 << 9
	indexed      = 2 << 9
	behind       = 3 << 9
	displacement = 0xFF
)

// pointersPerStep is how many pointers of a chain spend as much budget as one instruction.
const pointersPerStep = 16

// execute carries out instructions, starting with word, until the budget is spent or one needs its caller. P is
// already past word. It gives the last word and the budget that is left.
//
// It is one loop with P in a local variable, so that the commonest instructions need no call.
func (c *CPU) execute(word uint16, budget int) (outcome, uint16, int) {
	for p := c.P; ; word, p = c.Memory[p&addressMask], (p+1)&addressMask {
		budget--
		switch act := c.actions[word]; {
		case act-and > jumpAndStore-and:
			c.P = p
			if result := c.operate(act, word); result != carryOn {
				return result, word, budget
			}
			p = c.P
		case word&indirect != 0 || c.ByteMode:
			c.P = p
			budget -= c.referToMemory(act, word) / pointersPerStep
			p = c.P
		case act == jump:
			c.cycles++
			p = c.index(directAddress(p, word), word) & addressMask
		default:
			c.cycles++
			address := c.index(directAddress(p, word), word) & addressMask
			p = c.useOperand(act, &c.Memory[address], address, p) & addressMask
		}
		if budget <= 0 {
			c.P = p
			return carryOn, word, budget
		}
	}
}

func (c *CPU) fetch() uint16 {
	word := c.Memory[c.P&addressMask]
	c.skip(1)
	return word
}

func (c *CPU) skip(words uint16) { c.P = (c.P + words) & addressMask }

func (c *CPU) skipIf(condition bool) {
	if condition {
		c.skip(1)
	}
}

// here is the address of the instruction being executed.
func (c *CPU) here() uint16 { return (c.P - 1) & addressMask }

// operate carries out an instruction that does not refer to memory.
func (c *CPU) operate(act action, word uint16) outcome {
	n := word & 0xFF
	switch act {
	case compareAByte:
		c.skipIf(c.A&0xFF != n)
	case compareXByte:
		c.skipIf(c.X&0xFF != n)
	case addToX:
		c.X = c.sum(c.X, n)
	case subtractFromX:
		c.X = c.difference(c.X, n)
	case loadXPlus:
		c.X = n
	case loadXMinus:
		c.X = -n
	case loadAPlus:
		c.A = n
	case loadAMinus:
		c.A = -n
	case jumpOnCondition:
		if c.jumpTaken(word) {
			c.P = branchTarget(c.here(), word)
		}
	case shiftSingle:
		c.shiftSingle(word)
	case shiftLong:
		c.shiftLong(word)
	case resetOverflow, setOverflow:
		c.Overflow = act == setOverflow
	case complementOverflow:
		c.Overflow = !c.Overflow
	case bitToOverflow:
		c.bitToOverflow(word)
	case changeRegister:
		c.changeRegister(word)
	case setByteMode, setWordMode:
		c.ByteMode = act == setByteMode
	case halt:
		return halted
	case unknown:
		c.P = c.here()
		return unknownCode
	default:
		return transfer
	}
	return carryOn
}

// referToMemory carries out any memory reference and gives the number of further pointers that it followed.
func (c *CPU) referToMemory(act action, word uint16) (levels int) {
	if c.cycles++; c.ByteMode && c.inhibit == 0 && act.takesBytes() {
		c.referToByte(act, word)
		return 0
	}
	address := directAddress(c.P, word)
	if word&indirect != 0 {
		for address = c.Memory[address&addressMask]; address&signBit != 0; address = c.Memory[address&addressMask] {
			// Only a ring of pointers is this long. Trying the instruction again leaves it open to a break.
			if levels++; levels > MemorySize {
				c.P = c.here()
				return levels
			}
		}
	}
	address = c.index(address, word) & addressMask
	c.P = c.useOperand(act, &c.Memory[address], address, c.P) & addressMask
	return levels
}

// directAddress is the address before any pointer is followed and X is added.
func directAddress(p, word uint16) uint16 {
	switch word & modeField {
	case ahead:
		return p + word&displacement
	case behind:
		return p - 1 - word&displacement
	}
	return word & displacement
}

func (c *CPU) index(address, word uint16) uint16 {
	if word&modeField == indexed {
		return address + c.X
	}
	return address
}

func (c *CPU) referToByte(act action, word uint16) {
	address := directAddress(c.P, word)
	switch mode := word & modeField; {
	case word&indirect != 0:
		address = c.Memory[address&addressMask]
	case mode == ahead:
		address *= 2
	case mode == behind: // the right byte of a word ahead
		address = (c.P+word&displacement)*2 + 1
	}
	address = c.index(address, word)
	operand := uint16(c.Memory.Byte(address))
	c.P = c.useOperand(act, &operand, address, c.P) & addressMask
	c.Memory.SetByte(address, byte(operand))
}

// useOperand does a memory reference's work on the operand at an address, and gives the next value of P.
func (c *CPU) useOperand(act action, operand *uint16, address, p uint16) uint16 {
	switch act {
	case and:
		c.A &= *operand
	case add:
		c.A = c.sum(c.A, *operand)
	case subtract:
		c.A = c.difference(c.A, *operand)
	case inclusiveOr:
		c.A |= *operand
	case exclusiveOr:
		c.A ^= *operand
	case loadA:
		c.A = *operand
	case loadX:
		c.X = *operand
	case storeA:
		*operand = c.A
	case storeX:
		*operand = c.X
	case exchangeA:
		c.A, *operand = *operand, c.A
	case compare:
		if c.A == *operand {
			return p + 2
		} else if int16(c.A) > int16(*operand) {
			return p + 1
		}
	case incrementMemory:
		if *operand = c.sum(*operand, 1); *operand == 0 {
			return p + 1
		}
	case jump:
		return address
	case jumpAndStore:
		*operand = p
		return address + 1
	}
	return p
}

func (c *CPU) sum(a, b uint16) uint16 {
	result := a + b
	if (a^result)&(b^result)&signBit != 0 {
		c.Overflow = true
	}
	return result
}

func (c *CPU) difference(a, b uint16) uint16 {
	result := a - b
	if (a^b)&(a^result)&signBit != 0 {
		c.Overflow = true
	}
	return result
}
