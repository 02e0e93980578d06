package monitor

import (
	"fmt"
	"strings"
	"testing"

	"ninetty/storage"
)

// BenchmarkPaste times a paste of so many lines until the last is acknowledged, with the store on disk.
func BenchmarkPaste(b *testing.B) {
	for _, lines := range []int{2000, 20000} {
		b.Run(fmt.Sprint(lines), func(b *testing.B) {
			store, err := storage.Open(b.TempDir(), storage.Options{})
			if err != nil {
				b.Fatal(err)
			}
			b.Cleanup(func() { store.Close() })
			var paste strings.Builder
			for i := range lines {
				fmt.Fprintf(&paste, "%d PRINT \"LINE\";%[1]d;A*B+C\r", i+1)
			}
			ada := newClub(b, Config{Store: store, Dialect: altair}).dial(Caller{Name: "ada"})
			for b.Loop() {
				ada.send("NEW\r" + paste.String() + "PRINT 6*7\r")
				ada.awaits(" 42 \n")
			}
		})
	}
}
