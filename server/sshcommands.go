package server

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"sync"

	gossh "golang.org/x/crypto/ssh"

	"ninetty/server/internal/accounts"
	"ninetty/server/internal/console"
	"ninetty/server/internal/dialog"
	"ninetty/server/internal/shelf"
	"ninetty/server/monitor"
	"ninetty/storage"
	"ninetty/terminals"
)

const sshUsage = `With no command you get a terminal. The commands are:
  run [--dialect ID] [--random] [TAPE]   run a tape, or the program on standard input
  passwd                                 change your password (use ssh -t)
  keys                                   list your SSH keys
  keys add [KEY]                         add a public key, or the one on standard input
  keys remove NUMBER                     remove a key
  console [COMMAND]                      the operator's console (use ssh -t)
scp and sftp put and get your tapes.
`

var (
	errNotOperator = errors.New("the console is for operators only")
	errGuest       = errors.New("the guest keeps nothing, and so has no password, keys or tapes")
	errNotRedeemed = errors.New("first take up your invitation: ssh in with no command and choose a password, or use \"keys add\"")
	errOldSCP      = errors.New("the old scp protocol is not spoken here: use scp without -O (with -s, if it is older than OpenSSH 9), or sftp")
)

// A wrongUse is a mistake in a command, as against a failure to carry it out.
type wrongUse struct{ error }

// An sshUser serves the channels of a connection that has signed in.
type sshUser struct {
	arrival

	mu       sync.Mutex
	redeemed *accounts.Identity // the account made on this connection from an invitation
}

// An errand is one channel's business.
type errand struct {
	*sshUser
	session *session
	who     accounts.Identity
	dialog  *dialog.Dialog
}

func (u *sshUser) serve(ctx context.Context, s *session, r request, permissions *gossh.Permissions) (status int) {
	who, _ := permissions.ExtraData[identityKey{}].(accounts.Identity)
	u.mu.Lock()
	if u.redeemed != nil {
		who = *u.redeemed
	}
	u.mu.Unlock()
	e := &errand{u, s, who, &dialog.Dialog{Line: s, Echo: s.isTerminal}}
	status, err := e.run(ctx, r)
	if err == nil {
		return status
	}
	fmt.Fprintln(s.stderr(), "ninetty:", terminals.Plain(err.Error()))
	if errors.As(err, new(wrongUse)) {
		return console.StatusWrongUse
	}
	return console.StatusFailed
}

func (e *errand) run(ctx context.Context, r request) (status int, err error) {
	name, rest, _ := strings.Cut(strings.TrimSpace(r.command), " ")
	name, rest = strings.ToLower(name), strings.TrimSpace(rest)
	if e.who.Invitation != "" {
		if err := e.redeem(name, rest); err != nil || name != "" {
			return 0, err
		}
	}
	if _, err := e.server.accounts.Current(e.who); err != nil {
		return 0, err
	}
	if r.kind == "subsystem" {
		return 0, e.transfer()
	}
	switch name {
	case "":
		if e.attend(ctx, e.who, e.session.openLine()) != nil {
			return console.StatusFailed, nil // the caller has been told
		}
		return 0, nil
	case "run":
		return e.runProgram(ctx, rest)
	case "console":
		return e.operate(ctx, rest)
	case "passwd", "password":
		return 0, e.changePassword(rest)
	case "keys":
		return 0, e.manageKeys(rest)
	case "help", "--help", "-h":
		_, err := io.WriteString(e.stdout(), sshUsage)
		return 0, err
	case "scp":
		return 0, errOldSCP
	}
	fmt.Fprintf(e.session.stderr(), "ninetty: there is no command %.40q.\n%s", name, sshUsage)
	return console.StatusWrongUse, nil
}

func (e *errand) stdout() io.Writer { return e.session.withLineEnds(e.session) }

// redeem makes an invited caller's account. Until then they can do nothing else.
func (e *errand) redeem(command, rest string) (err error) {
	verb, key, _ := strings.Cut(rest, " ")
	var who accounts.Identity
	switch {
	case command == "", command == "passwd", command == "password":
		who, err = e.server.welcome(e.dialog, e.who)
	case command == "keys" && strings.EqualFold(verb, "add"):
		if key, err = e.key(key); err == nil {
			who, err = e.server.accounts.Redeem(e.who, accounts.Credential{Key: key})
		}
	default:
		err = errNotRedeemed
	}
	if err != nil {
		return err
	}
	e.mu.Lock()
	e.who, e.redeemed = who, &who
	e.mu.Unlock()
	e.record("invitation taken up")
	fmt.Fprintf(e.stdout(), "The account %s is yours.\n", who.Name)
	return nil
}

