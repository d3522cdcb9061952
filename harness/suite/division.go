package suite

import (
	"errors"
	"math/big"
	"math/bits"
	"math/rand/v2"
	"unsafe"

	"github.com/crossover/crossover/kernels"
)

// division is a dividend of twice the size and a divisor of the size, and room for the results.
type division struct{ q, r, x, y *big.Int }

var quoRem = kernel[division, *big.Int]{
	name: "QuoRem", unit: "words", benchSizes: []int{12, 100, 2000},
	inputs: []input[division]{refilled("random",
		func(n int) division { return division{blankInt(n + 1), blankInt(n), blankInt(2 * n), blankInt(n)} },
		func(rng *rand.Rand, d division) {
			randomize(rng, d.x)
			randomize(rng, d.y)
		})},
	bytes: func(n float64) float64 { return 120 * n },
	call: func(t kernels.Thresholds) func(division) *big.Int {
		return func(d division) *big.Int {
			q, _ := kernels.QuoRemWith(t, d.q, d.x, d.y, d.r)
			return q
		}
	},
	check: func(d division, got *big.Int) error {
		if new(big.Int).Quo(d.x, d.y).Cmp(got) != 0 {
			return errors.New("the quotient differs from math/big's")
		}
		return nil
	},
}

// A radicand has twice as many words as the size, and room for its root.
type radicand struct{ root, x *big.Int }

var sqrt = kernel[radicand, *big.Int]{
	name: "Sqrt", unit: "words", benchSizes: []int{12, 100, 2000},
	inputs: []input[radicand]{refilled("random",
		func(n int) radicand { return radicand{blankInt(n), blankInt(2 * n)} },
		func(rng *rand.Rand, r radicand) { randomize(rng, r.x) })},
	bytes: func(n float64) float64 { return 120 * n },
	call: func(t kernels.Thresholds) func(radicand) *big.Int {
		return func(r radicand) *big.Int { return kernels.SqrtWith(t, r.root, r.x) }
	},
	check: func(r radicand, got *big.Int) error {
		rest := new(big.Int).Mul(got, got)
		if rest.Sub(r.x, rest); rest.Sign() < 0 || rest.Cmp(new(big.Int).Lsh(got, 1)) > 0 {
			return errors.New("the number is not between the squares of the root and of the next")
		}
		return nil
	},
}

var text = kernel[*big.Int, string]{
	name: "Text", unit: "words", benchSizes: []int{12, 100, 2000},
	inputs: []input[*big.Int]{refilled("random", blankInt, randomize)},
	bytes:  func(n float64) float64 { return 120 * n },
	call: func(t kernels.Thresholds) func(*big.Int) string {
		return func(x *big.Int) string { return kernels.TextWith(t, x, 10) }
	},
	check: func(x *big.Int, got string) error {
		if x.Text(10) != got {
			return errors.New("the digits differ from math/big's")
		}
		return nil
	},
}

// A numeral is as many decimal digits as fill the size, and room for their value.
type numeral struct {
	z      *big.Int
	digits []byte
}

const digitsInWord = bits.UintSize * 3 / 10

var setString = kernel[numeral, *big.Int]{
	name: "SetString", unit: "words", benchSizes: []int{12, 100, 2000},
	inputs: []input[numeral]{refilled("random",
		func(n int) numeral { return numeral{blankInt(n), make([]byte, digitsInWord*n)} },
		func(rng *rand.Rand, n numeral) {
			random := streamFrom(rng)
			for i := range n.digits {
				n.digits[i] = byte('1' + random.below(i, 9))
			}
		})},
	bytes: func(n float64) float64 { return 120 * n },
	call: func(t kernels.Thresholds) func(numeral) *big.Int {
		return func(n numeral) *big.Int {
			z, _ := kernels.SetStringWith(t, n.z, unsafe.String(&n.digits[0], len(n.digits)), 10)
			return z
		}
	},
	check: func(n numeral, got *big.Int) error {
		if got.Text(10) != string(n.digits) {
			return errors.New("math/big prints the value with other digits")
		}
		return nil
	},
}
