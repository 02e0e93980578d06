// Package catalog lists the machines that can be booted.
package catalog

import (
	"fmt"
	"slices"
	"strings"

	"ninetty/machines"
	"ninetty/machines/alpha16"
	"ninetty/machines/cdp1802"
	"ninetty/machines/i8080"
	"ninetty/machines/pdp8"
)

var models = []*machines.Model{alpha16.Model, cdp1802.Model, i8080.Model, pdp8.Model}

// All returns the models in the order of their ids.
func All() []*machines.Model { return slices.Clone(models) }

// Find returns the model with the given id, in either case. Its error lists the ids.
func Find(id string) (*machines.Model, error) {
	var ids []string
	for _, m := range models {
		if strings.EqualFold(m.ID, id) {
			return m, nil
		}
		ids = append(ids, m.ID)
	}
	return nil, fmt.Errorf("there is no processor %q: choose from %s", id, strings.Join(ids, ", "))
}
