package pdp8

import (
	"fmt"
	"strings"
)

type mnemonic struct {
	name string
	word int
}

var memoryReferences = [...]string{opAND: "AND", opTAD: "TAD", opISZ: "ISZ", opDCA: "DCA", opJMS: "JMS", opJMP: "JMP"}

// The mnemonics that may be combined, each group in the order in which they are written.
var (
	group1 = []mnemonic{
		{"CLA", 0o7200}, {"CLL", 0o7100}, {"CIA", 0o7041}, {"CMA", 0o7040}, {"CML", 0o7020}, {"IAC", 0o7001},
		{"RTR", 0o7012}, {"RTL", 0o7006}, {"RAR", 0o7010}, {"RAL", 0o7004}, {"BSW", 0o7002},
	}
	group2 = []mnemonic{
		{"SMA", 0o7500}, {"SZA", 0o7440}, {"SNL", 0o7420}, {"CLA", 0o7600}, {"OSR", 0o7404}, {"HLT", 0o7402},
	}
	group2Reversed = []mnemonic{
		{"SPA", 0o7510}, {"SNA", 0o7450}, {"SZL", 0o7430}, {"SKP", 0o7410},
		{"CLA", 0o7610}, {"OSR", 0o7414}, {"HLT", 0o7412},
	}
	group3 = []mnemonic{{"CLA", 0o7601}, {"MQA", 0o7501}, {"MQL", 0o7421}}
)

// The mnemonics that name a whole word. Those of memory extension do nothing on this machine.
var wholeWords = []mnemonic{
	{"NOP", 0o7000}, {"OPR", 0o7000}, {"STL", 0o7120}, {"GLK", 0o7204}, {"STA", 0o7240}, {"LAS", 0o7604},
	{"SWP", 0o7521}, {"CAM", 0o7621}, {"ACL", 0o7701},
	{"SKON", 0o6000}, {"IOT", 0o6000}, {"ION", 0o6001}, {"IOF", 0o6002}, {"SRQ", 0o6003}, {"GTF", 0o6004},
	{"RTF", 0o6005}, {"SGT", 0o6006}, {"CAF", 0o6007},
	{"RPE", 0o6010}, {"RSF", 0o6011}, {"RRB", 0o6012}, {"RFC", 0o6014}, {"RCC", 0o6016},
	{"PCE", 0o6020}, {"PSF", 0o6021}, {"PCF", 0o6022}, {"PPC", 0o6024}, {"PLS", 0o6026},
	{"KCF", 0o6030}, {"KSF", 0o6031}, {"KCC", 0o6032}, {"KRS", 0o6034}, {"KIE", 0o6035}, {"KRB", 0o6036},
	{"TFL", 0o6040}, {"TSF", 0o6041}, {"TCF", 0o6042}, {"TPC", 0o6044}, {"TSK", 0o6045}, {"TLS", 0o6046},
	{"CDF", 0o6201}, {"CIF", 0o6202}, {"CDI", 0o6203}, {"RDF", 0o6214}, {"RIF", 0o6224}, {"RIB", 0o6234},
	{"RMF", 0o6244},
}

// permanentSymbols are those that the assembler knows at the start.
func permanentSymbols() map[string]int {
	symbols := map[string]int{}
	for _, list := range [][]mnemonic{group1, group2, group2Reversed, group3, wholeWords} {
		for _, m := range list {
			if _, known := symbols[m.name]; !known { // CLA is group 1's, which combines with the others
				symbols[m.name] = m.word
			}
		}
	}
	for op, name := range memoryReferences {
		symbols[name] = op << 9
	}
	return symbols
}

func disassemble(examine func(addr int) int, addr int) (text string, length int) {
	word := examine(addr)
	if word>>9 < opIOT {
		return spellReference(word, addr), 1
	}
	for _, m := range wholeWords {
		if m.word == word {
			return m.name, 1
		}
	}
	switch {
	case word>>9 == opIOT:
		return fmt.Sprintf("IOT %03o", word&0o777), 1
	case word&bitGroup2 == 0:
		return spellOperate(word, 0o7000, group1), 1
	case word&bitGroup3 != 0:
		return spellOperate(word, 0o7401, group3), 1
	case word&bitReverse != 0:
		return spellOperate(word, 0o7410, group2Reversed), 1
	}
	return spellOperate(word, 0o7400, group2), 1
}

func spellReference(word, addr int) string {
	name, target := memoryReferences[word>>9], word&offsetMask
	if word&indirectBit != 0 {
		name += " I"
	}
	if word&currentPageBit != 0 {
		target |= addr & pageMask
	}
	return fmt.Sprintf("%s %04o", name, target)
}

// spellOperate names the bits of word beyond those of its group. A word that no names add up to stays a number.
func spellOperate(word, base int, group []mnemonic) string {
	var names []string
	left := word &^ base
	for _, m := range group {
		if bits := m.word &^ base; left&bits == bits && (bits != 0 || len(names) == 0) {
			names, left = append(names, m.name), left&^bits
		}
	}
	if left != 0 || len(names) == 0 || word&^bitCLA == base && base&(bitGroup2|bitReverse) == bitGroup2 {
		return fmt.Sprintf("%04o", word) // CLA alone would be taken for group 1's
	}
	return strings.Join(names, " ")
}
