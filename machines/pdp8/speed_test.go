package pdp8

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"ninetty/machines"
	"ninetty/machines/internal/machinetest"
)

// Each body runs 4096 × 4096 × 3 times inside the same three counting loops.
var loopBodies = []struct{ name, body string }{
	{"count", ""},
	{"mixed", "TAD I 10; CLL RAL; SZL; IAC; AND (3777; DCA 23; JMS SUB"},
}

const countingLoops = `
OUTER,	ISZ 20; JMP 200
	ISZ 21; JMP 200
	ISZ 22; JMP 200
	HLT
SUB,	0; JMP I SUB
	*22; -3
`

// BenchmarkAgainstSimh runs the same tape here, as the scheduler would, and on simh's pdp8 if that is installed.
func BenchmarkAgainstSimh(b *testing.B) {
	for _, loop := range loopBodies {
		b.Run(loop.name, func(b *testing.B) {
			source := loop.body + countingLoops
			var ours, theirs time.Duration
			instructions := 0
			for b.Loop() {
				m := machinetest.Boot(b, Model, source)
				start := time.Now()
				for stop := machines.Spent; stop == machines.Spent; {
					var done int
					done, stop = m.Devices.Run(Model, m.Processor, 20000)
					instructions += done
				}
				ours += time.Since(start)
				theirs += timeSimh(b, source) - timeSimh(b, "HLT")
			}
			b.ReportMetric(float64(instructions)/ours.Seconds()/1e6, "MIPS")
			if theirs > 0 {
				b.ReportMetric(float64(instructions)/theirs.Seconds()/1e6, "simh-MIPS")
			}
		})
	}
}

// timeSimh gives the time that simh takes to run a program to its halt, or 0 without simh.
func timeSimh(b *testing.B, source string) time.Duration {
	if _, err := exec.LookPath("pdp8"); err != nil {
		return 0
	}
	simh := exec.Command("pdp8", "script")
	simh.Dir = b.TempDir()
	for name, data := range map[string][]byte{
		"p.bin":  assemble([]byte(source)).Tape,
		"script": []byte("set cpu 4k\nload p.bin\nrun 200\nquit\n"),
	} {
		if err := os.WriteFile(filepath.Join(simh.Dir, name), data, 0o600); err != nil {
			b.Fatal(err)
		}
	}
	start := time.Now()
	if output, err := simh.CombinedOutput(); err != nil {
		b.Fatalf("simh: %v\n%s", err, output)
	}
	return time.Since(start)
}
