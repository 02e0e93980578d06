// Package config holds the server's settings, their defaults and their checks. example.toml describes every key.
package config

import (
	"net"
	"net/netip"
	"os"
	"path/filepath"
	"strings"
	"time"
)

// Off in place of an address turns a listener off.
const Off = "off"

// Config is the whole of the config file.
type Config struct {
	Data        string      `toml:"data"` // empty: see DataFolder
	Listen      Listen      `toml:"listen"`
	Web         Web         `toml:"web"`
	Accounts    Accounts    `toml:"accounts"`
	Lines       Lines       `toml:"lines"`
	Scheduler   Scheduler   `toml:"scheduler"`
	Defaults    Defaults    `toml:"defaults"`
	Limits      Limits      `toml:"limits"`
	Connections Connections `toml:"connections"`
	Log         Log         `toml:"log"`

	file  string
	lines map[string]int // where each key stands in file
}

// Listen holds each listener's HOST:PORT, or Off.
type Listen struct {
	SSH     string `toml:"ssh"`
	Telnet  string `toml:"telnet"`
	Web     string `toml:"web"`
	Metrics string `toml:"metrics"`
}

// Web sets up the browser terminal.
type Web struct {
	Hosts       []string `toml:"hosts"` // names that browsers may use, besides localhost and IP addresses
	TLSCert     string   `toml:"tls_cert"`
	TLSKey      string   `toml:"tls_key"`
	BehindProxy bool     `toml:"behind_proxy"`
}

// Registration says who may make an account.
type Registration string

// Auto is Open or Closed: see Config.Registration.
const (
	Auto   Registration = "auto"
	Open   Registration = "open"
	Invite Registration = "invite"
	Closed Registration = "closed"
)

// Accounts says who gets in.
type Accounts struct {
	Registration   Registration `toml:"registration"`
	Guest          string       `toml:"guest"` // the guest account's name; empty: none
	InviteLifetime Duration     `toml:"invite_lifetime"`
	Max            int          `toml:"max"` // registration stops at this many accounts
}

// Lines sets up the terminals' slots.
type Lines struct {
	Slots       int      `toml:"slots"`
	Queue       int      `toml:"queue"`        // callers who may wait for a slot
	Idle        Duration `toml:"idle"`         // before a warning, when someone waits; 0: never
	IdleWarning Duration `toml:"idle_warning"` // from the warning to the disconnection
	Grace       Duration `toml:"grace"`        // a dropped line's program runs this long
	Checkpoint  Duration `toml:"checkpoint"`   // a job that waits this long for a key is written to disk
}

// Scheduler sets up the sharing of processors.
type Scheduler struct {
	Quantum Duration `toml:"quantum"`
	Workers int      `toml:"workers"` // 0: one fewer than the processors
}

// The values of Defaults.Speed.
const (
	SpeedFull   = "full"
	SpeedPeriod = "period"
)

// Defaults hold for users who have not chosen.
type Defaults struct {
	Dialect string `toml:"dialect"` // the server checks it, and reports with Config.Refuse
	Period  bool   `toml:"period"`
	Baud    int    `toml:"baud"` // 0: off
	Speed   string `toml:"speed"`
}

// Limits bound what users keep.
type Limits struct {
	Memory     Size `toml:"memory"` // of one user's program
	QuotaBytes Size `toml:"quota_bytes"`
	QuotaTapes int  `toml:"quota_tapes"`
	DataFile   Size `toml:"data_file"` // 0: unlimited
}

// Connections bounds callers.
type Connections struct {
	Max               int      `toml:"max"`
	Pending           int      `toml:"pending"` // not yet signed in
	PendingPerAddress int      `toml:"pending_per_address"`
	Channels          int      `toml:"channels"` // of one SSH connection
	SignInTimeout     Duration `toml:"sign_in_timeout"`
	Failures          int      `toml:"failures"` // failed sign-ins from one address within FailureWindow
	FailureWindow     Duration `toml:"failure_window"`
	Keepalive         Duration `toml:"keepalive"`
}

// Log sets up the server's log.
type Log struct {
	Level  string `toml:"level"`  // debug, info, warn or error
	Format string `toml:"format"` // auto, json or text
}

// Default returns the settings of a server with no config file.
func Default() Config {
	return Config{
		Listen:   Listen{SSH: "127.0.0.1:2222", Telnet: "127.0.0.1:2323", Web: Off, Metrics: Off},
		Web:      Web{Hosts: []string{}},
		Accounts: Accounts{Registration: Auto, Max: 1000, InviteLifetime: Duration{7 * 24 * time.Hour}},
		Lines: Lines{
			Slots: 9, Queue: 20, Idle: Duration{15 * time.Minute}, IdleWarning: Duration{time.Minute},
			Grace: Duration{2 * time.Minute}, Checkpoint: Duration{3 * time.Second},
		},
		Scheduler: Scheduler{Quantum: Duration{2 * time.Millisecond}},
		Defaults:  Defaults{Dialect: "alpha16-3", Speed: SpeedFull},
		Limits:    Limits{Memory: 16 << 20, QuotaBytes: 8 << 20, QuotaTapes: 500, DataFile: 1 << 30},
		Connections: Connections{
			Max: 512, Pending: 256, PendingPerAddress: 100, Channels: 8, SignInTimeout: Duration{time.Minute},
			Failures: 10, FailureWindow: Duration{time.Minute}, Keepalive: Duration{30 * time.Second},
		},
		Log: Log{Level: "info", Format: "auto"},
	}
}

// DataFolder is Data if that is set, and otherwise the state directory that systemd gives, or ninetty in the user's
// XDG data folder.
func (c Config) DataFolder() (string, error) {
	if c.Data != "" {
		return c.Data, nil
	}
	if state, _, _ := strings.Cut(os.Getenv("STATE_DIRECTORY"), ":"); state != "" {
		return state, nil
	}
	if shared := os.Getenv("XDG_DATA_HOME"); filepath.IsAbs(shared) {
		return filepath.Join(shared, "ninetty"), nil
	}
	home, err := os.UserHomeDir()
	if err != nil {
		return "", c.Refuse("data", "must be set, or --data given, because there is no home folder")
	}
	return filepath.Join(home, ".local", "share", "ninetty"), nil
}

// Registration resolves Auto, given the addresses on which users are really served (systemd may have bound them). It
// is Open if they are all on loopback and no proxy brings the web to others, and otherwise Closed.
func (c Config) Registration(listeners ...net.Addr) Registration {
	if c.Accounts.Registration != Auto {
		return c.Accounts.Registration
	}
	if c.Web.BehindProxy || len(c.Web.Hosts) > 0 {
		return Closed
	}
	for _, listener := range listeners {
		if address, err := netip.ParseAddrPort(listener.String()); err != nil || !address.Addr().IsLoopback() {
			return Closed
		}
	}
	return Open
}
