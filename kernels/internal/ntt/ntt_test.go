package ntt

import (
	"flag"
	"fmt"
	"math"
	"math/big"
	"math/bits"
	"slices"
	"testing"

	"github.com/crossover/crossover/internal/cpu"
	"github.com/crossover/crossover/internal/testkit"
	"github.com/crossover/crossover/kernels/internal/modular"
	"github.com/crossover/crossover/kernels/internal/scratch"
)

var huge = flag.Bool("huge", false, "test at the largest exact sizes, which takes 3 GB")

// engines returns a path for each engine that this machine can run.
func engines() (paths []cpu.Path) {
	for _, p := range cpu.Best().Subsets() {
		if !slices.ContainsFunc(paths, func(q cpu.Path) bool { return kitFor(p) == kitFor(q) }) {
			paths = append(paths, p)
		}
	}
	return paths
}

func TestPrimesMeetTheBounds(t *testing.T) {
	product := big.NewInt(1)
	for i, p := range primes {
		n := new(big.Int).SetUint64(p)
		if !n.ProbablyPrime(10) || p%(1<<maxLog) != 1 ||
			float64(p) > 0.97*(1<<50) || math.Log2(float64(p)) < primeBits {
			t.Errorf("%#x will not do", p)
		}
		product.Mul(product, n)
		if i < 2 {
			continue
		}
		plan, words := plan{chunkBits: []int{64, 88}[i-2]}, []int{maxWordsOnThree, MaxWords}[i-2]
		worst := new(big.Int).Lsh(big.NewInt(1), uint(plan.chunkBits))
		worst.Sub(worst, big.NewInt(1))
		if worst.Mul(worst, worst).Mul(worst, big.NewInt(int64(plan.chunks(words)))).Cmp(product) >= 0 {
			t.Errorf("%d words are too many for %d primes", words, i+1)
		}
	}
}

func TestThreePrimesAreNeverPlannedPastTheirBound(t *testing.T) {
	for n := maxWordsOnThree + 1; n < MaxWords; n += n / 50 {
		if p, _ := planMul(kitFor(cpu.Best()).costs(), n, n); p.primes != 4 {
			t.Fatalf("%d words get %+v", n, p)
		}
	}
}

func asInt(limbs []uint64) *big.Int {
	var words []big.Word
	for _, limb := range limbs {
		for shift := 0; shift < 64; shift += bits.UintSize {
			words = append(words, big.Word(limb>>shift))
		}
	}
	return new(big.Int).SetBits(words)
}

// Every shape of the spine up to 2^12 elements, at a word short of each length,
// at it, and past it.
func TestEveryTruncationInBothFormats(t *testing.T) {
	rng, stack := testkit.Rand(1), new(scratch.Stack)
	random := func(n int) []uint64 {
		x := make([]uint64, n)
		for i := range x {
			x[i] = rng.Uint64()
		}
		return testkit.Fenced(t, x, true)
	}
	for _, format := range [][2]int{{3, 64}, {4, 88}} {
		for length := 64; length <= 1<<12; length += 64 {
			for extra := -1; extra <= 1; extra++ {
				words := length*format[1]/64 + extra
				short := []int{1 + rng.IntN(words/2), words / 2}[rng.IntN(2)]
				x, y, z := random(words-short), random(short), random(words)
				if len(x) == len(y) && rng.IntN(2) == 0 {
					y = x
				}
				want := new(big.Int).Mul(asInt(x), asInt(y))
				for _, path := range engines() {
					clear(z)
					mulWith(Options{path, 1}, integerPlan(format[0], format[1], len(x), len(y)), stack, z, x, y)
					if asInt(z).Cmp(want) != 0 {
						t.Fatalf("wrong product of %d and %d words on %v, in format %v", len(x), len(y), path, format)
					}
				}
			}
		}
	}
}

