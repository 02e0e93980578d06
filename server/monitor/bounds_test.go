package monitor

import (
	"bytes"
	"fmt"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"ninetty/storage"
)

func TestLongTextsTakeTurnsAndHoldNoWorker(t *testing.T) {
	inClub(t, Config{Dialect: altair}, func(c *club) {
		var text []byte
		for i := 1; len(text) < longWork; i++ {
			text = fmt.Appendf(text, "%d GOTO %[1]d:REM %s\n", i, strings.Repeat("X", 200))
		}
		if err := c.config.Store.Shelf("ada").Commit(storage.PutWorkArea(altair, text)); err != nil {
			t.Fatal(err)
		}
		ada, bob := c.signIn("ada"), c.signIn("bob")
		for command, answer := range map[string]string{"RENUMBER": "Renumbered", "LINT": "0 faults"} {
			c.longWork <- struct{}{}
			if early := ada.enter(command); strings.Contains(early, answer) {
				t.Errorf("%s did not wait its turn", command)
			}
			holds(t, bob.enter("10 END", command), answer)
			<-c.longWork
			ada.sees(answer)
		}
		holds(t, ada.enter("/LIST 20"), "20 GOTO 20:")
	})
}

func TestCheckpointsOfALargeJobAreSpaced(t *testing.T) {
	inClub(t, Config{Dialect: altair, Checkpoint: time.Millisecond}, func(c *club) {
		ada := c.signIn("ada")
		after := func(d time.Duration) []byte {
			time.Sleep(d)
			synctest.Wait()
			job, _ := c.config.Store.Shelf("ada").Job(jobName)
			return job
		}
		ada.enter("10 DIM A(30000):FOR I=0 TO 30000:A(I)=1/(I+1):NEXT", "20 INPUT B:GOTO 20", "RUN")
		first := after(time.Millisecond)
		rest := time.Duration(len(first)) * time.Second / checkpointRate
		ada.enter("1")
		if !bytes.Equal(after(rest/2), first) || bytes.Equal(after(rest), first) {
			t.Errorf("a job of %d bytes was not written again after %v", len(first), rest)
		}
	})
}

func TestDenialsAreBounded(t *testing.T) {
	for _, allowed := range []string{"bob", storage.Everyone} {
		var a audience
		if err := a.allow(allowed); err != nil {
			t.Fatal(err)
		}
		for i := range 2 * maxAllowed {
			name := fmt.Sprint("user", i)
			if a.deny(name); a.admits(name) || len(a.consent) > maxAllowed {
				t.Fatalf("%s is admitted: %v; %d names are kept", name, a.admits(name), len(a.consent))
			}
		}
	}
}
