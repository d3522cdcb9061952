package nat

import (
	"math/big"

	"github.com/crossover/crossover/kernels/internal/scratch"
)

// The functions here take natural numbers, change none of them, and return a new
// one. math/big does the few divisions.

// Pow returns x^y, for y > 0. The products double in length, so only the last few
// count and a window would gain nothing.
func Pow(c *Cutoffs, x, y *big.Int) *big.Int {
	if x.BitLen() <= 1 {
		return new(big.Int).Set(x)
	}
	if !y.IsInt64() || y.Int64() > (1<<(wordBits-2))/int64(x.BitLen()) {
		panic("kernels: Exp: without a modulus, the power is too large for memory")
	}
	twos := x.TrailingZeroBits()
	odd := new(big.Int).Rsh(x, twos)
	z := new(big.Int).Set(odd)
	for bit := y.BitLen() - 2; bit >= 0; bit-- {
		if z = product(c, z, z); y.Bit(bit) == 1 {
			z = product(c, z, odd)
		}
	}
	return z.Lsh(z, twos*uint(y.Int64()))
}

func product(c *Cutoffs, x, y *big.Int) *big.Int {
	if x.Sign() == 0 || y.Sign() == 0 {
		return new(big.Int)
	}
	z := make([]Word, len(x.Bits())+len(y.Bits()))
	Mul(c, z, x.Bits(), y.Bits())
	return new(big.Int).SetBits(z)
}

// PowMod returns x^y mod modulus, for y > 0 and x < modulus. An even modulus is
// an odd one times a power of two, and the two results are joined by the Chinese
// remainder theorem.
func PowMod(c *Cutoffs, x, y, modulus *big.Int) *big.Int {
	m := multiplier{c, scratch.Get()}
	defer m.stack.Put()
	twos := modulus.TrailingZeroBits()
	if twos == 0 {
		return m.powModOdd(x, y, modulus)
	}
	odd := new(big.Int).Rsh(modulus, twos)
	a, b := m.powModOdd(x, y, odd), m.powModTwos(x, y, twos)

	// a + odd·((b - a)/odd mod 2^twos)
	n := wordsFor(twos)
	inverse := scratch.Take[Word](m.stack, n)
	m.negativeInverse(inverse, m.padded(odd, n))
	steps := product(c, lowBits(b.Sub(a, b), twos), new(big.Int).SetBits(inverse))
	return a.Add(a, product(c, lowBits(steps, twos), odd))
}

func (m multiplier) powModOdd(x, y, modulus *big.Int) *big.Int {
	n := len(modulus.Bits())
	r, z := m.montgomeryRing(modulus.Bits()), make([]Word, n)
	entered := new(big.Int).Lsh(x, uint(n*wordBits))
	m.power(&r, z, m.padded(entered.Mod(entered, modulus), n), y)

	scratch.Copy(r.product, z)
	scratch.Clear(r.product[n:])
	r.reduce(z)
	// Reducing less than B^n gives at most the modulus.
	if result := new(big.Int).SetBits(z); result.Cmp(modulus) < 0 {
		return result
	}
	return new(big.Int)
}

func (m multiplier) powModTwos(x, y *big.Int, twos uint) *big.Int {
	if x.Bit(0) == 0 && y.Cmp(new(big.Int).SetUint64(uint64(twos))) >= 0 {
		return new(big.Int)
	}
	// The odd residues form a group of order 2^(twos-1).
	if y = lowBits(y, twos); y.Sign() == 0 {
		return big.NewInt(1)
	}
	n := wordsFor(twos)
	r, z := m.truncatingRing(n), make([]Word, n)
	m.power(&r, z, m.padded(x, n), y)
	return lowBits(new(big.Int).SetBits(z), twos)
}

func wordsFor(bits uint) int { return int((bits + wordBits - 1) / wordBits) }

// padded returns the low n words of x.
func (m multiplier) padded(x *big.Int, n int) []Word {
	words := scratch.Take[Word](m.stack, n)
	scratch.Clear(words)
	scratch.Copy(words, x.Bits())
	return words
}

// lowBits returns x mod 2^n, for x of either sign.
func lowBits(x *big.Int, n uint) *big.Int {
	one := big.NewInt(1)
	mask := new(big.Int).Lsh(one, n)
	return mask.And(x, mask.Sub(mask, one))
}
