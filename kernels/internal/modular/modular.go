// Package modular computes modulo any number up to 2^64.
package modular

import "math/bits"

// A Modulus is a number from 1 to 2^64, prepared for division.
type Modulus struct {
	m          uint64 // 0 for 2^64
	shift      uint   // that sets the top bit of m
	reciprocal uint64 // floor((2^128 - 1) / (m << shift)) - 2^64
}

// New returns the Modulus m, or 2^64 if m is 0.
func New(m uint64) Modulus {
	if m == 0 {
		return Modulus{}
	}
	shift := uint(bits.LeadingZeros64(m))
	reciprocal, _ := bits.Div64(^(m << shift), ^uint64(0), m<<shift)
	return Modulus{m, shift, reciprocal}
}

// Largest returns the largest residue.
func (m Modulus) Largest() uint64 { return m.m - 1 }

// Divisor returns the modulus shifted up to the top bit, that shift, and the
// reciprocal, for assembly that does what Reduce does.
func (m Modulus) Divisor() (divisor, shift, reciprocal uint64) {
	return m.m << m.shift, uint64(m.shift), m.reciprocal
}

// Sub returns a - b, for a residue a and b up to the modulus.
func (m Modulus) Sub(a, b uint64) uint64 {
	diff, borrow := bits.Sub64(a, b, 0)
	return diff + m.m&-borrow
}

// Add returns a + b, for residues.
func (m Modulus) Add(a, b uint64) uint64 { return m.Sub(a, m.m-b) }

// Reduce returns the residue of hi·2^64 + lo, for a residue hi. It divides by
// multiplying (Möller and Granlund, "Improved division by invariant integers").
func (m Modulus) Reduce(hi, lo uint64) uint64 {
	if m.m == 0 {
		return lo
	}
	s := m.shift & 63
	d, hi, lo := m.m<<s, hi<<s|lo>>1>>(63-s), lo<<s
	q, fraction := bits.Mul64(hi, m.reciprocal)
	fraction, carry := bits.Add64(fraction, lo, 0)
	q, _ = bits.Add64(q, hi+1, carry)
	r := lo - q*d
	if r > fraction {
		r += d
	}
	if r >= d {
		r -= d
	}
	return r >> s
}
