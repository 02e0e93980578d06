package basic_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"ninetty/basic"
	"ninetty/basic/dialects"
)

func TestLintListsEveryFault(t *testing.T) {
	const file = "10 PRINT 1\n\n20 GOTO 99\n30 PRINT (1\n40 GOSUB 10\n50 LET A=1O\n60 END\n"
	for _, d := range dialects.All() {
		read, err := d.Read([]byte(file))
		if err != nil {
			t.Fatal(err)
		}
		findings := d.Lint(read, dialects.All())
		var lines []int
		for _, finding := range findings {
			lines = append(lines, finding.FileLine)
		}
		if !slices.Equal(lines, []int{3, 4, 6}) || findings[0].Text[findings[0].Column:] != "99" {
			t.Errorf("%s finds %+v", d.ID(), findings)
		}
	}
}

func TestAccepting(t *testing.T) {
	for file, want := range map[string][]*basic.Dialect{
		"10 REM ELSE MAT\n20 PRINT \"USING\"\n30 END\n":            dialects.All(),
		"10 LET A=1\n20 IF A=1 THEN 40\n30 GOSUB 10\n40 GOTO 10\n": dialects.All(),
		"10 FOR I=1 TO 5 STEP 2\n20 NEXT I\n30 STOP\n":             among("alpha altair cinet"),
		"10 DIM A(2,2)\n20 MAT A=ZER\n":                            among("alpha16-2 alpha16-3"),
		"10 IF A=1 THEN 10 ELSE 20\n20 END\n":                      among("altair-ext altair-mods"),
		"10 MAX=5:PRINT MAX\n":                                     among("altair-8k altair-ext"),
		"10 PRINT (\n":                                             nil,
	} {
		if got := basic.Accepting([]byte(file), dialects.All()); !slices.Equal(ids(got), ids(want)) {
			t.Errorf("%q is accepted by %v, not %v", file, ids(got), ids(want))
		}
	}
}

func ids(list []*basic.Dialect) (ids []string) {
	for _, d := range list {
		ids = append(ids, d.ID())
	}
	return ids
}

func bestFit(file []byte) string {
	return basic.BestFit(file, dialects.All(), dialects.DefaultID, "altair-8k").ID()
}

func TestBestFit(t *testing.T) {
	for file, want := range map[string]string{
		"10 LET A=1\n20 PRINT A\n30 GOTO 99\n":                        "alpha16-3",
		"10 LET A=1O\n20 PRINT (A\n30 INPUT A B\n40 END\n":            "alpha16-3",
		"10 DIM A(2,2)\n20 MAT A=ZER\n30 B=1\n40 C=2\n":               "alpha16-3",
		"10 A$=LEFT$(B$,1):PRINT A$\n20 SCORE=1\n":                    "altair-8k",
		"10 DEFINT A\n20 PRINT (A\n":                                  "altair-ext",
		"10 PR HEX(XOR(1,2))\n20 LET @100=1\n30 GOTO A*10\n40 PR (\n": "rca",
	} {
		if got := bestFit([]byte(file)); got != want {
			t.Errorf("%q is taken for %s, not %s", file, got, want)
		}
	}
}

// publishedGames returns programs of the period, by name, or skips the test.
func publishedGames(t *testing.T) map[string][]byte {
	paths, _ := filepath.Glob("../../shared/programs/games/*.bas")
	if len(paths) == 0 {
		t.Skip("the published games are not beside the checkout")
	}
	games := map[string][]byte{}
	for _, path := range paths {
		games[filepath.Base(path)] = readFile(t, path)
	}
	return games
}

func readFile(tb testing.TB, path string) []byte {
	tb.Helper()
	file, err := os.ReadFile(path)
	if err != nil {
		tb.Fatal(err)
	}
	return file
}

func TestPublishedGamesAreTakenForAltairs(t *testing.T) {
	t.Parallel()
	for name, file := range publishedGames(t) {
		if id := bestFit(file); !strings.HasPrefix(id, "altair") && len(basic.Accepting(file, among(id))) == 0 {
			t.Errorf("%s is taken for %s", name, id)
		}
	}
}
