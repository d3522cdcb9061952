package suite

import (
	"math/bits"
	"math/rand/v2"
)

// A stream fills inputs with random numbers. A run draws some hundred million, and a rand.Rand takes four times as long
// for each, since it calls its source through an interface. This is Steele, Lea and Flood's SplitMix64.
type stream uint64

func streamFrom(rng *rand.Rand) stream { return stream(rng.Uint64()) }

func (s *stream) next() uint64 {
	*s += 0x9e3779b97f4a7c15
	x := uint64(*s)
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// below returns a number from 0 to n-1. It is biased by n in 2^64, which no timing can tell.
func (s *stream) below(n uint64) uint64 {
	high, _ := bits.Mul64(s.next(), n)
	return high
}
