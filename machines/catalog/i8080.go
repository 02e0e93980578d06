package catalog

import "ninetty/machines/i8080"

func init() { models = append(models, i8080.Model) }
