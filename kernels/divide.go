package kernels

import (
	"math/big"

	"github.com/crossover/crossover/kernels/internal/nat"
	"github.com/crossover/crossover/kernels/internal/scratch"
)

// QuoRem sets z to x/y, rounded toward zero, and r to x - y·z, and returns both, as z.QuoRem(x, y, r) does. Either
// result may be x or y. It panics if y is 0. Once z and r have room, it does not allocate, but for a few
// bytes if it starts threads.
func QuoRem(z, x, y, r *big.Int) (*big.Int, *big.Int) {
	if len(x.Bits()) == 1 && len(y.Bits()) == 1 && z != r { // no threshold matters
		return quoRemWords(z, x, y, r)
	}
	return QuoRemWith(active(), z, x, y, r)
}

// QuoRemWith is [QuoRem] under the thresholds t.
func QuoRemWith(t Thresholds, z, x, y, r *big.Int) (*big.Int, *big.Int) {
	xs, ys := x.Bits(), y.Bits()
	if len(ys) == 0 || len(xs) < len(ys) || z == r { // with nothing to divide, or no room for both answers
		return z.QuoRem(x, y, r)
	}
	c := &t.cutoffs().nat
	if nat.LeavesToMathBig(c, len(ys)) {
		return z.QuoRem(x, y, r)
	}
	negativeQuotient, negativeRemainder := x.Sign() != y.Sign(), x.Sign() < 0
	qs, rs := resized(z.Bits(), len(xs)-len(ys)+1), resized(r.Bits(), len(ys))
	if scratch.Overlap(qs, rs) || len(ys) == 1 && scratch.Overlap(qs, xs) && &qs[0] != &xs[0] { // as by SetBits
		qs = make([]big.Word, len(qs))
	}
	nat.QuoRem(c, qs, rs, xs, ys)
	return setSigned(z, qs, negativeQuotient), setSigned(r, rs, negativeRemainder)
}

func quoRemWords(z, x, y, r *big.Int) (*big.Int, *big.Int) {
	u, v := x.Bits()[0], y.Bits()[0]
	negativeQuotient, negativeRemainder := x.Sign() != y.Sign(), x.Sign() < 0
	setSigned(z, append(z.Bits()[:0], u/v), negativeQuotient)
	return z, setSigned(r, append(r.Bits()[:0], u%v), negativeRemainder)
}

func setSigned(z *big.Int, words []big.Word, negative bool) *big.Int {
	z.SetBits(words)
	if negative {
		z.Neg(z)
	}
	return z
}
