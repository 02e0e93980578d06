// Package catalog lists the machines that can be booted.
package catalog

import (
	"fmt"
	"slices"
	"strings"

	"ninetty/machines"
)

var models []*machines.Model

// All returns the models in the order of their ids.
func All() []*machines.Model {
	return slices.SortedFunc(slices.Values(models), func(a, b *machines.Model) int {
		return strings.Compare(a.ID, b.ID)
	})
}

// Find returns the model with the given id, in either case. Its error lists the ids.
func Find(id string) (*machines.Model, error) {
	var ids []string
	for _, m := range All() {
		if strings.EqualFold(m.ID, id) {
			return m, nil
		}
		ids = append(ids, m.ID)
	}
	return nil, fmt.Errorf("there is no processor %q: choose from %s", id, strings.Join(ids, ", "))
}
