package poly

import (
	"math/bits"

	"github.com/crossover/crossover/kernels/internal/modular"
)

// schoolbook sets z = a·b in O(n²). It sums each coefficient exactly, in as few
// words as that takes, and reduces it once.
func schoolbook(m modular.Modulus, z, a, b []uint64) {
	sumBits := 2*bits.Len64(m.Largest()) + bits.Len(uint(min(len(a), len(b))))
	oneWord := sumBits <= 64 || m.Largest() == ^uint64(0) // 2^64 needs only the low word
	for k := range z {
		from, end := max(k-len(b)+1, 0), min(k+1, len(a))
		rising, falling := a[from:end], b[k+1-end:k+1-from]
		if oneWord {
			z[k] = m.Reduce(0, lowDot(rising, falling))
			continue
		}
		top, hi, lo := dot(rising, falling)
		if top != 0 || hi > m.Largest() {
			hi = m.Reduce(top, hi) // top is below n·m²/2^128, so below m
		}
		z[k] = m.Reduce(hi, lo)
	}
}

// lowDot returns the low word of the dot product of a and the reverse of b.
func lowDot(a, b []uint64) (sum uint64) {
	b = b[:len(a)]
	for i, x := range a {
		sum += x * b[len(b)-1-i]
	}
	return sum
}

// dot returns the dot product of a and the reverse of b.
//
//go:noinline
func dot(a, b []uint64) (top, hi, lo uint64) {
	b = b[:len(a)]
	for i, x := range a {
		h, l := bits.Mul64(x, b[len(b)-1-i])
		var carry uint64
		lo, carry = bits.Add64(lo, l, 0)
		hi, carry = bits.Add64(hi, h, carry)
		top, _ = bits.Add64(top, 0, carry)
	}
	return top, hi, lo
}

// add adds a to the start of z.
func (m *multiplier) add(z, a []uint64) {
	mod, z := m.mod, z[:len(a)]
	for i, x := range a {
		z[i] = mod.Add(z[i], x)
	}
}

// sub subtracts a from the start of z.
func (m *multiplier) sub(z, a []uint64) {
	mod, z := m.mod, z[:len(a)]
	for i, x := range a {
		z[i] = mod.Sub(z[i], x)
	}
}
