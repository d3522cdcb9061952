package nat

import (
	"math/bits"

	"github.com/crossover/crossover/internal/cpu"
)

// The schoolbook method finds one word of the quotient at a time. It divides by multiplying with a reciprocal,
// as in Möller and Granlund, "Improved division by invariant integers" (2011).

// A wordDivisor is one word, prepared for division.
type wordDivisor struct {
	d          uint // shifted so that its top bit is set
	shift      uint
	reciprocal uint // (B² - 1)/d - B
}

func newWordDivisor(y Word) wordDivisor {
	shift := uint(bits.LeadingZeros(uint(y)))
	d := uint(y) << shift
	reciprocal, _ := bits.Div(^d, ^uint(0), d)
	return wordDivisor{d, shift, reciprocal}
}

// divide sets q = x/d, of as many words, and returns the remainder. q may be x.
func (w wordDivisor) divide(q, x []Word) Word {
	left, right := w.shift%wordBits, (wordBits-1-w.shift)%wordBits
	var r uint // the remainder so far, shifted
	q = q[:len(x)]
	for i := len(x) - 1; i >= 0; i-- {
		hi, lo := r|uint(x[i])>>1>>right, uint(x[i])<<left
		guess, fraction := bits.Mul(hi, w.reciprocal)
		fraction, carry := bits.Add(fraction, lo, 0)
		guess, _ = bits.Add(guess, hi, carry)
		r = lo - w.d - guess*w.d
		_, isOver := bits.Sub(fraction, r, 0) // which cannot be predicted
		guess, r = guess+1-isOver, r+w.d&-isOver
		if r >= w.d {
			guess, r = guess+1, r-w.d
		}
		q[i] = Word(guess)
	}
	return Word(r >> left)
}

// A topDivisor is the top two words of a divisor whose top bit is set. They give a word of the quotient that is
// nearly always right, and else 1 too great.
type topDivisor struct {
	hi, lo     uint
	reciprocal uint // (B³ - 1)/(hi·B + lo) - B
}

func newTopDivisor(v []Word) topDivisor {
	hi, lo := uint(v[len(v)-1]), uint(v[len(v)-2])
	// Start from the reciprocal of hi alone, and lower it while lo leaves too little of the remainder.
	reciprocal, rest := bits.Div(^hi, ^uint(0), hi)
	p1, p0 := bits.Mul(reciprocal, lo)
	p1, p2 := bits.Add(p1, lo, 0)
	for int(p2) > 0 || p2 == 0 && p1 > rest {
		var borrow uint
		p0, borrow = bits.Sub(p0, lo, 0)
		p1, borrow = bits.Sub(p1, hi, borrow)
		p2 -= borrow
		reciprocal--
	}
	return topDivisor{hi, lo, reciprocal}
}

// divide divides three words, of which the top two are below d.
func (d topDivisor) divide(u2, u1, u0 uint) (q, r1, r0 uint) {
	q, fraction := bits.Mul(u2, d.reciprocal)
	fraction, carry := bits.Add(fraction, u1, 0)
	q, _ = bits.Add(q, u2, carry)

	// The remainder for q + 1, modulo B².
	r0, borrow := bits.Sub(u0, d.lo, 0)
	r1, _ = bits.Sub(u1-q*d.hi, d.hi, borrow)
	p1, p0 := bits.Mul(q, d.lo)
	r0, borrow = bits.Sub(r0, p0, 0)
	r1, _ = bits.Sub(r1, p1, borrow)

	_, fits := bits.Sub(r1, fraction, 0) // which cannot be predicted
	r0, carry = bits.Add(r0, d.lo&(fits-1), 0)
	r1, _ = bits.Add(r1, d.hi&(fits-1), carry)
	q += fits
	if r1 >= d.hi && (r1 > d.hi || r0 >= d.lo) {
		r0, borrow = bits.Sub(r0, d.lo, 0)
		r1, _ = bits.Sub(r1, d.hi, borrow)
		q++
	}
	return q, r1, r0
}

// schoolbookDivide is multiplier.divide in O(len(q)·len(v)), for a v of two words or more.
func schoolbookDivide(p cpu.Path, q, u, v []Word, top topDivisor) (above int) {
	n := len(v)
	if high := u[len(q):][:n]; !less(high, v) {
		sub(p, high, high, v)
		above = 1
	}
	for j := len(q) - 1; j >= 0; j-- {
		if j > 0 && hasUsualSteps(p, n) { // a last word alone does not repay the call
			if j = usualSteps(p, q[:j+1], u, v, &top) - 1; j < 0 {
				break
			}
		}
		part := u[j : j+n+1]
		u2, u1 := uint(part[n]), uint(part[n-1])
		if u2 == top.hi && u1 == top.lo { // the word is then B - 1 exactly
			q[j] = ^Word(0)
			subMul(p, part[:n], v, q[j])
			continue
		}
		guess, r1, r0 := top.divide(u2, u1, uint(part[n-2]))
		var borrow uint
		if n > 2 {
			r0, borrow = bits.Sub(r0, uint(subMul(p, part[:n-2], v, Word(guess))), 0)
			r1, borrow = bits.Sub(r1, 0, borrow)
		}
		part[n-2], part[n-1] = Word(r0), Word(r1)
		if borrow != 0 {
			guess--
			add(p, part[:n], part, v)
		}
		q[j] = Word(guess)
	}
	return above
}
