package pdp8

import _ "embed" // for the package's source

//go:embed cinet-mlp.pal
var packageSource []byte

// packageTape is CINET's machine language package as a BIN tape: MALL at 4000, IDIS at 4100, ROLL at 4200, BITAP at
// 4300 and ODIS at 4400.
func packageTape() []byte { return assemble(packageSource).Tape }