// testAllOnes checks (B^n - 1)² = B^2n - 2·B^n + 1, which has the largest
// coefficients and the longest carries.
func testAllOnes(t *testing.T, o Options, p plan, n int, square bool) {
	t.Helper()
	x, z := slices.Repeat([]uint64{math.MaxUint64}, n), make([]uint64, 2*n)
	y := x
	if !square {
		y = slices.Clone(x)
	}
	mulWith(o, p, new(scratch.Stack), z, x, y)
	if z[0] != 1 || slices.Max(z[1:n]) != 0 || z[n] != math.MaxUint64-1 || slices.Min(z[n+1:]) != math.MaxUint64 {
		t.Errorf("wrong product of %d words with %+v and %+v", n, o, p)
	}
}

func TestAllOnes(t *testing.T) {
	for _, path := range engines() {
		for i, n := range []int{8192, 8193, 11264, 23000, 70001} {
			testAllOnes(t, Options{path, 1 + 2*(i%2)}, integerPlan(3, 64, n, n), n, false)
			testAllOnes(t, Options{path, 3 - 2*(i%2)}, integerPlan(4, 88, n, n), n, i%3 == 0)
		}
	}
}

func TestAllOnesAtTheLargestExactSizes(t *testing.T) {
	if !*huge {
		t.Skip("needs -huge")
	}
	for _, path := range engines() {
		o, n := Options{path, 2}, maxWordsOnThree
		testAllOnes(t, o, integerPlan(3, 64, n, n), n, false)
		testAllOnes(t, o, integerPlan(4, 88, MaxWords, MaxWords), MaxWords, true)

		// Polynomials this long need the fourth prime.
		a, z := slices.Repeat([]uint64{math.MaxUint64 - 1}, n+9), make([]uint64, 2*n+17)
		PolyMul(o, new(scratch.Stack), z, a, a, modular.New(math.MaxUint64))
		for k, got := range z {
			if got != uint64(min(k+1, len(z)-k)) {
				t.Fatalf("coefficient %d is %d on %v", k, got, path)
			}
		}
	}
}

// The operands are all alike, so the middle coefficient of their product is the product of their norms.
func TestCentredProductsUpToTheirBound(t *testing.T) {
	const n, modulus = 1000, 2_000_003
	m, stack := modular.New(modulus), new(scratch.Stack)
	most := uint64(math.Sqrt(float64(primes[0] / 2 / n)))
	for _, path := range engines() {
		for _, c := range []struct {
			x, y uint64
			fits bool
		}{
			{most, most, true}, {most, modulus - most, true}, {modulus - most, modulus - most, true},
			{most + 1, most + 1, false}, {modulus - most - 1, most + 1, false}, {modulus / 2, modulus/2 + 1, false},
		} {
			a, b, z := slices.Repeat([]uint64{c.x}, n), slices.Repeat([]uint64{c.y}, n), make([]uint64, 2*n-1)
			if fits := tryCentred(Options{path, 1}, stack, z, a, b, m); fits != c.fits {
				t.Errorf("%+v on %v: one prime is taken: %v", c, path, fits)
			}
			clear(z)
			PolyMul(Options{path, 1}, stack, z, a, b, m)
			for k, got := range z {
				if want := c.x * c.y % modulus * uint64(min(k+1, len(z)-k)) % modulus; got != want {
					t.Fatalf("%+v on %v: coefficient %d is %d; want %d", c, path, k, got, want)
				}
			}
		}
	}
}

func BenchmarkPlans(b *testing.B) {
	x, z, stack := make([]uint64, 1<<17), make([]uint64, 1<<17), new(scratch.Stack)
	for _, path := range engines() {
		for _, format := range [][2]int{{3, 64}, {4, 88}} {
			for length := 192; length <= 1<<16; length += max(64, 1<<bits.Len(uint(length))/16) {
				p := newPlan(format[0], format[1], length)
				b.Run(fmt.Sprintf("path=%v/primes=%d/length=%d", path, p.primes, p.length), func(b *testing.B) {
					for n := p.words() / 2; b.Loop(); {
						mulWith(Options{path, 1}, p, stack, z[:2*n], x[:n], x[n:2*n])
					}
				})
			}
		}
	}
}
