package monitor

import (
	"errors"
	"strconv"
	"strings"
)

func (s *sitting) accounts() (Accounts, error) {
	if s.system.config.Accounts == nil || s.caller.Guest {
		return nil, errors.New("this sitting has no account to change")
	}
	return s.system.config.Accounts, nil
}

func (s *sitting) password(string) error {
	accounts, err := s.accounts()
	if err != nil {
		return err
	}
	var hasOne bool
	s.await(func() (err error) {
		hasOne, err = accounts.HasPassword(s.caller.Name)
		return err
	}, func() error {
		if !hasOne {
			return s.choosePassword(accounts, "")
		}
		s.askSecret("OLD PASSWORD? ", func(old string) error { return s.choosePassword(accounts, old) })
		return nil
	})
	return nil
}

func (s *sitting) choosePassword(accounts Accounts, old string) error {
	s.askSecret("NEW PASSWORD? ", func(chosen string) error {
		s.askSecret("AGAIN? ", func(again string) error {
			if again != chosen {
				return errors.New("those differ, so the password is as it was")
			}
			s.await(func() error { return accounts.ChangePassword(s.caller.Name, old, chosen) }, s.saying("Password changed."))
			return nil
		})
		return nil
	})
	return nil
}

func (s *sitting) keys(args string) error {
	accounts, err := s.accounts()
	if err != nil {
		return err
	}
	verb, rest := firstWord(args)
	switch number, notNumber := strconv.Atoi(rest); {
	case verb == "":
		s.listKeys(accounts)
	case strings.EqualFold(verb, "ADD") && rest != "":
		s.await(func() error { return accounts.AddKey(s.caller.Name, rest) }, s.saying("Key added."))
	case strings.EqualFold(verb, "REMOVE") && notNumber == nil && number > 0:
		s.await(func() error { return accounts.RemoveKey(s.caller.Name, number-1) }, s.saying("Key removed."))
	default:
		return errUsage
	}
	return nil
}

func (s *sitting) listKeys(accounts Accounts) {
	var keys []string
	s.await(func() (err error) {
		keys, err = accounts.Keys(s.caller.Name)
		return err
	}, func() error {
		for i, key := range keys {
			s.say("%2d  %s", i+1, key)
		}
		if len(keys) == 0 {
			s.say("You have no keys. KEYS ADD and a line of a .pub file adds one.")
		}
		return nil
	})
}
