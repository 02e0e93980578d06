package console

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"

	"ninetty/config"
	"ninetty/server/internal/accounts"
	"ninetty/server/monitor"
	"ninetty/storage"
)

type accountEntry struct {
	Name       string    `json:"name"`
	Operator   bool      `json:"operator"`
	Locked     bool      `json:"locked"`
	Damaged    bool      `json:"damaged"`
	Password   bool      `json:"has_password"`
	Keys       int       `json:"keys"`
	Tapes      int       `json:"tapes"`
	Bytes      int64     `json:"bytes"`
	QuotaTapes int       `json:"quota_tapes"`
	QuotaBytes int64     `json:"quota_bytes"`
	Created    time.Time `json:"created"`
}

func (e accountEntry) cells() []string {
	standing := when(e.Operator, "operator ") + when(e.Locked, "locked ") + when(e.Damaged, "damaged")
	return []string{
		e.Name, cmp.Or(when(e.Password, "yes"), "no"), strconv.Itoa(e.Keys), fmt.Sprintf("%d/%d", e.Tapes, e.QuotaTapes),
		fmt.Sprintf("%d/%v", e.Bytes, config.Size(e.QuotaBytes)), e.Created.Format(time.DateOnly), standing,
	}
}

func when(condition bool, text string) string {
	if condition {
		return text
	}
	return ""
}

func (v *visit) listAccounts(_ context.Context, args arguments) error {
	all, err := v.Store.Accounts()
	if err != nil {
		return err
	}
	entries := make([]accountEntry, len(all))
	for i, a := range all {
		usage, err := v.Store.Shelf(a.Name).Usage()
		if err != nil {
			return err
		}
		entries[i] = accountEntry{
			a.Name, a.Operator, a.Locked, a.Damaged, a.PasswordHash != "", len(a.Keys),
			usage.Tapes, usage.Bytes, usage.Quota.Tapes, usage.Quota.Bytes, a.Created,
		}
	}
	return list(v, args, entries, "NAME PASSWORD KEYS TAPES BYTES CREATED STANDING", accountEntry.cells)
}

func (v *visit) add(_ context.Context, args arguments) error {
	if err := v.Accounts.CheckFree(args.word(0)); err != nil {
		return err
	}
	credential := accounts.Credential{Key: args.text(1)}
	if credential.Key == "" {
		secret, err := v.askPassword()
		if err != nil {
			return err
		}
		if credential.Password = secret; accounts.IsKey(secret) {
			credential = accounts.Credential{Key: secret}
		}
	}
	who, err := v.Accounts.Add(args.word(0), credential, args.has("operator"))
	if err != nil {
		return err
	}
	return v.done("add", "Added %s%s.", who.Name, when(args.has("operator"), ", an operator"))
}

// askPassword asks twice at a terminal, and otherwise takes one line of input.
func (v *visit) askPassword() (password string, err error) {
	if v.operator.Terminal {
		password, err = v.dialog.AskTwice("PASSWORD? ")
	} else {
		password, err = v.dialog.AskSecret("")
	}
	if errors.Is(err, io.EOF) {
		err = errors.New("no password was given; type it at a terminal, or send it on standard input")
	}
	return password, err
}

func (v *visit) password(_ context.Context, args arguments) error {
	name := strings.ToLower(args.word(0))
	if args.has("none") {
		if err := v.update(name, func(a *storage.Account) { a.PasswordHash = "" }); err != nil {
			return err
		}
		return v.done("password", "No password now opens %s.", name)
	}
	if _, err := v.Store.Account(name); errors.Is(err, storage.ErrNotFound) {
		return err
	}
	password, err := v.askPassword()
	if err != nil {
		return err
	}
	if err := v.Accounts.SetPassword(name, password); err != nil {
		return err
	}
	return v.done("password", "Set the password of %s.", name)
}

func (v *visit) update(name string, change func(*storage.Account)) error {
	return v.Store.UpdateAccount(name, func(account *storage.Account) error {
		change(account)
		return nil
	})
}

func (v *visit) lock(_ context.Context, args arguments) error {
	name := strings.ToLower(args.word(0))
	if err := v.shutOut(name, "The operator has locked your account."); err != nil {
		return err
	}
	return v.done("lock", "Locked %s.", name)
}

// shutOut locks an account, and then ends all that it has open.
func (v *visit) shutOut(name, reason string) error {
	if name == v.operator.Name {
		return errors.New("that is your own account; another operator, or the local console, can do it")
	}
	if err := v.update(name, func(a *storage.Account) { a.Locked = true }); err != nil {
		return err
	}
	defer v.HangUp(name)
	if _, err := strconv.Atoi(name); err == nil && !v.isPresent(name) {
		return nil // the monitor would take the name for a slot's number
	}
	if err := v.System.Disconnect(name, reason); !errors.Is(err, monitor.ErrNotSignedIn) {
		return err
	}
	return nil
}

