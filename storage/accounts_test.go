package storage

import (
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

func TestUserNames(t *testing.T) {
	for _, name := range []string{"", "a/b", "-a", "é", "a b", "Library", "ALL", "\u212a", strings.Repeat("a", 33)} {
		_, err := UserName(name)
		wantError(t, err, ErrBadName)
	}
	if name, err := UserName("Ada.L-1"); name != "ada.l-1" || err != nil {
		t.Errorf("got %q, %v", name, err)
	}
}

func TestOneOfManyGetsAName(t *testing.T) {
	s := open(t, t.TempDir(), Options{})
	var winners atomic.Int32
	var callers sync.WaitGroup
	for range 8 {
		callers.Go(func() {
			if s.CreateAccount(Account{Name: "ada"}) == nil {
				winners.Add(1)
			}
		})
	}
	callers.Wait()
	if winners.Load() != 1 {
		t.Errorf("%d callers got the name", winners.Load())
	}
}

func TestANewOwnerOfANameInheritsNothing(t *testing.T) {
	inBoth(t, Quota{}, func(t *testing.T, s *Store) {
		old := s.Shelf("bob")
		must(t, old.Commit(put("a", "1"), put("a", "2"), PutWorkArea("rca", []byte("10")), PutPreferences(Preferences{Dialect: "rca"})))
		must(t, s.Shelf("ada").Commit(put("a", "for bob"), ShareTape("a", "bob")))
		must(t, s.UpdateSettings(func(s *Settings) error { s.Assignments[3], s.Assignments[4] = "bob", "ada"; return nil }))
		must(t, s.RemoveAccount("BOB"))
		wantError(t, s.RemoveAccount("bob"), ErrNotFound)
		must(t, s.CreateAccount(Account{Name: "bob"}))
		wantError(t, old.Commit(put("late", "x")), ErrNotFound)

		bob := s.Shelf("bob")
		wantNames(t, bob.Tapes, "")
		wantNames(t, bob.PreviousTapes, "")
		wantNames(t, bob.SharedTapes, "")
		work, _ := bob.WorkArea("rca")
		chosen, _ := bob.Preferences()
		settings, _ := s.Settings()
		if work != nil || chosen.Dialect != "" || len(settings.Assignments) != 1 {
			t.Errorf("left behind: %q, %+v, %+v", work, chosen, settings)
		}
		must(t, bob.Commit(put("a", "new")))
	})
}

func TestInvites(t *testing.T) {
	inBoth(t, Quota{}, func(t *testing.T, s *Store) {
		invite := func(i Invite) string {
			code, err := s.CreateInvite(i)
			must(t, err)
			return code
		}
		forCy, forAny, lapsed := invite(Invite{Name: "Cy"}), invite(Invite{}), invite(Invite{Expires: s.now().Add(-time.Hour)})
		wantError(t, s.CheckInvite(forCy, "dan"), ErrNotFound)
		wantError(t, s.CheckInvite(lapsed, "dan"), ErrNotFound)
		wantError(t, s.RedeemInvite(forAny, Account{Name: "ada"}), ErrExists)
		must(t, s.RedeemInvite(strings.ToLower(strings.ReplaceAll(forAny, "-", "")), Account{Name: "dan"}))
		wantError(t, s.RedeemInvite(forAny, Account{Name: "eve"}), ErrNotFound)
		if list, _ := s.Invites(); len(list) != 1 || list[0].Name != "cy" {
			t.Errorf("invitations are %+v", list)
		}
		must(t, s.CheckInvite(forCy, "CY"))
		must(t, s.RevokeInvites("cy"))
		wantError(t, s.CheckInvite(forCy, "cy"), ErrNotFound)
	})
}
