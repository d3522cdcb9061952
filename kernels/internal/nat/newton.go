package nat

import (
	"math"

	"github.com/crossover/crossover/kernels/internal/ntt"
	"github.com/crossover/crossover/kernels/internal/scratch"
)

// blockFor returns how many words of a quotient of k to find at a time, for a divisor of n.
//
// Counted in the lengths of their products, a reciprocal of b words costs 4b, and each block 2b + n. With k/b blocks
// that is least for b = √(kn)/2.
func blockFor(k, n int) int {
	blocks := max(int(math.Round(2*math.Sqrt(float64(k)/float64(n)))), (k+n-1)/n, 1)
	return max((k+blocks-1)/blocks, 2)
}

// newReciprocal returns B^2b divided by the top b words of v, in b + 1 words, to within 4.
func (m multiplier) newReciprocal(v []Word, b int) []Word {
	x := scratch.Take[Word](m.stack, b+1)
	m.reciprocal(x, v[len(v)-b:])
	return x
}

// leastNewtonStep is the fewest words for which a step's two products are cheaper than the schoolbook method.
const leastNewtonStep = 24

// reciprocal sets x to about B^2n/v, for a v of n words whose top bit is set. Newton's step doubles the words
// that are right:
//
//	T(n) = T(n/2) + M(n) = O(M(n))
//
// If y is about B^(n+h)/v, and e = B^(n+h) - y·v, then x = y·B^(n-h) + y·e/B^2h. The step's own error is
// about e²/B^(n+2h), which is nothing for 2h > n. Cutting e and the product short adds less than 4.
func (m multiplier) reciprocal(x, v []Word) {
	n := len(v)
	mark := m.stack.Mark()
	defer m.stack.Release(mark)
	if n < leastNewtonStep {
		ones := scratch.Take[Word](m.stack, 2*n)
		fill(ones, ^Word(0))
		x[n] = Word(schoolbookDivide(m.Path, x[:n], ones, v, newTopDivisor(v)))
		return
	}
	h := n/2 + 1
	m.reciprocal(x[n-h:], v[n-h:])
	m.refineReciprocal(x, v)
}

// refineReciprocal is the step of reciprocal. The top of x is about the reciprocal of the top n/2 + 1 words of v. It
// leaves its scratch for the caller to release.
func (m multiplier) refineReciprocal(x, v []Word) {
	n := len(v)
	h := n/2 + 1
	y := x[n-h:]
	scratch.Clear(x[:n-h])

	e := scratch.Take[Word](m.stack, n+h+1)
	scratch.Clear(e)
	e[n+h] = 1
	m.subProduct(e, n+1, y, v)
	e = e[h : n+1]
	isNegative := toMagnitude(e)
	step := scratch.Take[Word](m.stack, len(y)+len(e))
	m.mul(step, y, e)
	if isNegative {
		subFrom(m.Path, x, step[h:])
	} else {
		addTo(m.Path, x, step[h:])
	}
}

// divideByReciprocal is divide for a u whose top len(v) words are below v, in O(M(n)). The reciprocal gives each
// block of the quotient to within a few units (Barrett's method), and the remainder then shows how many.
func (m multiplier) divideByReciprocal(q, u, v, reciprocal []Word) {
	n, b := len(v), len(reciprocal)-1
	blocks := (len(q) + b - 1) / b
	for end := len(q); end > 0; blocks-- {
		k := end / blocks
		block, part := q[end-k:end], u[end-k:end+n]
		m.estimate(block, part[n:], reciprocal[b-k:])
		m.subProduct(part, n+1, block, v)
		r, top := part[:n], int(part[n])
		for top < 0 {
			top += add(m.Path, r, r, v)
			carryInto(block, -1)
		}
		for top > 0 || !less(r, v) {
			top += sub(m.Path, r, r, v)
			carryInto(block, 1)
		}
		end -= k
	}
}

// estimate sets q = u·reciprocal/B^len(q), or to the most that it holds.
func (m multiplier) estimate(q, u, reciprocal []Word) {
	k := len(q)
	mark := m.stack.Mark()
	product := scratch.Take[Word](m.stack, 2*k+1)
	m.mul(product, u, reciprocal)
	scratch.Copy(q, product[k:])
	if product[2*k] != 0 {
		fill(q, ^Word(0))
	}
	m.stack.Release(mark)
}

// subProduct sets the first n words of u to u - x·y, in two's complement. That must be far less than B^n/2
// either way, and len(u) ≤ len(x) + len(y).
//
// So the top of the product is known, and a transform may let it wrap round: the difference d follows from
// r = d mod (B^w - 1) and a few of its low words. For d = r + t·(B^w - 1), those of r - d are t.
func (m multiplier) subProduct(u []Word, n int, x, y []Word) {
	mark := m.stack.Mark()
	defer m.stack.Release(mark)
	cycle, isCheaper := ntt.Cycle{}, false
	if shorter := min(len(x), len(y)); limbWords == 1 && 2*shorter >= m.Mul.NTT && n <= m.Exact {
		cycle, isCheaper = ntt.CycleFor(m.Path, len(x), len(y), n)
	}
	if !isCheaper {
		product := scratch.Take[Word](m.stack, len(x)+len(y))
		m.mul(product, x, y)
		sub(m.Path, u[:n], u, product)
		return
	}
	w := cycle.Words()
	over := max(n+1-w, 1)
	d := scratch.Take[Word](m.stack, w+over)
	r, t := d[:w], d[w:]
	product := scratch.Take[Word](m.stack, max(w, 2*over))

	low := func(z []Word) []Word { return z[:min(len(z), over)] }
	scratch.Clear(product[:over])
	m.mul(product[:len(low(x))+len(low(y))], low(x), low(y))
	sub(m.Path, t, u, product) // the low words of d

	x, y = m.folded(x, w), m.folded(y, w)
	cycle.Mul(m.options(min(len(x), len(y))), m.stack, asLimbs(product), asLimbs(x), asLimbs(y))
	m.fold(r, u)
	for borrow := sub(m.Path, r, r, product); borrow != 0; {
		borrow = carryInto(r, borrow)
	}

	sub(m.Path, t, r, t)
	isNegative := int(t[over-1]) < 0
	borrow := sub(m.Path, d[:over], d, t)
	if isNegative { // and so B^over less than its words say
		borrow++
	}
	carryInto(d[over:], borrow)
	scratch.Copy(u[:n], d)
}

// fold sets z = x mod (B^len(z) - 1), though perhaps to the modulus in the place of 0.
func (m multiplier) fold(z, x []Word) {
	first := min(len(z), len(x))
	scratch.Copy(z, x)
	scratch.Clear(z[first:])
	for x = x[first:]; len(x) > 0; x = x[min(len(z), len(x)):] {
		for carry := addTo(m.Path, z, x[:min(len(z), len(x))]); carry != 0; {
			carry = carryInto(z, carry)
		}
	}
}

// folded returns x mod (B^w - 1), in at most w words.
func (m multiplier) folded(x []Word, w int) []Word {
	if len(x) <= w {
		return x
	}
	z := scratch.Take[Word](m.stack, w)
	m.fold(z, x)
	return z
}
