package poly

import (
	"github.com/crossover/crossover/internal/cpu"
	"github.com/crossover/crossover/kernels/internal/modular"
	"github.com/crossover/crossover/kernels/internal/ntt"
	"github.com/crossover/crossover/kernels/internal/parallel"
	"github.com/crossover/crossover/kernels/internal/scratch"
)

// Cutoffs chooses the algorithms. Each applies when the shorter operand has at
// least that many coefficients.
type Cutoffs struct {
	Path      cpu.Path
	Karatsuba int // at least MinKaratsuba
	NTT       int
	Threads   int // for the transform

	// For a narrow product, which takes neither Karatsuba nor NTT.
	Narrow int // the transform
	Pack   int // several coefficients in one

	Binary int // Karatsuba modulo 2, in words of 64 coefficients; at least MinKaratsuba
}

// MinKaratsuba is the fewest coefficients that can be split in two.
const MinKaratsuba = 2

// fewestBits, in both operands, repay packing them.
const fewestBits = 8

// A multiplier is the state of one product.
type multiplier struct {
	*Cutoffs
	mod   modular.Modulus
	stack *scratch.Stack
}

// Mul sets z = a·b mod m. Neither a nor b is empty, and
// len(z) = len(a) + len(b) - 1. They may overlap, and need not be reduced.
func Mul(c *Cutoffs, z, a, b []uint64, mod uint64) {
	if mod == 2 && len(a)+len(b) > fewestBits && tryBinary(c, z, a, b) {
		return
	}
	m := multiplier{Cutoffs: c, mod: modular.New(mod)}
	isLeaf := min(len(a), len(b)) < min(c.Karatsuba, c.NTT) && narrowWidth(m.mod, len(a), len(b)) == 0
	if isLeaf && m.ready(z, a) && m.ready(z, b) {
		schoolbook(m.Path, m.mod, z, a, b)
		return
	}
	m.stack = scratch.Get()
	square := len(a) == len(b) && &a[0] == &b[0]
	if a = m.prepare(z, a); square {
		m.mul(z, a, a)
	} else {
		m.mul(z, a, m.prepare(z, b))
	}
	m.stack.Put()
}

// ready reports whether a is reduced and apart from z.
func (m *multiplier) ready(z, a []uint64) bool {
	const short = 16 // whose check takes less time than a call
	if len(a) >= short {
		return isReduced(m.Path, a, m.mod.Largest()) && !scratch.Overlap(z, a)
	}
	for _, x := range a {
		if x > m.mod.Largest() {
			return false
		}
	}
	return !scratch.Overlap(z, a)
}

func (m *multiplier) prepare(z, a []uint64) []uint64 {
	if m.ready(z, a) {
		return a
	}
	reduced := scratch.Take[uint64](m.stack, len(a))
	for i, x := range a {
		reduced[i] = m.mod.Reduce(0, x)
	}
	return reduced
}

func (m *multiplier) mul(z, a, b []uint64) {
	if len(a) < len(b) {
		a, b = b, a
	}
	piece, width := ntt.Piece(len(b)), narrowWidth(m.mod, len(a), len(b))
	isOwn := m.takesOwnTransform(len(b), min(len(z), 2*piece+len(b)), width)
	if isOwn {
		width = 0
	}
	switch isTransform := isOwn || len(b) >= m.NTT; {
	case width > 0 && len(a) > 2*max(piece, shortPiece):
		m.inPieces(z, a, b, max(piece, shortPiece))
	case width > 0 && len(b) >= m.Narrow && len(a) > 2*piece:
		m.inPieces(z, a, b, piece)
	case width > 0 && len(z) <= ntt.MaxCoefficients:
		m.narrow(z, a, b, width)
	case isTransform && len(a) > 2*piece:
		m.inPieces(z, a, b, piece)
	case isTransform && len(z) <= ntt.MaxCoefficients:
		ntt.PolyMul(m.options(len(b)), m.stack, z, a, b, m.mod)
	case len(b) < min(m.Karatsuba, m.NTT):
		schoolbook(m.Path, m.mod, z, a, b)
	case len(b) <= (len(a)+1)/2:
		m.inPieces(z, a, b, len(b))
	default:
		m.karatsuba(z, a, b)
	}
}

// takesOwnTransform reports whether a product of that length is best made modulo the user's own prime. That pays as
// much sooner as it is faster than the transform which the threshold is for: of three primes, or of one if it is
// narrow.
func (m *multiplier) takesOwnTransform(shorter, length, narrowWidth int) bool {
	const greatestSpeed, fewestRoots = 2, 16
	if m.mod.Largest()%fewestRoots != 0 {
		return false
	}
	threshold := m.NTT / 3
	if narrowWidth > 0 {
		threshold = m.Narrow
	}
	if shorter < threshold/greatestSpeed || narrowWidth > 0 && segmentsIn(ntt.ShortBits, narrowWidth) > 1 {
		return false
	}
	speed := ntt.OwnSpeed(m.Path, m.mod, length)
	gains := speed > 1 || speed == 1 && narrowWidth == 0
	return gains && float64(shorter+1)*speed > float64(threshold)
}

// shortPiece is a length whose narrow product stays in the first cache.
const shortPiece = 512

// options returns those of a transform whose shorter operand has that length.
func (m *multiplier) options(length int) ntt.Options {
	return ntt.Options{Path: m.Path, Threads: parallel.Threads(length, m.Threads)}
}

// inPieces multiplies b by one piece of a at a time. Each product is written in
// place, and the top of the one before, which it covers, is added back.
func (m *multiplier) inPieces(z, a, b []uint64, piece int) {
	mark := m.stack.Mark()
	covered := scratch.Take[uint64](m.stack, len(b)-1)
	m.mul(z[:piece+len(covered)], a[:piece], b)
	for at := piece; at < len(a); at += piece {
		end := min(at+piece, len(a))
		scratch.Copy(covered, z[at:])
		m.mul(z[at:end+len(covered)], a[at:end], b)
		m.add(z[at:], covered)
	}
	m.stack.Release(mark)
}

// karatsuba sets z = a·b with three products of half the size:
//
//	T(n) = 3T(n/2) + O(n) = O(n^1.585)
//
// With a = a0 + a1·x^h and b = b0 + b1·x^h, the middle term a0·b1 + a1·b0 is
// (a0+a1)(b0+b1) - a0·b0 - a1·b1. It needs len(a) ≥ len(b) > h.
func (m *multiplier) karatsuba(z, a, b []uint64) {
	h := (len(a) + 1) / 2
	low, high := z[:2*h-1], z[2*h:]

	mark := m.stack.Mark()
	middle := scratch.Take[uint64](m.stack, 2*h-1)
	sumA, sumB := z[:h], z[h:2*h]
	scratch.Copy(sumA, a)
	scratch.Copy(sumB, b)
	m.add(sumA, a[h:])
	m.add(sumB, b[h:])

	m.mul(middle, sumA, sumB)
	m.mul(low, a[:h], b[:h])
	m.mul(high, a[h:], b[h:])

	z[2*h-1] = 0
	m.sub(middle, low)
	m.sub(middle, high)
	m.add(z[h:], middle)
	m.stack.Release(mark)
}
