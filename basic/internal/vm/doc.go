// Package vm is the compiler and the virtual machine that every dialect shares.
//
// A front end parses a line into Statements, each a list of Steps over trees of Expr (ir.go). What is common to
// BASICs is a node of its own; what is one dialect's own, such as PRINT, INPUT or MAT, is a Do or Native node that
// calls back into Go. A fault that the original finds only on reaching it is a Trap or Fail node after whatever
// precedes it. The rest of a dialect's differences are values in Rules.
//
// The compiler turns the whole program into one slice of instructions whose operands point straight at variables,
// constants and temporaries, and whose jumps point at instructions. The common instructions run in one function that
// keeps its state in registers (see ./generate and chains.go). It hands back any other instruction, and any rare case of a common one.
//
// No temporary lives from one Step to the next, so the start of a Step is a Position in terms of the source. That is
// where a run is broken into, continued, compiled again and frozen. A callback that has to wait or to pause returns
// ErrWait or ErrAgain and is called again later. If the run is frozen or continued in between, its whole Step starts
// over; so a callback keeps its progress in the front end's saved state, and waits in a Step of its own if it can.
package vm
