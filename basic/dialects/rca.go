package dialects

import "ninetty/basic/rca"

func init() { register(rca.Dialects()...) }
