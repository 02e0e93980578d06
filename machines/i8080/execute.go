package i8080

import (
	"math/bits"

	"ninetty/machines"
)

// The flags.
const (
	flagCarry  = 0x01
	flagAlways = 0x02
	flagParity = 0x04
	flagAux    = 0x10
	flagZero   = 0x40
	flagSign   = 0x80
	allFlags   = flagSign | flagZero | flagAux | flagParity | flagCarry
)

// resultFlags holds sign, zero and parity for each result.
var resultFlags = func() (table [256]byte) {
	for n := range table {
		table[n] = byte(n)&flagSign | bit(n == 0)*flagZero | bit(bits.OnesCount8(byte(n))%2 == 0)*flagParity | flagAlways
	}
	return table
}()

// takenStates is what a conditional call or return costs more when its condition holds.
const takenStates = 6

// execute runs until the budget is spent or an instruction may have changed what can interrupt. All that the loop
// calls is inlined, so that pc and the counts stay in the host's registers.
//
//nolint:gocyclo,cyclop,funlen,gocognit,maintidx // one switch is the fastest dispatch that Go has
func (c *CPU) execute(budget int) (done int, stop machines.Stop) {
	m, pc, states := c.memory, c.pc, 0
	_ = m[0]
	for ; done < budget; done++ {
		if int(pc) < c.trapsEnd && c.traps[pc>>3]>>(pc&7)&1 != 0 {
			stop = machines.Trapped
			break
		}
		op := m[pc]
		pc++
		states += int(clockStates[op])
		switch op {
		case 0x00, 0x08, 0x10, 0x18, 0x20, 0x28, 0x30, 0x38: // NOP

		case 0x40, 0x41, 0x42, 0x43, 0x44, 0x45, 0x47, 0x48, 0x49, 0x4A, 0x4B, 0x4C, 0x4D, 0x4F,
			0x50, 0x51, 0x52, 0x53, 0x54, 0x55, 0x57, 0x58, 0x59, 0x5A, 0x5B, 0x5C, 0x5D, 0x5F,
			0x60, 0x61, 0x62, 0x63, 0x64, 0x65, 0x67, 0x68, 0x69, 0x6A, 0x6B, 0x6C, 0x6D, 0x6F,
			0x78, 0x79, 0x7A, 0x7B, 0x7C, 0x7D, 0x7F: // MOV r,r
			c.r[op>>3&7] = c.r[op&7]
		case 0x46, 0x4E, 0x56, 0x5E, 0x66, 0x6E, 0x7E: // MOV r,M
			c.r[op>>3&7] = m[c.pair(rH)]
		case 0x70, 0x71, 0x72, 0x73, 0x74, 0x75, 0x77: // MOV M,r
			c.store(c.pair(rH), c.r[op&7])
		case 0x06, 0x0E, 0x16, 0x1E, 0x26, 0x2E, 0x3E: // MVI r
			c.r[op>>3&7] = m[pc]
			pc++
		case 0x36: // MVI M
			c.store(c.pair(rH), m[pc])
			pc++
		case 0x01, 0x11, 0x21: // LXI
			c.setPair(op>>3, word(m, pc))
			pc += 2
		case 0x31: // LXI SP
			c.sp = word(m, pc)
			pc += 2
		case 0x0A, 0x1A: // LDAX
			c.r[rA] = m[c.pair(op>>3)]
		case 0x02, 0x12: // STAX
			c.store(c.pair(op>>3), c.r[rA])
		case 0x3A: // LDA
			c.r[rA] = m[word(m, pc)]
			pc += 2
		case 0x32: // STA
			c.store(word(m, pc), c.r[rA])
			pc += 2
		case 0x2A: // LHLD
			c.setPair(rH, word(m, word(m, pc)))
			pc += 2
		case 0x22: // SHLD
			c.storeWord(word(m, pc), c.pair(rH))
			pc += 2
		case 0xEB: // XCHG
			c.r[rD], c.r[rE], c.r[rH], c.r[rL] = c.r[rH], c.r[rL], c.r[rD], c.r[rE]

		case 0x04, 0x0C, 0x14, 0x1C, 0x24, 0x2C, 0x3C: // INR r
			c.r[op>>3&7] = c.count(c.r[op>>3&7], 1)
		case 0x05, 0x0D, 0x15, 0x1D, 0x25, 0x2D, 0x3D: // DCR r
			c.r[op>>3&7] = c.count(c.r[op>>3&7], 0xFF)
		case 0x34: // INR M
			c.store(c.pair(rH), c.count(m[c.pair(rH)], 1))
		case 0x35: // DCR M
			c.store(c.pair(rH), c.count(m[c.pair(rH)], 0xFF))
		case 0x03, 0x13, 0x23: // INX
			c.setPair(op>>3, c.pair(op>>3)+1)
		case 0x0B, 0x1B, 0x2B: // DCX
			c.setPair(op>>3, c.pair(op>>3)-1)
		case 0x33: // INX SP
			c.sp++
		case 0x3B: // DCX SP
			c.sp--
		case 0x09, 0x19, 0x29: // DAD
			c.addToHL(c.pair(op >> 3))
		case 0x39: // DAD SP
			c.addToHL(c.sp)

		case 0x80, 0x81, 0x82, 0x83, 0x84, 0x85, 0x86, 0x87: // ADD
			c.r[rA] = c.add(c.source(op), 0)
		case 0x88, 0x89, 0x8A, 0x8B, 0x8C, 0x8D, 0x8E, 0x8F: // ADC
			c.r[rA] = c.add(c.source(op), c.f&flagCarry)
		case 0x90, 0x91, 0x92, 0x93, 0x94, 0x95, 0x96, 0x97: // SUB
			c.r[rA] = c.subtract(c.source(op), 0)
		case 0x98, 0x99, 0x9A, 0x9B, 0x9C, 0x9D, 0x9E, 0x9F: // SBB
			c.r[rA] = c.subtract(c.source(op), c.f&flagCarry)
		case 0xA0, 0xA1, 0xA2, 0xA3, 0xA4, 0xA5, 0xA6, 0xA7: // ANA
			c.and(c.source(op))
		case 0xA8, 0xA9, 0xAA, 0xAB, 0xAC, 0xAD, 0xAE, 0xAF: // XRA
			c.logical(c.r[rA] ^ c.source(op))
		case 0xB0, 0xB1, 0xB2, 0xB3, 0xB4, 0xB5, 0xB6, 0xB7: // ORA
			c.logical(c.r[rA] | c.source(op))
		case 0xB8, 0xB9, 0xBA, 0xBB, 0xBC, 0xBD, 0xBE, 0xBF: // CMP
			c.subtract(c.source(op), 0)
		case 0xC6: // ADI
			c.r[rA] = c.add(m[pc], 0)
			pc++
		case 0xCE: // ACI
			c.r[rA] = c.add(m[pc], c.f&flagCarry)
			pc++
		case 0xD6: // SUI
			c.r[rA] = c.subtract(m[pc], 0)
			pc++
		case 0xDE: // SBI
			c.r[rA] = c.subtract(m[pc], c.f&flagCarry)
			pc++
		case 0xE6: // ANI
			c.and(m[pc])
			pc++
		case 0xEE: // XRI
			c.logical(c.r[rA] ^ m[pc])
			pc++
		case 0xF6: // ORI
			c.logical(c.r[rA] | m[pc])
			pc++
		case 0xFE: // CPI
			c.subtract(m[pc], 0)
			pc++

		case 0x07: // RLC
			c.rotate(c.r[rA]<<1|c.r[rA]>>7, c.r[rA]>>7)
		case 0x0F: // RRC
			c.rotate(c.r[rA]>>1|c.r[rA]<<7, c.r[rA]&1)
		case 0x17: // RAL
			c.rotate(c.r[rA]<<1|c.f&flagCarry, c.r[rA]>>7)
		case 0x1F: // RAR
			c.rotate(c.r[rA]>>1|c.f<<7, c.r[rA]&1)
		case 0x27: // DAA
			correction, carry := c.decimalCorrection()
			c.r[rA] = c.add(correction, 0)
			c.f |= carry
		case 0x2F: // CMA
			c.r[rA] = ^c.r[rA]
		case 0x37: // STC
			c.f |= flagCarry
		case 0x3F: // CMC
			c.f ^= flagCarry

		case 0xC3, 0xCB: // JMP
			pc = word(m, pc)
		case 0xC2, 0xCA, 0xD2, 0xDA, 0xE2, 0xEA, 0xF2, 0xFA: // Jcc
			if c.holds(op) {
				pc = word(m, pc)
			} else {
				pc += 2
			}
		case 0xC4, 0xCC, 0xD4, 0xDC, 0xE4, 0xEC, 0xF4, 0xFC: // Ccc
			if !c.holds(op) {
				pc += 2
				break
			}
			states += takenStates
			fallthrough
		case 0xCD, 0xDD, 0xED, 0xFD: // CALL
			target := word(m, pc)
			c.push(pc + 2)
			pc = target
		case 0xC0, 0xC8, 0xD0, 0xD8, 0xE0, 0xE8, 0xF0, 0xF8: // Rcc
			if c.holds(op) {
				states += takenStates
				pc = c.pop()
			}
		case 0xC9, 0xD9: // RET
			pc = c.pop()
		case 0xC7, 0xCF, 0xD7, 0xDF, 0xE7, 0xEF, 0xF7, 0xFF: // RST
			c.push(pc)
			pc = uint16(op & 0x38)
		case 0xE9: // PCHL
			pc = c.pair(rH)

		case 0xC5, 0xD5, 0xE5: // PUSH
			c.push(c.pair(op >> 3))
		case 0xF5: // PUSH PSW
			c.push(uint16(c.r[rA])<<8 | uint16(c.f))
		case 0xC1, 0xD1, 0xE1: // POP
			c.setPair(op>>3, c.pop())
		case 0xF1: // POP PSW
			psw := c.pop()
			c.r[rA], c.f = byte(psw>>8), byte(psw)&allFlags|flagAlways
		case 0xE3: // XTHL
			top := word(m, c.sp)
			c.storeWord(c.sp, c.pair(rH))
			c.setPair(rH, top)
		case 0xF9: // SPHL
			c.sp = c.pair(rH)

		default:
			c.pc, c.states = pc, c.states+states
			return done + 1, c.executeControl(op)
		}
	}
	c.pc, c.states = pc, c.states+states
	return done, stop
}

