package vm

//go:generate go run ./generate

// The fast loop dispatches on chains: an instruction and up to three that follow it, run as one. The later ones stay
// in the code as they are, so each can still be jumped to, and a chain can be left half way for a rare case.

// unchained is the chain of an instruction that has not been run yet, or whose chain must be chosen again.
const unchained = 0

// links holds a byte for each instruction of a chain, the first lowest: its opcode, and which operand if any is the
// result of the instruction before.
type links uint32

const (
	forwardsB = 1 << 6
	forwardsC = 1 << 7
	linkBits  = 8
	maxLinks  = 4
)

// chooseChain gives an instruction that needs one the longest chain that starts with it, and reports whether it did.
func (in *instruction) chooseChain() bool {
	if in.chain != unchained || in.op == opCallback {
		return false
	}
	in.chain, _ = in.longestChain(links(in.op), 1)
	return true
}

// longestChain returns the longest chain that starts with a number of given links, of which in is the last.
func (in *instruction) longestChain(given links, count int) (chain uint16, length int) {
	if chain = chainOf(given); chain != unchained {
		length = count
	}
	if count == maxLinks {
		return chain, length
	}
	next := in.following()
	if in.op == opJump {
		next = in.to
	}
	if next.op == opCallback {
		return chain, length
	}
	for _, link := range [...]links{links(next.op) | next.forwarding(in), links(next.op)} {
		if longer, n := next.longestChain(given|link<<(linkBits*count), count+1); n > length {
			chain, length = longer, n
		}
	}
	return chain, length
}

// forwarding says which operand is the result of the instruction before.
func (in *instruction) forwarding(before *instruction) links {
	switch {
	case before.a == nil:
		return 0
	case in.b == before.a:
		return forwardsB
	case in.c == before.a:
		return forwardsC
	}
	return 0
}

// commutes reports whether the instruction is a sum or a product of Singles.
func (in *instruction) commutes() bool { return in.op|1 == opAdd || in.op|1 == opMultiply }
