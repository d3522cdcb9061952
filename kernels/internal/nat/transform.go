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
	o := ntt.Options{Path: m.Path, Threads: parallel.Threads(len(short), m.Threads)}
	if limbWords == 1 {
		ntt.Mul(o, m.stack, asLimbs(z), asLimbs(long), asLimbs(short))
		return
	}
	mark := m.stack.Mark()
	x := m.toLimbs(long)
	y := x
	if !same(long, short) {
		y = m.toLimbs(short)
	}
	product := scratch.Take[uint64](m.stack, len(x)+len(y))
	ntt.Mul(o, m.stack, product, x, y)
	for i := range z {
		z[i] = Word(product[i/limbWords] >> (i % limbWords * wordBits))
	}
	m.stack.Release(mark)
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
