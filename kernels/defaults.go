package kernels

import (
	"github.com/crossover/crossover/internal/cpu"
	"github.com/crossover/crossover/kernels/internal/gemm"
	"github.com/crossover/crossover/kernels/internal/nat"
	"github.com/crossover/crossover/kernels/internal/sorts"
)

// defaultsFor returns the thresholds of an untuned machine. The faster a base
// case is, the later the algorithm above it pays.
func defaultsFor(p cpu.Path, caches cpu.Caches) *cutoffs {
	c := &cutoffs{
		nat:      nat.Cutoffs{Path: p, Karatsuba: 20},
		float64s: gemm.Cutoffs{Path: p, Strassen: 128, Blocks: gemm.BlocksFor(caches, 8)},
		sorts:    sorts.Cutoffs{Path: p, Merge: 18, Stable: 20},
	}
	if p.Has(cpu.ADX) {
		c.nat.Karatsuba = 38
	}
	if p.Has(cpu.AVX2) {
		c.float64s.Strassen = 1024
	}
	if p.Has(cpu.AVX512) {
		c.float64s.Strassen = 1600
	}
	return c
}
