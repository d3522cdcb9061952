//go:build !purego

package poly

import (
	"github.com/crossover/crossover/internal/cpu"
	"github.com/crossover/crossover/kernels/internal/modular"
)

// maxLeaf bounds the products in one call of assembly, which cannot be preempted,
// to a fraction of a millisecond.
const maxLeaf = 1 << 17

func wideSchoolbook(p cpu.Path, m modular.Modulus, z, a, b []uint64) {
	// Both families include BMI2.
	if p&(cpu.ADX|cpu.AVX2) == 0 || uint64(len(a))*uint64(len(b)) > maxLeaf {
		schoolbookGo(m, z, a, b)
		return
	}
	divisor, shift, reciprocal := m.Divisor()
	schoolbookBMI2(&z[:len(a)+len(b)-1][0], &a[0], len(a), &b[0], len(b), divisor, shift, reciprocal)
}

//go:noescape
func schoolbookBMI2(z, a *uint64, na int, b *uint64, nb int, divisor, shift, reciprocal uint64)
