package pdp8

import (
	"fmt"
	"maps"
	"strings"
	"testing"

	"ninetty/machines"
)

const (
	leader = "\200\200\200\200"
	binOne = "\102\000\074\002\012\034\002\046" // 7402 and 1234 from 0200
	binTwo = "\100\020\000\005\001\025"         // 0005 at 0020
	rim    = "\177\056\060\032\177\057\060\031"
)

func TestLoad(t *testing.T) {
	const none = machines.NoAddress
	for name, c := range map[string]struct {
		tape string
		at   int
		want string
	}{
		"BIN":               {leader + binOne + leader, none, "BIN from 200: map[200:7402 201:1234]"},
		"no leader":         {binOne, none, "BIN from 200: map[200:7402 201:1234]"},
		"sections":          {leader + binTwo + "\200" + binOne + leader, none, "BIN from 200: map[20:5 200:7402 201:1234]"},
		"field and comment": {"\000\000" + leader + "\300\377HI\377" + binTwo + leader + "\000\000", none, "BIN from 20: map[20:5]"},
		"title and end":     {"A TITLE IN TEXT\r\n" + leader + binTwo + leader + "\032", none, "BIN from 20: map[20:5]"},
		"joined files":      {leader + binTwo + leader + "\032\032\000" + leader + "PART TWO\r\n" + leader + binOne + leader, none, "map[20:5 200:7402 201:1234]"},
		"RIM":               {leader + rim + leader, none, "RIM from 7756: map[7756:6032 7757:6031]"},
		"RIM, then BIN":     {leader + rim + leader + binTwo + leader, none, "BIN from 7756: map[20:5 7756:6032 7757:6031]"},
		"flat":              {"\x80\x0e\x02\x0f", 0o400, "flat image from 400: map[400:7200 401:7402]"},
		"flat, high first":  {"\x0e\x80\x0f\x02", none, "flat image from 0: map[0:7200 1:7402]"},

		"bad sum": {
			leader + binOne + leader + "\100\020\000\006\001\025" + leader, none,
			"bad checksum in section 2 of the tape (bytes 16 to 21), which loads from 0020: byte 20 gives 0125, but the frames add up to 0126",
		},
		"torn":       {leader + binTwo + leader + binOne[:6], none, "section 2 of the tape (bytes 14 to 19) is cut short"},
		"lost frame": {leader + binOne[:7] + leader, none, "has lost or gained a frame"},
		"field 1":    {leader + "\310" + binTwo + leader, none, "byte 7 of the tape is for memory field 1"},
		"too long":   {"\x01\x00\x02\x00", 0o7777, "does not fit"},
		"text":       {"10 PRINT 1\n", none, "no leader"},
		"empty":      {"", none, "holds no words"},
	} {
		image, err := load([]byte(c.tape), c.at)
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprintf("%s from %o: %o", image.Format, image.Start, contents(image))
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%s: %s\nwant %s", name, got, c.want)
		}
	}
}

func TestNoWrongHoleGoesUnnoticed(t *testing.T) {
	good := string(mustAssemble(t, "CLA; IAC; HLT").Tape) + binTwo + leader
	want, _ := load([]byte(good), machines.NoAddress)
	for place := range len(good) {
		for hole := range 8 {
			tape := []byte(good)
			tape[place] ^= 1 << hole
			if image, err := load(tape, machines.NoAddress); err == nil && !maps.Equal(contents(image), contents(want)) {
				t.Errorf("with hole %d of byte %d wrong, the tape loads as %o", hole, place, contents(image))
			}
		}
	}
}

func FuzzLoad(f *testing.F) {
	f.Add([]byte(leader + rim + leader + "\377x\377" + binOne + leader))
	f.Add([]byte("\x80\x0e\x02\x0f"))
	f.Fuzz(func(t *testing.T, tape []byte) {
		image, err := load(tape, machines.NoAddress)
		if err != nil {
			return
		}
		again, err := load(punchBIN(image), machines.NoAddress)
		if err != nil || !maps.Equal(contents(again), contents(image)) {
			t.Errorf("what was loaded does not survive being punched: %v", err)
		}
	})
}
