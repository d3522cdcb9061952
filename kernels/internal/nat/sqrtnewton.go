package nat

import "github.com/crossover/crossover/kernels/internal/scratch"

// MinRoot is the fewest words of a root that Newton's step can find from fewer, and still divide by those.
const MinRoot = 4

// sqrtByNewton sets s = ⌊√x⌋, for an x as sqrtRem takes it, but with two more words of zeros below. They give the root
// a spare word, and only if that is near 0 does a square have to settle the rest.
func (m multiplier) sqrtByNewton(s, x []Word) {
	const doubt = 4 // twice the error of nearRoot
	n := len(s)
	near := scratch.Take[Word](m.stack, n+1)
	m.nearRoot(near, x)
	if carryInto(near, doubt) != 0 {
		fill(s, ^Word(0))
		return
	}
	scratch.Copy(s, near[1:])
	if near[0] > 2*doubt {
		return
	}
	rest := x[2:]
	if m.subProduct(rest, n+1, s, s); int(rest[n]) < 0 {
		carryInto(s, -1)
	}
}

// nearRoot sets s to within 2 of √x, with its top bit set. It finds the top third and its reciprocal, and two steps
// with that give the rest. They cost less than a longer reciprocal would.
func (m multiplier) nearRoot(s, x []Word) {
	n := len(s)
	third := n/3 + 2
	reciprocal := scratch.Take[Word](m.stack, third+1)
	m.rootAndReciprocal(s[n-third:], reciprocal, x[2*(n-third):])
	for known := third; known < n; {
		rest := max(n-known-(third-1), 0)
		m.refineRoot(s[rest:], x[2*rest:], known, reciprocal)
		known = n - rest
	}
}

// rootAndReciprocal sets s as nearRoot does, and y to its reciprocal. Each takes a step of Newton's with the help of
// the other, so nothing is divided:
//
//	T(n) = T(n/2) + M(n) = O(M(n))
func (m multiplier) rootAndReciprocal(s, y, x []Word) {
	defer m.stack.Release(m.stack.Mark())
	n := len(s)
	if n < m.Root {
		m.sqrt(s, m.copyOf(x))
		m.reciprocal(y, s)
		return
	}
	h := n/2 + 1
	m.rootAndReciprocal(s[n-h:], y[n-h:], x[2*(n-h):])
	m.refineRoot(s, x, h, y[n-h:])
	m.refineReciprocal(y, s)
}

// refineRoot completes s from its top h words r, with the reciprocal of more of those than it has to find. It leaves x
// as it is.
//
// For e = x - r², the step is e/2r. With fewer than h new words its own error is nothing. Cutting e and the product
// short adds just over 1.
func (m multiplier) refineRoot(s, x []Word, h int, reciprocal []Word) {
	defer m.stack.Release(m.stack.Mark())
	n := len(s)
	low, r := n-h, s[n-h:]
	scratch.Clear(s[:low])

	e := m.copyOf(x[low:])
	m.subProduct(e[low:], h+1, r, r)
	e = e[h-1 : n+1]
	isNegative := toMagnitude(e)
	product := scratch.Take[Word](m.stack, len(e)+len(reciprocal))
	m.mul(product, e, reciprocal)
	step := product[len(reciprocal):]
	shiftRight(m.Path, step, step, 1)

	// The true root has n words and its top bit set, so stopping at those limits only brings s nearer.
	if !isNegative && addTo(m.Path, s, step) != 0 {
		fill(s, ^Word(0))
	} else if isNegative {
		if subFrom(m.Path, s, step); int(s[n-1]) >= 0 {
			scratch.Clear(s)
			s[n-1] = 1 << (wordBits - 1)
		}
	}
}

func (m multiplier) copyOf(x []Word) []Word {
	z := scratch.Take[Word](m.stack, len(x))
	scratch.Copy(z, x)
	return z
}
