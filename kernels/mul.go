package kernels

import (
	"math/big"

	"github.com/crossover/crossover/kernels/internal/nat"
	"github.com/crossover/crossover/kernels/internal/scratch"
)

// Mul sets z to x·y and returns z, as z.Mul(x, y) does. Any of the three may be
// the same. It does not allocate once z has room for the words of both x and y.
func Mul(z, x, y *big.Int) *big.Int { return MulWith(active(), z, x, y) }

// MulWith is [Mul] under the thresholds t.
func MulWith(t Thresholds, z, x, y *big.Int) *big.Int {
	xs, ys, zs := x.Bits(), y.Bits(), z.Bits()
	if len(xs) == 0 || len(ys) == 0 {
		return z.SetBits(zs[:0])
	}
	c, negative := &t.cutoffs().nat, x.Sign() != y.Sign()
	if n := len(xs) + len(ys); n <= cap(zs) {
		zs = zs[:n]
	} else {
		zs = make([]big.Word, n)
	}
	if scratch.Overlap(zs, xs) || scratch.Overlap(zs, ys) {
		mulAliased(c, zs, xs, ys)
	} else {
		nat.Mul(c, zs, xs, ys)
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
	copy(z, product)
	stack.Put()
}
