package poly

import (
	"math/bits"

	"github.com/crossover/crossover/internal/cpu"
	"github.com/crossover/crossover/kernels/internal/modular"
	"github.com/crossover/crossover/kernels/internal/ntt"
	"github.com/crossover/crossover/kernels/internal/scratch"
)

// A product is narrow if each of its coefficients, before it is reduced, fits in one element of a transform. It is then
// made exactly, a vector at a time, and reduced at the end.

// leastNarrow is the fewest products of coefficients that repay the set-up.
const leastNarrow = 36

// narrowWidth returns the bits in a coefficient of a product of those lengths, or 0 if it is not to be made as a
// narrow one.
func narrowWidth(m modular.Modulus, na, nb int) int {
	if m.Largest() >= 1<<(ntt.ExactBits/2+1) || uint64(na)*uint64(nb) < leastNarrow {
		return 0
	}
	over, most := bits.Mul64(m.Largest()*m.Largest(), uint64(min(na, nb)))
	if over != 0 || most >= 1<<ntt.ExactBits {
		return 0
	}
	return max(bits.Len64(most), 1)
}

// narrow sets z = a·b, whose coefficients have that many bits. len(a) ≥ len(b).
//
// If they are very short, each operand is cut into segments of one length, and those are laid over each other in the
// fields of one word. With y = 2^width standing for x^length,
//
//	a = a₀ + a₁·y + a₂·y² + …
//
// and likewise b. One product of that length then has, in field t, the sum of the aᵢ·bⱼ with i + j = t.
func (m *multiplier) narrow(z, a, b []uint64, width int) {
	mark := m.stack.Mark()
	defer m.stack.Release(mark)
	length := m.segmentLength(len(a), len(b), width)
	if length == len(a) {
		sums := field{words: m.exact(a, b), mask: 1<<width - 1}
		m.reduce(z, sums, field{sums.words, noField, 0})
		return
	}
	x := m.overlay(a, length, width)
	y := x
	if len(a) != len(b) || &a[0] != &b[0] {
		y = m.overlay(b, length, width)
	}
	// The top half of each field overlaps the next one's bottom half.
	sums := m.exact(x, y)
	mask := uint64(1)<<width - 1
	for t := 0; len(z) > 0; t++ {
		segment := z[:min(length, len(z))]
		bottom, top := field{sums, uint(t * width), mask}, field{sums[length:], uint((t - 1) * width), mask}
		if t == 0 {
			top.shift = noField
		}
		both := min(len(segment), len(top.words))
		m.reduce(segment[:both], bottom, top)
		m.reduce(segment[both:], bottom.from(both), field{sums, noField, 0})
		z = z[len(segment):]
	}
}

// segmentLength returns the length into which to cut operands. With g segments the product has 2g - 1 fields.
func (m *multiplier) segmentLength(na, nb, width int) int {
	if nb < m.Pack {
		return na
	}
	const wordBits, factorBits = 64, 32 // of the schoolbook method
	segments := min((wordBits/width+1)/2, (factorBits-bits.Len64(m.mod.Largest()))/width+1)
	if length := (na + segments - 1) / segments; min(length, nb) < m.Narrow {
		return length
	}
	segments = min(segments, (ntt.ExactBits/width+1)/2)
	return (na + segments - 1) / segments
}

// overlay returns the segments of a in the fields of one.
func (m *multiplier) overlay(a []uint64, length, width int) []uint64 {
	if len(a) <= length {
		return a
	}
	packed := scratch.Take[uint64](m.stack, length)
	scratch.Copy(packed, a)
	for shift := uint(width); len(a) > length; shift += uint(width) {
		a = a[length:]
		for at, end := 0, min(length, len(a)); at < end; at += piece {
			orShifted(m.Path, packed[at:min(at+piece, end)], a[at:], shift)
		}
	}
	return packed
}

// exact returns a·b, not reduced, in scratch memory. len(a) ≥ len(b).
func (m *multiplier) exact(a, b []uint64) []uint64 {
	if len(b) >= m.Narrow {
		return ntt.Exact(m.options(len(b)), m.stack, a, b)
	}
	return exactSchoolbook(m.Path, m.stack, a, b)
}

func exactSchoolbookGo(stack *scratch.Stack, a, b []uint64) []uint64 {
	sums := scratch.Take[uint64](stack, len(a)+len(b)-1)
	for k := range sums {
		sums[k] = lowDot(terms(a, b, k))
	}
	return sums
}

// A field is some bits of each of some words.
type field struct {
	words []uint64
	shift uint
	mask  uint64
}

// noField is a shift that leaves nothing.
const noField = 64

func (f field) from(at int) field {
	f.words = f.words[at:]
	return f
}

// piece is how many words go in one call of assembly, which cannot be preempted.
const piece = 1 << 15

// reduce sets z to the residues of the sums of two fields.
func (m *multiplier) reduce(z []uint64, x, y field) {
	for at := 0; at < len(z); at += piece {
		reduceFields(m.Path, m.mod, z[at:min(at+piece, len(z))], x.from(at), y.from(at))
	}
}

func reduceFieldsGo(m modular.Modulus, z []uint64, x, y field) {
	xs, ys := x.words[:len(z)], y.words[:len(z)]
	for i := range z {
		z[i] = m.Reduce(0, xs[i]>>x.shift&x.mask+ys[i]>>y.shift&y.mask)
	}
}

func orShiftedGo(z, a []uint64, shift uint) {
	for i, x := range a[:len(z)] {
		z[i] |= x << (shift % 64)
	}
}

// isReduced reports whether no coefficient is above largest.
func isReduced(p cpu.Path, a []uint64, largest uint64) bool {
	for ; len(a) > piece; a = a[piece:] {
		if !allAtMost(p, a[:piece], largest) {
			return false
		}
	}
	return allAtMost(p, a, largest)
}
