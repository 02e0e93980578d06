package dialects

import "ninetty/basic/cinet"

func init() { register(cinet.Dialects()...) }
