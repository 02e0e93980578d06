package catalog

import "ninetty/machines/alpha16"

func init() { models = append(models, alpha16.Model) }
