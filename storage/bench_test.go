package storage

import (
	"fmt"
	"testing"
)

func BenchmarkSaveWorkArea(b *testing.B) {
	ada := open(b, b.TempDir(), Options{}).Shelf("ada")
	for b.Loop() {
		must(b, ada.Commit(PutWorkArea("rca", []byte(filler))))
	}
}

func BenchmarkFitsOnAFullShelf(b *testing.B) {
	ada := open(b, b.TempDir(), Options{}).Shelf("ada")
	var changes []Change
	for i := range defaultQuota.Tapes {
		changes = append(changes, put(fmt.Sprint(i), filler[:1000]))
	}
	must(b, ada.Commit(changes...))
	for b.Loop() {
		must(b, ada.Fits(map[string]int64{"0": 2000}))
	}
}
