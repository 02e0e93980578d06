// Package dialects lists the BASICs that ninetty has.
package dialects

import (
	"fmt"
	"slices"
	"strings"

	"ninetty/basic"
	"ninetty/basic/alpha16"
	"ninetty/basic/altair"
	"ninetty/basic/cinet"
	"ninetty/basic/rca"
)

// DefaultID is the dialect that a new user gets.
const DefaultID = "alpha16-3"

var all = slices.Concat(alpha16.Dialects(), altair.Dialects(), cinet.Dialects(), rca.Dialects())

// All returns every dialect, family by family.
func All() []*basic.Dialect { return slices.Clone(all) }

// Find returns the dialect with that id, in either case. The error lists the ids.
func Find(id string) (*basic.Dialect, error) {
	var ids []string
	for _, d := range all {
		if strings.EqualFold(d.ID(), id) {
			return d, nil
		}
		ids = append(ids, d.ID())
	}
	return nil, fmt.Errorf("there is no dialect %q; choose from %s", id, strings.Join(ids, ", "))
}
