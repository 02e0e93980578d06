package alpha16

import "sync"

// A form says which bits of an instruction are its operand, and how the operand is written.
type form uint8

const (
	bare       form = iota // no operand
	memory                 // a mode in bits 10-8 and a displacement
	immediate              // an unsigned byte
	branch                 // a direction in bit 6 and a displacement
	anyBranch              // conditions in bits 12-7, then as branch
	shortCount             // a count of 1 to 8, stored less one
	longCount              // a count of 1 to 16, stored less one
	function               // a function of device 0
	device                 // a device in bits 7-3 and a function
)

// operandBits masks the bits that hold the operand.
func (f form) operandBits() uint16 {
	return [...]uint16{
		bare: 0, memory: 0x07FF, immediate: 0xFF, branch: 0x7F, anyBranch: 0x1FFF,
		shortCount: 7, longCount: 15, function: 7, device: 0xFF,
	}[f]
}

// An action is what the processor does for an instruction. Instructions that differ only in bits that the action
// decodes share one.
type action uint8

const (
	unknown action = iota
	and
	add
	subtract
	storeA
	inclusiveOr
	exclusiveOr
	loadA
	exchangeA
	compare
	incrementMemory
	loadX
	storeX
	jump
	jumpAndStore
	compareAByte
	compareXByte
	addToX
	subtractFromX
	loadXPlus
	loadXMinus
	loadAPlus
	loadAMinus
	jumpOnCondition
	shiftSingle
	shiftLong
	resetOverflow
	setOverflow
	complementOverflow
	bitToOverflow
	changeRegister
	halt
	enableInterrupts
	disableInterrupts
	setByteMode
	setWordMode
	inhibitStatus
	selectFunction
	sense
	input
	output
)

// evidence grades what is known of an instruction.
type evidence uint8

const (
	unverified evidence = iota // recalled of the processor family, and checked against nothing
	deduced                    // the manual's listings use it, but its object word is illegible
	confirmed                  // the manual's listings show the object word beside the source line
)

type instruction struct {
	name     string
	code     uint16
	form     form
	action   action
	evidence evidence
}

