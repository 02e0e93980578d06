package accounts

import (
	"maps"
	"net/netip"
	"sync"
	"time"
)

// maxThrottled bounds the table of addresses. When it is full of live entries, all further addresses share one.
const maxThrottled = 65536

// A throttle lets each origin fail a number of times at once, and forgives those failures evenly over a window.
type throttle struct {
	window time.Duration
	cost   time.Duration // of one failure
	now    func() time.Time

	mu       sync.Mutex
	forgiven map[string]time.Time // when an origin's last failure will have been forgiven
	swept    time.Time
}

func newThrottle(failures int, window time.Duration, now func() time.Time) *throttle {
	return &throttle{window: window, cost: window / time.Duration(max(failures, 1)), now: now, forgiven: map[string]time.Time{}}
}

// wait is how long the origin must wait before its next try.
func (t *throttle) wait(origin string) time.Duration {
	t.mu.Lock()
	defer t.mu.Unlock()
	debt := max(t.forgiven[t.entry(origin)].Sub(t.now()), 0)
	return max(debt+t.cost-t.window, 0)
}

func (t *throttle) fail(origin string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	now := t.now()
	if now.Sub(t.swept) > t.cost {
		t.swept = now
		maps.DeleteFunc(t.forgiven, func(_ string, at time.Time) bool { return at.Before(now) })
	}
	origin = t.entry(origin)
	t.forgiven[origin] = now.Add(max(t.forgiven[origin].Sub(now), 0) + t.cost)
}

func (t *throttle) entry(origin string) string {
	if _, known := t.forgiven[origin]; known || len(t.forgiven) < maxThrottled {
		return origin
	}
	return ""
}

// Origin is the part of a remote address that limits are kept by: an IPv4 address, or the /64 of an IPv6 address,
// since one subscriber has all of that.
func Origin(remote string) string {
	address, err := netip.ParseAddr(remote)
	if err != nil {
		withPort, err := netip.ParseAddrPort(remote)
		if err != nil {
			return remote
		}
		address = withPort.Addr()
	}
	if address = address.Unmap(); address.Is4() {
		return address.String()
	}
	return netip.PrefixFrom(address.WithZone(""), 64).Masked().String()
}
