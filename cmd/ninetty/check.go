package main

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"

	"ninetty/storage"
)

type checkCommand struct {
	dataFlags
	Repair  bool   `xor:"rewrite" help:"If it is damaged, rebuild it from the intact records, and keep the old file. The server must be stopped."`
	Compact bool   `xor:"rewrite" help:"Give its free space back to the disk. The server must be stopped."`
	File    string `arg:"" optional:"" help:"A backup to check instead of the data file."`
}

func (c *checkCommand) Run() error {
	path := c.File
	if path == "" {
		folder, err := findDataFolder(c.Data, c.Config)
		if err != nil {
			return err
		}
		path = filepath.Join(folder, storage.FileName)
	}
	if err := c.rewrite(path); err != nil {
		return stopFirst(err)
	}
	report, err := storage.Check(path)
	if errors.Is(err, storage.ErrInUse) {
		report, err = storage.CheckSnapshot(func(w io.Writer) error { return snapshot(filepath.Dir(path), w) })
	}
	if err != nil {
		return err
	}
	printReport(path, report)
	if !sound(report) {
		return exitStatus(statusFailed)
	}
	return nil
}

func (c *checkCommand) rewrite(path string) error {
	if c.Compact {
		return storage.Compact(path)
	}
	if !c.Repair {
		return nil
	}
	report, err := storage.Check(path)
	switch {
	case errors.Is(err, storage.ErrDamaged):
		fmt.Println(err)
	case err != nil || sound(report):
		return err
	}
	kept, err := storage.Repair(path)
	if err != nil {
		return fmt.Errorf("it cannot be repaired, so restore a backup: %w", err)
	}
	for _, damage := range report.Damaged {
		fmt.Printf("%v, and was dropped\n", damage)
	}
	printKept(kept)
	return nil
}

func sound(report storage.Report) bool { return len(report.Damaged) == 0 && !report.Misfiled }

func printReport(path string, report storage.Report) {
	for _, damage := range report.Damaged {
		fmt.Println(damage)
	}
	if report.Misfiled {
		fmt.Println("the index is damaged; the server rebuilds it when it starts")
	}
	fmt.Printf("%s: format %d, accounts %d, tapes %d, records %d, damaged %d\n",
		path, report.Format, report.Accounts, report.Tapes, report.Records, len(report.Damaged))
}
