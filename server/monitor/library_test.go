package monitor

import (
	"bytes"
	"context"
	"strings"
	"testing"

	"ninetty/basic/dialects"
	"ninetty/timeslice"
)

// plays has, for each shipped program, replies parted by blanks and what the paper must then hold, in order.
var plays = map[string][]struct{ replies, paper string }{
	"SQUARES": {{"", "SQUARE|100"}},
	"SONAR": {
		{"5 7 20 55.5 -1 55 94 99 78", "GIVE THE ROW|DISTANCE 5|CLANG|CLANG|ALL THREE ARE UP! PINGS TO SPARE: 12"},
		{"5" + strings.Repeat(" 11", 16), "BATTERY IS FLAT|LIES AT 94"},
	},
	"SAFE": {
		{"5 1234 1123 1290 7 6354", "CLUNKS: 1|TICKS: 1|THE DIAL|THE DIAL|THE DIAL|SWINGS OPEN"},
		{"5" + strings.Repeat(" 3456", 7), "TRY 7|LANTERN|WAS 6354"},
	},
	"BALLOON": {
		{"10 2.5 9 9 3 3 3" + strings.Repeat(" 2", 20), "A WHOLE NUMBER|A WHOLE NUMBER|PERFECT ARRIVAL"},
		{"9 9 9 9 9 9 9 9 9 8", "NO MORE THAN YOU HAVE|KINDLING"},
	},
	"SOLVE": {
		{"9 2 0 1 5 1E9 2 -1 7 0", "KEEP ITS SIZE|UNKNOWN 1|6|UNKNOWN 2|5"},
		{"2 1 2 3 2 4 6 1 0 1 0", "NO SINGLE SOLUTION|NO SINGLE SOLUTION"},
	},
	"RIPPLES": {{"99 24", "HOW FAR|HOW FAR|@|HIGHER THE WATER"}},
	"FOURUP":  {{"4 4 X 44 1 1 1 2", "FROM 1 TO 7|FROM 1 TO 7|I WIN"}, {"0", "ANOTHER TIME"}},
	"MIRROR":  {{"1 300 200 0", "00000001 IN THE MIRROR IS 10000000|11001000 IN THE MIRROR IS 00010011, WHICH IS 19"}},
	"GREED":   {{"1 7" + strings.Repeat(" 2", 30), "THE POT IS|AND BANK|WIN,"}},
	"LOAN":    {{"0 1000 12 99 2", "$47.07|94.70|529.82|$1,129.76"}, {"1200 0 1", "$100.00"}},
	"JUMBLE":  {{"what? circuit a b c 0", "STARTS WITH C|RIGHT!|IT WAS KEYBOARD|SCORED 2 "}},
	"BOUNCE":  {{"200 80", "PER CENT|PER CENT|I" + strings.Repeat(" ", 60) + "O|I O"}},
	"HEAPS": {
		{"4 1 9 1 1 2 2 1 3 2 1 3 1", "CHOOSE 1, 2 OR 3|CAN GIVE FROM 1 TO 4|I TAKE 3 FROM HEAP 3|I WIN"},
		{"3 10 2 1 2 1 2 1 2 1", "YOU WIN"},
	},
}

func TestShippedProgramsPlay(t *testing.T) {
	scheduler := timeslice.New(timeslice.Config{Workers: 1})
	go scheduler.Run(t.Context())
	for _, tape := range shippedTapes() {
		if plays[tape.Name] == nil {
			t.Errorf("nothing plays %s", tape.Name)
		}
		for _, play := range plays[tape.Name] {
			t.Run(tape.Name, func(t *testing.T) {
				var paper, complaints bytes.Buffer
				replies := strings.NewReader(strings.ReplaceAll(play.replies, " ", "\n") + "\n")
				batch := Batch{Dialect: tape.Dialect, Tape: tape.Name, Stdin: replies, Stdout: &paper, Stderr: &complaints}
				if status := RunFile(context.Background(), scheduler, batch, tape.Data, nil); status != 0 {
					t.Fatalf("%s%s", &paper, &complaints)
				}
				holds(t, paper.String(), strings.Split(play.paper, "|")...)
			})
		}
	}
}

func TestShippedProgramsHaveTitlesAndNoFaults(t *testing.T) {
	if count := len(shippedTapes()); count != len(plays) {
		t.Errorf("there are %d programs for %d plays", count, len(plays))
	}
	for _, tape := range shippedTapes() {
		dialect, err := dialects.Find(tape.Dialect)
		if err != nil {
			t.Fatal(err)
		}
		program, err := dialect.Read(tape.Data)
		if err != nil {
			t.Fatal(err)
		}
		if findings := dialect.Lint(program, nil); findings != nil || title(tape.Data) == "" {
			t.Errorf("%s, titled %q: %+v", tape.Name, title(tape.Data), findings)
		}
	}
}
