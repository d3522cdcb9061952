package nat

import "github.com/crossover/crossover/kernels/internal/scratch"

// A ring multiplies numbers of n words: modulo B^n, or modulo an odd number by
// Montgomery's method. There x stands for x/B^n, which turns the division after
// each product into the removal of its low half. Residues are below B^n, but not
// always below the modulus.
type ring struct {
	multiplier
	product []Word // 2n words
	modulus []Word // nil for B^n
	inverse []Word // -1/modulus, modulo B or, to reduce by whole products, B^n
}

func (m multiplier) truncatingRing(n int) ring {
	return ring{multiplier: m, product: scratch.Take[Word](m.stack, 2*n)}
}

func (m multiplier) montgomeryRing(modulus []Word) ring {
	r, words := m.truncatingRing(len(modulus)), 1
	if len(modulus) >= m.Redc {
		words = len(modulus)
	}
	r.modulus, r.inverse = modulus, scratch.Take[Word](m.stack, words)
	m.negativeInverse(r.inverse, modulus)
	return r
}

// negativeInverse sets v = -1/x mod B^len(v), for an odd x at least as long.
// Newton's step, v += v·(1 + x·v), doubles the words that are right.
func (m multiplier) negativeInverse(v, x []Word) {
	n := len(v)
	if n == 1 {
		v[0] = -x[0] // right to 3 bits
		for range 5 {
			v[0] += v[0] * (1 + x[0]*v[0])
		}
		return
	}
	h := (n + 1) / 2
	m.negativeInverse(v[:h], x)
	mark := m.stack.Mark()
	residual, step := scratch.Take[Word](m.stack, n+h), scratch.Take[Word](m.stack, n)
	m.mul(residual, x[:n], v[:h])
	carryInto(residual, 1) // which clears the low h words
	m.mul(step, v[:h], residual[h:n])
	scratch.Copy(v[h:], step)
	m.stack.Release(mark)
}

// mul sets z = x·y. Any of them may be the same.
func (r *ring) mul(z, x, y []Word) {
	r.multiplier.mul(r.product, x, y)
	r.reduce(z)
}

// reduce sets z to the residue that the product stands for.
func (r *ring) reduce(z []Word) {
	n, t := len(z), r.product
	var carry int
	switch {
	case r.modulus == nil:
		scratch.Copy(z, t)
	case len(r.inverse) == 1:
		clearLow(r.Path, t, r.modulus, r.inverse[0])
		carry = add(r.Path, z, t[n:], t)
	default:
		mark := r.stack.Mark()
		q, multiple := scratch.Take[Word](r.stack, 2*n), scratch.Take[Word](r.stack, 2*n)
		if !tryDigits(r.Path, r.Mul.Digits, q[:n], t[:n], r.inverse) {
			r.multiplier.mul(q, t[:n], r.inverse)
		}
		r.multiplier.mul(multiple, q[:n], r.modulus)
		carry = add(r.Path, t, t, multiple)
		scratch.Copy(z, t[n:])
		r.stack.Release(mark)
	}
	// The quotient is below B^n + modulus.
	if carry != 0 {
		sub(r.Path, z, z, r.modulus)
	}
}
