package suite

import (
	"math/bits"
	"math/rand/v2"
)

// A stream fills inputs with random numbers. A run draws some hundred million, and a rand.Rand takes four times as long
// for each, since it calls its source through an interface. This is Steele, Lea and Flood's SplitMix64.
type stream uint64

func streamFrom(rng *rand.Rand) stream { return stream(rng.Uint64()) }

// at returns the stream's i-th number. It keeps no state, so a loop need not wait for one number to draw the next.
func (s stream) at(i int) uint64 {
	x := uint64(s) + uint64(i)*0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// below returns the i-th number as one from 0 to n-1. It is biased by n in 2^64, which no timing can tell.
func (s stream) below(i int, n uint64) uint64 {
	high, _ := bits.Mul64(s.at(i), n)
	return high
}
