package cdp1802

import (
	"errors"
	"fmt"
	"slices"
	"testing"

	"ninetty/machines/internal/machinetest"
)

type vectorState struct {
	R                     [16]uint16
	D, DF, P, X, T, IE, Q byte
	EF                    byte
	Mem                   map[uint16]byte
}

func (s vectorState) registers() Registers {
	return Registers{R: s.R, D: s.D, DF: s.DF, P: s.P, X: s.X, T: s.T, IE: s.IE != 0, Q: s.Q != 0}
}

type vector struct {
	Before, After vectorState
	Cycles        uint64
	In, Out       []int
	Idle          int
}

// probe is a bus that supplies what a vector says and records what the step did.
type probe struct {
	flags, supply byte
	in, out       []int
}

func (p *probe) input(port byte) byte {
	p.in = []int{int(port), int(p.supply)}
	return p.supply
}

func (p *probe) output(port, value byte) { p.out = []int{int(port), int(value)} }
func (p *probe) flag(line byte) bool     { return p.flags>>(line-1)&1 != 0 }

func TestSingleStepVectors(t *testing.T) {
	machinetest.Vectors(t, "cdp1802", func(v vector) error {
		c := &cpu{Registers: v.Before.registers()}
		var want [MemorySize]byte
		for address, value := range v.Before.Mem {
			c.mem[address], want[address] = value, v.After.Mem[address]
		}
		io := &probe{flags: v.Before.EF}
		if v.In != nil {
			io.supply = byte(v.In[1])
		}
		_, why := c.run(io, 1)
		switch {
		case c.Registers != v.After.registers():
			return fmt.Errorf("got %+v, want %+v", c.Registers, v.After.registers())
		case c.mem != want:
			return errors.New("memory differs")
		case c.cycles != v.Cycles:
			return fmt.Errorf("%d cycles, want %d", c.cycles, v.Cycles)
		case !slices.Equal(io.in, v.In) || !slices.Equal(io.out, v.Out):
			return fmt.Errorf("in %v and out %v, want %v and %v", io.in, io.out, v.In, v.Out)
		case (why == idled) != (v.Idle != 0):
			return fmt.Errorf("pause %d", why)
		}
		return nil
	})
}
