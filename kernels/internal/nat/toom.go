package nat

import "github.com/crossover/crossover/kernels/internal/scratch"

// toom3 sets z = x·y with five products of a third of the size:
//
//	T(n) = 5T(n/3) + O(n) = O(n^1.465)
//
// It takes x and y for quadratics in B^k, multiplies their values at 0, 1, -1, 2
// and infinity, and interpolates. It needs len(x) ≥ len(y) > 2k, where k is a
// third of len(x), rounded up.
func (m multiplier) toom3(z, x, y []Word) {
	k := (len(x) + 2) / 3
	mark := m.stack.Mark()
	room := scratch.Take[Word](m.stack, 12*(k+1))

	xs, negative := m.evaluate(room[:3*(k+1)], x)
	ys, yNegative := xs, negative
	if !same(x, y) {
		ys, yNegative = m.evaluate(room[3*(k+1):6*(k+1)], y)
	}

	var products values
	for i := range products {
		products[i] = room[(6+2*i)*(k+1):][:2*(k+1)]
		m.mulValues(products[i], xs[i], ys[i])
	}
	m.mul(z[:2*k], x[:k], y[:k])
	m.mul(z[4*k:], x[2*k:], y[2*k:])

	m.interpolate(z, products, negative != yNegative)
	m.stack.Release(mark)
}

// values holds a polynomial at 1, its magnitude at -1, and the polynomial at 2.
type values [3][]Word

// evaluate returns the values of x0 + x1·t + x2·t², each of k+1 words in room,
// and whether that at -1 is negative.
func (m multiplier) evaluate(room, x []Word) (v values, negative bool) {
	p, k := m.Path, len(room)/3-1
	x0, x1, x2 := x[:k], x[k:2*k], x[2*k:]
	one, minusOne, two := room[:k+1], room[k+1:2*(k+1)], room[2*(k+1):]

	even := two
	even[k] = Word(addShort(p, even[:k], x0, x2))
	one[k] = even[k] + Word(add(p, one[:k], even, x1))
	negative = absDiff(p, minusOne, even, x1)

	// x0 + 2·(x1 + 2·x2)
	copyWords(two[len(x2):k], x1[len(x2):])
	two[k] = 0
	carryInto(two[len(x2):], int(addShifted(p, two[:len(x2)], x1, x2, 1)))
	two[k] = 2*two[k] + addShifted(p, two[:k], x0, two, 1)
	return values{one, minusOne, two}, negative
}

// mulValues is mul for operands whose top words are small, and often zero.
func (m multiplier) mulValues(z, x, y []Word) {
	if k := len(x) - 1; x[k] == 0 && y[k] == 0 {
		z[2*k], z[2*k+1] = 0, 0
		z, x, y = z[:2*k], x[:k], y[:k]
	}
	m.mul(z, x, y)
}

// interpolate completes z = c0 + c1·B^k + … + c4·B^4k, in which c0 and c4 are in
// place, from the values of that quartic. Every intermediate is a sum of
// coefficients, so none is negative.
func (m multiplier) interpolate(z []Word, v values, negative bool) {
	p, k := m.Path, len(v[0])/2-1
	c0, c4 := z[:2*k], z[4*k:]
	c2, c1, c3 := v[0][:2*k+1], v[1][:2*k+1], v[2][:2*k+1] // what each will become

	addSigned(p, c3, c3, c1, negative)
	third(p, c3)                   // c1 + c2 + 3·c3 + 5·c4
	halve(p, c1, c2, c1, negative) // c1 + c3
	subFrom(p, c2, c0)             // c1 + c2 + c3 + c4
	halve(p, c3, c3, c2, false)    // c3 + 2·c4
	sub(p, c2, c2, c1)             // c2 + c4
	subFrom(p, c2, c4)
	subFrom(p, c3, c4)
	subFrom(p, c3, c4)
	sub(p, c1, c1, c3)

	scratch.Copy(z[2*k:4*k], c2)
	carryInto(c4, int(c2[2*k]))
	addTo(p, z[k:], c1)
	addTo(p, z[3*k:], c3[:min(len(c3), len(z)-3*k)])
}
