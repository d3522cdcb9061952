//go:build !purego

package nat

import (
	"math/bits"
	"unsafe"

	"github.com/crossover/crossover/internal/cpu"
)

// first returns the address of x for assembly that reads n words there.
func first(x []Word, n int) *Word { return unsafe.SliceData(x[:n]) }

// schoolbook sets z = long·short in O(n²).
func schoolbook(p cpu.Path, z, long, short []Word) {
	if !p.Has(cpu.ADX) {
		schoolbookGo(z, long, short)
		return
	}
	// A strip is best long, unless that makes it so narrow that it waits on its carries.
	strips, rows := short, long
	if len(short) < 4 {
		strips, rows = long, short
	}
	schoolbookADX(first(z, len(long)+len(short)), &strips[0], len(strips), &rows[0], len(rows))
}

// schoolbookSquare sets z = x² with half the word products of schoolbook.
func schoolbookSquare(p cpu.Path, z, x []Word) {
	if !p.Has(cpu.ADX) {
		schoolbookSquareGo(z, x)
		return
	}
	squareADX(first(z, 2*len(x)), &x[0], len(x))
}

// suitsShort leaves out what digits may take.
func suitsShort(p cpu.Path, digitsFrom, long, short int) bool {
	return p&cpu.ADX != 0 && long <= mostShort && (long < digitsFrom || narrowness*(short+1) <= digitsFrom)
}

// ShortProduct is Mul where Cutoffs.IsShort allows it.
func ShortProduct(z, long, short []Word) {
	schoolbookADX(&z[0], &long[0], len(long), &short[0], len(short))
}

// ShortSquare is ShortProduct for a square.
func ShortSquare(z, x []Word) { squareADX(&z[0], &x[0], len(x)) }

// linear reports whether assembly may make a pass over z. A pass so long that it
// would hold up the garbage collector waits on memory, so Go is nearly as fast.
func linear(p cpu.Path, z []Word) bool { return p.Has(cpu.ADX) && len(z) <= maxLeaf }

// add sets z = x + y.
func add(p cpu.Path, z, x, y []Word) int {
	if n := len(z); linear(p, z) {
		return addADX(first(z, n), first(x, n), first(y, n), n)
	}
	return addGo(z, x, y)
}

// sub sets z = x - y.
func sub(p cpu.Path, z, x, y []Word) int {
	if n := len(z); linear(p, z) {
		return -subADX(first(z, n), first(x, n), first(y, n), n)
	}
	return subGo(z, x, y)
}

func addBlocks(p cpu.Path, z, cross []Word, plus bool) (intoC, intoD int) {
	if h := len(cross) / 2; linear(p, cross) {
		return addBlocksADX(&z[0], &cross[0], h, len(z[3*h:]), plus)
	}
	return addBlocksGo(z, cross, plus)
}

// diffOfHalves is absDiff for the first len(z) words of x, and the rest. Usually their top words say which is less.
// No branch depends on that, since none could predict it.
func diffOfHalves(p cpu.Path, z, x []Word) (negative bool) {
	h := len(z)
	top0, top1 := x[h-1], Word(0)
	if len(x) == 2*h {
		top1 = x[2*h-1]
	}
	if top0 == top1 || len(x) < 2*h-1 || !linear(p, z) {
		return absDiff(p, z, x[:h], x[h:])
	}
	_, isLess := bits.Sub(uint(top0), uint(top1), 0)
	greater := h & -int(isLess) // where that half starts
	z[h-1] = max(top0, top1) - min(top0, top1) - Word(subADX(&z[0], &x[greater], &x[h-greater], h-1))
	return isLess != 0
}

// addShifted sets z = x + y·2^s, for a shift of less than a word but not 0.
func addShifted(p cpu.Path, z, x, y []Word, s uint) Word {
	if n := len(z); linear(p, z) {
		return addShiftedADX(first(z, n), first(x, n), first(y, n), n, s)
	}
	return addShiftedGo(z, x, y, s)
}

// halve sets z = (x + y)/2 if plus, else z = (x - y)/2. The sum or difference is
// a natural number that fits in z.
func halve(p cpu.Path, z, x, y []Word, plus bool) {
	switch n := len(z); {
	case !linear(p, z):
		halveGo(z, x, y, plus)
	case plus:
		halfSumADX(&z[0], first(x, n), first(y, n), n-1)
	default:
		halfDiffADX(&z[0], first(x, n), first(y, n), n-1)
	}
}

// third divides z, a multiple of 3, by 3.
func third(p cpu.Path, z []Word) {
	if !linear(p, z) {
		thirdGo(z)
		return
	}
	thirdADX(&z[0], len(z))
}

