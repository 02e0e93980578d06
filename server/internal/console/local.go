package console

import (
	"archive/tar"
	"bytes"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"ninetty/server/internal/dialog"
)

// A Request is what "ninetty console" is to send.
type Request struct {
	Line  string
	Files io.Reader // if not nil, takes the place of standard input
	// UsesTerminal is false for a command that should leave standard input to whatever comes after it in a script.
	UsesTerminal bool
	Stops        bool // the server will stop at once
}

// Localize makes a request of the words after "ninetty console". Files that they name are read here, with the
// operator's rights: the server may be confined, and is never asked to open one.
func Localize(words []string) (request Request, err error) {
	request.Line = strings.Join(words, " ")
	cmd, args, err := parse(request.Line)
	if err != nil || args.has("help") {
		request.UsesTerminal = strings.TrimSpace(request.Line) == ""
		return request, nil // the server will explain
	}
	switch cmd.name {
	case "LIBRARY ADD":
		request.Line, request.Files, err = localizeLibrary(words, args)
	case "ADD", "KEYS ADD":
		request.UsesTerminal = len(args.words) == 1
		if !request.UsesTerminal && !isKeyText(args) {
			request.Line, err = localizeKey(words, args)
		}
	case "USERS":
		request.UsesTerminal = len(args.words) == 0
	case "WHO":
		request.UsesTerminal = args.has("live")
	case "PASSWORD", "REMOVE", "LIBRARY IMPORT", "BACKUP":
		request.UsesTerminal = len(args.options) == 0 || args.has("dialect")
	}
	request.Stops = stopsAtOnce(request.Line)
	return request, err
}

// localizeKey puts the key in place of the name of its file.
func localizeKey(words []string, args arguments) (line string, err error) {
	for i, word := range words {
		if strings.HasSuffix(word, ".pub") && word != args.word(0) {
			key, err := readKeyFile(word)
			return strings.Join(append(slices.Delete(slices.Clone(words), i, i+1), key), " "), err
		}
	}
	return strings.Join(words, " "), nil
}

func isKeyText(args arguments) bool { return strings.Contains(args.text(1), " AAAA") }

func readKeyFile(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	key, err := io.ReadAll(io.LimitReader(file, dialog.MaxAnswer+1))
	if err == nil && len(bytes.TrimSpace(key)) == 0 {
		err = fmt.Errorf("%s is empty", path)
	}
	return string(key), err
}

// localizeLibrary goes by the words, not the line, since a path may hold a space.
func localizeLibrary(words []string, args arguments) (line string, input io.Reader, err error) {
	if len(words) < 3 { // the whole command came as one word
		words = strings.Fields(strings.Join(words, " "))
	}
	var packed bytes.Buffer
	archive := tar.NewWriter(&packed)
	for i := 2; i < len(words); i++ {
		switch word := strings.ToLower(words[i]); {
		case word == "--dialect":
			i++
		case !strings.HasPrefix(word, "--dialect="):
			if err := pack(archive, words[i], &packed); err != nil {
				return "", nil, err
			}
		}
	}
	line = "LIBRARY IMPORT"
	if args.has("dialect") {
		line += " --dialect=" + args.options["dialect"]
	}
	return line, &packed, archive.Close()
}

// pack names each file from the folder that holds root, which may be named after a dialect.
func pack(archive *tar.Writer, root string, packed *bytes.Buffer) error {
	info, err := os.Stat(root)
	if err != nil {
		return err
	}
	if root, err = filepath.Abs(root); err != nil {
		return err
	}
	folder, start := filepath.Dir(root), filepath.Base(root)
	if info.IsDir() {
		folder, start = root, "."
	}
	files, prefix := os.DirFS(folder), strings.TrimLeft(filepath.Base(folder), "./")
	return fs.WalkDir(files, start, func(name string, _ fs.DirEntry, err error) error {
		if err != nil || !isProgram(name) {
			return err
		}
		info, err := fs.Stat(files, name)
		if err != nil || !info.Mode().IsRegular() {
			return err
		}
		if int64(packed.Len())+info.Size() > maxArchive {
			return fmt.Errorf("%s: one command adds at most %d MiB", name, maxArchive>>20)
		}
		content, err := fs.ReadFile(files, name)
		if err != nil {
			return err
		}
		if err := archive.WriteHeader(&tar.Header{Name: prefix + "/" + name, Size: int64(len(content))}); err != nil {
			return err
		}
		_, err = archive.Write(content)
		return err
	})
}

// stopsAtOnce reports whether a line is a SHUTDOWN with no wait.
func stopsAtOnce(line string) bool {
	cmd, args, err := parse(line)
	if err != nil || cmd.name != "SHUTDOWN" || args.has("help") || strings.EqualFold(args.word(0), "CANCEL") {
		return false
	}
	wait, _, err := parseWait(args)
	return err == nil && wait == 0
}