// executeControl executes the instructions that concern the boards and interrupts.
func (c *CPU) executeControl(op byte) machines.Stop {
	switch op {
	case 0xDB: // IN
		c.r[rA] = c.In(c.memory[c.pc])
		c.pc++
	case 0xD3: // OUT
		c.Out(c.memory[c.pc], c.r[rA])
		c.pc++
	case 0xFB: // EI
		c.inte, c.afterEI = true, true
	case 0xF3: // DI
		c.inte = false
	case 0x76: // HLT
		return c.halt()
	}
	return machines.Spent
}

// pair reads BC, DE or HL. Only bits 1 and 2 of code count, so an opcode shifted by 3 will do.
func (c *CPU) pair(code byte) uint16 { return uint16(c.r[code&6])<<8 | uint16(c.r[code&6+1]) }

func (c *CPU) setPair(code byte, v uint16) { c.r[code&6], c.r[code&6+1] = byte(v>>8), byte(v) }

func (c *CPU) source(op byte) byte {
	if op&7 == rM {
		return c.memory[c.pair(rH)]
	}
	return c.r[op&7]
}

func word(m *Memory, addr uint16) uint16 { return uint16(m[addr]) | uint16(m[addr+1])<<8 }

func (c *CPU) store(addr uint16, v byte) {
	if addr <= c.top {
		c.memory[addr] = v
	}
}

