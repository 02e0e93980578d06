package dialects

import "ninetty/basic/alpha16"

func init() { register(alpha16.Dialects()...) }
