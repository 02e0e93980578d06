package web

import (
	"crypto/rand"
	"crypto/sha256"
	"sync"
	"time"

	"ninetty/storage"
)

const (
	tokenLifetime = 8 * time.Hour // from the moment the line drops
	tokensPerUser = 8
)

// tokens let a page whose line has dropped come back without a password. They live only in memory.
type tokens struct {
	account func(name string) (storage.Account, error)
	now     func() time.Time

	mu     sync.Mutex
	grants map[tokenHash]*grant
}

type tokenHash [sha256.Size]byte

func hashToken(token string) tokenHash { return sha256.Sum256([]byte(token)) }

type grant struct {
	account storage.Account // as it was at sign-in
	holder  *Conn           // nil while the line is down
	used    time.Time       // when it was issued, or last let go
}

func (t *tokens) lapsed(g *grant) bool { return g.holder == nil && t.now().Sub(g.used) > tokenLifetime }

// issue returns "" for a user without an account, such as a guest.
func (t *tokens) issue(name string, holder *Conn) string {
	account, err := t.account(name)
	if err != nil {
		return ""
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	t.prune(account.Name)
	token := rand.Text()
	t.grants[hashToken(token)] = &grant{account: account, holder: holder, used: t.now()}
	return token
}

// prune drops lapsed grants, and makes room for one more of the user's.
func (t *tokens) prune(name string) {
	var oldest tokenHash
	count := 0
	for hash, g := range t.grants {
		if t.lapsed(g) {
			delete(t.grants, hash)
		} else if g.account.Name == name {
			if count++; count == 1 || g.used.Before(t.grants[oldest].used) {
				oldest = hash
			}
		}
	}
	if count >= tokensPerUser {
		delete(t.grants, oldest)
	}
}

// redeem passes a good token to a new holder, and returns its user's name; otherwise "".
func (t *tokens) redeem(token string, holder *Conn) string {
	t.mu.Lock()
	defer t.mu.Unlock()
	g := t.grants[hashToken(token)]
	if g == nil {
		return ""
	}
	present, err := t.account(g.account.Name)
	if err != nil || t.lapsed(g) || present.Locked ||
		present.PasswordHash != g.account.PasswordHash || !present.Created.Equal(g.account.Created) {
		delete(t.grants, hashToken(token))
		return ""
	}
	g.holder = holder
	return present.Name
}

// release starts a token's lifetime, or revokes it. It does neither if another line has taken the token over.
func (t *tokens) release(token string, holder *Conn, revoke bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	switch g := t.grants[hashToken(token)]; {
	case g == nil || g.holder != holder:
	case revoke:
		delete(t.grants, hashToken(token))
	default:
		g.holder, g.used = nil, t.now()
	}
}
