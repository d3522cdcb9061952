//go:build !purego

package poly

import (
	"slices"

	"github.com/crossover/crossover/internal/cpu"
	"github.com/crossover/crossover/kernels/internal/scratch"
)

const (
	lanes = 4 // words in a vector. A routine's last vector overlaps the one before, so it needs at least one.

	// The schoolbook method sums so many coefficients at a time, with AVX2 and with AVX-512.
	shortTile, longTile = 16, 32
)

// exactSchoolbook is multiplier.exact in O(n²), for factors of 32 bits and sums of 64.
func exactSchoolbook(p cpu.Path, stack *scratch.Stack, a, b []uint64) []uint64 {
	if !p.Has(cpu.AVX2) {
		return exactSchoolbookGo(stack, a, b)
	}
	n, tile := len(a)+len(b)-1, shortTile
	if p.Has(cpu.AVX512) && len(b) > longTile { // with fewer, half of its products would be of zeros
		tile = longTile
	}
	room := scratch.Take[uint64](stack, len(a)+2*tile+n+tile)
	padded, sums := room[:len(a)+2*tile], room[len(a)+2*tile:]
	for at := 0; at < tile; at += shortTile {
		*(*[shortTile]uint64)(padded[at:]) = [shortTile]uint64{}
		*(*[shortTile]uint64)(padded[tile+len(a)+at:]) = [shortTile]uint64{}
	}
	scratch.Copy(padded[tile:], a)
	step := n
	if uint64(n)*uint64(len(b)) > 8*maxLeaf {
		step = tile * max(8*maxLeaf/tile/len(b), 1)
	}
	for from := 0; from < n; from += step {
		sumTiles(sums, from, min(from+step, n), padded, b, tile)
	}
	return sums[:n]
}

// sumTiles is not inlined, so that a goroutine can be preempted here.
//
//go:noinline
func sumTiles(sums []uint64, from, end int, padded, b []uint64, tile int) {
	if tile == longTile {
		sumTilesAVX512(&sums[0], from, end, &padded[tile], len(padded)-2*tile, &b[0], len(b))
	} else {
		sumTilesAVX2(&sums[0], from, end, &padded[tile], len(padded)-2*tile, &b[0], len(b))
	}
}

func (m *multiplier) reducePiece(z, x, y []uint64, xShift, yShift uint, mask uint64) {
	if n := len(z); m.Path.Has(cpu.AVX2) && n >= lanes {
		reduceFieldsAVX2(&z[0], n, &x[:n][0], xShift, &y[:n][0], yShift, mask, float64(int64(m.mod.Largest()+1)))
		return
	}
	m.reduceGo(z, x, y, xShift, yShift, mask)
}

func orShifted(p cpu.Path, z, a []uint64, shift uint) {
	if n := len(z); p.Has(cpu.AVX2) && n >= lanes {
		orShiftedAVX2(&z[0], &a[:n][0], n, shift)
		return
	}
	orShiftedGo(z, a, shift)
}

func allAtMost(p cpu.Path, a []uint64, largest uint64) bool {
	if p.Has(cpu.AVX2) && len(a) >= lanes && largest < 1<<63 {
		return lanesAboveAVX2(&a[0], len(a), largest) == 0
	}
	return slices.Max(a) <= largest
}

//go:noescape
func sumTilesAVX2(sums *uint64, from, end int, a *uint64, na int, b *uint64, nb int)

//go:noescape
func sumTilesAVX512(sums *uint64, from, end int, a *uint64, na int, b *uint64, nb int)

//go:noescape
func reduceFieldsAVX2(z *uint64, n int, x *uint64, xShift uint, y *uint64, yShift uint, mask uint64, m float64)

//go:noescape
func orShiftedAVX2(z, a *uint64, n int, shift uint)

//go:noescape
func lanesAboveAVX2(a *uint64, n int, largest uint64) (above int)
