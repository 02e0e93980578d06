package monitor

import (
	"fmt"
	"math/rand/v2"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/rs/zerolog"
)

type failOnWrite struct{ t *testing.T }

func (f failOnWrite) Write(entry []byte) (int, error) {
	f.t.Errorf("logged: %s", entry)
	return len(entry), nil
}

// TestComingAndGoingLeavesNothingBehind relies on the bubble to notice a goroutine that is left.
func TestComingAndGoingLeavesNothingBehind(t *testing.T) {
	names := []string{"ada", "bob", "cy", "guest"}
	typing := []string{
		"10 INPUT A:GOTO 10\rRUN\r", "\x03SAVE X\r", "\x03BYE\r", "\x03ALLOW ALL\r", "\x03WATCH ada\r", "\x05TELL bob hi\r\r",
		"\x03BOOT pdp8\r", "\x03/BASIC\r", "\x03DIALECT altair-ext\r", "\x03PASSWORD\rold\r", "\x03NEW\rUNDO\r", "half a li",
	}
	log := zerolog.New(failOnWrite{t}).Level(zerolog.ErrorLevel)
	inClub(t, Config{Log: log, Slots: 2, QueueLength: 1, Grace: time.Second, Dialect: altair}, func(c *club) {
		var callers sync.WaitGroup
		for seed := range uint64(6) {
			random := rand.New(rand.NewPCG(seed, 2))
			callers.Go(func() {
				for range 40 {
					name := names[random.IntN(len(names))]
					user := c.dial(Caller{Name: name, Guest: name == "guest"})
					for range random.IntN(5) {
						_, _ = fmt.Fprint(user.conn, typing[random.IntN(len(typing))]) // it may have been sent away
						time.Sleep(time.Duration(random.IntN(3)) * time.Second)
					}
					if c.Who(); random.IntN(5) == 0 {
						_ = c.Disconnect(name, "") // it may have gone
					}
					user.hangUp()
				}
			})
		}
		callers.Wait()
		time.Sleep(time.Minute)
		synctest.Wait()
		if left := c.everyone(); len(left) > 0 || len(c.Waiting()) > 0 {
			t.Errorf("%d users and %d callers are left", len(left), len(c.Waiting()))
		}
		for _, slot := range c.slots.Slots() {
			if slot.Holder != nil || slot.DroppedBy != "" {
				t.Errorf("left: %+v", slot)
			}
		}
	})
}
