package main

import (
	"errors"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/remyoudompheng/bigfft"

	"github.com/crossover/crossover/harness"
	"github.com/crossover/crossover/kernels"
)

// The sizes are words of the shorter operand.
func integerContests() []contest {
	tiny := []int{1, 2, 3, 4, 5, 7, 9, 12, 15}
	small := []int{16, 17, 20, 25, 32, 41, 47, 64, 90, 130, 180, 256, 270, 360, 512, 530, 730, 1024}
	medium := slices.Concat(small, []int{1500, 2100, 3000, 4095})
	large := []int{4096, 4200, 6000, 1e4, 17000, 4e4, 1e5, 27e4, 6e5, 9e5, 1e6}
	ours := looped(func(f factors) *big.Int { return kernels.Mul(f.z, f.x, f.y) })
	mathBig := looped(func(f factors) *big.Int { return f.z.Mul(f.x, f.y) })
	fft := looped(func(f factors) *big.Int { return bigfft.Mul(f.x, f.y) })
	active, _ := kernels.Active()
	serial, _ := active.With("mul.threads", kernels.Never)
	oneThread := looped(func(f factors) *big.Int { return kernels.MulWith(serial, f.z, f.x, f.y) })
	all := []contest{
		{name: "Mul tiny / math/big", sizes: tiny, at: versusRepeated(operands(1), mathBig, ours)},
		{name: "Mul / math/big", sizes: small, at: versusRepeated(operands(1), mathBig, ours)},
		{name: "Mul large / math/big", sizes: []int{4096, 3e4, 1e5}, at: versusRepeated(operands(1), mathBig, ours)},
		{name: "Mul large / bigfft", sizes: []int{4096, 1e5, 1e6}, at: versusRepeated(operands(1), fft, ours)},
		{name: "Mul tiny / GMP", sizes: tiny, at: versusRepeated(operands(1), gmpMul, ours)},
		{name: "Mul / GMP", sizes: medium, at: versusRepeated(operands(1), gmpMul, ours)},
		{name: "Mul large / GMP", sizes: large, at: versusRepeated(operands(1), gmpMul, ours)},
		{
			name:  "Mul 50 times as long / GMP",
			sizes: []int{10, 40, 100, 300, 1000, 1e4},
			at:    versusRepeated(operands(50), gmpMul, ours),
		},
		{name: "Square tiny / GMP", sizes: tiny, at: versusRepeated(operands(0), gmpMul, ours)},
		{name: "Square / GMP", sizes: medium, at: versusRepeated(operands(0), gmpMul, ours)},
		{name: "Square large / GMP", sizes: large, at: versusRepeated(operands(0), gmpMul, ours)},
		{
			name:    "Mul on two threads / on one",
			sizes:   []int{1e5, 1e6},
			threads: 2,
			at:      versusRepeated(operands(1), oneThread, ours),
		},
	}
	if flintHasIntegers {
		at := versusRepeated(operands(1), flintIntegerMul, ours)
		all = append(all,
			contest{name: "Mul / FLINT", sizes: medium, at: at},
			contest{name: "Mul large / FLINT", sizes: large, at: at})
	}
	return all
}

type factors struct{ z, x, y *big.Int }

func randomInt(rng *rand.Rand, n int) *big.Int {
	words := make([]big.Word, n)
	for i := range words {
		words[i] = big.Word(rng.Uint())
	}
	words[n-1] |= 1 << 63
	return new(big.Int).SetBits(words)
}

// randomFactors has an x that many times as long as y, or that is y if the ratio
// is 0.
func randomFactors(rng *rand.Rand, n, ratio int) factors {
	f := factors{z: randomInt(rng, (max(ratio, 1)+1)*n), y: randomInt(rng, n)}
	if f.x = f.y; ratio > 0 {
		f.x = randomInt(rng, ratio*n)
	}
	return f
}

func operands(ratio int) harness.Workload[factors, *big.Int] {
	return harness.Workload[factors, *big.Int]{
		Input: func(rng *rand.Rand, n int) factors { return randomFactors(rng, n, ratio) },
		Check: func(f factors, got *big.Int) error {
			if gmpMul(f, 1).Cmp(got) != 0 {
				return errors.New("the product differs from GMP's")
			}
			return nil
		},
	}
}
