package server

import (
	"context"
	"errors"
	"net"
	"sync"
	"sync/atomic"
	"time"

	"github.com/gliderlabs/ssh"
	gossh "golang.org/x/crypto/ssh"

	"ninetty/server/internal/accounts"
	"ninetty/storage"
	"ninetty/terminals"
)

// identityKey finds the accounts.Identity in a connection's permissions, the only place from which it is read: a
// client may change its name between attempts, and may offer keys that it does not hold.
type identityKey struct{}

const maxRefusals = 256

var errNoCredentials = errors.New("no credentials")

// An sshCall is one SSH connection, from a caller or from the local console.
type sshCall struct {
	arrival
	serve func(context.Context, *session, request, *gossh.Permissions) (status int)

	watching sync.Once
	refusing atomic.Int32

	mu       sync.Mutex // guards the fields below
	channels int
	over     bool
	work     sync.WaitGroup
}

func (s *Server) answerSSH(conn net.Conn) {
	a, err := s.arrive(conn, waySSH, conn.RemoteAddr().String())
	if err != nil {
		refuse(conn, err)
		return
	}
	s.keepAlive(conn)
	user := &sshUser{arrival: a}
	c := &sshCall{arrival: a, serve: user.serve}
	c.run(conn, c.authentication())
}

// run speaks SSH until the connection ends. Each connection has an ssh.Server of its own, so that its callbacks know
// the call. With no handlers but "session", forwarding of every kind is refused.
func (c *sshCall) run(conn net.Conn, config *gossh.ServerConfig) {
	defer c.end()
	defer c.awaitChannels()
	defer c.server.survive(c.call)
	secure := gossh.SupportedAlgorithms()
	config.KeyExchanges, config.Ciphers, config.MACs = secure.KeyExchanges, secure.Ciphers, secure.MACs
	config.PublicKeyAuthAlgorithms = secure.PublicKeyAuths
	(&ssh.Server{
		Version:              "ninetty",
		HostSigners:          []ssh.Signer{c.server.hostKey},
		ServerConfigCallback: func(ssh.Context) *gossh.ServerConfig { return config },
		ChannelHandlers:      map[string]ssh.ChannelHandler{"session": c.openChannel},
	}).HandleConn(conn)
}

func (c *sshCall) authentication() *gossh.ServerConfig {
	registry := c.server.accounts
	return &gossh.ServerConfig{
		BannerCallback: c.banner,
		// The library turns NoClientAuth on by itself, so without this callback it would admit anyone.
		NoClientAuthCallback: func(client gossh.ConnMetadata) (*gossh.Permissions, error) {
			if guest, ok := registry.Guest(client.User()); ok {
				return c.grant(client, guest, nil)
			}
			return nil, errNoCredentials
		},
		PublicKeyCallback: func(client gossh.ConnMetadata, key gossh.PublicKey) (*gossh.Permissions, error) {
			if !registry.AcceptsKey(client.User(), key) {
				return nil, accounts.ErrRefused
			}
			return &gossh.Permissions{}, nil
		},
		VerifiedPublicKeyCallback: func(client gossh.ConnMetadata, key gossh.PublicKey, _ *gossh.Permissions, _ string) (*gossh.Permissions, error) {
			who, err := registry.ByKey(client.User(), key)
			return c.grant(client, who, err)
		},
		PasswordCallback: func(client gossh.ConnMetadata, password []byte) (*gossh.Permissions, error) {
			who, err := registry.ByPassword(c.ctx, client.User(), string(password), c.origin)
			return c.grant(client, who, err)
		},
	}
}

// banner explains the password prompt that a newcomer is about to see.
func (c *sshCall) banner(client gossh.ConnMetadata) string {
	name, err := storage.UserName(client.User())
	switch {
	case err != nil:
		return terminals.Sentence(err) + "\n"
	case c.server.accounts.Claimable(name):
		return "The name " + name + " is free: your SSH key, or the password that you now choose, makes it yours.\n"
	}
	return ""
}

// grant concludes an attempt. Any reason but a wrong credential goes in a banner, since a client shows no other.
func (c *sshCall) grant(client gossh.ConnMetadata, who accounts.Identity, err error) (*gossh.Permissions, error) {
	who, err = c.conclude(client.User(), who, err)
	switch {
	case err == nil:
		return &gossh.Permissions{ExtraData: map[any]any{identityKey{}: who}}, nil
	case errors.Is(err, accounts.ErrRefused):
		return nil, err
	}
	return nil, &gossh.BannerError{Err: err, Message: terminals.Sentence(err) + "\n"}
}

func (c *sshCall) openChannel(_ *ssh.Server, conn *gossh.ServerConn, wanted gossh.NewChannel, _ ssh.Context) {
	defer c.server.survive(c.call)
	if !c.takeChannel() {
		// Each refusal has a goroutine, and they would pile up behind a client that does not read them.
		if c.refusing.Add(1) > maxRefusals {
			c.hangUp()
		}
		_ = wanted.Reject(gossh.ResourceShortage, "too many channels")
		c.refusing.Add(-1)
		return
	}
	defer c.releaseChannel()
	channel, requests, err := wanted.Accept()
	if err != nil {
		return
	}
	c.watching.Do(func() { c.work.Go(func() { c.watch(conn) }) })
	s := newSession(channel, c.hangUp)
	s.run(c.ctx, requests, func(ctx context.Context, r request) int {
		defer c.server.survive(c.call)
		return c.serve(ctx, s, r, conn.Permissions)
	})
}

func (c *sshCall) takeChannel() bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.over || c.channels >= c.server.settings.Connections.Channels {
		return false
	}
	c.channels++
	c.work.Add(1)
	return true
}

func (c *sshCall) releaseChannel() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.channels--
	c.work.Done()
}

func (c *sshCall) awaitChannels() {
	c.hangUp()
	c.mu.Lock()
	c.over = true
	c.mu.Unlock()
	c.work.Wait()
}

// watch hangs up on a peer that leaves a keepalive unanswered for two intervals.
func (c *sshCall) watch(conn gossh.Conn) {
	interval := c.server.settings.Connections.Keepalive.Duration
	for {
		select {
		case <-c.ctx.Done():
			return
		case <-time.After(interval):
		}
		deadline := time.AfterFunc(2*interval, c.hangUp)
		_, _, _ = conn.SendRequest(keepaliveRequest, true, nil)
		deadline.Stop()
	}
}
