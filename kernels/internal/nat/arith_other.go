//go:build purego || !amd64

package nat

import "github.com/crossover/crossover/internal/cpu"

func schoolbook(_ cpu.Path, z, long, short []Word) { schoolbookGo(z, long, short) }
func add(_ cpu.Path, z, x, y []Word) int           { return addGo(z, x, y) }
func sub(_ cpu.Path, z, x, y []Word) int           { return subGo(z, x, y) }

func addSigned3(_ cpu.Path, z, w, x, y []Word, plus bool) int {
	return addSigned3Go(z, w, x, y, plus)
}

func schoolbookSquare(_ cpu.Path, z, x []Word)           { schoolbookSquareGo(z, x) }
func addShifted(_ cpu.Path, z, x, y []Word, s uint) Word { return addShiftedGo(z, x, y, s) }
func halve(_ cpu.Path, z, x, y []Word, plus bool)        { halveGo(z, x, y, plus) }
func third(_ cpu.Path, z []Word)                         { thirdGo(z) }
func clearLow(_ cpu.Path, t, m []Word, inverse Word)     { clearLowGo(t, m, inverse) }

func subMul(_ cpu.Path, z, x []Word, y Word) Word            { return subMulGo(z, x, y) }
func mulAddWord(_ cpu.Path, z, x []Word, y, carry Word) Word { return mulAddWordGo(z, x, y, carry) }

func isLeaf(_ cpu.Path, long, short int) bool { return uint64(long)*uint64(short) <= maxLeaf }
func tryLow(_ cpu.Path, _, _, _ []Word) bool  { return false }
