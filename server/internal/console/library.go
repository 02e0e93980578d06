package console

import (
	"archive/tar"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"path"
	"slices"
	"strconv"
	"strings"
	"time"

	"ninetty/basic"
	"ninetty/basic/dialects"
	"ninetty/storage"
)

// maxArchive bounds one LIBRARY IMPORT, which is held in memory so that it can be one commit.
const maxArchive = 64 << 20

type tapeEntry struct {
	Name     string    `json:"name"`
	Dialect  string    `json:"dialect"`
	Bytes    int64     `json:"bytes"`
	Modified time.Time `json:"modified"`
}

func (v *visit) listLibrary(_ context.Context, args arguments) error {
	tapes, err := v.Store.Library().Tapes()
	if err != nil {
		return err
	}
	entries := make([]tapeEntry, len(tapes))
	for i, tape := range tapes {
		entries[i] = tapeEntry{tape.Name, tape.Dialect, tape.Size, tape.Modified}
	}
	return list(v, args, entries, "TAPE DIALECT BYTES ADDED", func(e tapeEntry) []string {
		return []string{e.Name, cmp.Or(e.Dialect, "-"), strconv.FormatInt(e.Bytes, 10), e.Modified.Format(time.DateOnly)}
	})
}

// addToLibrary is reached only when no local client has turned the command into an import (see Localize): the
// server never opens a file that an operator names.
func (v *visit) addToLibrary(context.Context, arguments) error {
	return usageError{`files are read by the command, not by the server: from a shell, use "ninetty console library add PATH", ` +
		`or "tar c PATH | ssh HOST console library import"`}
}

func (v *visit) importLibrary(_ context.Context, args arguments) error {
	if v.operator.Terminal || v.interactive {
		return usageError{`from a shell, use "tar c PATH | ssh HOST console library import"`}
	}
	dialect := args.options["dialect"]
	if _, err := dialects.Find(dialect); err != nil && args.has("dialect") {
		return usageError{err.Error()}
	}
	tapes, err := v.readArchive(dialect)
	if err != nil {
		return fmt.Errorf("%w; nothing was added", err)
	}
	guesses := guessDialects(tapes, v.Settings.Defaults.Dialect)
	changes := make([]storage.Change, len(tapes))
	for i, tape := range tapes {
		changes[i] = storage.PutTape(tape.Name, tape.Dialect, tape.Data)
	}
	if err := v.Store.Library().Commit(changes...); err != nil {
		return fmt.Errorf("%w; nothing was added", err)
	}
	for _, guess := range slices.Sorted(maps.Keys(guesses)) {
		fmt.Fprintf(v.errOut, "Taken for %s: %d (--dialect ID overrides this).\n", cmp.Or(guess, "no dialect"), guesses[guess])
	}
	return v.done("library add", "Added %d tape%s to the library.", len(tapes), when(len(tapes) != 1, "s"))
}

func (v *visit) readArchive(dialect string) ([]storage.Tape, error) {
	limited := &io.LimitedReader{R: v.operator.In, N: maxArchive}
	archive := tar.NewReader(limited)
	var tapes []storage.Tape
	sources := map[string]string{} // the file that each tape's key came from
	for total := int64(0); ; {
		file, err := archive.Next()
		switch {
		case limited.N == 0 || total > maxArchive:
			return nil, fmt.Errorf("one command adds at most %d MiB", maxArchive>>20)
		case errors.Is(err, io.EOF) && len(tapes) == 0:
			return nil, errors.New("there are no files")
		case errors.Is(err, io.EOF):
			return tapes, nil
		case err != nil:
			return nil, fmt.Errorf("the archive cannot be read: %w", err)
		case file.Typeflag != tar.TypeReg || !isProgram(file.Name):
			continue
		}
		tape, key, err := readTape(file, archive)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", file.Name, err)
		}
		if other, taken := sources[key]; taken {
			return nil, fmt.Errorf("%s and %s would be the same tape", other, file.Name)
		}
		sources[key], total = file.Name, total+file.Size
		tape.Dialect = cmp.Or(dialect, dialectOfFolder(file.Name))
		tapes = append(tapes, tape)
	}
}

func readTape(file *tar.Header, content io.Reader) (tape storage.Tape, key string, err error) {
	tape.Name = path.Base(file.Name)
	if key, err = storage.TapeKey(tape.Name); err != nil {
		return tape, "", err
	}
	if file.Size > storage.MaxTape {
		return tape, "", fmt.Errorf("a tape holds at most %d bytes", storage.MaxTape)
	}
	tape.Data, err = io.ReadAll(content)
	return tape, key, err
}

// isProgram leaves out what lies beside programs in a folder: hidden files, and notes such as README.md and LICENSE.
func isProgram(file string) bool {
	for part := range strings.SplitSeq(file, "/") {
		if strings.HasPrefix(part, ".") && part != "." && part != ".." {
			return false
		}
	}
	stem, extension, _ := strings.Cut(strings.ToUpper(path.Base(file)), ".")
	return extension == "BAS" || extension != "MD" && !slices.Contains([]string{"README", "LICENSE", "LICENCE", "COPYING"}, stem)
}

// dialectOfFolder finds the dialect of a file such as games/altair-8k/lunar.bas.
func dialectOfFolder(file string) string {
	for _, folder := range slices.Backward(strings.Split(path.Dir(file), "/")) {
		if dialect, err := dialects.Find(folder); err == nil {
			return dialect.ID()
		}
	}
	return ""
}

// guessDialects gives each tape that has none a dialect in which all of it parses, and counts its guesses. Programs
// that come together were mostly written for one dialect, so it prefers that which accepts the most of them.
func guessDialects(tapes []storage.Tape, usual string) (guesses map[string]int) {
	candidates := map[int][]*basic.Dialect{}
	votes := map[string]int{usual: 1} // half a vote, to break ties
	for i, tape := range tapes {
		if tape.Dialect == "" {
			candidates[i] = basic.Accepting(tape.Data, dialects.All())
			for _, dialect := range candidates[i] {
				votes[dialect.ID()] += 2
			}
		}
	}
	guesses = map[string]int{}
	for i, accepting := range candidates {
		if len(accepting) > 0 {
			tapes[i].Dialect = slices.MaxFunc(accepting, func(a, b *basic.Dialect) int { return votes[a.ID()] - votes[b.ID()] }).ID()
		}
		guesses[tapes[i].Dialect]++
	}
	return guesses
}

func (v *visit) removeFromLibrary(_ context.Context, args arguments) error {
	if err := v.Store.Library().Commit(storage.RemoveTape(args.text(0))); err != nil {
		return err
	}
	return v.done("library remove", "Removed %s from the library.", args.text(0))
}