func (e *errand) record(event string) {
	e.server.log.Info().Str("user", e.who.Name).Str("address", e.remote).Msg(event)
}

func (s *Server) shelfOf(who accounts.Identity) *storage.Shelf {
	if who.Guest {
		return s.store.GuestShelf(who.Name)
	}
	return s.store.Shelf(who.Name)
}

func (e *errand) transfer() error {
	if e.who.Guest {
		return errGuest
	}
	log := e.server.log.With().Str("user", e.who.Name).Logger()
	return shelf.Serve(e.session, e.session.stderr(), monitor.StockedShelf{Shelf: e.server.shelfOf(e.who)}, log)
}

func (e *errand) operate(ctx context.Context, command string) (int, error) {
	allowed := func() error {
		account, err := e.server.accounts.Current(e.who)
		if err == nil && !account.Operator {
			return errNotOperator
		}
		return err
	}
	if err := allowed(); err != nil {
		e.record("console refused")
		return 0, err
	}
	return e.server.console.Serve(ctx, operatorAt(e.session, e.who.Name, allowed), command), nil
}

func operatorAt(s *session, name string, allowed func() error) console.Operator {
	return console.Operator{
		Name: name, In: s, Out: s, Err: s.channel.Stderr(), Terminal: s.isTerminal(), Allowed: allowed, HangUp: s.hangUp,
	}
}

func (e *errand) changePassword(rest string) error {
	if e.who.Guest {
		return errGuest
	}
	if rest != "" {
		return wrongUse{errors.New("passwd takes no arguments: it asks")}
	}
	if !e.session.isTerminal() {
		fmt.Fprintln(e.session.stderr(), "Without ssh -t, what you type is shown.")
	}
	registry := e.server.accounts
	old := ""
	has, err := registry.HasPassword(e.who.Name)
	if has {
		old, err = e.dialog.AskSecret("OLD PASSWORD? ")
	}
	if err != nil {
		return unchanged(err)
	}
	replacement, err := e.dialog.AskTwice("NEW PASSWORD? ")
	if err == nil {
		err = registry.ChangePassword(e.who.Name, old, replacement)
	}
	if err != nil {
		return unchanged(err)
	}
	e.record("password changed")
	_, err = fmt.Fprintln(e.stdout(), "Your password is changed.")
	return err
}

func unchanged(err error) error {
	if errors.Is(err, io.EOF) {
		err = errors.New("the input ended")
	}
	return fmt.Errorf("%w; nothing has changed", err)
}

func (e *errand) manageKeys(command string) (err error) {
	if e.who.Guest {
		return errGuest
	}
	registry := e.server.accounts
	verb, argument, _ := strings.Cut(command, " ")
	number, numberErr := strconv.Atoi(strings.TrimSpace(argument))
	switch verb = strings.ToLower(verb); {
	case verb == "", verb == "list" && argument == "":
		return e.listKeys()
	case verb == "add":
		if argument, err = e.key(argument); err == nil {
			err = registry.AddKey(e.who.Name, argument)
		}
	case verb == "remove" && numberErr == nil:
		err = registry.RemoveKey(e.who.Name, number-1)
	default:
		return wrongUse{errors.New(`use "keys", "keys add [KEY]" or "keys remove NUMBER"`)}
	}
	if err != nil {
		return unchanged(err)
	}
	e.record("keys changed")
	return e.listKeys()
}

// key returns the key that was given, or else asks for one.
func (e *errand) key(given string) (key string, err error) {
	prompt := ""
	if e.session.isTerminal() {
		prompt = "KEY? "
	}
	for key = strings.TrimSpace(given); key == "" && err == nil; {
		key, err = e.dialog.Ask(prompt)
	}
	return key, err
}

func (e *errand) listKeys() error {
	keys, err := e.server.accounts.Keys(e.who.Name)
	for i, key := range keys {
		fmt.Fprintf(e.stdout(), "%d  %s\n", i+1, key)
	}
	return err
}
