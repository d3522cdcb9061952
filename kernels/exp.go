package kernels

import (
	"math/big"

	"github.com/crossover/crossover/kernels/internal/nat"
)

// Exp sets z = x^y mod |m| and returns z, as z.Exp(x, y, m) is defined to. If m is
// nil or zero, z = x^y, or 1 if y ≤ 0. Otherwise a negative y needs x to have an
// inverse modulo m; if it has none, Exp returns nil and leaves z as it was. Any
// of the four may be the same.
//
// Exp is not constant-time: its time and its memory accesses reveal its
// operands. Do not give it secrets.
//
// For a negative x and a negative odd y, math/big in Go 1.26 applies the sign
// twice, and gives 3 for (-2)^-1 mod 5. Exp gives the true inverse, 2.
func Exp(z, x, y, m *big.Int) *big.Int { return ExpWith(active(), z, x, y, m) }

// ExpWith is [Exp] under the thresholds t.
func ExpWith(t Thresholds, z, x, y, m *big.Int) *big.Int {
	c := &t.cutoffs().nat
	if m == nil || m.Sign() == 0 {
		if y.Sign() <= 0 {
			return z.SetInt64(1)
		}
		power := nat.Pow(c, magnitude(x), y)
		if x.Sign() < 0 && y.Bit(0) == 1 {
			return z.Neg(power)
		}
		return z.Set(power)
	}
	m = magnitude(m)
	if y.Sign() == 0 {
		return z.Set(new(big.Int).Mod(big.NewInt(1), m))
	}
	base := new(big.Int).Mod(x, m)
	if y.Sign() < 0 && base.ModInverse(base, m) == nil {
		return nil
	}
	return z.Set(nat.PowMod(c, base, magnitude(y), m))
}

// magnitude returns |x|, sharing its words.
func magnitude(x *big.Int) *big.Int { return new(big.Int).SetBits(x.Bits()) }
