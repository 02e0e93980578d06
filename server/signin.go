package server

import (
	"context"
	"errors"
	"io"
	"strings"

	"ninetty/server/internal/accounts"
	"ninetty/server/internal/dialog"
	"ninetty/server/monitor"
	"ninetty/storage"
	"ninetty/terminals"
)

// signInTries is how often one connection may be asked for a name, or an invited user for a new password.
const signInTries = 3

// An arrival is a call, and what the log is to know of it.
type arrival struct {
	*call
	server      *Server
	way, remote string
}

// arrive admits a connection, or returns the reason to give it.
func (s *Server) arrive(conn io.Closer, way, remote string) (arrival, error) {
	c, err := s.calls.answer(conn, remote)
	if err != nil {
		s.figures.refusals.Add(1)
		s.log.Debug().Str("way", way).Str("address", remote).Err(err).Msg("connection refused")
	}
	return arrival{c, s, way, remote}, err
}

// conclude records the outcome of an attempt to sign in, and returns it. The name of a failed attempt is logged only
// if it is an account's: it might be a password typed too soon.
func (a arrival) conclude(name string, who accounts.Identity, err error) (accounts.Identity, error) {
	if err == nil {
		err = a.signIn(who)
	}
	s := a.server
	log := s.log.With().Str("way", a.way).Str("address", a.remote).Logger()
	if err == nil {
		s.figures.signIns.Add(1)
		log.Info().Str("user", who.Name).Bool("new", who.New).Msg("signed in")
		return who, nil
	}
	s.figures.failedSignIns.Add(1)
	account, _ := s.store.Account(name)
	log.Warn().Str("user", account.Name).Err(err).Msg("sign-in failed")
	return accounts.Identity{}, err
}

// askWho is the sign-in of a line that has none of its own.
func (a arrival) askWho(d *dialog.Dialog) (who accounts.Identity, err error) {
	for range signInTries {
		var name string
		if name, err = askName(d); err != nil {
			return who, err
		}
		who, err = a.askProof(d, name)
		if err == nil || isHangUp(err) {
			return who, err
		}
		d.Say(terminals.Sentence(err) + "\n")
		if errors.Is(err, accounts.ErrThrottled) || errors.Is(err, accounts.ErrLocked) {
			break
		}
	}
	if errors.Is(err, accounts.ErrRefused) {
		d.Say("An account made with an SSH key has no password until you set one there, with PASSWORD.\n")
	}
	return who, err
}

func askName(d *dialog.Dialog) (string, error) {
	for {
		name, err := d.Ask("NAME? ")
		if name = strings.TrimSpace(name); name != "" || err != nil {
			return name, err
		}
	}
}

func (a arrival) askProof(d *dialog.Dialog, name string) (accounts.Identity, error) {
	registry := a.server.accounts
	if guest, ok := registry.Guest(name); ok {
		return a.conclude(name, guest, nil)
	}
	if _, err := storage.UserName(name); err != nil {
		return accounts.Identity{}, err
	}
	isNew := registry.Claimable(name)
	ask := d.AskSecret
	if isNew {
		d.Say("That name is free. Choose a password and it is yours.\n")
		ask = d.AskTwice
	}
	password, err := ask("PASSWORD? ")
	if err != nil {
		return accounts.Identity{}, err
	}
	who, err := registry.ByPassword(a.ctx, name, password, a.origin)
	if err == nil && who.Invitation != "" {
		who, err = a.server.welcome(d, who)
	}
	return a.conclude(name, who, err)
}

// welcome makes the account of an invited caller, who chooses its password.
func (s *Server) welcome(d *dialog.Dialog, invited accounts.Identity) (who accounts.Identity, err error) {
	d.Say("Your invitation is good. Choose a password of your own.\n")
	for try := 1; ; try++ {
		var password string
		if password, err = d.AskTwice("NEW PASSWORD? "); err == nil {
			who, err = s.accounts.Redeem(invited, accounts.Credential{Password: password})
		}
		if err == nil || isHangUp(err) || try == signInTries {
			return who, err
		}
		d.Say(terminals.Sentence(err) + "\n")
	}
}

// isHangUp tells the end of a dialog from a wrong answer in it.
func isHangUp(err error) bool { return errors.As(err, new(dialog.EndedError)) }

// attend gives a signed-in caller a terminal, and returns when they have left.
func (a arrival) attend(ctx context.Context, who accounts.Identity, line *terminals.Line) error {
	s := a.server
	a.sittings.Add(1)
	defer a.sittings.Add(-1)
	stored, _ := s.store.Settings() // damage was logged at the start
	err := s.system.Attend(ctx, monitor.Caller{Name: who.Name, Guest: who.Guest, Greeting: stored.MessageOfTheDay}, line)
	s.log.Info().Str("way", a.way).Str("address", a.remote).Str("user", who.Name).Err(err).Msg("left")
	return err
}
