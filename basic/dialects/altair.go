package dialects

import "ninetty/basic/altair"

func init() { register(altair.Dialects()...) }
