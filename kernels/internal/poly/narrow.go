package poly

import (
	"math"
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
	width = m.tighten(a, b, width)
	length, mask := m.segmentLength(len(a), len(b), width), uint64(1)<<width-1
	x := m.overlay(a, length, width)
	y := x
	if len(a) != len(b) || &a[0] != &b[0] {
		y = m.overlay(b, length, width)
	}
	segments := (len(a) + length - 1) / length
	sums := m.exact(x, y, (2*segments-1)*width)
	if length == len(a) {
		length = len(z)
	}
	// The top half of each field overlaps the next one's bottom half.
	tops := sums[length:]
	for shift, below := uint(0), uint(noField); len(z) > 0; shift, below = shift+uint(width), shift {
		n := min(length, len(z))
		both := min(n, len(tops))
		m.reduce(z[:both], sums, tops, shift, below, mask)
		m.reduce(z[both:n], sums[both:], sums, shift, noField, mask)
		z = z[n:]
	}
	m.stack.Release(mark)
}

// tighten returns a width that these very operands allow, if a bit or two less would allow a faster transform. No
// coefficient of the product is above the product of their norms. Those take a tenth of a transform's time to find.
func (m *multiplier) tighten(a, b []uint64, width int) int {
	const likelyGain = 2
	if len(b) < m.Narrow {
		return width
	}
	segments, speed := m.fastestTransform(len(a), len(b), width)
	_, hoped := m.fastestTransform(len(a), len(b), max(width-likelyGain, 1))
	if len(b)/segments < m.Narrow || hoped <= speed {
		return width
	}
	most := math.Sqrt(float64(squares(a)) * float64(squares(b)))
	return min(width, bits.Len64(uint64(most)+1))
}

func squares(a []uint64) (sum uint64) {
	for _, x := range a {
		sum += x * x
	}
	return sum
}

// segmentsIn returns the most segments whose product has room in so many bits. That of g has 2g - 1 fields.
func segmentsIn(bits, width int) int { return (bits/width + 1) / 2 }

// mostSegments returns how many segments the schoolbook method could take at once.
func (m *multiplier) mostSegments(na, nb, width int) int {
	if nb < m.Pack {
		return 1
	}
	const factorBits = 32  // of the schoolbook method
	const leastLength = 16 // below which the calls for a segment cost more than it saves
	segments := min(segmentsIn(wordBits, width), (factorBits-bits.Len64(m.mod.Largest()))/width+1)
	return min(segments, max(na/leastLength, 2))
}

// fastestTransform returns how many segments to give a transform, and how many times as fast that is as a transform
// of doubles on the whole operands.
//
// Doubles have room for more segments, and short residues are transformed faster. Where those two gains are equal the
// residues win, since each segment also costs a pass to lay it over the others and one to take it out.
func (m *multiplier) fastestTransform(na, nb, width int) (segments int, speed float64) {
	most := m.mostSegments(na, nb, width)
	inDoubles := min(most, segmentsIn(ntt.ExactBits, width))
	inResidues := min(most, segmentsIn(ntt.ShortBits, width))
	if speed := float64(inResidues) * ntt.ShortSpeed(m.Path, na+nb); speed >= float64(inDoubles) {
		return inResidues, speed
	}
	return inDoubles, float64(inDoubles)
}

// segmentLength returns the length into which to cut operands.
func (m *multiplier) segmentLength(na, nb, width int) int {
	segments := m.mostSegments(na, nb, width)
	if segments == 1 {
		return na
	}
	if length := (na + segments - 1) / segments; min(length, nb) < m.Narrow {
		return length
	}
	segments, _ = m.fastestTransform(na, nb, width)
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

// exact returns a·b, whose coefficients have so many bits, in scratch memory. len(a) ≥ len(b).
func (m *multiplier) exact(a, b []uint64, width int) []uint64 {
	if len(b) >= m.Narrow {
		return ntt.Exact(m.options(len(b)), m.stack, a, b, width)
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

// noField is a shift that leaves nothing.
const noField = 64

// piece is how many words go in one call of assembly, which cannot be preempted.
const piece = 1 << 15

// reduce sets z to the residues of the sums of a field of x and one of y, each given by its shift.
func (m *multiplier) reduce(z, x, y []uint64, xShift, yShift uint, mask uint64) {
	for ; len(z) > piece; z, x, y = z[piece:], x[piece:], y[piece:] {
		m.reducePiece(z[:piece], x, y, xShift, yShift, mask)
	}
	m.reducePiece(z, x, y, xShift, yShift, mask)
}

func (m *multiplier) reduceGo(z, x, y []uint64, xShift, yShift uint, mask uint64) {
	x, y = x[:len(z)], y[:len(z)]
	for i := range z {
		z[i] = m.mod.Reduce(0, x[i]>>xShift&mask+y[i]>>yShift&mask)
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