func (c *CPU) storeWord(addr, v uint16) {
	c.store(addr, byte(v))
	c.store(addr+1, byte(v>>8))
}

func (c *CPU) push(v uint16) {
	c.sp -= 2
	c.storeWord(c.sp, v)
}

func (c *CPU) pop() uint16 {
	c.sp += 2
	return word(c.memory, c.sp-2)
}

// conditionFlag holds the flag that each pair of conditions tests: NZ and Z, NC and C, PO and PE, P and M.
var conditionFlag = [4]byte{flagZero, flagCarry, flagParity, flagSign}

func (c *CPU) holds(op byte) bool { return (c.f&conditionFlag[op>>4&3] != 0) == (op&8 != 0) }

func (c *CPU) add(v, carry byte) byte {
	sum := uint(c.r[rA]) + uint(v) + uint(carry)
	c.f = resultFlags[byte(sum)] | (c.r[rA]^v^byte(sum))&flagAux | byte(sum>>8)
	return byte(sum)
}

// subtract adds the complement, as the chip does; the auxiliary carry is that of the addition.
func (c *CPU) subtract(v, borrow byte) byte {
	difference := c.add(^v, borrow^1)
	c.f ^= flagCarry
	return difference
}

// count adds 1 or FF and leaves the carry alone.
func (c *CPU) count(v, step byte) byte {
	sum := v + step
	c.f = c.f&flagCarry | resultFlags[sum] | (v^step^sum)&flagAux
	return sum
}

func (c *CPU) and(v byte) {
	a := c.r[rA]
	c.r[rA], c.f = a&v, resultFlags[a&v]|(a|v)<<1&flagAux
}

func (c *CPU) logical(result byte) { c.r[rA], c.f = result, resultFlags[result] }

func (c *CPU) rotate(result, carry byte) { c.r[rA], c.f = result, c.f&^flagCarry|carry }

func (c *CPU) addToHL(v uint16) {
	sum := uint(c.pair(rH)) + uint(v)
	c.setPair(rH, uint16(sum))
	c.f = c.f&^flagCarry | byte(sum>>16)
}

func (c *CPU) decimalCorrection() (correction, carry byte) {
	if c.f&flagAux != 0 || c.r[rA]&0x0F > 9 {
		correction = 0x06
	}
	if c.f&flagCarry != 0 || c.r[rA] > 0x99 {
		return correction | 0x60, flagCarry
	}
	return correction, 0
}
