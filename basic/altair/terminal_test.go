package altair

import (
	"strings"
	"testing"

	"ninetty/basic"
	"ninetty/basic/internal/dialecttest"
	"ninetty/machines/i8080"
)

var period = basic.Options{Period: true}

// running types keys that start an endless run, and lets that go on for a while.
func running(t *testing.T, teletype *dialecttest.Teletype, keys string) {
	t.Helper()
	if teletype.Queue(keys); teletype.Run(100_000) {
		t.Fatalf("the run has ended:\n%s", teletype.Paper())
	}
	teletype.Paper()
}

func TestControlC(t *testing.T) {
	for name, want := range map[string]string{"4k": "\nOK\n", "8k": "\nBREAK IN 20\nOK\n", "ext": "BREAK IN 20\nOK\n"} {
		teletype := dialecttest.New(dialect(name), period)
		running(t, teletype, "10 A=7\n20 GOTO 20\nRUN\n")
		teletype.BreakKey = true
		if got := teletype.Type(t, ""); got != want {
			t.Errorf("%s prints %q, not %q", name, got, want)
		}
		wantIn(t, teletype.Type(t, "PRINT A\n"), " 7")
	}
}

func TestAnyKeyBreaksThe1976Version(t *testing.T) {
	teletype := dialecttest.New(dialect("mods"), period)
	running(t, teletype, "10 IF A(1)=0 THEN 10\n20 PRINT \"OUT\"\nRUN\n")
	teletype.Live = "Z"
	wantIn(t, teletype.Type(t, "A(1)=1:CONT\n"), "BREAK IN 10", "* A(1)", "OUT")
}

func TestBreakEndsAListingBetweenLines(t *testing.T) {
	for name, want := range map[string]string{"8k": "\nBREAK\nOK\n", "mods": "\nOK\n* "} {
		teletype := dialecttest.New(dialect(name), period)
		for number := range 400 {
			if err := teletype.Session.Enter(number, "REM LINE"); err != nil {
				t.Fatal(err)
			}
		}
		teletype.Queue("LIST\n")
		for paper := ""; !strings.Contains(paper, "REM"); paper = teletype.Paper() {
			teletype.Run(500)
		}
		teletype.BreakKey = true
		if got := teletype.Type(t, ""); got != want {
			t.Errorf("%s prints %q, not %q", name, got, want)
		}
	}
}

func TestControlOSilencesARun(t *testing.T) {
	teletype := dialecttest.New(dialect("8k"), period)
	running(t, teletype, "10 FOR I=1 TO 9000:PRINT I:NEXT:INPUT \"BACK\";A\nRUN\n")
	teletype.Live = "\x0F"
	if got := teletype.Type(t, ""); got != "BACK? " {
		t.Errorf("got %.60q", got)
	}
}

func TestNulls(t *testing.T) {
	teletype := dialecttest.New(dialect("8k"), period)
	teletype.Queue("NULL 2:PRINT 1\n")
	teletype.Run(1 << 20)
	wantIn(t, teletype.RawPaper(), " 1 \r\n\x00\x00\r\n\x00\x00OK")
}

func TestStartUpDialog(t *testing.T) {
	for _, c := range []struct {
		dialect, keys string
		want          []string
	}{
		{"8k", "100\nLOTS\n8192\n300\n32\n?\nA\nPRINT FRE(0);COS(0),1,2\nPRINT ATN(1)\nDIM A(600)\n", []string{
			"MEMORY SIZE? 100", "?OM ERROR", "MEMORY SIZE? LOTS", "MEMORY SIZE? 8192", "TERMINAL WIDTH? 300", "TERMINAL WIDTH? 32",
			"WANT SIN-COS-TAN-ATN? ?", "WANT SIN-COS-TAN-ATN? A", "2177 BYTES FREE", "[EIGHT-K VERSION]", "OK",
			" 2177  1       1 \n 2", "?FC ERROR", "?OM ERROR",
		}},
		{"4k", "\n16\nN\nY\nPRINT \"ABCDEFGHIJKLM\";SQR(4E6)\nPRINT SIN(1)\n", []string{
			"WANT SIN? N", "WANT SQR? Y", "BYTES FREE", "[FOUR-K VERSION]", "ABCDEFGHIJKLM 20\n00", "?FC ERROR",
		}},
		{"4k", "3400\n\nN\nN\nN\nPRINT RND(1)\n" + "1 REM " + strings.Repeat("X", 60) + "\n2 REM " + strings.Repeat("X", 60) +
			"\n3 REM " + strings.Repeat("X", 60) + "\n4 REM " + strings.Repeat("X", 60) + "\n",
			[]string{"WANT RND? N", "?FC ERROR", "4 REM", "?OM ERROR"}},
		{"ext", "\n\nN\nPRINT TAN(1)\n", []string{"[EXTENDED VERSION]", "ILLEGAL FUNCTION CALL"}},
		{"mods", "", []string{"11704 BYTES FREE\n\nBASIC, Version of 02/03/78\nSTART", "OK\n* "}},
	} {
		teletype := dialecttest.NewWithBanner(dialect(c.dialect), period)
		var paper string
		for line := range strings.Lines(c.keys + "\n") {
			paper += teletype.Type(t, line)
			teletype.Refreeze(t)
		}
		wantIn(t, paper, c.want...)
	}
}

