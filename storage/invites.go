package storage

import (
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"strings"
	"time"
)

// An Invite lets one new user register. Only a hash of its code is stored.
type Invite struct {
	Name    string    `json:"name,omitempty"`   // the only name that it is good for; empty: any
	Expires time.Time `json:"expires,omitzero"` // zero: never
}

var errNoInvite = fmt.Errorf("invitation %w", ErrNotFound)

func (i Invite) lapsed(now time.Time) bool { return !i.Expires.IsZero() && now.After(i.Expires) }

// inviteKey overlooks case and dashes: a code may be typed on a teletype.
func inviteKey(code string) string {
	sum := sha256.Sum256([]byte(strings.ToUpper(strings.ReplaceAll(strings.TrimSpace(code), "-", ""))))
	return hex.EncodeToString(sum[:])
}

// CreateInvite returns a new one-time code of 80 random bits, such as K3QF-7ZPA-M2XD-WB5T.
func (s *Store) CreateInvite(invite Invite) (code string, err error) {
	if invite.Name != "" {
		if invite.Name, err = UserName(invite.Name); err != nil {
			return "", err
		}
	}
	text := rand.Text()
	code = strings.Join([]string{text[:4], text[4:8], text[8:12], text[12:16]}, "-")
	err = s.update(func(tx transaction) error {
		if err := removeInvites(tx, func(old Invite) bool { return old.lapsed(s.now()) }); err != nil {
			return err
		}
		return save(tx, invites, inviteKey(code), invite, nil)
	})
	if err != nil {
		return "", err
	}
	return code, nil
}

// CheckInvite returns nil if the code would now admit a user of that name, and otherwise ErrNotFound.
func (s *Store) CheckInvite(code, name string) error {
	return s.db.view(func(tx transaction) error { return s.checkInvite(tx, code, name) })
}

func (s *Store) checkInvite(tx transaction, code, name string) error {
	invite, err := loadHeader[Invite](tx, invites, inviteKey(code))
	if err != nil || invite.lapsed(s.now()) || invite.Name != "" && !strings.EqualFold(invite.Name, name) {
		return errNoInvite
	}
	return nil
}

// RedeemInvite creates the account and uses up the code, both or neither.
func (s *Store) RedeemInvite(code string, account Account) error {
	return s.update(func(tx transaction) error {
		if err := s.checkInvite(tx, code, account.Name); err != nil {
			return err
		}
		if err := s.createAccount(tx, account); err != nil {
			return err
		}
		return tx.remove(invites, inviteKey(code))
	})
}

// Invites lists the invitations that are still good.
func (s *Store) Invites() ([]Invite, error) {
	return read(s, func(tx transaction) (list []Invite, _ error) {
		for key, record := range tx.scan(invites, "") {
			if invite, _, err := decode[Invite](invites, key, record); err == nil && !invite.lapsed(s.now()) {
				list = append(list, invite)
			}
		}
		return list, nil
	})
}

// RevokeInvites withdraws the invitations for a name, or with "" those that are good for any name.
func (s *Store) RevokeInvites(name string) error {
	return s.update(func(tx transaction) error {
		return removeInvites(tx, func(invite Invite) bool { return strings.EqualFold(invite.Name, name) })
	})
}

// removeInvites also removes damaged invitations, which admit nobody.
func removeInvites(tx transaction, match func(Invite) bool) error {
	for _, key := range keys(tx, invites, "") {
		if invite, err := loadHeader[Invite](tx, invites, key); err != nil || match(invite) {
			if err := tx.remove(invites, key); err != nil {
				return err
			}
		}
	}
	return nil
}
