//go:build !purego

package ntt

import (
	"math"
	"unsafe"

	"github.com/crossover/crossover/internal/cpu"
	"github.com/crossover/crossover/kernels/internal/modular"
)

// vector is the engine in assembly. A residue is a double that holds an integer
// of either sign; asmgen/ntt has the bounds that keep its arithmetic exact.
type vector struct {
	model         costs
	width, levels int
	splits        [2]func(k *constants, dst *residue, src *uint64, n int)
	radix4s       [2]func(k *constants, data *residue, quarter, n, blocks int, roots *residue, node int)
	steps         func(k *constants, step step, x, y *residue, n int, c residue)
	mul, sqr      func(k *constants, a, b *residue, squares int, forward, inverse *residue)
	toDigits      func(k *garnerRow, primes int, data *residue, stride, n int)
}

var (
	avx2Kit = newKit(&vector{
		costs{[2]float64{0, 0.8}, 0.4, 580, ladder{0.5, 40}},
		4, 1, [...]func(*constants, *residue, *uint64, int){split64AVX2, split88AVX2},
		[...]func(*constants, *residue, int, int, int, *residue, int){forward4AVX2, inverse4AVX2},
		pairwiseAVX2, tailMulAVX2, tailSquareAVX2, garnerAVX2,
	})
	avx512Kit = newKit(&vector{
		costs{[2]float64{-0.4, 1}, 0.6, 790, ladder{0.8, 40}},
		8, 3, [...]func(*constants, *residue, *uint64, int){split64AVX512, split88AVX512},
		[...]func(*constants, *residue, int, int, int, *residue, int){forward4AVX512, inverse4AVX512},
		pairwiseAVX512, tailMulAVX512, tailSquareAVX512, garnerAVX512,
	})
)

func kitFor(p cpu.Path) *kit {
	switch {
	case p.Has(cpu.AVX512):
		return &avx512Kit
	case p.Has(cpu.AVX2):
		return &avx2Kit
	}
	return &portableKit
}

// The offsets that the assembly uses. A change fails to compile.
var (
	_ [16]byte  = [unsafe.Offsetof(constants{}.halfChunk)]byte{}
	_ [32]byte  = [unsafe.Offsetof(constants{}.lanes)]byte{}
	_ [160]byte = [unsafe.Offsetof(constants{}.firstRoots)]byte{}
	_ [16]byte  = [unsafe.Offsetof(garnerRow{}.weights)]byte{}
	_ [48]byte  = [unsafe.Sizeof(garnerRow{})]byte{}
)

// first returns the address of s for assembly that uses n elements there.
func first(s []uint64, n int) *uint64 { return unsafe.SliceData(s[:n:len(s)]) }

func (v *vector) lanes() int      { return v.width }
func (v *vector) tailLevels() int { return v.levels }

// takesAnyPrime holds since every bound is in units of p, and a coefficient that is split is below p.
func (*vector) takesAnyPrime() bool { return true }

func (v *vector) costs() *costs { return &v.model }

func (*vector) modulus(p prime) (encoded, reciprocal uint64) {
	return math.Float64bits(float64(p)), math.Float64bits(1 / float64(p))
}

func (*vector) encode(p prime, x uint64) residue {
	if x > uint64(p)/2 {
		x -= uint64(p)
	}
	return math.Float64bits(float64(int64(x)))
}

func (v *vector) split(k *constants, dst []residue, src []uint64, chunkBits int) {
	v.splits[chunkBits/88](k, &dst[0], first(src, len(dst)/8*chunkBits/8+chunkBits/88), len(dst))
}

func (v *vector) radix4(k *constants, dir int, at nodes, roots []residue) {
	data := first(at.data, (4*at.count-1)*at.quarter+at.width)
	v.radix4s[dir](k, data, at.quarter, at.width, at.count, first(roots, 2*(at.first+at.count)), at.first)
}

func (v *vector) pairwise(k *constants, s step, x, y []residue, c residue) {
	v.steps(k, s, &x[0], first(y, len(x)), len(x), c)
}

func (v *vector) tail(k *constants, a, b, forwardSeeds, inverseSeeds, _ []residue) {
	tail, squares := v.mul, len(a)/(v.width*v.width)
	if &a[0] == &b[0] {
		tail = v.sqr
	}
	tail(k, &a[0], first(b, len(a)), squares, first(forwardSeeds, squares), first(inverseSeeds, squares))
}

func (v *vector) garner(rows []garnerRow, data []residue, stride, n int) {
	v.toDigits(&rows[0], len(rows), first(data, (len(rows)-1)*stride+n), stride, n)
}

func (*vector) join(z, digits []uint64, stride, n, chunkBits int, carry *[2]uint64) {
	if chunkBits == 64 {
		join64BMI2(first(z, n), first(digits, 2*stride+n), stride, n, primes[0], primes[1], primes[2], carry)
	} else {
		join88BMI2(first(z, n/8*11), first(digits, 3*stride+n), stride, n, primes[0], primes[1], primes[2], carry)
	}
}

func (*vector) combine(z, digits []uint64, stride, primes int, weights [maxPrimes]uint64, m modular.Modulus) {
	divisor, shift, reciprocal := m.Divisor()
	if divisor == 0 { // for 2^64, which takes no division
		portable{}.combine(z, digits, stride, primes, weights, m)
		return
	}
	for i := range weights {
		weights[i] <<= shift
	}
	combineBMI2(&z[0], first(digits, (primes-1)*stride+len(z)), stride, len(z), primes, &weights,
		divisor, shift, reciprocal)
}

func split64AVX2(k *constants, dst *residue, src *uint64, n int)
func split88AVX2(k *constants, dst *residue, src *uint64, n int)
func forward4AVX2(k *constants, data *residue, quarter, n, blocks int, roots *residue, node int)
func inverse4AVX2(k *constants, data *residue, quarter, n, blocks int, roots *residue, node int)
func pairwiseAVX2(k *constants, step step, x, y *residue, n int, c residue)
func tailMulAVX2(k *constants, a, b *residue, squares int, forward, inverse *residue)
func tailSquareAVX2(k *constants, a, b *residue, squares int, forward, inverse *residue)
func garnerAVX2(k *garnerRow, primes int, data *residue, stride, n int)

func split64AVX512(k *constants, dst *residue, src *uint64, n int)
func split88AVX512(k *constants, dst *residue, src *uint64, n int)
func forward4AVX512(k *constants, data *residue, quarter, n, blocks int, roots *residue, node int)
func inverse4AVX512(k *constants, data *residue, quarter, n, blocks int, roots *residue, node int)
func pairwiseAVX512(k *constants, step step, x, y *residue, n int, c residue)
func tailMulAVX512(k *constants, a, b *residue, squares int, forward, inverse *residue)
func tailSquareAVX512(k *constants, a, b *residue, squares int, forward, inverse *residue)
func garnerAVX512(k *garnerRow, primes int, data *residue, stride, n int)

func join64BMI2(z, digits *uint64, stride, n int, p0, p1, p2 uint64, carry *[2]uint64)
func join88BMI2(z, digits *uint64, stride, n int, p0, p1, p2 uint64, carry *[2]uint64)

//go:noescape
func combineBMI2(
	z, digits *uint64, stride, n, primes int, weights *[maxPrimes]uint64, divisor, shift, reciprocal uint64,
)
