package main

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"ninetty/storage"
)

func TestBackupCheckRepairRestore(t *testing.T) {
	data, backup := t.TempDir(), filepath.Join(t.TempDir(), "backup.db")
	dataFile := filepath.Join(data, storage.FileName)
	succeed := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	fail := func(args ...string) {
		t.Helper()
		if execute(append(args, "--data", data)) == nil {
			t.Fatalf("%v succeeded", args)
		}
	}
	fail("backup", backup) // there is no data yet

	store, err := storage.Open(data, storage.Options{})
	succeed(err)
	succeed(store.Shelf("ada").Commit(storage.PutTape("maze", "", []byte("10 REM MAZE"))))
	fail("check", "--compact")
	succeed(store.Close())
	succeed(execute([]string{"backup", "--data", data, backup}))
	succeed(execute([]string{"check", backup}))
	fail("backup", dataFile)

	content, err := os.ReadFile(dataFile)
	succeed(err)
	succeed(os.WriteFile(dataFile, bytes.ReplaceAll(content, []byte("REM"), []byte("SEM")), 0o600))
	fail("check")
	succeed(execute([]string{"check", "--data", data, "--repair"}))

	succeed(os.Truncate(dataFile, 0))
	fail("check", "--repair")
	fail("backup", backup)
	succeed(execute([]string{"restore", "--data", data, backup}))
	store, err = storage.Open(data, storage.Options{})
	succeed(err)
	defer store.Close()
	if tape, err := store.Shelf("ada").Tape("maze"); err != nil || string(tape.Data) != "10 REM MAZE" {
		t.Errorf("the restored tape is %q, %v", tape.Data, err)
	}
}
