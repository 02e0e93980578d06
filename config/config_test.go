package config

import (
	_ "embed"
	"errors"
	"net"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"
	"time"
)

//go:embed example.toml
var example string

func TestExampleShowsEveryKeyWithItsDefault(t *testing.T) {
	uncommented := regexp.MustCompile(`(?m)^#([a-z_]+ = )`).ReplaceAllString(example, "$1")
	c, err := parse("example.toml", []byte(uncommented))
	if err != nil {
		t.Fatal(err)
	}
	for key := range settings() {
		if c.lines[key] == 0 {
			t.Errorf("the example lacks %s", key)
		}
	}
	if c.file, c.lines = "", nil; !reflect.DeepEqual(c, Default()) {
		t.Errorf("the example gives\n%+v\nand the defaults are\n%+v", c, Default())
	}
}

func TestValues(t *testing.T) {
	text := "\uFEFFdata = 'db'\r\nlines = {slots = 30, grace = '1m30s'}\r\n[limits]\r\nquota_bytes = 5000\r\nmemory = '2 mib'\r\ndata_file = 0\r\n"
	c, err := parse("/etc/x/n.toml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	want := Limits{Memory: 2 << 20, QuotaBytes: 5000, QuotaTapes: 500}
	if c.Data != "/etc/x/db" || c.Lines.Slots != 30 || c.Lines.Grace.Duration != 90*time.Second || c.Limits != want {
		t.Errorf("got %+v", c)
	}
}

func TestErrorsNameKeyAndLine(t *testing.T) {
	for text, want := range map[string]string{
		"\n[lines]\nslot = 3":                    "line 3: lines.slot is not a setting",
		"slots = 3":                              "line 1: slots is not a setting; slots belongs under [lines]",
		"[log]\ndata = 'x'":                      "line 2: log.data is not a setting; data belongs above",
		"\n\n[line]\nslots = 3":                  "line 3: line is not a setting",
		"[lines]\n\nslots = 0":                   "line 3: lines.slots must be from 1 to 999, not 0",
		"[lines]\nslots = 'nine'":                "line 2: lines.slots must be a whole number",
		"[lines]\nslots = 1\nslots = 2":          "line 3: lines.slots is set twice",
		"[lines]\nidle = 15":                     "line 2: lines.idle must be a time with its unit",
		"[lines]\nidle = '15 minutes'":           "line 2: lines.idle must be a time with its unit",
		"\nlines = {queue = 1, slots = -1}":      "line 2: lines.slots must be from",
		"\nlines = {queue = 1, slots = 'x'}":     "line 2: lines.slots must be a whole number",
		"limits.memory = 'lots'":                 "line 1: limits.memory must be a number of bytes",
		"limits.memory = '1KiB'":                 "line 1: limits.memory must be from 256KiB to 1GiB, not 1KiB",
		"[listen]\nssh = '2222'":                 "line 2: listen.ssh must be HOST:PORT",
		"[listen]\nssh = 2222":                   "line 2: listen.ssh must be text in quotes",
		"[listen]\ntelnet = off":                 "line 2: listen.telnet must be text in quotes",
		"[accounts]\nregistration = 'anyone'":    "line 2: accounts.registration must be one of",
		"[web]\ntls_cert = 'c.pem'":              "line 2: web.tls_cert needs web.tls_key too",
		"[web]\nhosts = ['https://example.org']": "line 2: web.hosts must hold plain names",
		"[web]\nhosts = [\n1]":                   "line 2: web.hosts must be a list",
		"web = ':80'":                            "line 1: web is not a setting; web belongs under [listen]",
		"\n[lines":                               "line 2: ",
	} {
		if _, err := parse("n.toml", []byte(text)); err == nil || !strings.HasPrefix(err.Error(), "n.toml, "+want) {
			t.Errorf("%q gave %v, want %s", text, err, want)
		}
	}
}

func TestRegistrationIsOpenOnlyOnLoopback(t *testing.T) {
	local, everywhere := &net.TCPAddr{IP: net.IPv6loopback, Port: 22}, &net.TCPAddr{Port: 23}
	proxied, chosen := Default(), Default()
	proxied.Web.Hosts = []string{"example.org"}
	chosen.Accounts.Registration = Open
	got := []Registration{
		Default().Registration(local), Default().Registration(local, everywhere),
		proxied.Registration(local), chosen.Registration(everywhere),
	}
	if want := []Registration{Open, Closed, Closed, Open}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestDataFolder(t *testing.T) {
	for _, step := range []struct{ variable, value, want string }{
		{"STATE_DIRECTORY", "", ""},
		{"XDG_DATA_HOME", "relative", ""},
		{"HOME", "/home/ada", "/home/ada/.local/share/ninetty"},
		{"XDG_DATA_HOME", "/data", "/data/ninetty"},
		{"STATE_DIRECTORY", "/var/lib/ninetty", "/var/lib/ninetty"},
	} {
		t.Setenv(step.variable, step.value)
		if got, _ := Default().DataFolder(); step.want != "" && got != step.want {
			t.Errorf("with %s got %s, want %s", step.variable, got, step.want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(example)
	f.Add("lines = {slots = 3}\n[[web]]\nhosts = ['a']\n[limits]\nmemory = '1M'")
	f.Fuzz(func(t *testing.T, text string) {
		_, err := parse("n.toml", []byte(text))
		if refusal, ok := errors.AsType[*Error](err); err != nil && (!ok || refusal.Line == 0) {
			t.Errorf("no line in: %v", err)
		}
	})
}

func TestExamplesInTheManual(t *testing.T) {
	pages, _ := filepath.Glob("../docs/*.md")
	found := 0
	for _, page := range pages {
		text, err := os.ReadFile(page)
		if err != nil {
			t.Fatal(err)
		}
		for _, block := range regexp.MustCompile("(?s)```toml\n(.*?)```").FindAllSubmatch(text, -1) {
			found++
			if _, err := parse(page, block[1]); err != nil {
				t.Error(err)
			}
		}
	}
	if found == 0 {
		t.Error("the manual has no examples")
	}
}
