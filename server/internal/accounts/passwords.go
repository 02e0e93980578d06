package accounts

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"golang.org/x/crypto/bcrypt"

	"ninetty/storage"
)

// MaxPassword is the most bytes that bcrypt reads.
const MaxPassword = 72

// decoyHash is of no password. Checking it makes an unknown name take as long as a wrong password.
const decoyHash = "$2a$10$0000000000000000000000000000000000000000000000000000u"

var errWrongPassword = errors.New("that is not your present password")

// ByPassword signs a caller in by a password or an invitation's code. Under a claimable name it makes the account.
func (r *Registry) ByPassword(ctx context.Context, name, password, origin string) (Identity, error) {
	if err := r.throttled(origin); err != nil {
		return Identity{}, err
	}
	if who, ok := r.invited(name, password); ok {
		return who, nil
	}
	if r.Claimable(name) {
		who, err := r.Add(name, Credential{Password: password}, false)
		if !errors.Is(err, storage.ErrExists) {
			return who, err
		}
	}
	account, _ := r.store.Account(name) // one that cannot be read has no password
	if err := r.compare(ctx, account.PasswordHash, password, origin); err != nil {
		return Identity{}, err
	}
	return admit(account)
}

// compare asks the throttle and tells it while holding a token, so guesses sent all at once gain nothing.
func (r *Registry) compare(ctx context.Context, hash, password, origin string) error {
	select {
	case r.hashing <- struct{}{}:
		defer func() { <-r.hashing }()
	case <-ctx.Done():
		return ctx.Err()
	}
	if err := r.throttled(origin); err != nil {
		return err
	}
	err := bcrypt.CompareHashAndPassword([]byte(cmp.Or(hash, decoyHash)), []byte(password))
	if err != nil || hash == "" || len(password) > MaxPassword {
		r.failures.fail(origin)
		return ErrRefused
	}
	return nil
}

func (r *Registry) throttled(origin string) error {
	if wait := r.failures.wait(origin); wait > 0 {
		return fmt.Errorf("%w; try again in %v", ErrThrottled, wait.Truncate(time.Second)+time.Second)
	}
	return nil
}

func (r *Registry) hash(password string) (string, error) {
	if password == "" || len(password) > MaxPassword {
		return "", fmt.Errorf("a password has 1 to %d characters", MaxPassword)
	}
	r.hashing <- struct{}{}
	defer func() { <-r.hashing }()
	hash, err := bcrypt.GenerateFromPassword([]byte(password), bcrypt.DefaultCost)
	return string(hash), err
}

// HasPassword reports whether a password opens the account.
func (r *Registry) HasPassword(name string) (bool, error) {
	account, err := r.store.Account(name)
	return account.PasswordHash != "", err
}

// ChangePassword is SetPassword for the account's owner, who must know the old password if there is one.
func (r *Registry) ChangePassword(name, old, replacement string) error {
	account, err := r.store.Account(name)
	if err != nil {
		return err
	}
	if account.PasswordHash != "" {
		err := r.compare(context.Background(), account.PasswordHash, old, "account "+account.Name)
		if errors.Is(err, ErrRefused) {
			return errWrongPassword
		} else if err != nil {
			return err
		}
	}
	return r.SetPassword(name, replacement)
}

// SetPassword replaces an account's password.
func (r *Registry) SetPassword(name, password string) error {
	hash, err := r.hash(password)
	if err != nil {
		return err
	}
	return r.store.UpdateAccount(name, func(account *storage.Account) error {
		account.PasswordHash = hash
		return nil
	})
}