func (v *visit) isPresent(name string) bool {
	return slices.Contains(v.System.Waiting(), name) ||
		slices.ContainsFunc(v.System.Who(), func(row monitor.Row) bool { return row.Name == name })
}

func (v *visit) unlock(_ context.Context, args arguments) error {
	name := strings.ToLower(args.word(0))
	if err := v.update(name, func(a *storage.Account) { a.Locked = false }); err != nil {
		return err
	}
	return v.done("unlock", "Unlocked %s.", name)
}

func (v *visit) remove(_ context.Context, args arguments) error {
	name := strings.ToLower(args.word(0))
	if _, err := v.Store.Account(name); errors.Is(err, storage.ErrNotFound) {
		return err
	}
	if v.operator.Terminal && !args.has("yes") {
		answer, err := v.ask(v.errOut, "Delete "+name+" with all tapes and work, for good? (YES or NO) ")
		if err != nil {
			return err
		}
		if !strings.EqualFold(answer, "YES") && !strings.EqualFold(answer, "Y") {
			return errors.New("nothing was removed")
		}
	}
	if err := v.shutOut(name, "The operator has removed your account."); err != nil {
		return err
	}
	if err := v.Store.RemoveAccount(name); err != nil {
		return err
	}
	v.changingLines.Lock()
	defer v.changingLines.Unlock()
	for slot, holder := range v.System.Assignments() {
		if holder == name {
			_ = v.System.Release(slot) // fails only for a slot that is not assigned
		}
	}
	return v.done("remove", "Removed %s.", name)
}

func (v *visit) setOperator(_ context.Context, args arguments) error {
	name, on := strings.ToLower(args.word(0)), strings.EqualFold(args.word(1), "ON")
	if !on && !strings.EqualFold(args.word(1), "OFF") {
		return errUsage
	}
	if err := v.update(name, func(a *storage.Account) { a.Operator = on }); err != nil {
		return err
	}
	return v.done("operator", "%s is %san operator.", name, when(!on, "not "))
}

func (v *visit) quota(_ context.Context, args arguments) error {
	account, err := v.Store.Account(args.word(0))
	if err != nil {
		return err
	}
	if len(args.words) > 1 {
		quota, err := parseQuota(args, account.Quota)
		if err != nil {
			return err
		}
		if err := v.update(account.Name, func(a *storage.Account) { a.Quota = quota }); err != nil {
			return err
		}
	}
	usage, err := v.Store.Shelf(account.Name).Usage()
	if err != nil {
		return err
	}
	summary := fmt.Sprintf("%s may keep %v in %d tapes, and has %d bytes in %d.",
		account.Name, config.Size(usage.Quota.Bytes), usage.Quota.Tapes, usage.Bytes, usage.Tapes)
	if len(args.words) > 1 {
		v.record("quota", summary)
	}
	v.say("%s", summary)
	return nil
}

func parseQuota(args arguments, quota storage.Quota) (storage.Quota, error) {
	if strings.EqualFold(args.text(1), "DEFAULT") {
		return storage.Quota{}, nil
	}
	var size config.Size
	if size.UnmarshalText([]byte(args.word(1))) != nil || size < 1 {
		return quota, usageError{"SIZE is at least 1, in bytes or as 64KiB or 8MiB"}
	}
	quota.Bytes = int64(size)
	if len(args.words) > 2 {
		tapes, err := strconv.Atoi(args.word(2))
		if err != nil || tapes < 1 {
			return quota, usageError{"TAPES is a whole number, at least 1"}
		}
		quota.Tapes = tapes
	}
	return quota, nil
}

type keyEntry struct {
	Number int    `json:"number"`
	Key    string `json:"key"`
}

func (v *visit) listKeys(_ context.Context, args arguments) error {
	keys, err := v.Accounts.Keys(args.word(0))
	if err != nil {
		return err
	}
	entries := make([]keyEntry, len(keys))
	for i, key := range keys {
		entries[i] = keyEntry{i + 1, key}
	}
	return list(v, args, entries, "NUMBER KEY", func(e keyEntry) []string { return []string{strconv.Itoa(e.Number), e.Key} })
}

func (v *visit) addKey(_ context.Context, args arguments) (err error) {
	name, key := strings.ToLower(args.word(0)), args.text(1)
	if key == "" {
		if key, err = v.dialog.Ask(when(v.operator.Terminal, "KEY? ")); err != nil {
			return errUsage
		}
	}
	if err := v.Accounts.AddKey(name, key); err != nil {
		return err
	}
	return v.done("keys add", "Added a key to %s.", name)
}

func (v *visit) removeKey(_ context.Context, args arguments) error {
	number, err := strconv.Atoi(args.word(1))
	if err != nil {
		return errUsage
	}
	if err := v.Accounts.RevokeKey(args.word(0), number-1); err != nil {
		return err
	}
	return v.done("keys remove", "Removed key %d from %s.", number, strings.ToLower(args.word(0)))
}
