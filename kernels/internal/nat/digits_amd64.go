//go:build !purego

package nat

import "github.com/crossover/crossover/internal/cpu"

// With vectors the schoolbook method works on digits, eight columns at a time. They have 52 bits with IFMA, and else
// 48 bits in a double.

// maxDigitWords is the longest operand whose digits the assembly has room for.
const maxDigitWords = 512

// narrowness is how many times shorter than Ladder.Digits an operand may be, if the other is as much longer.
const narrowness = 3

// suitsDigits reports whether a product pays for converting it: it has the work of one with from words on each side,
// and is not too narrow.
func suitsDigits(p cpu.Path, from, long, short int) bool {
	return short >= from/narrowness && long >= from && long*short >= from*from && p.Has(cpu.AVX2)
}

// isLeaf reports whether one call of the schoolbook method may make a product.
func isLeaf(p cpu.Path, digitsFrom, long, short int) bool {
	return uint64(long)*uint64(short) <= maxLeaf && (long <= maxDigitWords || !suitsDigits(p, digitsFrom, long, short))
}

// tryDigits sets z to the low words of long·short, if digits suit that.
func tryDigits(p cpu.Path, from int, z, long, short []Word) bool {
	if len(long) > maxDigitWords || !suitsDigits(p, from, len(long), len(short)) {
		return false
	}
	switch isSquare, hasIFMA := same(long, short), p.Has(cpu.IFMA); {
	case isSquare && hasIFMA:
		squareIFMA(&z[0], len(z), &long[0], len(long))
	case isSquare:
		squareFMA(&z[0], len(z), &long[0], len(long))
	case hasIFMA:
		schoolbookIFMA(&z[0], len(z), &long[0], len(long), &short[0], len(short))
	default:
		schoolbookFMA(&z[0], len(z), &long[0], len(long), &short[0], len(short))
	}
	return true
}

//go:noescape
func schoolbookIFMA(z *Word, nz int, x *Word, nx int, y *Word, ny int)

//go:noescape
func squareIFMA(z *Word, nz int, x *Word, nx int)

//go:noescape
func schoolbookFMA(z *Word, nz int, x *Word, nx int, y *Word, ny int)

//go:noescape
func squareFMA(z *Word, nz int, x *Word, nx int)
