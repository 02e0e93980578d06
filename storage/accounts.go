package storage

import (
	"errors"
	"fmt"
	"strings"
	"time"
)

// MaxKeys is the most public keys that one account holds.
const MaxKeys = 32

// An Account is a user's credentials and standing.
type Account struct {
	Name         string    `json:"name"`
	PasswordHash string    `json:"password,omitempty"` // empty: no password opens it
	Keys         []string  `json:"keys,omitempty"`     // lines as in authorized_keys
	Operator     bool      `json:"operator,omitempty"`
	Locked       bool      `json:"locked,omitempty"`
	Quota        Quota     `json:"quota,omitzero"` // a zero field takes the store's default
	Created      time.Time `json:"created"`
	Damaged      bool      `json:"-"` // set only by Accounts
}

// Account finds an account by its name in either case. Only ErrNotFound means that the name is free.
func (s *Store) Account(name string) (Account, error) {
	return read(s, func(tx transaction) (Account, error) {
		return loadHeader[Account](tx, accounts, strings.ToLower(name))
	})
}

// Accounts lists all accounts by name. A damaged one appears as Damaged and Locked.
func (s *Store) Accounts() ([]Account, error) {
	return read(s, func(tx transaction) (list []Account, _ error) {
		for name, record := range tx.scan(accounts, "") {
			account, _, err := decode[Account](accounts, name, record)
			if err != nil {
				account = Account{Name: printable(name), Locked: true, Damaged: true}
			}
			list = append(list, account)
		}
		return list, nil
	})
}

// CreateAccount adds an account and dates it. Of two callers that race for a name, one gets ErrExists.
func (s *Store) CreateAccount(account Account) error {
	return s.update(func(tx transaction) error { return s.createAccount(tx, account) })
}

func (s *Store) createAccount(tx transaction, account Account) (err error) {
	if account.Name, err = UserName(account.Name); err != nil {
		return err
	}
	if tx.get(accounts, account.Name) != nil {
		return fmt.Errorf("%s %w", accounts.describe(account.Name), ErrExists)
	}
	account.Created = s.now()
	return saveAccount(tx, account)
}

func saveAccount(tx transaction, account Account) error {
	if len(account.Keys) > MaxKeys {
		return fmt.Errorf("%w: an account holds at most %d keys", ErrQuota, MaxKeys)
	}
	return save(tx, accounts, account.Name, account, nil)
}

// UpdateAccount lets change edit an account, all but its name, unless change fails. It must not call the store. A
// damaged account is handed over locked and without credentials, so that the operator can mend it.
func (s *Store) UpdateAccount(name string, change func(*Account) error) error {
	name = strings.ToLower(name)
	return s.update(func(tx transaction) error {
		account, err := loadHeader[Account](tx, accounts, name)
		if errors.Is(err, ErrDamaged) {
			account = Account{Name: name, Locked: true, Created: s.now()}
		} else if err != nil {
			return err
		}
		if err := change(&account); err != nil {
			return err
		}
		account.Name = name
		return saveAccount(tx, account)
	})
}

// RemoveAccount removes an account with all that it owns, its slot and what was shared with it. A Shelf that was
// obtained before can no longer write.
func (s *Store) RemoveAccount(name string) error {
	name = strings.ToLower(name)
	counted := false
	err := s.update(func(tx transaction) error {
		if _, err := loadHeader[Account](tx, accounts, name); errors.Is(err, ErrNotFound) {
			return err
		}
		for _, t := range ownedTables {
			if err := removeAll(tx, t, name+"/"); err != nil {
				return err
			}
		}
		// Counted within the transaction, so that no write can slip in after it.
		s.countRemovals(name, 1)
		counted = true
		return errors.Join(tx.remove(accounts, name), forgetReader(tx, name), releaseSlots(tx, name))
	})
	if err != nil && counted {
		s.countRemovals(name, -1)
	}
	return err
}

func (s *Store) countRemovals(name string, more int) int {
	s.mu.Lock()
	defer s.mu.Unlock()
	if more != 0 {
		s.removals[name] += more
	}
	return s.removals[name]
}