// instructions is the whole map, from which the processor, the assembler and the disassembler work. Where two rows
// cover a word, the later one names it. A row whose action is unknown assembles, but stops the processor.
var instructions = [...]instruction{
	{name: "DATA"}, // every word that no other row covers

	{"AND", 0x8000, memory, and, unverified},
	{"ADD", 0x8800, memory, add, unverified},
	{"SUB", 0x9000, memory, subtract, deduced},
	{"STA", 0x9800, memory, storeA, confirmed},
	{"IOR", 0xA000, memory, inclusiveOr, confirmed},
	{"XOR", 0xA800, memory, exclusiveOr, unverified},
	{"LDA", 0xB000, memory, loadA, confirmed},
	{"EMA", 0xB800, memory, exchangeA, unverified},
	{"CMS", 0xD000, memory, compare, unverified},
	{"IMS", 0xD800, memory, incrementMemory, confirmed},
	{"LDX", 0xE000, memory, loadX, confirmed},
	{"STX", 0xE800, memory, storeX, deduced},
	{"JMP", 0xF000, memory, jump, confirmed},
	{"JST", 0xF800, memory, jumpAndStore, confirmed},

	{"CAI", 0xC000, immediate, compareAByte, confirmed},
	{"CXI", 0xC100, immediate, compareXByte, confirmed},
	{"AXI", 0xC200, immediate, addToX, unverified},
	{"SXI", 0xC300, immediate, subtractFromX, unverified},
	{"LXP", 0xC400, immediate, loadXPlus, unverified},
	{"LXM", 0xC500, immediate, loadXMinus, unverified},
	{"LAP", 0xC600, immediate, loadAPlus, confirmed},
	{"LAM", 0xC700, immediate, loadAMinus, confirmed},

	{"JOC", 0x2000, anyBranch, jumpOnCondition, unverified},
	{"JAM", 0x2080, branch, jumpOnCondition, deduced},
	{"JAP", 0x3080, branch, jumpOnCondition, unverified},
	{"JAZ", 0x2100, branch, jumpOnCondition, unverified},
	{"JAN", 0x3100, branch, jumpOnCondition, confirmed},
	{"JAL", 0x2180, branch, jumpOnCondition, deduced},
	{"JAG", 0x3180, branch, jumpOnCondition, deduced},
	{"JOS", 0x2200, branch, jumpOnCondition, deduced},
	{"JOR", 0x3200, branch, jumpOnCondition, unverified},
	{"JSR", 0x2400, branch, jumpOnCondition, unverified},
	{"JSS", 0x3400, branch, jumpOnCondition, unverified},
	{"JXZ", 0x2800, branch, jumpOnCondition, unverified},
	{"JXN", 0x3800, branch, jumpOnCondition, unverified},

	{"ALA", 0x1050, shortCount, shiftSingle, unverified},
	{"ALX", 0x1028, shortCount, shiftSingle, unverified},
	{"ARA", 0x10D0, shortCount, shiftSingle, unverified},
	{"ARX", 0x10A8, shortCount, shiftSingle, unverified},
	{"RLA", 0x1150, shortCount, shiftSingle, unverified},
	{"RLX", 0x1128, shortCount, shiftSingle, unverified},
	{"RRA", 0x11D0, shortCount, shiftSingle, unverified},
	{"RRX", 0x11A8, shortCount, shiftSingle, unverified},
	{"LLA", 0x1350, shortCount, shiftSingle, unverified},
	{"LLX", 0x1328, shortCount, shiftSingle, deduced},
	{"LRA", 0x13D0, shortCount, shiftSingle, unverified},
	{"LRX", 0x13A8, shortCount, shiftSingle, unverified},
	{"LLL", 0x1B00, longCount, shiftLong, unverified},
	{"LLR", 0x1B80, longCount, shiftLong, unverified},
	{"LRL", 0x1900, longCount, shiftLong, unverified},
	{"LRR", 0x1980, longCount, shiftLong, unverified},

	{"ROV", 0x1200, bare, resetOverflow, unverified},
	{"SOV", 0x1400, bare, setOverflow, unverified},
	{"COV", 0x1600, bare, complementOverflow, unverified},
	{"SAO", 0x1340, bare, bitToOverflow, unverified},
	{"SXO", 0x1320, bare, bitToOverflow, unverified},
	{"LAO", 0x13C0, bare, bitToOverflow, unverified},
	{"LXO", 0x13A0, bare, bitToOverflow, unverified},

	{"NOP", 0x0000, bare, changeRegister, unverified},
	{"ZAR", 0x0110, bare, changeRegister, confirmed},
	{"ZXR", 0x0108, bare, changeRegister, unverified},
	{"ZAX", 0x0118, bare, changeRegister, unverified},
	{"ARM", 0x0010, bare, changeRegister, unverified},
	{"XRM", 0x0008, bare, changeRegister, unverified},
	{"AXM", 0x0018, bare, changeRegister, unverified},
	{"ARP", 0x0350, bare, changeRegister, unverified},
	{"XRP", 0x0528, bare, changeRegister, unverified},
	{"AXP", 0x0358, bare, changeRegister, unverified},
	{"TAX", 0x0048, bare, changeRegister, unverified},
	{"TXA", 0x0030, bare, changeRegister, unverified},
	{"IAR", 0x0150, bare, changeRegister, deduced},
	{"IAX", 0x0148, bare, changeRegister, unverified},
	{"IXA", 0x0130, bare, changeRegister, unverified},
	{"IXR", 0x0128, bare, changeRegister, unverified},
	{"DAR", 0x00D0, bare, changeRegister, deduced},
	{"DAX", 0x00C8, bare, changeRegister, unverified},
	{"DXA", 0x00B0, bare, changeRegister, unverified},
	{"DXR", 0x00A8, bare, changeRegister, unverified},
	{"CAR", 0x0210, bare, changeRegister, unverified},
	{"CAX", 0x0208, bare, changeRegister, unverified},
	{"CXA", 0x0410, bare, changeRegister, unverified},
	{"CXR", 0x0408, bare, changeRegister, unverified},
	{"NAR", 0x0310, bare, changeRegister, unverified},
	{"NAX", 0x0308, bare, changeRegister, unverified},
	{"NXA", 0x0510, bare, changeRegister, unverified},
	{"NXR", 0x0508, bare, changeRegister, deduced},
	{"ANA", 0x0070, bare, changeRegister, unverified},
	{"ANX", 0x0068, bare, changeRegister, unverified},
	{"NRA", 0x0610, bare, changeRegister, unverified},
	{"NRX", 0x0608, bare, changeRegister, unverified},

	{"HLT", 0x0800, bare, halt, unverified},
	{"EIN", 0x0A00, bare, enableInterrupts, unverified},
	{"DIN", 0x0C00, bare, disableInterrupts, unverified},
	{"SBM", 0x0E00, bare, setByteMode, deduced},
	{"SWM", 0x0F00, bare, setWordMode, deduced},

	{"SEL", 0x4000, device, selectFunction, confirmed},
	{"SEA", 0x4400, device, selectFunction, unverified},
	{"SEX", 0x4600, device, selectFunction, unverified},
	{"SSN", 0x4800, device, sense, deduced},
	{"SEN", 0x4900, device, sense, confirmed},
	{"INA", 0x5800, device, input, unverified},
	{"RDA", 0x5900, device, input, confirmed},
	{"INX", 0x5A00, device, input, unverified},
	{"RDX", 0x5B00, device, input, unverified},
	{"INAM", 0x5C00, device, input, unverified},
	{"RDAM", 0x5D00, device, input, unverified},
	{"INXM", 0x5E00, device, input, unverified},
	{"RDXM", 0x5F00, device, input, unverified},
	{"IBA", 0x7800, device, input, unverified},
	{"RBA", 0x7900, device, input, unverified},
	{"IBX", 0x7A00, device, input, unverified},
	{"RBX", 0x7B00, device, input, unverified},
	{"IBAM", 0x7C00, device, input, unverified},
	{"RBAM", 0x7D00, device, input, unverified},
	{"IBXM", 0x7E00, device, input, unverified},
	{"RBXM", 0x7F00, device, input, unverified},
	{"OTZ", 0x6800, device, output, unverified},
	{"WRZ", 0x6900, device, output, unverified},
	{"OTA", 0x6C00, device, output, unverified},
	{"WRA", 0x6D00, device, output, confirmed},
	{"OTX", 0x6E00, device, output, unverified},
	{"WRX", 0x6F00, device, output, unverified},
	{"AIN", 0x5000, device, unknown, unverified},
	{"AIB", 0x5400, device, unknown, unverified},
	{"AOT", 0x6000, device, unknown, unverified},
	{"AOB", 0x6400, device, unknown, unverified},
	{"BIN", 0x7100, device, unknown, unverified},
	{"BOT", 0x7500, device, unknown, unverified},

	{"ISA", 0x5801, bare, input, deduced},
	{"ISX", 0x5B01, bare, input, deduced},
	{"SIA", 0x5800, bare, input, unverified},
	{"SIX", 0x5A00, bare, input, unverified},
	{"SOA", 0x6C00, bare, output, unverified},
	{"SOX", 0x6E00, bare, output, unverified},
	{"SIN", 0x6800, function, inhibitStatus, unverified},
}

// rowOfWord gives each word's row of instructions.
var rowOfWord = sync.OnceValue(func() *[1 << 16]uint8 {
	var rows [1 << 16]uint8
	for row, in := range instructions {
		for operand := range in.form.operandBits() + 1 {
			rows[in.code|operand] = uint8(row)
		}
	}
	return &rows
})

// actionOfWord spares the processor a second look-up.
var actionOfWord = sync.OnceValue(func() *[1 << 16]action {
	var actions [1 << 16]action
	for word, row := range rowOfWord() {
		actions[word] = instructions[row].action
	}
	return &actions
})

// takesBytes reports whether the action has a byte operand in byte mode.
func (a action) takesBytes() bool {
	return and <= a && a <= storeX && a != incrementMemory
}
