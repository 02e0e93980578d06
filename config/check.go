package config

import (
	"cmp"
	"fmt"
	"net"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Check returns an *Error for the first setting that is out of range.
func (c Config) Check() error {
	const day = 24 * time.Hour
	problems := []struct{ key, problem string }{
		{"listen.ssh", address(c.Listen.SSH)},
		{"listen.telnet", address(c.Listen.Telnet)},
		{"listen.web", address(c.Listen.Web)},
		{"listen.metrics", address(c.Listen.Metrics)},
		{"web.hosts", hostNames(c.Web.Hosts)},
		{"web.tls_cert", needs(c.Web.TLSCert, c.Web.TLSKey, "web.tls_key")},
		{"web.tls_key", needs(c.Web.TLSKey, c.Web.TLSCert, "web.tls_cert")},
		{"accounts.registration", oneOf(c.Accounts.Registration, Auto, Open, Invite, Closed)},
		{"accounts.guest", guestName(c.Accounts.Guest)},
		{"accounts.invite_lifetime", between(c.Accounts.InviteLifetime.Duration, time.Second, 3650*day)},
		{"accounts.max", between(c.Accounts.Max, 1, 1_000_000)},
		{"lines.slots", between(c.Lines.Slots, 1, 999)},
		{"lines.queue", between(c.Lines.Queue, 0, 9999)},
		{"lines.idle", between(c.Lines.Idle.Duration, 0, 30*day)},
		{"lines.idle_warning", between(c.Lines.IdleWarning.Duration, 0, day)},
		{"lines.grace", between(c.Lines.Grace.Duration, 0, 30*day)},
		{"lines.checkpoint", between(c.Lines.Checkpoint.Duration, 10*time.Millisecond, day)},
		{"scheduler.quantum", between(c.Scheduler.Quantum.Duration, 100*time.Microsecond, time.Second)},
		{"scheduler.workers", between(c.Scheduler.Workers, 0, 1024)},
		{"defaults.baud", baud(c.Defaults.Baud)},
		{"defaults.speed", oneOf(c.Defaults.Speed, SpeedFull, SpeedPeriod)},
		{"limits.memory", between(c.Limits.Memory, 256<<10, 1<<30)},
		{"limits.quota_bytes", between(c.Limits.QuotaBytes, 1, 1<<40)},
		{"limits.quota_tapes", between(c.Limits.QuotaTapes, 1, 100_000)},
		{"limits.data_file", between(cmp.Or(c.Limits.DataFile, 1<<40), 256<<10, 1<<40)},
		{"connections.max", between(c.Connections.Max, 1, 100_000)},
		{"connections.pending", between(c.Connections.Pending, 1, 100_000)},
		{"connections.pending_per_address", between(c.Connections.PendingPerAddress, 1, 100_000)},
		{"connections.channels", between(c.Connections.Channels, 1, 1000)},
		{"connections.sign_in_timeout", between(c.Connections.SignInTimeout.Duration, 10*time.Millisecond, time.Hour)},
		{"connections.failures", between(c.Connections.Failures, 1, 100_000)},
		{"connections.failure_window", between(c.Connections.FailureWindow.Duration, 10*time.Millisecond, day)},
		{"connections.keepalive", between(c.Connections.Keepalive.Duration, 10*time.Millisecond, day)},
		{"log.level", oneOf(c.Log.Level, "debug", "info", "warn", "error")},
		{"log.format", oneOf(c.Log.Format, "auto", "json", "text")},
	}
	for _, p := range problems {
		if p.problem != "" {
			return c.Refuse(p.key, p.problem)
		}
	}
	return nil
}

// Each of these returns what is wrong with a value, or "".

func between[T cmp.Ordered](value, least, most T) string {
	if value < least || value > most {
		return fmt.Sprintf("must be from %v to %v, not %v", least, most, value)
	}
	return ""
}

func oneOf[T ~string](value T, allowed ...T) string {
	if slices.Contains(allowed, value) {
		return ""
	}
	return fmt.Sprintf("must be one of %q, not %q", allowed, value)
}

func address(value string) string {
	_, port, _ := net.SplitHostPort(value)
	if _, err := strconv.ParseUint(port, 10, 16); err != nil && value != Off {
		return fmt.Sprintf(`must be HOST:PORT, such as "127.0.0.1:2222", or "off", not %q`, value)
	}
	return ""
}

func hostNames(names []string) string {
	for _, name := range names {
		if name == "" || strings.ContainsAny(name, "/:*?[ ") {
			return fmt.Sprintf(`must hold plain names such as "basic.example.org", without scheme or port, not %q`, name)
		}
	}
	return ""
}

func needs(value, other, otherKey string) string {
	if value != "" && other == "" {
		return "needs " + otherKey + " too"
	}
	return ""
}

func guestName(name string) string {
	if name != "" && !regexp.MustCompile(`^[a-z0-9][a-z0-9._-]{0,31}$`).MatchString(name) {
		return fmt.Sprintf(`must be a user's name in lower case, such as "guest", not %q`, name)
	}
	return ""
}

func baud(rate int) string {
	if rate == 0 {
		return ""
	}
	return between(rate, 50, 115200)
}
