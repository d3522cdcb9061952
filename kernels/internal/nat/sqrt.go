package nat

import (
	"math"
	"math/bits"
	"slices"

	"github.com/crossover/crossover/kernels/internal/scratch"
)

// Sqrt sets s to ⌊√x⌋. The top word of x is not zero, and s has half as many words, rounded up. They may overlap.
func Sqrt(c *Cutoffs, s, x []Word) {
	// The root of x·4^k is that of x times 2^k. This k gives an even number of words, and sets one of the top two bits.
	pad, shift := 2*len(s)-len(x), uint(bits.LeadingZeros(uint(x[len(x)-1])))&^1
	if len(s) == 1 {
		var u [2]Word
		shiftLeft(c.Path, u[pad:], x, shift)
		sqrtTwoWords(s, u[:])
	} else {
		m := multiplier{c, scratch.Get()}
		const spare = 2
		u := scratch.Take[Word](m.stack, spare+2*len(s))
		clear(u[:spare+pad])
		shiftLeft(c.Path, u[spare+pad:], x, shift)
		if len(s) >= c.Root {
			m.sqrtByNewton(s, u)
		} else {
			m.sqrt(s, u[spare:])
		}
		m.stack.Put()
	}
	shiftRight(c.Path, s, s, (uint(pad)*wordBits+shift)/2)
}

// sqrt is sqrtRem without the remainder. The last step finds fewer words than the root has so far, and so the square
// of those hardly ever matters.
func (m multiplier) sqrt(s, x []Word) {
	low := (len(s) - 1) / 2
	if low == 0 {
		m.sqrtRem(s, x)
		return
	}
	above := m.extendRoot(s, x, low)
	if above == 0 && !slices.ContainsFunc(x[2*low:len(s)], func(word Word) bool { return word != 0 }) {
		m.correctRoot(s, x, low, above)
	}
}

// sqrtRem sets s = ⌊√x⌋, for an x of twice as many words with one of its top two bits set. It leaves x - s² in the low
// half of x, and returns the word above that, which is 0 or 1.
//
// The root of the top half of x is the top half of s, and a division gives the rest to within 1 (Zimmermann,
// "Karatsuba square root", 1999):
//
//	T(n) = T(n/2) + D(n/2) + M(n/2)
func (m multiplier) sqrtRem(s, x []Word) (above int) {
	if len(s) == 1 {
		return sqrtTwoWords(s, x)
	}
	low := len(s) / 2
	return m.correctRoot(s, x, low, m.extendRoot(s, x, low))
}

// extendRoot sets s to the root, or to one more. Its low words q are at most half of it. It leaves x - s² + q² in the
// low half of x, and returns the word above that.
func (m multiplier) extendRoot(s, x []Word, low int) (above int) {
	q, top, u := s[:low], s[low:], x[low:low+len(s)]
	over := 0 // the word above the quotient of u by top, which is twice what is wanted
	for carry := m.sqrtRem(top, x[2*low:]); carry > 0 || !less(u[low:], top); over++ {
		carry += sub(m.Path, u[low:], u[low:], top)
	}
	m.divideInPlace(q, u, top)
	multiples := int(q[0] & 1) // of top, that the remainder gets back
	shiftRight(m.Path, q, q, 1)
	q[low-1] |= Word(over) << (wordBits - 1)
	if over == 2 { // then q is B^low, and the top of the root is exact, so that is one too many
		carryInto(q, -1)
		multiples += 2
	}
	for r := u[:len(top)]; multiples > 0; multiples-- {
		above += add(m.Path, r, r, top)
	}
	return above
}

// correctRoot finishes what extendRoot began.
func (m multiplier) correctRoot(s, x []Word, low, above int) int {
	r, square := x[:len(s)], x[len(s):][:2*low]
	m.mul(square, s[:low], s[:low])
	if above += subFrom(m.Path, r, square); above < 0 { // s² - (s-1)² = s + (s-1)
		above += add(m.Path, r, r, s)
		carryInto(s, -1)
		above += add(m.Path, r, r, s)
	}
	return above
}

// divideInPlace is divide for a v of any length, and a u whose top len(v) words are below v.
func (m multiplier) divideInPlace(q, u, v []Word) {
	if len(v) > 1 {
		m.divide(q, u, v, newTopDivisor(v))
		return
	}
	quotient, remainder := bits.Div(uint(u[1]), uint(u[0]), uint(v[0]))
	q[0], u[0] = Word(quotient), Word(remainder)
}

// sqrtTwoWords is sqrtRem for a root of one word. A float gives most of its bits, and one step of Newton's the rest.
func sqrtTwoWords(s, x []Word) (above int) {
	high, low := uint(x[1]), uint(x[0])
	root := uint(math.MaxUint)
	if high < math.MaxUint {
		const base = 1 << wordBits
		if estimate := math.Sqrt(float64(high)*base + float64(low)); estimate < base {
			root = max(uint(estimate), high+1) // so that the quotient fits
		}
		quotient, _ := bits.Div(high, low, root)
		root = root&quotient + (root^quotient)>>1
	}
	for ; ; root-- {
		squareHigh, squareLow := bits.Mul(root, root)
		r0, borrow := bits.Sub(low, squareLow, 0)
		if r1, borrow := bits.Sub(high, squareHigh, borrow); borrow == 0 {
			s[0], x[0] = Word(root), Word(r0)
			return int(r1)
		}
	}
}
