package nat

import "github.com/crossover/crossover/kernels/internal/scratch"

// karatsuba sets z = x·y with three products of half the size:
//
//	T(n) = 3T(n/2) + O(n) = O(n^1.585)
//
// With x = x0 + x1·B^h and y = y0 + y1·B^h,
//
//	x·y = x0·y0 + (x0·y0 + x1·y1 - (x0-x1)(y0-y1))·B^h + x1·y1·B^2h
//
// Differences, unlike sums, need no extra word. It needs len(x) ≥ len(y) > h,
// where h is half of len(x), rounded up.
func (m multiplier) karatsuba(z, x, y []Word) {
	h := (len(x) + 1) / 2
	x0, x1, y0, y1 := x[:h], x[h:], y[:h], y[h:]

	mark := m.stack.Mark()
	cross := scratch.Take[Word](m.stack, 2*h)
	dx, dy := z[:h], z[h:2*h]
	negative := diffOfHalves(m.Path, dx, x)
	if same(x, y) {
		dy, negative = dx, false
	} else {
		negative = negative != diffOfHalves(m.Path, dy, y)
	}

	m.mul(cross, dx, dy)
	m.mul(z[:2*h], x0, y0)
	m.mul(z[2*h:], x1, y1)

	m.addMiddle(z, cross, negative)
	m.stack.Release(mark)
}

// addMiddle adds (x0·y0 + x1·y1 ± cross)·B^h to z, which holds those products
// side by side. In blocks of h words, z = [a b c d] and cross = [e f] become
//
//	[a, (b+c) + a ± e, (b+c) + d ± f, d]
//
// so b+c is formed once. Block d may be short. Carries that leave the top of z
// cancel, since the product fits.
func (m multiplier) addMiddle(z, cross []Word, plus bool) {
	h := len(cross) / 2
	intoC, intoD := addBlocks(m.Path, z, cross, plus)
	carryInto(z[2*h:], intoC)
	carryInto(z[3*h:], intoD)
}

// addBlocksGo forms the two middle blocks of addMiddle, and returns the carries out of them.
func addBlocksGo(z, cross []Word, plus bool) (intoC, intoD int) {
	h := len(cross) / 2
	a, b, c, d := z[:h], z[h:2*h], z[2*h:3*h], z[3*h:]
	shared := addGo(c, b, c)
	intoC = shared + addGo(b, c, a)
	intoD = shared + carryInto(c[len(d):], addGo(c[:len(d)], c, d))

	// Blocks b and c are side by side, and so are e and f.
	if middle := z[h : 3*h]; plus {
		intoD += addGo(middle, middle, cross)
	} else {
		intoD += subGo(middle, middle, cross)
	}
	return intoC, intoD
}
