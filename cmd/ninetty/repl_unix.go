//go:build unix

package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	"ninetty/terminals"
)

// followWindow tells the line of each change in the window's size, until ctx ends.
func followWindow(ctx context.Context, line *terminals.Line) {
	resized := make(chan os.Signal, 1)
	signal.Notify(resized, syscall.SIGWINCH)
	defer signal.Stop(resized)
	for {
		select {
		case <-resized:
			line.Resize(windowWidth())
		case <-ctx.Done():
			return
		}
	}
}
