//go:build purego || !amd64

package poly

import (
	"slices"

	"github.com/crossover/crossover/internal/cpu"
	"github.com/crossover/crossover/kernels/internal/scratch"
)

func exactSchoolbook(_ cpu.Path, stack *scratch.Stack, a, b []uint64) []uint64 {
	return exactSchoolbookGo(stack, a, b)
}

func (m *multiplier) reducePiece(z, x, y []uint64, xShift, yShift uint, mask uint64) {
	m.reduceGo(z, x, y, xShift, yShift, mask)
}

func orShifted(_ cpu.Path, z, a []uint64, shift uint)       { orShiftedGo(z, a, shift) }
func allAtMost(_ cpu.Path, a []uint64, largest uint64) bool { return slices.Max(a) <= largest }

func addCarryless(_ cpu.Path, z, x, y []uint64) { addCarrylessGo(z, x, y) }
func toBytes(_ cpu.Path, _, _ []uint64) int     { return 0 }
func fromBytes(_ cpu.Path, _, _ []uint64) int   { return 0 }
