package kernels

import (
	"math/big"

	"github.com/crossover/crossover/kernels/internal/nat"
)

// Sqrt sets z to ⌊√x⌋ and returns z, as z.Sqrt(x) does. z may be x. It panics if x is negative. Once z has room, it
// does not allocate, but for a few bytes if it starts threads.
func Sqrt(z, x *big.Int) *big.Int { return SqrtWith(active(), z, x) }

// SqrtWith is [Sqrt] under the thresholds t.
func SqrtWith(t Thresholds, z, x *big.Int) *big.Int {
	if x.Sign() <= 0 {
		return z.Sqrt(x)
	}
	xs := x.Bits()
	root := resized(z.Bits(), (len(xs)+1)/2)
	nat.Sqrt(&t.cutoffs().nat, root, xs)
	return z.SetBits(root)
}
