package main

import (
	"errors"
	"fmt"
	"path/filepath"

	"ninetty/storage"
)

type restoreCommand struct {
	dataFlags
	File string `arg:"" help:"The backup. It is checked first, and the data file that it replaces is kept."`
}

func (c *restoreCommand) Run() error {
	folder, err := findDataFolder(c.Data, c.Config)
	if err != nil {
		return err
	}
	report, kept, err := storage.Restore(c.File, folder)
	if err != nil {
		return stopFirst(err)
	}
	printReport(filepath.Join(folder, storage.FileName), report)
	printKept(kept)
	return nil
}

func stopFirst(err error) error {
	if errors.Is(err, storage.ErrInUse) {
		return fmt.Errorf("%w; stop the server first", err)
	}
	return err
}

func printKept(path string) {
	if path != "" {
		fmt.Println("The old file is kept as", path)
	}
}
