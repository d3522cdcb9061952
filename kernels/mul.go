package kernels

import (
	"math/big"
	"math/bits"

	"github.com/crossover/crossover/kernels/internal/nat"
	"github.com/crossover/crossover/kernels/internal/scratch"
)

// Mul sets z to x·y and returns z, as z.Mul(x, y) does. Any of the three may be
// the same; if x and y are, it squares, which is faster. Once z has room for the
// words of both, it does not allocate, but for a few bytes if it starts threads.
func Mul(z, x, y *big.Int) *big.Int { return MulWith(active(), z, x, y) }

// MulWith is [Mul] under the thresholds t.
func MulWith(t Thresholds, z, x, y *big.Int) *big.Int {
	xs, ys, zs := x.Bits(), y.Bits(), z.Bits()
	if len(xs) == 0 || len(ys) == 0 {
		return z.SetBits(zs[:0])
	}
	negative := x.Sign() != y.Sign()
	zs = resized(zs, len(xs)+len(ys))
	if len(xs) < len(ys) {
		xs, ys = ys, xs
	}
	if len(zs) == 2 {
		hi, lo := bits.Mul(uint(xs[0]), uint(ys[0]))
		zs[0], zs[1] = big.Word(lo), big.Word(hi)
		if z.SetBits(zs); negative {
			z.Neg(z)
		}
		return z
	}
	switch c, isSquare := &t.cutoffs().nat, &xs[0] == &ys[0] && len(xs) == len(ys); {
	case scratch.Overlap(zs, xs) || scratch.Overlap(zs, ys):
		mulAliased(c, zs, xs, ys)
	case !c.IsShort(len(xs), len(ys), isSquare):
		nat.Mul(c, zs, xs, ys)
	case isSquare:
		nat.ShortSquare(zs, xs)
	default:
		nat.ShortProduct(zs, xs, ys)
	}
	z.SetBits(zs)
	if negative {
		z.Neg(z)
	}
	return z
}

func mulAliased(c *nat.Cutoffs, z, x, y []big.Word) {
	stack := scratch.Get()
	product := scratch.Take[big.Word](stack, len(z))
	nat.Mul(c, product, x, y)
	scratch.Copy(z, product)
	stack.Put()
}
