package catalog

import "ninetty/machines/pdp8"

func init() { models = append(models, pdp8.Model) }
