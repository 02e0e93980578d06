package i8080

import (
	_ "embed"
	"slices"

	"ninetty/machines"
)

// Where a CP/M program lies, and where our stand-in for the system does.
const (
	cpmOrigin = 0x0100
	cpmSystem = 0xFE00
)

//go:embed cpm.asm
var cpmSource []byte

func isCPMProgram(image *machines.Image) bool {
	return image.Touches(cpmOrigin, cpmOrigin) && !image.Touches(0, cpmOrigin-1) && !image.Touches(cpmSystem, memorySize-1)
}

// addCPM gives a program CP/M's console calls, and a stack from which a last RET goes to address 0 and halts.
func addCPM(image *machines.Image) {
	image.Segments = slices.Concat(image.Segments, assemble(cpmSource).Image.Segments)
	image.Presets = map[int]int{SP: cpmSystem}
	image.Format += " with CP/M's console calls"
}
