// Package accounts decides who a caller is: passwords, keys, invitations, registration and the guest. Every way in
// uses it, so the rules are in one place. The texts of its errors are fit to show to the caller.
package accounts

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"time"

	"ninetty/config"
	"ninetty/storage"
)

var (
	// ErrRefused does not say whether the name or the credential was wrong.
	ErrRefused = errors.New("wrong name or password")
	// ErrLocked is told only to a caller whose credential was right.
	ErrLocked = errors.New("this account is locked; ask the operator")
	// ErrThrottled means that a password was not even tried.
	ErrThrottled = errors.New("too many failed sign-ins")
	// ErrRemoved means that the account which a caller signed in to is gone.
	ErrRemoved = errors.New("this account has been removed")
)

// Config sets up a Registry.
type Config struct {
	Registration config.Registration // not Auto
	Guest        string              // the name that needs no credential, or empty
	MaxAccounts  int                 // where open registration stops
	// An origin may fail Failures times at once, and that many again in each FailureWindow.
	Failures      int
	FailureWindow time.Duration
}

// A Registry is safe for concurrent use. Its methods may take as long as a hash and a write to disk.
type Registry struct {
	store    *storage.Store
	config   Config
	failures *throttle
	hashing  chan struct{} // holds a token for each hash being computed
}

// An Identity is a caller who has signed in.
type Identity struct {
	Name  string
	Guest bool
	// Invitation is the code that the caller gave as a password. There is no account until Redeem makes it.
	Invitation string
	// New means that this sign-in made the account.
	New bool

	created time.Time // tells the account from a later one of the same name
}

// New returns the registry of a store's accounts.
func New(store *storage.Store, config Config) *Registry {
	return &Registry{
		store: store, config: config,
		failures: newThrottle(config.Failures, config.FailureWindow, time.Now),
		hashing:  make(chan struct{}, max(1, runtime.GOMAXPROCS(0)/2)),
	}
}

// Registration is the mode in force.
func (r *Registry) Registration() config.Registration { return r.config.Registration }

// Guest returns the guest's identity, if name is the guest's.
func (r *Registry) Guest(name string) (Identity, bool) {
	if r.config.Guest == "" || !strings.EqualFold(name, r.config.Guest) {
		return Identity{}, false
	}
	return Identity{Name: strings.ToLower(name), Guest: true}, true
}

// Claimable reports whether the first to sign in under this name will own it. An invitation reserves its name.
func (r *Registry) Claimable(name string) bool {
	if r.config.Registration != config.Open || r.CheckFree(name) != nil {
		return false
	}
	if all, err := r.store.Accounts(); err != nil || len(all) >= r.config.MaxAccounts {
		return false
	}
	invites, err := r.store.Invites()
	return err == nil && !slices.ContainsFunc(invites, func(i storage.Invite) bool { return strings.EqualFold(i.Name, name) })
}

// CheckFree returns nil if an account could be made with this name.
func (r *Registry) CheckFree(name string) error {
	name, err := storage.UserName(name)
	if err != nil {
		return err
	}
	if _, isGuest := r.Guest(name); isGuest {
		return fmt.Errorf("%s is the guest's name", name)
	}
	switch _, err := r.store.Account(name); {
	case err == nil:
		return fmt.Errorf("account %s %w", name, storage.ErrExists)
	case !errors.Is(err, storage.ErrNotFound):
		return err
	}
	return nil
}

// Current returns the account of a caller who signed in earlier, unless it has since been locked or removed.
func (r *Registry) Current(who Identity) (storage.Account, error) {
	if who.Guest {
		return storage.Account{Name: who.Name}, nil
	}
	account, err := r.store.Account(who.Name)
	switch {
	case errors.Is(err, storage.ErrNotFound), err == nil && !account.Created.Equal(who.created):
		return storage.Account{}, ErrRemoved
	case err != nil:
		return storage.Account{}, err
	case account.Locked:
		return storage.Account{}, ErrLocked
	}
	return account, nil
}

// Vouched returns the identity of a caller whom a front end has recognised by its own means.
func (r *Registry) Vouched(name string) (Identity, error) {
	if guest, ok := r.Guest(name); ok {
		return guest, nil
	}
	account, err := r.store.Account(name)
	if err != nil {
		return Identity{}, ErrRefused
	}
	return admit(account)
}

func admit(account storage.Account) (Identity, error) {
	if account.Locked {
		return Identity{}, ErrLocked
	}
	return Identity{Name: account.Name, created: account.Created}, nil
}

// A Credential is what opens a new account: a password or a line of an authorized_keys file.
type Credential struct {
	Password, Key string
}

// Add makes an account, whatever the mode of registration.
func (r *Registry) Add(name string, credential Credential, operator bool) (Identity, error) {
	return r.create(name, credential, func(account storage.Account) error {
		account.Operator = operator
		return r.store.CreateAccount(account)
	})
}

// Redeem makes the account that an invited caller was promised, and uses up the invitation.
func (r *Registry) Redeem(invited Identity, credential Credential) (Identity, error) {
	return r.create(invited.Name, credential, func(account storage.Account) error {
		return r.store.RedeemInvite(invited.Invitation, account)
	})
}

func (r *Registry) create(name string, credential Credential, write func(storage.Account) error) (Identity, error) {
	if err := r.CheckFree(name); err != nil {
		return Identity{}, err
	}
	account := storage.Account{Name: name}
	var err error
	if credential.Key != "" {
		err = addKey(&account, credential.Key)
	} else {
		account.PasswordHash, err = r.hash(credential.Password)
	}
	if err == nil {
		err = write(account)
	}
	if err != nil {
		return Identity{}, err
	}
	who, err := r.Vouched(name)
	who.New = true
	return who, err
}

// invited returns the identity that a code promises. An invitation that names nobody is no good where registration
// is closed.
func (r *Registry) invited(name, code string) (Identity, bool) {
	if r.CheckFree(name) != nil || r.store.CheckInvite(code, name) != nil {
		return Identity{}, false
	}
	if r.config.Registration == config.Closed && r.store.CheckInvite(code, "") == nil {
		return Identity{}, false
	}
	return Identity{Name: strings.ToLower(name), Invitation: code}, true
}
