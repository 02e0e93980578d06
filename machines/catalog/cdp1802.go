package catalog

import "ninetty/machines/cdp1802"

func init() { models = append(models, cdp1802.Model) }
