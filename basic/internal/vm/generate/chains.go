package main

import (
	"slices"
	"strings"
)

// A link is the name of an operation. With ".b" or ".c" after it, that operand is the result of the link before,
// and is taken from a register. The compiler puts such an operand of a sum or product first. With ".bc" the operands
// are the results of the two links before.
var (
	wholeResults   = links("AddExact SubtractExact MultiplyExact Load1 Load2 Abs Floor")
	roundedResults = links("Add Subtract Multiply Divide")
	results        = slices.Concat(wholeResults, roundedResults)
	results16      = links("Add16 Subtract16 Multiply16 Divide16")

	intoExact   = links("AddExact.b SubtractExact.b SubtractExact.c MultiplyExact.b")
	intoRounded = links("Add.b Subtract.b Subtract.c Multiply.b Divide.b Divide.c")
	intoSums    = links("AddExact.b SubtractExact.c Add.b Subtract.c")
	loads       = links("Load1 Load2")
	stores      = links("Store1 Store2")
	tests       = links("JumpLess JumpLessEqual JumpEqual JumpNotEqual")
	ends        = links("Jump Next NextInner NextVariable Return Gosub")
	counts      = links("AddExact SubtractExact")
	assignments = links("Move AddExact SubtractExact Add Subtract Store1 Store2")
)

func links(names string) []string { return strings.Fields(names) }

// shapes lists the sequences of instructions that are run without a dispatch in between: any link of the first list
// followed by any of the second, and so on. They are chosen by kind of code. The link after Jump is its target.
var shapes = [][][]string{
	// Formulas.
	{results, intoRounded},
	{wholeResults, intoExact},
	{links("Multiply Divide Add"), links("Floor.b")},
	{links("Divide"), links("Floor.b"), links("MultiplyExact.b Multiply.b"), links("SubtractExact.c Subtract.c")},
	{links("SubtractExact Subtract"), links("Abs.b")},
	{links("Multiply"), links("Multiply"), links("Add.bc Subtract.bc")},
	{links("Multiply"), links("Multiply"), links("Add.bc Subtract.bc"), links("Add.b JumpLess JumpLessEqual")},
	{links("Multiply"), links("Multiply.b"), links("Add.b")},
	{links("Apply"), links("Add.b Subtract.b Subtract.c Multiply.b")},
	{results16, links("Add16 Subtract16")},

	// Arrays.
	{counts, links("Load1.b Load2")},
	{counts, counts, links("Load2")},
	{counts, links("Load2"), intoSums},
	{links("Locate3"), links("LoadAt")},
	{results, stores},
	{loads, loads},
	{links("Load1"), links("Load1"), links("SubtractExact.bc Subtract.bc AddExact.bc Add.bc")},
	{links("Load1"), links("Load1"), links("SubtractExact.bc Subtract.bc"), links("Abs.b")},
	{links("Load1"), links("Load1"), links("MultiplyExact.bc Multiply.bc"), intoSums},
	{links("Load2"), links("Load2"), links("MultiplyExact.bc Multiply.bc"), intoSums},
	{links("Load1"), links("Load1"), tests},
	{links("Load1"), links("AddExact.b Add.b"), links("Store1")},
	{stores, counts},
	{links("Store1"), counts, links("Jump"), tests},

	// Strings.
	{links("Locate1"), links("LoadText")},
	{links("Mid"), links("Asc Concat JumpTexts")},
	{links("JumpTexts Concat"), links("Next NextInner")},

	// Conditions, and the ends of loops and subroutines.
	{slices.Concat(results, links("Move Add16 Subtract16")), tests},
	{tests, tests},
	{assignments, ends},
	{links("Add16 Subtract16"), links("Jump")},
	{links("Jump"), tests},
	{counts, links("Jump"), tests},
	{tests, ends},
	{links("Move"), links("Move AddExact For")},
	{links("Move"), links("Move"), links("Move")},
}

// chains returns every operation alone, and then every sequence that shapes allows.
func chains() [][]string {
	var all [][]string
	for _, op := range operations {
		all = append(all, []string{op.name})
	}
	for _, shape := range shapes {
		all = append(all, sequences(shape)...)
	}
	return all
}

func sequences(shape [][]string) [][]string {
	if len(shape) == 0 {
		return [][]string{nil}
	}
	var all [][]string
	for _, first := range shape[0] {
		for _, rest := range sequences(shape[1:]) {
			all = append(all, append([]string{first}, rest...))
		}
	}
	return all
}
