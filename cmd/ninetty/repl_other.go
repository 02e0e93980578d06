//go:build !unix

package main

import (
	"context"

	"ninetty/terminals"
)

// followWindow has no signal to follow here, so the window keeps its first width.
func followWindow(context.Context, *terminals.Line) {}
