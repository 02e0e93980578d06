package monitor

import (
	"context"
	"io"
	"strings"
	"testing"
	"testing/synctest"

	"ninetty/storage"
)

func TestRunsAreListedBoundedAndStopped(t *testing.T) {
	inClub(t, Config{Dialect: altair}, func(c *club) {
		if err := c.config.Store.Shelf("bob").Commit(storage.PutTape("ask", "", []byte("10 INPUT A"))); err != nil {
			t.Fatal(err)
		}
		silent, keyboard := io.Pipe()
		defer keyboard.Close()
		complaints := make(chan string)
		for range maxRuns + 1 {
			go func() {
				var stderr strings.Builder
				c.Run(context.Background(), Caller{Name: "bob"}, Batch{Tape: "ask", Stdin: silent, Stdout: io.Discard, Stderr: &stderr})
				complaints <- stderr.String()
			}()
		}
		holds(t, <-complaints, "which is the most")
		synctest.Wait()
		holds(t, c.signIn("ada").enter("WHO"), "ada", "-  bob", "run", altair, "input")
		if err := c.Break("bob"); err != nil {
			t.Error(err)
		}
		for range maxRuns {
			holds(t, <-complaints, "the operator has stopped")
		}
		if runs := c.Runs(); len(runs) > 0 {
			t.Errorf("still listed: %v", runs)
		}
	})
}
