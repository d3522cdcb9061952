package poly

import (
	"math/bits"

	"github.com/crossover/crossover/internal/cpu"
	"github.com/crossover/crossover/kernels/internal/modular"
)

// schoolbook sets z = a·b in O(n²). It sums each coefficient exactly, in as few
// words as that takes, and reduces it once.
func schoolbook(p cpu.Path, m modular.Modulus, z, a, b []uint64) {
	sumBits := 2*bits.Len64(m.Largest()) + bits.Len(uint(min(len(a), len(b))))
	if sumBits > 64 && m.Largest() != ^uint64(0) { // 2^64 needs only the low word
		wideSchoolbook(p, m, z, a, b)
		return
	}
	for k := range z {
		z[k] = m.Reduce(0, lowDot(terms(a, b, k)))
	}
}

// terms returns the coefficients whose products, of one with the reverse of the
// other, add up to coefficient k.
func terms(a, b []uint64, k int) (rising, falling []uint64) {
	from, end := max(k-len(b)+1, 0), min(k+1, len(a))
	return a[from:end], b[k+1-end : k+1-from]
}

func schoolbookGo(m modular.Modulus, z, a, b []uint64) {
	for k := range z {
		top, hi, lo := dot(terms(a, b, k))
		if top != 0 || hi > m.Largest() {
			hi = m.Reduce(top, hi) // top is below n·m²/2^128, so below m
		}
		z[k] = m.Reduce(hi, lo)
	}
}

// Tiny is Mul for operands of one or two coefficients, and a modulus below 2^64.
// So few divisions do not repay a reciprocal.
func Tiny(z, a, b []uint64, m uint64) {
	a0, a1, b0, b1 := a[0], a[len(a)-1], b[0], b[len(b)-1]
	if len(z) == 3 {
		h0, l0 := bits.Mul64(a0, b1)
		h1, l1 := bits.Mul64(a1, b0)
		lo, carry := bits.Add64(l0, l1, 0)
		hi, top := bits.Add64(h0, h1, carry)
		if top != 0 {
			hi = rem(top, hi, m)
		}
		z[1] = rem(hi, lo, m)
	}
	z[0], z[len(z)-1] = MulMod(a0, b0, m), MulMod(a1, b1, m)
}

// MulMod returns a·b mod m, for a modulus below 2^64.
func MulMod(a, b, m uint64) uint64 {
	hi, lo := bits.Mul64(a, b)
	return rem(hi, lo, m)
}

// rem is bits.Rem64, with one division where that is enough.
func rem(hi, lo, m uint64) uint64 {
	if hi >= m {
		hi %= m
	}
	_, lo = bits.Div64(hi, lo, m)
	return lo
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
