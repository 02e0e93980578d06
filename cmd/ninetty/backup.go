package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"time"

	"ninetty/server"
	"ninetty/storage"
)

type backupCommand struct {
	dataFlags
	File string `arg:"" help:"The file to write, replaced only by a whole and checked copy; or a folder, for a file named by the time."`
}

func (c *backupCommand) Run() error {
	folder, err := findDataFolder(c.Data, c.Config)
	if err != nil {
		return err
	}
	target, err := backupTarget(c.File, folder)
	if err != nil {
		return wrongUse(err)
	}
	report, err := storage.SaveBackup(target, func(w io.Writer) error { return snapshot(folder, w) })
	if err != nil {
		return err
	}
	printReport(target, report)
	return nil
}

func backupTarget(path, folder string) (string, error) {
	existing, err := os.Stat(path)
	switch {
	case path == "-" || err == nil && !existing.IsDir() && !existing.Mode().IsRegular():
		return "", fmt.Errorf("%s is not a file: a backup is read back to be checked", path)
	case err != nil:
		return path, nil
	case existing.IsDir():
		return filepath.Join(path, time.Now().UTC().Format("ninetty-20060102-150405.db")), nil
	}
	if live, err := os.Stat(filepath.Join(folder, storage.FileName)); err == nil && os.SameFile(live, existing) {
		return "", fmt.Errorf("%s is the data file itself", path)
	}
	return path, nil
}

// snapshot asks the running server for a copy of its data, and reads the file itself if there is none.
func snapshot(folder string, w io.Writer) error {
	err := storage.SnapshotFile(filepath.Join(folder, storage.FileName), w)
	if !errors.Is(err, storage.ErrInUse) {
		return err
	}
	if hot := server.Backup(folder, w); !errors.Is(hot, server.ErrNotRunning) {
		return hot
	}
	return fmt.Errorf("%w, which does not answer on the console's socket", err)
}
