package accounts

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	gossh "golang.org/x/crypto/ssh"

	"ninetty/storage"
)

const (
	maxKeyLine    = 4096
	maxKeyComment = 100
)

// AcceptsKey reports whether proof of this key would sign the caller in. It changes nothing: anyone can offer a key.
func (r *Registry) AcceptsKey(name string, key gossh.PublicKey) bool {
	account, err := r.store.Account(name)
	return err == nil && holds(account, key) || usable(key) && r.Claimable(name)
}

// ByKey signs in a caller who has proved to hold the key. Under a claimable name it makes the account.
func (r *Registry) ByKey(name string, key gossh.PublicKey) (Identity, error) {
	if r.Claimable(name) {
		who, err := r.Add(name, Credential{Key: string(gossh.MarshalAuthorizedKey(key))}, false)
		if !errors.Is(err, storage.ErrExists) {
			return who, err
		}
	}
	account, err := r.store.Account(name)
	if err != nil || !holds(account, key) {
		return Identity{}, ErrRefused
	}
	return admit(account)
}

func holds(account storage.Account, key gossh.PublicKey) bool {
	return slices.ContainsFunc(account.Keys, func(line string) bool {
		held, _, err := parseKey(line)
		return err == nil && bytes.Equal(held.Marshal(), key.Marshal())
	})
}

func usable(key gossh.PublicKey) bool {
	return key.Type() == gossh.KeyAlgoRSA || slices.Contains(gossh.SupportedAlgorithms().PublicKeyAuths, key.Type())
}

// IsKey reports whether text looks meant as a public key, even a broken one, and so is no password.
func IsKey(text string) bool {
	kind, _, hasMore := strings.Cut(text, " ")
	return hasMore && slices.ContainsFunc([]string{"ssh-", "ecdsa-", "sk-", "-----BEGIN"}, func(prefix string) bool {
		return strings.HasPrefix(kind, prefix)
	})
}

func parseKey(line string) (key gossh.PublicKey, comment string, err error) {
	key, comment, options, rest, err := gossh.ParseAuthorizedKey([]byte(line))
	switch {
	case strings.Contains(line, "PRIVATE KEY"):
		return nil, "", errors.New("that is a private key; give the public one, from the file that ends in .pub")
	case err != nil || len(line) > maxKeyLine:
		return nil, "", errors.New("that is not a public key; give the one line of a file such as ~/.ssh/id_ed25519.pub")
	case len(bytes.TrimSpace(rest)) > 0:
		return nil, "", errors.New("give one key at a time")
	case len(options) > 0:
		return nil, "", errors.New("options before a key are not honoured here; give the key without them")
	case !usable(key):
		return nil, "", fmt.Errorf("keys of type %q are not accepted", key.Type())
	}
	printing := slices.DeleteFunc([]rune(comment), func(c rune) bool { return !unicode.IsPrint(c) })
	return key, string(printing[:min(len(printing), maxKeyComment)]), nil
}

func addKey(account *storage.Account, line string) error {
	key, comment, err := parseKey(line)
	if err != nil {
		return err
	}
	if holds(*account, key) {
		return errors.New("the account has that key already")
	}
	bare := strings.TrimSpace(string(gossh.MarshalAuthorizedKey(key)))
	account.Keys = append(account.Keys, strings.TrimSpace(bare+" "+comment))
	return nil
}

// AddKey adds a key, given as a line of an authorized_keys file.
func (r *Registry) AddKey(name, line string) error {
	return r.store.UpdateAccount(name, func(account *storage.Account) error { return addKey(account, line) })
}

// Keys describes each of an account's keys by its type, fingerprint and comment.
func (r *Registry) Keys(name string) ([]string, error) {
	account, err := r.store.Account(name)
	described := make([]string, len(account.Keys))
	for i, line := range account.Keys {
		described[i] = "(unreadable)"
		if key, comment, err := parseKey(line); err == nil {
			described[i] = strings.TrimSpace(key.Type() + " " + gossh.FingerprintSHA256(key) + " " + comment)
		}
	}
	return described, err
}

// RemoveKey is RevokeKey for the account's owner, who is kept from removing the last way in.
func (r *Registry) RemoveKey(name string, index int) error {
	return r.store.UpdateAccount(name, func(account *storage.Account) error {
		if index == 0 && len(account.Keys) == 1 && account.PasswordHash == "" {
			return errors.New("that key is your only way in; first set a password or add another key")
		}
		return removeKey(account, index)
	})
}

// RevokeKey removes a key by its place, from 0, in the list that Keys gives.
func (r *Registry) RevokeKey(name string, index int) error {
	return r.store.UpdateAccount(name, func(account *storage.Account) error { return removeKey(account, index) })
}

func removeKey(account *storage.Account, index int) error {
	if index < 0 || index >= len(account.Keys) {
		return fmt.Errorf("there is no key %d; the account has %d", index+1, len(account.Keys))
	}
	account.Keys = slices.Delete(account.Keys, index, index+1)
	return nil
}
