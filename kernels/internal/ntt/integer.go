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

// Mul sets z = x·y. It needs len(z) = len(x) + len(y) ≤ 2^30, and at most
// MaxWords in the shorter operand. If x and y are the same slice, it squares.
func Mul(o Options, stack *scratch.Stack, z, x, y []uint64) {
	mulWith(o, planMul(len(x), len(y)), stack, z, x, y)
}

func integerPlan(primes, chunkBits, nx, ny int) plan {
	p := plan{chunkBits: chunkBits}
	return newPlan(primes, chunkBits, p.chunks(nx)+p.chunks(ny))
}

// planMul picks the cheaper of two formats that hold nearly as many bits for each
// prime. Their transforms fill powers of two at different sizes.
func planMul(nx, ny int) plan {
	three, four := integerPlan(3, 64, nx, ny), integerPlan(4, 88, nx, ny)
	if min(nx, ny) > maxWordsOnThree || four.cost() < three.cost() {
		return four
	}
	return three
}

// cost estimates the time of a product, in levels of a transform on one element.
// The spine runs over the whole length however little of it is wanted, and
// converting grows with the primes.
func (p plan) cost() float64 {
	return float64(p.primes) * (float64(p.length)*float64(p.log+p.primes-2) + 2*float64(int(1)<<p.log))
}

func mulWith(o Options, p plan, stack *scratch.Stack, z, x, y []uint64) {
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
	for i, carry := range carries[:len(carries)-1] {
		addCarry(z[(i+1)*pieceWords:], carry)
	}
	stack.Release(mark)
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

func addCarry(z []uint64, carry [2]uint64) {
	for i := 0; i < len(z) && carry != [2]uint64{}; i++ {
		var c uint64
		z[i], c = bits.Add64(z[i], carry[0], 0)
		carry = [2]uint64{carry[1] + c}
	}
}
