package nat

import (
	"math/bits"

	"github.com/crossover/crossover/internal/cpu"
	"github.com/crossover/crossover/kernels/internal/scratch"
)

// Division gives the sizes from which each way to divide is used.
type Division struct {
	Recursive int // words of the divisor; at least MinRecursive
	Newton    int // words of the divisor or of the quotient, whichever is shorter; at least MinRecursive
}

// MinRecursive leaves each half of a divisor the two words that the schoolbook method needs.
const MinRecursive = 4

// QuoRem sets q = x/y and r = x mod y. The top word of y is not zero, len(r) = len(y) ≤ len(x), and
// len(q) = len(x) - len(y) + 1. Either of q and r may be the same slice as x or y, or start where it does.
func QuoRem(c *Cutoffs, q, r, x, y []Word) {
	const onStack = 48 // words, up to which borrowing them would be much of the time
	switch n := len(y); {
	case n == 1:
		r[0] = newWordDivisor(y[0]).divide(q, x)
	case len(x)+n < onStack && n < min(c.Division.Recursive, c.Division.Newton):
		var room [onStack]Word
		u, v, shift := room[:len(x)+1], room[len(x)+1:][:n], uint(bits.LeadingZeros(uint(y[n-1])))
		shiftLeft(c.Path, v, y, shift)
		u[len(x)] = shiftLeft(c.Path, u[:len(x)], x, shift)
		schoolbookDivide(c.Path, q, u, v, newTopDivisor(v))
		shiftRight(c.Path, r, u[:n], shift)
	default:
		m := multiplier{c, scratch.Get()}
		d := newDivisor(c.Path, scratch.Take[Word](m.stack, n), y)
		if min(len(q), n) >= c.Division.Newton {
			d.reciprocal = m.newReciprocal(d.v, blockFor(len(q), n))
		}
		m.quoRem(q, r, x, &d)
		m.stack.Put()
	}
}

// A divisor is one of at least two words, prepared for division.
type divisor struct {
	v     []Word // shifted so that its top bit is set
	shift uint
	top   topDivisor

	reciprocal []Word // if it is to be divided by Newton's
}

// newDivisor prepares y in some room of its length, which may be y.
func newDivisor(p cpu.Path, room, y []Word) divisor {
	d := divisor{v: room, shift: uint(bits.LeadingZeros(uint(y[len(y)-1])))}
	shiftLeft(p, d.v, y, d.shift)
	d.top = newTopDivisor(d.v)
	return d
}

// quoRem is QuoRem for a prepared divisor.
func (m multiplier) quoRem(q, r, x []Word, d *divisor) {
	mark := m.stack.Mark()
	u := scratch.Take[Word](m.stack, len(x)+1)
	u[len(x)] = shiftLeft(m.Path, u[:len(x)], x, d.shift)
	if d.reciprocal != nil {
		m.divideByReciprocal(q, u, d.v, d.reciprocal)
	} else {
		m.divide(q, u, d.v, d.top)
	}
	shiftRight(m.Path, r, u[:len(r)], d.shift)
	m.stack.Release(mark)
}

// divide divides u, of len(q) + len(v) words, by v, whose top bit is set. It leaves the remainder in the low
// words of u, and returns the word of the quotient above q, which is 0 or 1.
//
// A quotient as long as the divisor is found a half at a time. The top half of the divisor gives each half to
// within 2, and a product with the rest of the divisor then corrects it (Burnikel and Ziegler, "Fast recursive
// division", 1998):
//
//	T(n) = 2T(n/2) + 2M(n/2)
func (m multiplier) divide(q, u, v []Word, top topDivisor) (above int) {
	k, n := len(q), len(v)
	switch {
	case n < m.Division.Recursive || k < 2:
		return schoolbookDivide(m.Path, q, u, v, top)
	case k >= n:
		low := k / 2
		above = m.divide(q[low:], u[low:], v, top)
		m.divide(q[:low], u[:low+n], v, top)
		return above
	}
	rest, r := v[:n-k], u[:n]
	above = m.divide(q, u[n-k:], v[n-k:], top)

	mark := m.stack.Mark()
	product := scratch.Take[Word](m.stack, n)
	m.mul(product, q, rest)
	borrow := sub(m.Path, r, r, product)
	m.stack.Release(mark)
	if above != 0 {
		borrow += sub(m.Path, r[k:], r[k:], rest)
	}
	for borrow < 0 {
		above += carryInto(q, -1)
		borrow += add(m.Path, r, r, v)
	}
	return above
}