// subMul sets z = z - x·y, and returns the word that is borrowed.
func subMul(p cpu.Path, z, x []Word, y Word) Word {
	if n := len(z); linear(p, z) {
		return subMulADX(first(z, n), first(x, n), n, y)
	}
	return subMulGo(z, x, y)
}

// mulAddWord sets z = x·y + carry, and returns the word above. z may be x, or start just before it.
func mulAddWord(p cpu.Path, z, x []Word, y, carry Word) Word {
	if n := len(z); linear(p, z) {
		return mulAddWordADX(first(z, n), first(x, n), n, y, carry)
	}
	return mulAddWordGo(z, x, y, carry)
}

// mostDivisorWords is the longest divisor that the assembly of usualSteps has room for.
const mostDivisorWords = 128

// hasUsualSteps reports whether that may take a divisor of n words. It looks at the top three.
func hasUsualSteps(p cpu.Path, n int) bool { return n >= 3 && n <= mostDivisorWords && p.Has(cpu.ADX) }

// usualSteps makes steps of schoolbookDivide, from the top word of q down, until one is of a rare kind. It returns
// how many words it has left.
func usualSteps(p cpu.Path, q, u, v []Word, top *topDivisor) (undone int) {
	n, skipped := len(v), max(len(q)-maxLeaf/mostDivisorWords, 0)
	q, u = q[skipped:], u[skipped:len(q)+n]
	undone, isOver := usualStepsADX(&q[0], len(q), &u[0], &v[0], n, top.reciprocal)
	if isOver {
		q[undone]--
		add(p, u[undone:undone+n], u[undone:], v)
	}
	return skipped + undone
}

// divideTwice sets x = x/d², and returns the remainders of two divisions by d.
func (w *wordDivisor) divideTwice(p cpu.Path, x []Word) (first, second Word) {
	if linear(p, x) {
		return divideTwiceADX(&x[0], len(x), w.d, w.shift, w.reciprocal)
	}
	return w.divide(x, x), w.divide(x, x)
}

// suitsVectorShift reports whether shiftPairs repays its call on n words.
func suitsVectorShift(p cpu.Path, n int) bool { return n >= 8 && n <= maxLeaf && p.Has(cpu.AVX2) }

// shiftPairs sets z[i] to the word that starts so many bits up in x[i+1]·B + x[i], at most a word up. z may be x.
func shiftPairs(z, x []Word, up uint) { shiftAVX2(&z[0], first(x, len(z)+1), len(z), wordBits-up, up) }

// clearLow adds to t, of 2n words, the multiple of m, of n words, that makes its
// low half zero. inverse is -1/m mod B. The sum divided by B^n is then the sum of
// the two halves of t.
func clearLow(p cpu.Path, t, m []Word, inverse Word) {
	if !p.Has(cpu.ADX) {
		clearLowGo(t, m, inverse)
		return
	}
	for n, at := len(m), 0; at < n; {
		count := n - at
		if uint64(count)*uint64(n) > maxLeaf {
			count = min(count, 8)
		}
		clearLowPiece(t[at:at+count+n], m, inverse)
		at += count
	}
}

// clearLowPiece is not inlined, so that a goroutine can be preempted here.
//
//go:noinline
func clearLowPiece(t, m []Word, inverse Word) {
	clearLowADX(&t[0], len(t)-len(m), &m[0], len(m), inverse)
}

//go:noescape
func schoolbookADX(z, x *Word, nx int, y *Word, ny int)

//go:noescape
func addADX(z, x, y *Word, n int) (carry int)

//go:noescape
func subADX(z, x, y *Word, n int) (carry int)

//go:noescape
func addBlocksADX(z, cross *Word, h, nd int, plus bool) (intoC, intoD int)

//go:noescape
func squareADX(z, x *Word, n int)

//go:noescape
func addShiftedADX(z, x, y *Word, n int, s uint) (carry Word)

//go:noescape
func halfSumADX(z, x, y *Word, n int)

//go:noescape
func halfDiffADX(z, x, y *Word, n int)

//go:noescape
func thirdADX(z *Word, n int)

//go:noescape
func subMulADX(z, x *Word, n int, y Word) (borrow Word)

//go:noescape
func mulAddWordADX(z, x *Word, n int, y, carry Word) (top Word)

//go:noescape
func clearLowADX(t *Word, count int, m *Word, n int, inverse Word)

//go:noescape
func usualStepsADX(q *Word, left int, u, v *Word, n int, reciprocal uint) (undone int, isOver bool)

//go:noescape
func shiftAVX2(z, x *Word, n int, left, right uint)

//go:noescape
func divideTwiceADX(x *Word, n int, d, shift, reciprocal uint) (first, second Word)
