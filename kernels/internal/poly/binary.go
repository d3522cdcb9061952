package poly

import (
	"crypto/subtle"
	"math/bits"
	"unsafe"

	"github.com/crossover/crossover/internal/cpu"
	"github.com/crossover/crossover/kernels/internal/scratch"
)

// Modulo 2 a word holds 64 coefficients, and one instruction multiplies two words without carries. That is as far as
// packing goes, and leaves Karatsuba's method ahead of the transform for millions of coefficients.

const (
	wordBits = 64

	// mostCarryless bounds the products of words in one call of assembly, which cannot be preempted.
	mostCarryless = 1 << 16
)

// longestBinary returns about where the transform catches up.
func longestBinary(p cpu.Path) int {
	if p.Has(cpu.AVX2) {
		return 1 << 21
	}
	return 1 << 14
}

// tryBinary is Mul modulo 2, and reports whether it is for that product.
func tryBinary(c *Cutoffs, z, a, b []uint64) bool {
	if min(len(a), len(b)) > longestBinary(c.Path) {
		return false
	}
	m := multiplier{Cutoffs: c, stack: scratch.Get()}
	na, nb := (len(a)+wordBits-1)/wordBits, (len(b)+wordBits-1)/wordBits
	room := scratch.Take[uint64](m.stack, 2*(na+nb))
	x, y, product := room[:na], room[na:na+nb], room[na+nb:]
	toBits(c.Path, x, a)
	toBits(c.Path, y, b)
	m.carryless(product, x, y)
	fromBits(c.Path, z, product)
	m.stack.Put()
	return true
}

// carryless sets z = x·y, in len(x) + len(y) words, as karatsuba does:
//
//	T(n) = 3T(n/2) + O(n) = O(n^1.585)
func (m *multiplier) carryless(z, x, y []uint64) {
	if len(x) < len(y) {
		x, y = y, x
	}
	h := (len(x) + 1) / 2
	isLeaf := len(y) < m.Binary
	if isLeaf && uint64(len(x))*uint64(len(y)) <= mostCarryless {
		clear(z)
		addCarryless(m.Path, z, x, y)
		return
	}
	mark := m.stack.Mark()
	if isLeaf || len(y) <= h { // only x is halved
		upper := scratch.Take[uint64](m.stack, len(z)-h)
		m.carryless(z[:h+len(y)], x[:h], y)
		m.carryless(upper, x[h:], y)
		addWords(z[h:], upper[:len(y)])
		scratch.Copy(z[h+len(y):], upper[len(y):])
	} else {
		middle, sumX, sumY := scratch.Take[uint64](m.stack, 2*h), z[:h], z[h:2*h]
		scratch.Copy(sumX, x)
		scratch.Copy(sumY, y)
		addWords(sumX, x[h:])
		addWords(sumY, y[h:])
		m.carryless(middle, sumX, sumY)
		m.carryless(z[:2*h], x[:h], y[:h])
		m.carryless(z[2*h:], x[h:], y[h:])
		addWords(middle, z[:2*h])
		addWords(middle, z[2*h:])
		addWords(z[h:], middle)
	}
	m.stack.Release(mark)
}

// addWords adds x to the start of z.
func addWords(z, x []uint64) { subtle.XORBytes(asBytes(z), asBytes(z[:len(x)]), asBytes(x)) }

func asBytes(x []uint64) []byte { return unsafe.Slice((*byte)(unsafe.Pointer(&x[0])), 8*len(x)) }

// addCarrylessGo multiplies integers that have only every fifth bit of the words. At most 13 products then fall on one
// bit, so no carry reaches the next that counts.
func addCarrylessGo(z, x, y []uint64) {
	const classes, everyFifth = 5, 0x1084210842108421
	for i, a := range x {
		for j, b := range y {
			var high, low uint64
			for class := range classes {
				var hi, lo uint64
				for k := range classes {
					h, l := bits.Mul64(a&(everyFifth<<k), b&(everyFifth<<((class-k+classes)%classes)))
					hi, lo = hi^h, lo^l
				}
				high, low = high|hi&(everyFifth<<((class+1)%classes)), low|lo&(everyFifth<<class)
			}
			z[i+j] ^= low
			z[i+j+1] ^= high
		}
	}
}

func toBits(p cpu.Path, z, a []uint64) {
	scratch.Clear(z)
	for at := 0; at < len(a); at += piece {
		part := a[at:min(at+piece, len(a))]
		for i := toBytes(p, z[at/wordBits:], part); i < len(part); i++ {
			z[uint(at+i)/wordBits] |= part[i] & 1 << (uint(i) % wordBits)
		}
	}
}

func fromBits(p cpu.Path, z, a []uint64) {
	for at := 0; at < len(z); at += piece {
		part := z[at:min(at+piece, len(z))]
		for i := fromBytes(p, part, a[at/wordBits:]); i < len(part); i++ {
			part[i] = a[uint(at+i)/wordBits] >> (uint(i) % wordBits) & 1
		}
	}
}
