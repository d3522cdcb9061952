package ntt

import "math/bits"

// A prime is a modulus of the transform.
type prime uint64

// primes are the largest of the form k·2^30 + 1 below 0.97·2^50, which is as
// large as the vector arithmetic allows. Each has roots of unity of order 2^30.
var primes = [maxPrimes]uint64{0x3e14180000001, 0x3e13dc0000001, 0x3e13ac0000001, 0x3e13240000001}

const (
	maxPrimes = 4
	maxLog    = 30 // of the length of a transform

	// primeBits is at most the base-2 logarithm of each prime.
	primeBits = 49.955
)

func (p prime) mul(a, b uint64) uint64 {
	hi, lo := bits.Mul64(a, b)
	_, rem := bits.Div64(hi, lo, uint64(p))
	return rem
}

// neg is for an a that is not zero.
func (p prime) neg(a uint64) uint64 { return uint64(p) - a }

func (p prime) half(a uint64) uint64 { return (a + uint64(p)&-(a&1)) / 2 }

func (p prime) pow(a, e uint64) uint64 {
	power := uint64(1)
	for ; e > 0; e, a = e/2, p.mul(a, a) {
		if e&1 == 1 {
			power = p.mul(power, a)
		}
	}
	return power
}

func (p prime) inverse(a uint64) uint64 { return p.pow(a, uint64(p)-2) }

// halves returns 2^-k.
func (p prime) halves(k int) uint64 {
	exact := min(k, p.log())
	x := uint64(p) - uint64(p-1)>>exact
	for range k - exact {
		x = p.half(x)
	}
	return x
}

// log returns that of the length of the longest transform.
func (p prime) log() int { return min(bits.TrailingZeros64(uint64(p)-1), maxLog) }

// rootOfUnity returns one of order 2^log: a power of a non-square. A transform asks only that its last square root
// of 1 be -1, so that is the whole test of a user's modulus. It returns 0 if there is none to be found.
func (p prime) rootOfUnity() uint64 {
	const mostTried = 100 // nearly every prime has a non-square among its first few numbers
	for g := uint64(2); g < min(mostTried, uint64(p)); g++ {
		if p.pow(g, uint64(p)/2) == uint64(p)-1 {
			return p.pow(g, uint64(p)>>p.log())
		}
	}
	return 0
}
