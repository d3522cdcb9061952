// Package nat multiplies natural numbers, held as slices of words with the
// least significant first. In comments, B is the base: 2^64, or 2^32.
package nat

import (
	"math/big"

	"github.com/crossover/crossover/internal/cpu"
	"github.com/crossover/crossover/kernels/internal/scratch"
)

// A Word is one digit.
type Word = big.Word

// Cutoffs chooses the algorithms. Each applies when the shorter operand has at
// least that many words.
type Cutoffs struct {
	Path      cpu.Path
	Karatsuba int // at least MinKaratsuba
}

// MinKaratsuba is the fewest words that can be split in two.
const MinKaratsuba = 2

// maxLeaf bounds the word products in one call of assembly, which cannot be
// preempted, to a fraction of a millisecond.
const maxLeaf = 1 << 19

// A multiplier is the state of one product.
type multiplier struct {
	*Cutoffs
	stack *scratch.Stack
}

// Mul sets z = x·y. Neither x nor y is empty, z overlaps neither, and
// len(z) = len(x) + len(y).
func Mul(c *Cutoffs, z, x, y []Word) {
	if len(x) < len(y) {
		x, y = y, x
	}
	if c.isLeaf(x, y) {
		schoolbook(c.Path, z, x, y)
		return
	}
	m := multiplier{c, scratch.Get()}
	m.mul(z, x, y)
	m.stack.Put()
}

func (c *Cutoffs) isLeaf(long, short []Word) bool {
	return len(short) < c.Karatsuba && uint64(len(long))*uint64(len(short)) <= maxLeaf
}

func (m multiplier) mul(z, x, y []Word) {
	if len(x) < len(y) {
		x, y = y, x
	}
	switch {
	case m.isLeaf(x, y):
		schoolbook(m.Path, z, x, y)
	case len(y) < m.Karatsuba:
		m.inPieces(z, x, y, min(len(x)/2, max(maxLeaf/len(y), 512)))
	case len(y) <= (len(x)+1)/2:
		m.inPieces(z, x, y, len(y))
	default:
		m.karatsuba(z, x, y)
	}
}

// inPieces multiplies y by one piece of x at a time. Each product is written in
// place, and the top of the one before, which it covers, is added back.
func (m multiplier) inPieces(z, x, y []Word, piece int) {
	mark := m.stack.Mark()
	covered := scratch.Take[Word](m.stack, len(y))
	m.mul(z[:piece+len(y)], x[:piece], y)
	for at := piece; at < len(x); at += piece {
		end := min(at+piece, len(x))
		product := z[at : end+len(y)]
		copy(covered, product)
		m.mul(product, x[at:end], y)
		addTo(m.Path, product, covered)
	}
	m.stack.Release(mark)
}
