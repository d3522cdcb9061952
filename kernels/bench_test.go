package kernels

import (
	"cmp"
	"fmt"
	"math/big"
	"testing"

	"github.com/crossover/crossover/internal/cpu"
	"github.com/crossover/crossover/internal/testkit"
)

// bySize runs a benchmark for each size. prepare returns the call to time.
func bySize(b *testing.B, prepare func(n int) func(), sizes ...int) {
	for _, n := range sizes {
		b.Run(fmt.Sprint("size=", n), func(b *testing.B) {
			call := prepare(n)
			call()
			for b.Loop() {
				call()
			}
		})
	}
}

func BenchmarkMul(b *testing.B) {
	bySize(b, func(n int) func() {
		z, x, y := new(big.Int), patterned(testkit.Rand(1), n, 0), patterned(testkit.Rand(2), n, 0)
		return func() { Mul(z, x, y) }
	}, 1, 4, 9, 20, 47, 130, 270, 4096, 100000)
}

func BenchmarkSqr(b *testing.B) {
	bySize(b, func(n int) func() {
		z, x := new(big.Int), patterned(testkit.Rand(1), n, 0)
		return func() { Mul(z, x, x) }
	}, 9, 20, 90, 4096)
}

func BenchmarkQuoRem(b *testing.B) {
	bySize(b, func(n int) func() {
		q, r, x, y := new(big.Int), new(big.Int), patterned(testkit.Rand(1), 2*n, 0), patterned(testkit.Rand(2), n, 0)
		return func() { QuoRem(q, x, y, r) }
	}, 2, 30, 4096)
}

func BenchmarkText(b *testing.B) {
	bySize(b, func(n int) func() {
		x := patterned(testkit.Rand(1), n, 0)
		return func() { Text(x, 10) }
	}, 2, 30, 4300)
}

func BenchmarkExp(b *testing.B) {
	bySize(b, func(n int) func() {
		z, x, m := new(big.Int), patterned(testkit.Rand(1), n, 0), patterned(testkit.Rand(2), n, 0)
		m.SetBit(m, 0, 1)
		return func() { Exp(z, x, x, m) }
	}, 17, 32)
}

func BenchmarkPolyMul(b *testing.B) {
	bySize(b, func(n int) func() {
		const prime = 1<<61 - 1
		rng, z, a := testkit.Rand(1), make([]uint64, 2*n), make([]uint64, 2*n)
		for i := range a {
			a[i] = rng.Uint64N(prime)
		}
		return func() { PolyMul(z, a[:n], a[n:], prime) }
	}, 1, 5, 32, 64, 4096)
}

func benchmarkMatMul[T Number](b *testing.B) {
	bySize(b, func(n int) func() {
		c, x, y := NewMatrix[T](n, n), noise[T](testkit.Rand(1), n, n), noise[T](testkit.Rand(2), n, n)
		return func() { MatMul(c, x, y) }
	}, 8, 64, 255, 512, 1024, 2048)
}

func BenchmarkMatMul(b *testing.B)        { benchmarkMatMul[float64](b) }
func BenchmarkMatMul32(b *testing.B)      { benchmarkMatMul[float32](b) }
func BenchmarkMatMulComplex(b *testing.B) { benchmarkMatMul[complex128](b) }

func BenchmarkInverse(b *testing.B) {
	bySize(b, func(n int) func() {
		dst, a := NewMatrix[float64](n, n), noise[float64](testkit.Rand(1), n, n)
		return func() {
			if err := Inverse(dst, a); err != nil {
				b.Fatal(err)
			}
		}
	}, 8, 100, 1024)
}

// fresh returns a call on a new stretch of random keys each time, so that the branch
// predictor cannot learn them. Copying them is part of the time.
func fresh(n int, call func([]int64)) func() {
	rng, pool, s, at := testkit.Rand(1), make([]int64, n+1<<16), make([]int64, n), 0
	for i := range pool {
		pool[i] = int64(rng.Uint64())
	}
	return func() {
		at = (at + n + 1) % (1 << 16)
		copy(s, pool[at:])
		call(s)
	}
}

func BenchmarkSort(b *testing.B) {
	bySize(b, func(n int) func() { return fresh(n, Sort) }, 10, 100, 1000, 1000000)
}

func BenchmarkSortStableFunc(b *testing.B) {
	bySize(b, func(n int) func() { return fresh(n, func(s []int64) { SortStableFunc(s, cmp.Compare) }) }, 1000, 100000)
}

func BenchmarkSelect(b *testing.B) {
	bySize(b, func(n int) func() { return fresh(n, func(s []int64) { Select(s, n/2) }) }, 1000, 1000000)
}

func BenchmarkBinarySearch(b *testing.B) {
	bySize(b, func(n int) func() {
		rng, s := testkit.Rand(1), testkit.Rand(1).Perm(n)
		Sort(s)
		return func() { BinarySearch(s, rng.IntN(n)) }
	}, 1000, 1000000)
}

// The zero Thresholds should take the same time as the same values set explicitly.
func BenchmarkBinarySearchWith(b *testing.B) {
	s := []int{1, 3, 5, 7, 9, 11, 13, 15}
	run := func(t Thresholds) func(*testing.B) {
		return func(b *testing.B) {
			for target := 0; b.Loop(); target++ {
				BinarySearchWith(t, s, target%16)
			}
		}
	}
	b.Run("thresholds=zero", run(Thresholds{}))
	b.Run("thresholds=set", run(onPath(cpu.Best())))
}

func BenchmarkClosestPair(b *testing.B) {
	bySize(b, func(n int) func() {
		rng, points := testkit.Rand(1), make([]Point, n)
		for i := range points {
			points[i] = Point{rng.Float64(), rng.Float64()}
		}
		return func() { _, _, _, _ = ClosestPair(points) }
	}, 100000)
}

func BenchmarkPolyMulSmallModulus(b *testing.B) {
	for _, m := range []uint64{2, 3, 3329, 998244353} {
		b.Run(fmt.Sprint("m=", m), func(b *testing.B) {
			bySize(b, func(n int) func() {
				rng, z, a := testkit.Rand(1), make([]uint64, 2*n), make([]uint64, 2*n)
				for i := range a {
					a[i] = rng.Uint64N(m)
				}
				return func() { PolyMul(z, a[:n], a[n:], m) }
			}, 4, 7, 256, 4096)
		})
	}
}
