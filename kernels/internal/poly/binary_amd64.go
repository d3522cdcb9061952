//go:build !purego

package poly

import "github.com/crossover/crossover/internal/cpu"

// addCarryless adds x·y to z.
func addCarryless(p cpu.Path, z, x, y []uint64) {
	if !p.Has(cpu.AVX2) {
		addCarrylessGo(z, x, y)
		return
	}
	addCarrylessAVX2(&z[:len(x)+len(y)][0], &x[0], len(x), &y[0], len(y))
}

// toBytes fills the first bytes of z with the lowest bits of a, as far as it has a fast way, and returns how many it
// took. It is not inlined, so that a goroutine can be preempted here.
//
//go:noinline
func toBytes(p cpu.Path, z, a []uint64) int {
	if !p.Has(cpu.AVX2) {
		return 0
	}
	toBitsAVX2(&z[0], &a[0], len(a)/8)
	return len(a) &^ 7
}

// fromBytes is the inverse of toBytes.
//
//go:noinline
func fromBytes(p cpu.Path, z, a []uint64) int {
	if !p.Has(cpu.AVX2) {
		return 0
	}
	fromBitsAVX2(&z[0], &a[0], len(z)/8)
	return len(z) &^ 7
}

//go:noescape
func toBitsAVX2(z, a *uint64, n int)

//go:noescape
func fromBitsAVX2(z, a *uint64, n int)

//go:noescape
func addCarrylessAVX2(z, a *uint64, n int, b *uint64, m int)
