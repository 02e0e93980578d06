package console

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"strings"
	"time"

	"ninetty/config"
	"ninetty/storage"
)

type inviteEntry struct {
	Name    string    `json:"name"`
	Code    string    `json:"code,omitempty"` // known only when it is made
	Expires time.Time `json:"expires"`
}

const expiryLayout = "2006-01-02 15:04 MST"

func (v *visit) invite(_ context.Context, args arguments) error {
	name := strings.ToLower(args.word(0))
	if name != "" {
		if err := v.Accounts.CheckFree(name); err != nil {
			return err
		}
	} else if v.Accounts.Registration() == config.Closed {
		return usageError{"registration is closed, so an invitation must name its user: use INVITE NAME"}
	}
	expires := time.Now().Add(v.Settings.Accounts.InviteLifetime.Duration).Truncate(time.Millisecond)
	code, err := v.Store.CreateInvite(storage.Invite{Name: name, Expires: expires})
	if err != nil {
		return err
	}
	whom := cmp.Or(name, "any free name")
	v.record("invite", "Invited "+whom+".")
	if args.has("json") {
		return json.NewEncoder(v.out).Encode(inviteEntry{name, code, expires})
	}
	v.say("%s", code)
	fmt.Fprintf(v.errOut, "Good once, until %s: sign in as %s, with this code as the password.\n", expires.Format(expiryLayout), whom)
	return nil
}

func (v *visit) listInvites(_ context.Context, args arguments) error {
	invites, err := v.Store.Invites()
	if err != nil {
		return err
	}
	entries := make([]inviteEntry, len(invites))
	for i, invite := range invites {
		entries[i] = inviteEntry{Name: invite.Name, Expires: invite.Expires}
	}
	return list(v, args, entries, "NAME EXPIRES", func(e inviteEntry) []string {
		return []string{cmp.Or(e.Name, "(any)"), e.Expires.Format(expiryLayout)}
	})
}

func (v *visit) uninvite(_ context.Context, args arguments) error {
	name := strings.ToLower(args.word(0))
	whom := cmp.Or(name, "any free name")
	invites, err := v.Store.Invites()
	if err != nil {
		return err
	}
	for _, invite := range invites {
		if invite.Name == name {
			if err := v.Store.RevokeInvites(name); err != nil {
				return err
			}
			return v.done("uninvite", "Withdrew the codes for %s.", whom)
		}
	}
	return fmt.Errorf("there is no code for %s", whom)
}
