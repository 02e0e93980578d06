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
	forwardsB  = 1 << 6
	forwardsC  = 1 << 7
	forwardsBC = forwardsB | forwardsC
	linkBits   = 8
	maxLinks   = 4
)

// chooseChain gives an instruction that needs one the longest chain that starts with it, and reports whether it did.
func (in *instruction) chooseChain() bool {
	if in.chain != unchained || in.op == opCallback {
		return false
	}
	in.chain, _ = in.longestChain(links(in.op), 1, nil)
	return true
}

// longestChain returns the longest chain that starts with a number of given links, of which in is the last and
// before, if any, the last but one.
func (in *instruction) longestChain(given links, count int, before *instruction) (chain uint16, length int) {
	if chain = chainOf(given); chain != unchained {
		length = count
	}
	next := in.following()
	if in.op == opJump {
		next = in.to
	}
	if count == maxLinks || next.op == opCallback {
		return chain, length
	}
	choices := []links{next.forwarding(in), 0}
	if before != nil && next.takesBoth(before, in) {
		choices = []links{forwardsBC, choices[0], 0}
	}
	for _, forwards := range choices {
		if longer, n := next.longestChain(given|(links(next.op)|forwards)<<(linkBits*count), count+1, in); n > length {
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

// takesBoth reports whether the operands are the results of two instructions, in that order if it matters.
func (in *instruction) takesBoth(first, second *instruction) bool {
	return first.a != second.a &&
		(in.b == first.a && in.c == second.a || in.commutes() && in.b == second.a && in.c == first.a)
}

// commutes reports whether the instruction is a sum or a product of Singles.
func (in *instruction) commutes() bool { return in.op|1 == opAdd || in.op|1 == opMultiply }
