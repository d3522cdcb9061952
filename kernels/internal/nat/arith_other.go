//go:build purego || !amd64

package nat

import "github.com/crossover/crossover/internal/cpu"

func schoolbook(_ cpu.Path, z, long, short []Word) { schoolbookGo(z, long, short) }
func add(_ cpu.Path, z, x, y []Word) int           { return addGo(z, x, y) }
func sub(_ cpu.Path, z, x, y []Word) int           { return subGo(z, x, y) }

func addBlocks(_ cpu.Path, z, cross []Word, plus bool) (intoC, intoD int) {
	return addBlocksGo(z, cross, plus)
}

func diffOfHalves(p cpu.Path, z, x []Word) (negative bool) {
	return absDiff(p, z, x[:len(z)], x[len(z):])
}

func schoolbookSquare(_ cpu.Path, z, x []Word)           { schoolbookSquareGo(z, x) }
func addShifted(_ cpu.Path, z, x, y []Word, s uint) Word { return addShiftedGo(z, x, y, s) }
func halve(_ cpu.Path, z, x, y []Word, plus bool)        { halveGo(z, x, y, plus) }
func third(_ cpu.Path, z []Word)                         { thirdGo(z) }
func clearLow(_ cpu.Path, t, m []Word, inverse Word)     { clearLowGo(t, m, inverse) }

func subMul(_ cpu.Path, z, x []Word, y Word) Word            { return subMulGo(z, x, y) }
func mulAddWord(_ cpu.Path, z, x []Word, y, carry Word) Word { return mulAddWordGo(z, x, y, carry) }

func (w *wordDivisor) divideTwice(_ cpu.Path, x []Word) (first, second Word) {
	return w.divide(x, x), w.divide(x, x)
}

func suitsShort(_ cpu.Path, _, long, _ int) bool { return long <= mostShort }

// ShortProduct is Mul where Cutoffs.IsShort allows it.
func ShortProduct(z, long, short []Word) { schoolbookGo(z, long, short) }

// ShortSquare is ShortProduct for a square.
func ShortSquare(z, x []Word) { schoolbookSquareGo(z, x) }

func isLeaf(_ cpu.Path, _, long, short int) bool { return uint64(long)*uint64(short) <= maxLeaf }

// What follows has no use without assembly.

func hasUsualSteps(cpu.Path, int) bool                         { return false }
func usualSteps(_ cpu.Path, q, _, _ []Word, _ *topDivisor) int { return len(q) }
func suitsVectorShift(cpu.Path, int) bool                      { return false }
func shiftPairs(_, _ []Word, _ uint)                           {}
func tryDigits(_ cpu.Path, _ int, _, _, _ []Word) bool         { return false }
