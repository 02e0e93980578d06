package main

import (
	"bytes"
	"os"
	"testing"
)

func TestTheInnerLoopIsUpToDate(t *testing.T) {
	want, err := generate()
	if err != nil {
		t.Fatal(err)
	}
	if got, err := os.ReadFile("../" + outputName); err != nil || !bytes.Equal(got, want) {
		t.Errorf("%s is out of date: run go generate", outputName)
	}
}
