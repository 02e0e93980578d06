package console

import (
	"archive/tar"
	"bytes"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"ninetty/server/internal/dialog"
)

// Localize turns the words after "ninetty console" into a line for the server. Files that they name are read here,
// with the operator's rights: the server may be confined, and is never asked to open one. If input is not nil it
// takes the place of standard input.
func Localize(words []string) (line string, input io.Reader, err error) {
	line = strings.Join(words, " ")
	cmd, args, err := parse(line)
	if err != nil || args.has("help") {
		return line, nil, nil // the server will say so
	}
	switch cmd.name {
	case "LIBRARY ADD":
		return localizeLibrary(words, args)
	case "ADD", "KEYS ADD":
		for i, word := range words {
			if len(args.words) > 1 && strings.HasSuffix(word, ".pub") && !strings.HasSuffix(args.word(0), word) && !isKeyText(args) {
				key, err := readKeyFile(word)
				others := append(words[:i:i], words[i+1:]...)
				return strings.Join(others, " ") + " " + key, nil, err
			}
		}
	}
	return line, nil, nil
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

// StopsAtOnce reports whether a line is a SHUTDOWN with no wait.
func StopsAtOnce(line string) bool {
	cmd, args, err := parse(line)
	if err != nil || cmd.name != "SHUTDOWN" || args.has("help") || strings.EqualFold(args.word(0), "CANCEL") {
		return false
	}
	wait, _, err := parseWait(args)
	return err == nil && wait == 0
}
