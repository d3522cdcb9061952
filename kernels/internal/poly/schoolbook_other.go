//go:build purego || !amd64

package poly

import (
	"github.com/crossover/crossover/internal/cpu"
	"github.com/crossover/crossover/kernels/internal/modular"
)

func wideSchoolbook(_ cpu.Path, m modular.Modulus, z, a, b []uint64) { schoolbookGo(m, z, a, b) }
