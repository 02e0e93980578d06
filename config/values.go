package config

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
)

// A Duration is written with its unit, as "2ms", "30s" or "1h30m".
type Duration struct{ time.Duration }

// UnmarshalText reads a duration.
func (d *Duration) UnmarshalText(text []byte) (err error) {
	if d.Duration, err = time.ParseDuration(string(text)); err != nil {
		return errors.New(`must be a time with its unit, such as "2ms", "30s" or "15m"`)
	}
	return nil
}

// A Size is a number of bytes, written plain or as "64KiB", "8MiB" or "1GiB".
type Size int64

var units = []struct {
	name string
	size Size
}{
	{"GiB", 1 << 30}, {"MiB", 1 << 20}, {"KiB", 1 << 10}, {"GB", 1e9}, {"MB", 1e6}, {"kB", 1e3},
	{"G", 1 << 30}, {"M", 1 << 20}, {"K", 1 << 10}, {"B", 1},
}

// UnmarshalText reads a size. The unit may be in either case.
func (s *Size) UnmarshalText(text []byte) error {
	digits, scale := strings.ToUpper(string(text)), Size(1)
	for _, unit := range units {
		if rest, ok := strings.CutSuffix(digits, strings.ToUpper(unit.name)); ok {
			digits, scale = rest, unit.size
			break
		}
	}
	n, err := strconv.ParseInt(strings.TrimSpace(digits), 10, 64)
	if err != nil || n < 0 || Size(n) > math.MaxInt64/scale {
		return errors.New(`must be a whole number of bytes, or a size such as "64KiB" or "8MiB"`)
	}
	*s = Size(n) * scale
	return nil
}

// String gives the size in the largest unit that divides it.
func (s Size) String() string {
	for _, unit := range units {
		if s != 0 && s%unit.size == 0 {
			return fmt.Sprintf("%d%s", s/unit.size, unit.name)
		}
	}
	return "0"
}
