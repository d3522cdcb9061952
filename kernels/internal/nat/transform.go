package nat

import (
	"unsafe"

	"github.com/crossover/crossover/kernels/internal/ntt"
	"github.com/crossover/crossover/kernels/internal/parallel"
	"github.com/crossover/crossover/kernels/internal/scratch"
)

// limbWords is the words in one of the transform's 64-bit limbs.
const limbWords = 64 / wordBits

// MaxExact is the most words in the shorter operand of an exact transform.
const MaxExact = ntt.MaxWords * limbWords

// transform sets z = long·short in O(n log n).
func (m multiplier) transform(z, long, short []Word) {
	if piece := ntt.Piece(len(short)); len(long) > 2*piece {
		m.inPieces(z, long, short, piece)
		return
	}
	if excess := ntt.Excess(m.Path, len(long)/limbWords, len(short)/limbWords) * limbWords; excess > 0 {
		m.peel(z, long, short, excess)
		return
	}
	if n := m.wrapped(z, long, short); n < len(z) {
		m.unwrap(z, n, long, short)
	}
}

// peel sets z = x·y, taking excess words off the top of the operands to multiply
// apart from the rest.
func (m multiplier) peel(z, x, y []Word, excess int) {
	if !same(x, y) {
		m.inPieces(z, x, y, len(x)-excess)
		return
	}
	// (low + top·B^k)² = low² + 2·low·top·B^k + top²·B^2k
	k := len(x) - (excess+1)/2
	mark := m.stack.Mark()
	cross := scratch.Take[Word](m.stack, len(x))
	m.mul(z[:2*k], x[:k], x[:k])
	m.mul(z[2*k:], x[k:], x[k:])
	m.mul(cross, x[:k], x[k:])
	carryInto(z[k+len(x):], int(addShifted(m.Path, z[k:k+len(x)], z[k:], cross, 1)))
	m.stack.Release(mark)
}

// unwrap completes z = x·y from r = x·y mod (B^n - 1) in its first n words. The
// product is r + t·(B^n - 1), so its low words, those of r - t, give t.
func (m multiplier) unwrap(z []Word, n int, x, y []Word) {
	r, t := z[:n], z[n:]
	mark := m.stack.Mark()
	low := scratch.Take[Word](m.stack, 2*len(t))
	m.mul(low, x[:len(t)], y[:len(t)])
	sub(m.Path, t, r, low)
	carryInto(t, subFrom(m.Path, r, t))
	m.stack.Release(mark)
}

// wrapped is ntt.Mul for words of any size.
func (m multiplier) wrapped(z, long, short []Word) int {
	size := len(short)
	if same(long, short) {
		size /= 2 // a square has less work to share
	}
	o := m.options(size)
	if limbWords == 1 {
		return ntt.Mul(o, m.stack, asLimbs(z), asLimbs(long), asLimbs(short))
	}
	defer m.stack.Release(m.stack.Mark())
	x := m.toLimbs(long)
	y := x
	if !same(long, short) {
		y = m.toLimbs(short)
	}
	product := scratch.Take[uint64](m.stack, len(x)+len(y))
	z = z[:min(len(z), limbWords*ntt.Mul(o, m.stack, product, x, y))]
	for i := range z {
		z[i] = Word(product[i/limbWords] >> (i % limbWords * wordBits))
	}
	return len(z)
}

// options returns those of a transform whose shorter operand has that size.
func (m multiplier) options(size int) ntt.Options {
	return ntt.Options{Path: m.Path, Threads: parallel.Threads(size, m.Threads)}
}

func asLimbs(x []Word) []uint64 { return unsafe.Slice((*uint64)(unsafe.Pointer(&x[0])), len(x)) }

func (m multiplier) toLimbs(x []Word) []uint64 {
	limbs := scratch.Take[uint64](m.stack, (len(x)+limbWords-1)/limbWords)
	scratch.Clear(limbs)
	for i, word := range x {
		limbs[i/limbWords] |= uint64(word) << (i % limbWords * wordBits)
	}
	return limbs
}
