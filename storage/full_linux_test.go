package storage

import (
	"fmt"
	"syscall"
	"testing"
)

// A limit on the size of this process's files has the kernel refuse to grow the data file, as a full disk does.
func TestSavingResumesWhenThereIsRoom(t *testing.T) {
	ada := open(t, t.TempDir(), Options{}).Shelf("ada")
	var roomy syscall.Rlimit
	must(t, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &roomy))
	makeRoom := func() { must(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &roomy)) }
	defer makeRoom()
	must(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 256 << 10, Max: roomy.Max}))
	saved := fillUp(t, ada)
	wantNoTape(t, ada, fmt.Sprint(saved))
	makeRoom()
	must(t, ada.Commit(put(fmt.Sprint(saved), filler)))
	for i := range saved + 1 {
		wantTape(t, ada, fmt.Sprint(i), filler)
	}
}
