package storage

import (
	"errors"
	"maps"
)

const settingsKey = "settings"

// Settings are what the operator sets from the console.
type Settings struct {
	Assignments     map[int]string `json:"assignments,omitempty"` // slot number to user; never nil
	OnLine          []int          `json:"on_line,omitempty"`     // slot numbers; empty means all
	MessageOfTheDay string         `json:"message,omitempty"`
}

// Settings returns the stored settings. Beside ErrDamaged it returns those of a new store.
func (s *Store) Settings() (Settings, error) { return read(s, loadSettings) }

// UpdateSettings lets change edit the settings, unless change fails. It must not call the store. Damaged settings
// start afresh.
func (s *Store) UpdateSettings(change func(*Settings) error) error {
	return s.update(func(tx transaction) error {
		settings, _ := loadSettings(tx)
		if err := change(&settings); err != nil {
			return err
		}
		return save(tx, system, settingsKey, settings, nil)
	})
}

func loadSettings(tx transaction) (Settings, error) {
	settings, err := loadHeader[Settings](tx, system, settingsKey)
	if settings.Assignments == nil {
		settings.Assignments = map[int]string{}
	}
	return settings, unlessMissing(err)
}

func releaseSlots(tx transaction, user string) error {
	settings, _ := loadSettings(tx)
	maps.DeleteFunc(settings.Assignments, func(_ int, holder string) bool { return holder == user })
	return save(tx, system, settingsKey, settings, nil)
}

func unlessMissing(err error) error {
	if errors.Is(err, ErrNotFound) {
		return nil
	}
	return err
}