func TestSeedMovesRnd(t *testing.T) {
	first := func(seed uint64) string {
		return dialecttest.New(dialect("8k"), basic.Options{Seed: seed}).Type(t, "PRINT RND(1)\n")
	}
	wantIn(t, first(0), " .50438 ")
	if first(1) == first(0) || first(1) == first(2) {
		t.Error("the seed makes no difference")
	}
}

func TestCassetteImage(t *testing.T) {
	const image = "\xD3\xD3\xD3P" + "\x81\x17\x0A\x00" + "A\xAC1\xA4\"+\"\x00" + "\x8A\x17\x2C\x01" + "\x8E A+\x00" + "\x00\x00"
	teletype := dialecttest.New(dialect("8k"), period)
	teletype.Type(t, "10 A=1+\"+\"\n300 REM A+\nCSAVE P\nNEW\n")
	if got := string(teletype.Shelf["P"]); got != image {
		t.Errorf("the image is %q, not %q", got, image)
	}

	teletype.Shelf["MIXTAPE"] = []byte("\xD3\xD3\xD3A\x01\x01\x01\x00\x80\x00\x00\x00" + strings.Replace(image, "P", "B", 1))
	teletype.Session.Mount("MIXTAPE")
	wantIn(t, teletype.Type(t, "CLOAD B\nLIST\n"), "10 A=1+\"+\"\n300 REM A+\nOK")

	extended := dialecttest.New(dialect("ext"), period)
	extended.Shelf["P"] = []byte(image)
	wantIn(t, extended.Type(t, "CLOAD P\n"), "ILLEGAL FUNCTION CALL")
}

func TestLoadingWarnsOfWhatItPassesOver(t *testing.T) {
	teletype := dialecttest.New(dialect("mods"), basic.Options{})
	teletype.Shelf["GAME"] = []byte("A Fine Game\r\n10 print 5\r\n")
	wantIn(t, teletype.Type(t, "LOAD game\nRUN\n"), "Warning: ", " 5")
}

// The routine is of the kind that Appendix J gives for 4K, which has no other way to read the switches.
func TestLinkedRoutineReadsTheSwitches(t *testing.T) {
	assembly := i8080.Model.Assemble([]byte("\tORG 4050\nGO:\tLHLD 6\n\tIN 255\n\tMOV B,A\n\tMVI A,0\n\tPCHL\n\tEND GO\n"))
	teletype := dialecttest.NewWithBanner(dialect("4k"), period)
	wantIn(t, teletype.Type(t, "4050\n\nY\nPRINT USR(0)\n"), "?FC ERROR")
	if _, err := teletype.Session.Link(assembly.Tape); err != nil {
		t.Fatal(err, assembly.Errors)
	}
	teletype.Session.SetSwitches(0o245)
	wantIn(t, teletype.Type(t, "PRINT USR(0)\n"), " 165")

	later := dialecttest.New(dialect("4k"), basic.Options{})
	later.Session.SetSwitches(3)
	if err := later.Session.SetLinks(teletype.Session.Links()); err != nil {
		t.Fatal(err)
	}
	wantIn(t, later.Type(t, "PRINT USR(0)\n"), " 3")
	if err := later.Session.SetLinks(nil); err != nil {
		t.Fatal(err)
	}
	wantIn(t, later.Type(t, "PRINT USR(0)\n"), "?FC ERROR")
}

func TestMachineCodeCanBeBrokenInto(t *testing.T) {
	teletype := dialecttest.New(dialect("8k"), period)
	running(t, teletype, "10 POKE 512,195:POKE 513,0:POKE 514,2:POKE 73,0:POKE 74,2\n20 PRINT USR(9)\nRUN\n")
	teletype.BreakKey = true
	wantIn(t, teletype.Type(t, "POKE 512,201:CONT\n"), "BREAK IN 20", " 9")
}

func TestPollingSeesLiveKeys(t *testing.T) {
	teletype := dialecttest.New(dialect("8k"), period)
	running(t, teletype, "10 IF INP(0) AND 1 THEN 10\n20 PRINT INP(1)\nRUN\n")
	teletype.Live = "Z"
	wantIn(t, teletype.Type(t, ""), " 90")
}
