package cdp1802

// MemorySize is the size of the address space.
const MemorySize = 1 << 16

// OpUndefined is the one opcode that means nothing on the 1802. The processor stops at it.
const OpUndefined = 0x68

// Registers is all the state of the processor. The names are RCA's.
type Registers struct {
	R     [16]uint16
	D     byte
	DF    byte // 0 or 1; after a subtraction, 1 means no borrow
	P, X  byte // 0 to 15: which R is the program counter, and which the data pointer
	T     byte // X and P as they were before an interrupt or MARK
	IE, Q bool
}

// A bus is what is wired to the processor's N lines and flag inputs.
type bus interface {
	input(port byte) byte
	output(port, value byte)
	flag(line byte) bool // line is 1 to 4
}

// pause is why run returned.
type pause uint8

const (
	spent     pause = iota // the budget is used up
	idled                  // IDL; R(P) is past it
	undefined              // opcode 68; R(P) is at it
	signalled              // an instruction used a port or set IE, so an interrupt may be due
)

type cpu struct {
	Registers
	mem    [MemorySize]byte
	rom    [MemorySize >> 8]bool // the pages that ignore writes
	cycles uint64                // machine cycles, of 8 clocks each
}

func (c *cpu) reset() {
	c.P, c.X, c.R[0], c.Q, c.IE = 0, 0, 0, false, true
}

func (c *cpu) interrupt() {
	c.T = c.X<<4 | c.P
	c.X, c.P, c.IE = 2, 1, false
	c.cycles++
}

func (c *cpu) store(address uint16, value byte) {
	if !c.rom[address>>8] {
		c.mem[address] = value
	}
}

// add sets D and DF. A subtraction is the addition of the complement, so its carry means "no borrow".
func (c *cpu) add(a, b, carry byte) {
	sum := uint(a) + uint(b) + uint(carry)
	c.D, c.DF = byte(sum), byte(sum>>8)
}

// run executes at most budget instructions and returns how many it did.
func (c *cpu) run(io bus, budget int) (done int, why pause) {
	for done < budget && why == spent {
		pc := &c.R[c.P&15]
		op := c.mem[*pc]
		*pc++
		n := &c.R[op&15]
		switch op >> 4 {
		case 0x0:
			if op == 0 {
				why = idled
			} else {
				c.D = c.mem[*n]
			}
		case 0x1:
			*n++
		case 0x2:
			*n--
		case 0x3:
			holds := c.condition(op)
			if op&4 != 0 {
				holds = io.flag(op&3 + 1)
			}
			c.shortBranch(pc, holds != (op&8 != 0))
		case 0x4:
			c.D = c.mem[*n]
			*n++
		case 0x5:
			c.store(*n, c.D)
		case 0x6:
			if why = c.transfer(io, op); why == undefined {
				*pc--
				continue
			}
		case 0x7:
			why = c.control(op, pc)
		case 0x8:
			c.D = byte(*n)
		case 0x9:
			c.D = byte(*n >> 8)
		case 0xA:
			*n = *n&0xFF00 | uint16(c.D)
		case 0xB:
			*n = *n&0x00FF | uint16(c.D)<<8
		case 0xC:
			c.longBranch(op, pc)
		case 0xD:
			c.P = op & 15
		case 0xE:
			c.X = op & 15
		case 0xF:
			c.arithmetic(op, pc)
		}
		done++
	}
	c.cycles += 2 * uint64(done)
	return done, why
}

// condition is the test that the low two bits of a branch or skip select.
func (c *cpu) condition(op byte) bool {
	switch op & 3 {
	case 1:
		return c.Q
	case 2:
		return c.D == 0
	case 3:
		return c.DF != 0
	}
	return true
}

// shortBranch stays in the page of the address byte, which is where pc points.
func (c *cpu) shortBranch(pc *uint16, taken bool) {
	if taken {
		*pc = *pc&0xFF00 | uint16(c.mem[*pc])
	} else {
		*pc++
	}
}

func (c *cpu) longBranch(op byte, pc *uint16) {
	c.cycles++
	holds := c.condition(op)
	switch {
	case op&4 == 0 && holds != (op&8 != 0):
		*pc = uint16(c.mem[*pc])<<8 | uint16(c.mem[*pc+1])
	case op&4 == 0:
		*pc += 2
	case op == 0xCC: // LSIE
		if c.IE {
			*pc += 2
		}
	case holds == (op&8 != 0):
		*pc += 2
	}
}

// transfer executes row 6.
func (c *cpu) transfer(io bus, op byte) pause {
	x := &c.R[c.X&15]
	switch {
	case op == 0x60: // IRX
		*x++
		return spent
	case op < OpUndefined:
		io.output(op&7, c.mem[*x])
		*x++
	case op > OpUndefined:
		c.D = io.input(op & 7)
		c.store(*x, c.D)
	default:
		return undefined
	}
	return signalled
}

// operand is the next byte of the program for an immediate instruction, else M(R(X)).
func (c *cpu) operand(op byte, pc *uint16) byte {
	if op&8 == 0 {
		return c.mem[c.R[c.X&15]]
	}
	*pc++
	return c.mem[*pc-1]
}

// control executes row 7.
func (c *cpu) control(op byte, pc *uint16) pause {
	x := &c.R[c.X&15]
	switch op {
	case 0x70, 0x71: // RET, DIS
		xp := c.mem[*x]
		*x++
		c.X, c.P, c.IE = xp>>4, xp&15, op == 0x70
		if c.IE {
			return signalled
		}
	case 0x72: // LDXA
		c.D = c.mem[*x]
		*x++
	case 0x73: // STXD
		c.store(*x, c.D)
		*x--
	case 0x74, 0x7C: // ADC, ADCI
		c.add(c.operand(op, pc), c.D, c.DF)
	case 0x75, 0x7D: // SDB, SDBI
		c.add(c.operand(op, pc), ^c.D, c.DF)
	case 0x77, 0x7F: // SMB, SMBI
		c.add(^c.operand(op, pc), c.D, c.DF)
	case 0x76: // SHRC
		c.D, c.DF = c.D>>1|c.DF<<7, c.D&1
	case 0x7E: // SHLC
		c.D, c.DF = c.D<<1|c.DF, c.D>>7
	case 0x78: // SAV
		c.store(*x, c.T)
	case 0x7A, 0x7B: // REQ, SEQ
		c.Q = op == 0x7B
	case 0x79: // MARK
		c.T = c.X<<4 | c.P
		c.store(c.R[2], c.T)
		c.X = c.P
		c.R[2]--
	}
	return spent
}

// arithmetic executes row F.
func (c *cpu) arithmetic(op byte, pc *uint16) {
	switch op & 7 {
	case 0: // LDX, LDI
		c.D = c.operand(op, pc)
	case 1:
		c.D |= c.operand(op, pc)
	case 2:
		c.D &= c.operand(op, pc)
	case 3:
		c.D ^= c.operand(op, pc)
	case 4:
		c.add(c.operand(op, pc), c.D, 0)
	case 5: // SD, SDI
		c.add(c.operand(op, pc), ^c.D, 1)
	case 7: // SM, SMI
		c.add(^c.operand(op, pc), c.D, 1)
	case 6:
		if op == 0xF6 {
			c.D, c.DF = c.D>>1, c.D&1
		} else {
			c.D, c.DF = c.D<<1, c.D>>7
		}
	}
}
