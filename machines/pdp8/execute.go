package pdp8

// The operation codes.
const (
	opAND = iota
	opTAD
	opISZ
	opDCA
	opJMS
	opJMP
	opIOT
	opOPR
)

// The bits of an operate instruction.
const (
	bitCLA = 0o200 // in every group

	bitCLL   = 0o100
	bitCMA   = 0o040
	bitCML   = 0o020
	bitRAR   = 0o010
	bitRAL   = 0o004
	bitTwice = 0o002 // alone, it is BSW
	bitIAC   = 0o001

	bitGroup2  = 0o400
	bitSMA     = 0o100
	bitSZA     = 0o040
	bitSNL     = 0o020
	bitReverse = 0o010
	bitOSR     = 0o004
	bitHLT     = 0o002

	bitGroup3 = 0o001 // together with bitGroup2
	bitMQA    = 0o100
	bitMQL    = 0o020
)

// What CLA and CLL keep of link and AC, and what CMA and CML then complement.
var (
	keptBy    = [4]uint16{linkBit | wordMask, wordMask, linkBit, 0}
	flippedBy = [4]uint16{0, linkBit, wordMask, linkBit | wordMask}
)

// execute runs up to count instructions and says how many are left. It stops early after fetching an IOT, which it
// leaves to the caller, and after a halt; last is then that instruction, and otherwise 0.
//
// It is one function, without calls, so that the machine's registers stay in the host's.
func (p *processor) execute(count int) (left int, last uint16) {
	memory := &p.memory
	pc, lac := uint(p.PC), uint(p.LAC)
	cycles := count // one for each fetch
loop:
	for count > 0 {
		count--
		ir := uint(memory[pc&wordMask])
		addr := ir & offsetMask
		if ir&currentPageBit != 0 {
			addr |= pc & pageMask
		}
		pc++
		if ir&indirectBit != 0 && ir < opIOT<<9 {
			if addr&^7 == 0o10 { // auto-index
				memory[addr&wordMask] = (memory[addr&wordMask] + 1) & wordMask
			}
			addr = uint(memory[addr&wordMask])
			cycles++
		}
		addr &= wordMask

		switch ir >> 9 & 7 {
		case opAND:
			lac &= uint(memory[addr]) | linkBit
			cycles++
		case opTAD:
			lac = (lac + uint(memory[addr])) & (linkBit | wordMask)
			cycles++
		case opISZ:
			word := (memory[addr] + 1) & wordMask
			memory[addr] = word
			cycles++
			if word == 0 {
				pc++
				continue // a branch, which the host predicts, and not a conditional move, which it must wait for
			}
		case opDCA:
			memory[addr] = uint16(lac & wordMask)
			lac &= linkBit
			cycles++
		case opJMS:
			memory[addr] = uint16(pc & wordMask)
			pc = addr + 1
			cycles++
		case opJMP:
			pc = addr
		case opIOT:
			last = uint16(ir)
			cycles += 2
			break loop
		case opOPR:
			switch {
			case ir&bitGroup2 == 0:
				lac = (lac&uint(keptBy[ir>>6&3]) ^ uint(flippedBy[ir>>4&3]) + ir&bitIAC) & (linkBit | wordMask)
				if ir&(bitRAR|bitRAL|bitTwice) != 0 {
					lac = rotate(lac, ir, pc-1)
				}
			case ir&bitGroup3 == 0:
				if skips(lac, ir) {
					pc++
				}
				lac &= uint(keptBy[ir>>6&2])
				if ir&bitOSR != 0 {
					lac |= uint(p.devices.Switches & wordMask)
				}
				if ir&bitHLT != 0 {
					last = uint16(ir)
					break loop
				}
			default:
				lac = p.moveQuotient(lac, ir)
			}
		}
	}
	p.PC, p.LAC = uint16(pc&wordMask), uint16(lac)
	p.cycles += cycles - count
	return count, last
}

// rotate is the last step of group 1, for the instruction at the given address.
func rotate(lac, ir, at uint) uint {
	switch ir & (bitRAR | bitRAL | bitTwice) {
	case bitTwice:
		return lac&linkBit | lac&0o77<<6 | lac>>6&0o77
	case bitRAR | bitRAL: // undefined by DEC; these two are what the 8/E does
		return lac & (ir | linkBit)
	case bitRAR | bitRAL | bitTwice:
		return lac&linkBit | at&pageMask | ir&offsetMask
	}
	return lac * (1<<13 + 1) >> (rightwardBy[ir>>1&7] & 15) & (linkBit | wordMask)
}

// rightwardBy gives each rotation as a number of places to the right.
var rightwardBy = [8]uint8{bitRAL >> 1: 12, (bitRAL | bitTwice) >> 1: 11, bitRAR >> 1: 1, (bitRAR | bitTwice) >> 1: 2}

// skips is the test of group 2.
func skips(lac, ir uint) bool {
	holds := lac>>5&bitSMA | lac>>8&bitSNL | (lac&wordMask-1)>>12&bitSZA
	return (holds&ir != 0) != (ir&bitReverse != 0)
}

// moveQuotient is group 3 on a machine without the extended arithmetic element.
func (p *processor) moveQuotient(lac, ir uint) uint {
	mq := uint(p.MQ)
	if ir&bitCLA != 0 {
		lac &= linkBit
	}
	if ir&bitMQL != 0 {
		p.MQ, lac = uint16(lac&wordMask), lac&linkBit
	}
	if ir&bitMQA != 0 {
		lac |= mq
	}
	return lac
}
