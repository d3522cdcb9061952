package suite

import (
	"errors"
	"math/bits"
	"math/rand/v2"

	"github.com/crossover/crossover/kernels"
)

// polynomials is the input of a product, and room for the result.
type polynomials struct{ z, a, b []uint64 }

// polynomialProducts returns the kernel for one modulus.
func polynomialProducts(name string, m uint64, benchSizes ...int) kernel[polynomials, []uint64] {
	blank := func(n int) polynomials { return polynomials{make([]uint64, 2*n), make([]uint64, n), make([]uint64, n)} }
	refill := func(rng *rand.Rand, p polynomials) {
		random := streamFrom(rng)
		for i := range p.a {
			p.a[i] = random.below(2*i, m)
			p.b[i] = random.below(2*i+1, m)
		}
	}
	return kernel[polynomials, []uint64]{
		name: name, unit: "coefficients", benchSizes: benchSizes,
		inputs: []input[polynomials]{refilled("random", blank, refill)},
		bytes:  func(n float64) float64 { return 64 * n },
		call: func(t kernels.Thresholds) func(polynomials) []uint64 {
			return func(p polynomials) []uint64 { return kernels.PolyMulWith(t, p.z, p.a, p.b, m) }
		},
		check: func(p polynomials, got []uint64) error { return checkPolyMul(p, got, m) },
	}
}

// The modulus 3331 has no transform of its own.
var (
	polyMul       = polynomialProducts("PolyMul", 1<<61-1, 20, 100, 2000, 20000)
	polyMulNarrow = polynomialProducts("PolyMulNarrow", 3331, 60, 256).auditedUpTo(10000)
	polyMulPacked = polynomialProducts("PolyMulPacked", 3, 30, 256).auditedUpTo(30000)
	polyMulBinary = inWords(polynomialProducts("PolyMulBinary", 2, 4, 100)).auditedUpTo(500)
)

// inWords makes a kernel's sizes count words of 64 coefficients.
func inWords(k kernel[polynomials, []uint64]) kernel[polynomials, []uint64] {
	const bits = 64
	in, bytes := k.inputs[0], k.bytes
	k.unit = "words"
	k.inputs = []input[polynomials]{{
		in.name, func(rng *rand.Rand, size int) polynomials { return in.make(rng, bits*size) }, in.refill,
	}}
	k.bytes = func(size float64) float64 { return bytes(bits * size) }
	return k
}

// checkPolyMul compares values at one point, in linear time. Modulo a small number those agree too easily, so it also
// holds some coefficients to the definition.
func checkPolyMul(p polynomials, got []uint64, m uint64) error {
	times := func(x, y uint64) uint64 {
		hi, lo := bits.Mul64(x, y)
		return bits.Rem64(hi, lo, m)
	}
	value := func(coefficients []uint64) (sum uint64) {
		const point = 0x123456789abcdef
		power := uint64(1)
		for _, c := range coefficients {
			sum = (sum + times(c, power)) % m
			power = times(power, point)
		}
		return sum
	}
	if len(got) != len(p.a)+len(p.b)-1 || value(got) != times(value(p.a), value(p.b)) {
		return errors.New("the product's value at a point is not the product of the values")
	}
	const spotChecks = 40
	for k := 0; k < len(got) && m < 1<<32; k += 1 + len(got)/spotChecks {
		var sum uint64
		for i := max(k-len(p.b)+1, 0); i <= min(k, len(p.a)-1); i++ {
			sum = (sum + p.a[i]*p.b[k-i]) % m
		}
		if sum != got[k] {
			return errors.New("a coefficient is not the sum of its products")
		}
	}
	return nil
}
