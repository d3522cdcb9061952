//go:build !purego

package nat

import "github.com/crossover/crossover/internal/cpu"

// With IFMA the schoolbook method works on digits of 52 bits, eight at a time.

// maxDigitWords is the longest operand whose digits the assembly has room for.
const maxDigitWords = 512

// minDigitSquare is the fewest words whose square pays for converting them.
const minDigitSquare = 17

// suitsDigits reports whether a product has enough work to pay for converting it.
func suitsDigits(p cpu.Path, long, short int) bool {
	return short >= 4 && long*short >= 140 && p.Has(cpu.IFMA)
}

// isLeaf reports whether one call of the schoolbook method may make a product.
func isLeaf(p cpu.Path, long, short int) bool {
	return uint64(long)*uint64(short) <= maxLeaf && (long <= maxDigitWords || !suitsDigits(p, long, short))
}

// tryLow sets z to the low words of x·y, all of one length, if that has a fast way.
func tryLow(p cpu.Path, z, x, y []Word) bool {
	n := len(z)
	if n > maxDigitWords || !suitsDigits(p, n, n) {
		return false
	}
	schoolbookIFMA(&z[0], n, first(x, n), n, first(y, n), n)
	return true
}

//go:noescape
func schoolbookIFMA(z *Word, nz int, x *Word, nx int, y *Word, ny int)

//go:noescape
func squareIFMA(z *Word, nz int, x *Word, nx int)
