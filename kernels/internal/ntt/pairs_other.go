//go:build purego || !amd64

package ntt

import (
	"github.com/crossover/crossover/internal/cpu"
	"github.com/crossover/crossover/kernels/internal/modular"
	"github.com/crossover/crossover/kernels/internal/scratch"
)

func pairsField(cpu.Path, modular.Modulus, int) []field { return nil }

func mulPairs(_ []field, _ Options, _ *scratch.Stack, _, _, _ []uint64) {
	panic("ntt: no vector routines")
}
