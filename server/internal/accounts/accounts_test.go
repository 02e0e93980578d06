package accounts

import (
	"crypto/ed25519"
	"errors"
	"strings"
	"testing"
	"time"

	"golang.org/x/crypto/bcrypt"
	gossh "golang.org/x/crypto/ssh"

	"ninetty/config"
	"ninetty/storage"
)

func newRegistry(mode config.Registration) *Registry {
	return New(storage.InMemory(storage.Options{}), Config{Registration: mode, Guest: "guest", MaxAccounts: 9, Failures: 2, FailureWindow: time.Hour})
}

func newKey(t *testing.T) (gossh.PublicKey, string) {
	t.Helper()
	public, _, _ := ed25519.GenerateKey(nil)
	key, err := gossh.NewPublicKey(public)
	if err != nil {
		t.Fatal(err)
	}
	return key, strings.TrimSpace(string(gossh.MarshalAuthorizedKey(key)))
}

func TestFailuresAreForgivenOverTheWindow(t *testing.T) {
	now := time.Unix(1e9, 0)
	limit := newThrottle(3, time.Minute, func() time.Time { return now })
	for range 3 {
		if wait := limit.wait("a"); wait != 0 {
			t.Fatalf("throttled early, for %v", wait)
		}
		limit.fail("a")
	}
	if a, b := limit.wait("a"), limit.wait("b"); a != 20*time.Second || b != 0 {
		t.Errorf("waits are %v and %v", a, b)
	}
	now = now.Add(2 * time.Minute)
	limit.fail("b")
	if limit.wait("a") != 0 || len(limit.forgiven) != 1 {
		t.Errorf("not forgiven and forgotten: %v", limit.forgiven)
	}
}

func TestOrigin(t *testing.T) {
	for remote, want := range map[string]string{
		"192.0.2.1:22": "192.0.2.1", "[::ffff:192.0.2.1]:22": "192.0.2.1", "192.0.2.1": "192.0.2.1",
		"[2001:db8::1:2]:22": "2001:db8::/64", "[fe80::1%eth0]:22": "fe80::/64", "@": "@",
	} {
		if got := Origin(remote); got != want {
			t.Errorf("%s: got %s, want %s", remote, got, want)
		}
	}
}

func TestDecoyCostsAsMuchAsAPassword(t *testing.T) {
	cost, _ := bcrypt.Cost([]byte(decoyHash))
	if err := bcrypt.CompareHashAndPassword([]byte(decoyHash), nil); cost != bcrypt.DefaultCost || !errors.Is(err, bcrypt.ErrMismatchedHashAndPassword) {
		t.Errorf("cost %d, %v", cost, err)
	}
}

func TestGuessingIsThrottledByOrigin(t *testing.T) {
	t.Parallel()
	r := newRegistry(config.Open)
	password := strings.Repeat("p", MaxPassword)
	for _, try := range []struct {
		password, origin string
		want             error
	}{
		{password, "a", nil}, {password + "and more", "a", ErrRefused}, {"", "a", ErrRefused},
		{password, "a", ErrThrottled}, {password, "b", nil},
	} {
		if _, err := r.ByPassword(t.Context(), "Ada", try.password, try.origin); !errors.Is(err, try.want) {
			t.Fatalf("%+v: got %v", try, err)
		}
	}
}

func TestInvitations(t *testing.T) {
	for _, c := range []struct {
		mode      config.Registration
		madeFor   string
		name      string
		isAllowed bool
	}{
		{config.Closed, "ada", "ADA", true}, {config.Closed, "ada", "bob", false}, {config.Closed, "", "bob", false},
		{config.Invite, "", "bob", true}, {config.Invite, "", "guest", false}, {config.Open, "ada", "ada", true},
	} {
		r := newRegistry(c.mode)
		code, _ := r.store.CreateInvite(storage.Invite{Name: c.madeFor})
		who, ok := r.invited(c.name, code)
		if ok != c.isAllowed || r.Claimable(c.name) {
			t.Errorf("%+v: admitted %v, claimable %v", c, ok, r.Claimable(c.name))
		}
		if !ok {
			continue
		}
		_, line := newKey(t)
		if _, err := r.Redeem(who, Credential{Key: line}); err != nil {
			t.Errorf("%+v: %v", c, err)
		}
		if _, again := r.invited("carol", code); again {
			t.Errorf("%+v: the code worked twice", c)
		}
	}
}

func TestAnIdentityDoesNotOutliveItsAccount(t *testing.T) {
	now := time.Unix(1e9, 0)
	r := New(storage.InMemory(storage.Options{Now: func() time.Time { return now }}), Config{Registration: config.Open, MaxAccounts: 1})
	first, _ := newKey(t)
	second, _ := newKey(t)
	old, _ := r.ByKey("ada", first)
	if _, err := r.ByKey("ada", second); !errors.Is(err, ErrRefused) {
		t.Errorf("a second key: %v", err)
	}
	if r.Claimable("bob") {
		t.Error("registration went past the most accounts")
	}
	now = now.Add(time.Second)
	if err := r.store.RemoveAccount("ada"); err != nil {
		t.Fatal(err)
	}
	if _, err := r.ByKey("ada", second); err != nil {
		t.Fatal(err)
	}
	if _, err := r.Current(old); !errors.Is(err, ErrRemoved) {
		t.Errorf("the first owner: %v", err)
	}
}

func TestKeysAreChecked(t *testing.T) {
	r := newRegistry(config.Closed)
	_, line := newKey(t)
	_, other := newKey(t)
	if _, err := r.Add("ada", Credential{Key: line + " ada\x1b[2J@home"}, false); err != nil {
		t.Fatal(err)
	}
	for bad, want := range map[string]string{
		line: "already", "hello": "not a public key", `from="192.0.2.1" ` + other: "options",
		other + "\n" + line: "one key", "-----BEGIN OPENSSH PRIVATE KEY-----": "private key",
	} {
		if err := r.AddKey("ada", bad); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", bad, err, want)
		}
	}
	if keys, _ := r.Keys("ada"); len(keys) != 1 || !strings.HasSuffix(keys[0], " ada[2J@home") {
		t.Errorf("keys are %q", keys)
	}
	if r.RemoveKey("ada", 0) == nil || r.RevokeKey("ada", 1) == nil || r.RevokeKey("ada", 0) != nil {
		t.Error("only the operator should remove the last way in, and only a key that exists")
	}
}
