package suite

import (
	"errors"
	"math/bits"
	"math/rand/v2"

	"github.com/crossover/crossover/kernels"
)

const prime61 = 1<<61 - 1

// polynomials is the input of a product, and room for the result.
type polynomials struct{ z, a, b []uint64 }

var polyMul = kernel[polynomials, []uint64]{
	name: "PolyMul", unit: "coefficients", benchSizes: []int{20, 100, 2000, 20000},
	inputs: []input[polynomials]{refilled("random",
		func(n int) polynomials { return polynomials{make([]uint64, 2*n), make([]uint64, n), make([]uint64, n)} },
		func(rng *rand.Rand, p polynomials) {
			for i := range p.a {
				p.a[i] = rng.Uint64N(prime61)
				p.b[i] = rng.Uint64N(prime61)
			}
		})},
	bytes: func(n float64) float64 { return 64 * n },
	call: func(t kernels.Thresholds) func(polynomials) []uint64 {
		return func(p polynomials) []uint64 { return kernels.PolyMulWith(t, p.z, p.a, p.b, prime61) }
	},
	check: checkPolyMul,
}

// checkPolyMul compares values at one point, in linear time.
func checkPolyMul(p polynomials, got []uint64) error {
	times := func(x, y uint64) uint64 {
		hi, lo := bits.Mul64(x, y)
		return bits.Rem64(hi, lo, prime61)
	}
	value := func(coefficients []uint64) (sum uint64) {
		const point = 0x123456789abcdef
		power := uint64(1)
		for _, c := range coefficients {
			sum = (sum + times(c, power)) % prime61
			power = times(power, point)
		}
		return sum
	}
	if len(got) != len(p.a)+len(p.b)-1 || value(got) != times(value(p.a), value(p.b)) {
		return errors.New("the product's value at a point is not the product of the values")
	}
	return nil
}
