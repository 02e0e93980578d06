package alpha16

import (
	"testing"

	"ninetty/basic/internal/dialecttest"
)

func TestHelp(t *testing.T) {
	for _, d := range Dialects() {
		dialecttest.CheckHelp(t, d)
	}
	dialecttest.CheckReference(t, "../../docs/alpha16-reference.md", "ALPHA-16 BASIC reference", helpSource)
}
