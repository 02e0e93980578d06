package dialecttest

import "testing"

func TestAConversationCanTypeLineFeed(t *testing.T) {
	var teletype Teletype
	teletype.Queue(withControls("A<0A>B<1B>\n"))
	if teletype.keys != "A\nB\x1b\r" {
		t.Errorf("the keys are %q", teletype.keys)
	}
}
