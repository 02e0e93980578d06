package vm

import "unsafe"

// A Single is a float64 whose low 29 bits are clear. To round one, add half a unit to its bits and clear those.
const (
	spareBits = 1<<29 - 1
	halfUnit  = 1 << 28

	// A sum with all of these set, once half a unit is added, lies just below a tie. A difference worked out with a
	// guard byte and no sticky bit can reach the tie, and round the other way.
	nearTieBits = 0x7F << 22
	// A sum with all of these set lies just below a power of two, which the original returns if the other operand is
	// too small to align.
	fractionMask = (1<<23 - 1) << 29

	// With 1 added to its exponent, a float64 has none of these bits only if it is 0, or is a Single from 1 to 2^32.
	exactBias   = 1 << 52
	inexactMask = 0x3E0<<52 | spareBits

	// Likewise for the 128 exponents from 2^-65 to 2^62, which every 24-bit format of ours holds.
	rangeBias = (2048 - (1023 - 65)) << 52
	rangeMask = 0x780 << 52

	// Adding wholeLift and taking it away rounds to a whole number. Taking underHalf first makes that the floor of any
	// Single below 2^24 but a tiny negative one, in less time than two conversions.
	wholeLift = 0x1.8p52
	underHalf = 0.5 - 0x1p-27
)

// bitsAt is math.Float64bits by an integer load, which spares the floating-point unit a transfer.
func bitsAt(x *float64) uint64 { return *(*uint64)(unsafe.Pointer(x)) }

func is16Bit(x float64) bool { return float64(int16(int32(x))) == x }
