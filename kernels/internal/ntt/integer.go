package ntt

import (
	"math/bits"

	"github.com/crossover/crossover/kernels/internal/parallel"
	"github.com/crossover/crossover/kernels/internal/scratch"
)

// The most words in the shorter operand for which a product is exact; see the
// package comment.
const (
	maxWordsOnThree = 3827590
	MaxWords        = 14849800 / 8 * 11
)

// Mul sets z = x·y, or begins to. It needs len(z) = len(x) + len(y) ≤ 2^30, and
// at most MaxWords in the shorter operand. If x and y are the same slice, it
// squares.
//
// A product just longer than a power of two is cheapest if its top is left to
// wrap round. Mul then sets only the first n words of z, to x·y mod (B^n - 1), and
// returns that n. The words that are left are fewer than either operand has.
func Mul(o Options, stack *scratch.Stack, z, x, y []uint64) (n int) {
	c := costsFor(o.Path)
	p, _ := planMul(&c, len(x), len(y))
	return mulWith(o, p, stack, z, x, y)
}

func mulWith(o Options, p plan, stack *scratch.Stack, z, x, y []uint64) int {
	z = z[:min(len(z), p.words())]
	mark := stack.Mark()
	// Each piece of z is joined on its own, and carries into the next.
	pieceWords := piece / 8 * (p.chunkBits / 8)
	carries := scratch.Take[[2]uint64](stack, (len(z)+pieceWords-1)/pieceWords)
	last := scratch.Take[uint64](stack, paddedWords)
	c := convolve(o, p, stack, x, y)
	if o.Threads > 1 {
		c.joinInParallel(o.Threads, z, last, carries)
	} else {
		for i := range carries {
			c.joinPiece(z, last, i, &carries[i])
		}
	}
	var out [2]uint64 // of the top, which is worth 1 modulo B^n - 1
	for i, carry := range carries {
		carry = addCarry(z[min((i+1)*pieceWords, len(z)):], carry)
		addCarry(out[:], carry)
	}
	for len(z) < len(x)+len(y) && out != [2]uint64{} {
		out = addCarry(z, out)
	}
	stack.Release(mark)
	return len(z)
}

func (c convolution) joinInParallel(threads int, z, last []uint64, carries [][2]uint64) {
	parallel.For(threads, len(carries), func(i int) { c.joinPiece(z, last, i, &carries[i]) })
}

// joinPiece writes the words of z for piece i of the coefficients. A last group
// of eight that would run past the end of z goes by way of last.
func (c *convolution) joinPiece(z, last []uint64, i int, carry *[2]uint64) {
	wordsIn8 := c.chunkBits / 8
	*carry = [2]uint64{}
	for start := i * piece; start < (i+1)*piece && start/8*wordsIn8 < len(z); {
		out := z[start/8*wordsIn8:]
		n := min(batch-start%batch, len(out)/wordsIn8*8)
		if n == 0 {
			c.engine.join(last, c.digits(start, 8), c.length, 8, c.chunkBits, carry)
			copy(out, last)
			return
		}
		c.engine.join(out, c.digits(start, n), c.length, n, c.chunkBits, carry)
		start += n
	}
}

// addCarry adds carry to z, and returns what does not fit.
func addCarry(z []uint64, carry [2]uint64) [2]uint64 {
	for i := 0; i < len(z) && carry != [2]uint64{}; i++ {
		var c uint64
		z[i], c = bits.Add64(z[i], carry[0], 0)
		carry = [2]uint64{carry[1] + c}
	}
	return carry
}
