package kernels

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/crossover/crossover/internal/cpu"
	"github.com/crossover/crossover/internal/testkit"
)

func polyByDefinition(a, b []uint64, m uint64) []uint64 {
	if len(a) == 0 || len(b) == 0 {
		return nil
	}
	z := make([]uint64, len(a)+len(b)-1)
	for i, x := range a {
		for j, y := range b {
			hi, lo := bits.Mul64(x, y)
			lo, carry := bits.Add64(lo, z[i+j], 0)
			if z[i+j] = lo; m != 0 {
				z[i+j] = bits.Rem64(hi+carry, lo, m)
			}
		}
	}
	return z
}

func TestPolyMulMatchesTheDefinition(t *testing.T) {
	for _, longest := range []int{12, 90, 400} {
		testkit.Check(t, func(t *rapid.T, rng *rand.Rand) {
			th, m := drawThresholds(t, longest/3, "poly."), rng.Uint64()>>rng.IntN(64)
			if rapid.Bool().Draw(t, "edge modulus") {
				m = rapid.SampledFrom([]uint64{
					0, 1, 2, 3, 5, 16, 17, 3329, 1 << 21, 1 << 32, 1<<61 - 1, 1 << 63, 1<<63 + 1, math.MaxUint64,
				}).Draw(t, "m")
			}
			draw := func() []uint64 {
				lengths := rapid.OneOf(rapid.IntRange(0, longest), rapid.IntRange(longest/2, longest))
				s := make([]uint64, lengths.Draw(t, "length"))
				kind := rapid.IntRange(0, 2).Draw(t, "kind")
				for i := range s {
					s[i] = []uint64{m - 1, rng.Uint64(), rng.Uint64() & (m - 1)}[kind]
				}
				return s
			}
			a, b := testkit.Fenced(t, draw(), true), append(make([]uint64, 0, 2*longest), draw()...)
			if rapid.IntRange(0, 3).Draw(t, "square") == 3 {
				a = b
			}
			want, oldA := polyByDefinition(a, b, m), slices.Clone(a)
			room := testkit.Fenced(t, slices.Repeat([]uint64{7}, len(want)), true)
			where := rapid.IntRange(0, 2).Draw(t, "dst")
			if got := PolyMulWith(th, [][]uint64{nil, room[:0], b}[where], a, b, m); !slices.Equal(got, want) {
				t.Fatalf("mod %d:\ngot  %v\nwant %v", m, got, want)
			}
			if len(oldA) > 0 && !slices.Equal(
				PolyMul(make([]uint64, 1), oldA[:1], oldA[:1], m),
				polyByDefinition(oldA[:1], oldA[:1], m),
			) {
				t.Fatalf("wrong square of %d mod %d", oldA[0], m)
			}
			if where == 1 && !slices.Equal(room, want) || where < 2 && !slices.Equal(a, oldA) {
				t.Fatal("dst was not used, or an operand changed")
			}
		})
	}
}

// With every coefficient m-1, coefficient k of the product counts its terms. The
// moduli lie on both sides of each step in the number of primes.
func TestPolyMulOfTheLargestCoefficients(t *testing.T) {
	th := with(Thresholds{}, "poly.threads", 0)
	for _, n := range [][2]int{{40000, 33000}, {30000, 100}} {
		moduli := []uint64{0, math.MaxUint64}
		for _, capacity := range []float64{49, 49.956, 2 * 49.956} {
			edge := math.Sqrt(math.Exp2(capacity) / float64(n[1]))
			moduli = append(moduli, uint64(edge*0.999), uint64(edge*1.001))
		}
		for _, m := range moduli {
			z := PolyMulWith(th, nil, slices.Repeat([]uint64{m - 1}, n[0]), slices.Repeat([]uint64{m - 1}, n[1]), m)
			for k, got := range z {
				if want := uint64(min(k+1, n[1], len(z)-k)); got != want {
					t.Fatalf("%v mod %d: coefficient %d is %d, want %d", n, m, k, got, want)
				}
			}
		}
	}
}

// A field of a packed word is fullest where the length reaches a power of two, and every coefficient is the largest.
func TestPolyMulFillsEveryField(t *testing.T) {
	for _, path := range cpu.Best().Subsets() {
		for _, narrow := range []int{0, Never} {
			th := with(with(onPath(path), "poly.pack", 0), "poly.narrow", narrow)
			for _, m := range []uint64{2, 3, 4, 7, 30} {
				for _, n := range []int{6, 7, 8, 15, 63, 64, 127, 511, 512, 1023, 1024, 4095} {
					a := slices.Repeat([]uint64{m - 1}, n+n/3)
					z := PolyMulWith(th, nil, a, a[:n], m)
					for k, got := range z {
						if want := uint64(min(k+1, n, len(z)-k)) % m; got != want {
							t.Fatalf("%v, %d mod %d: coefficient %d is %d, want %d", path, n, m, k, got, want)
						}
					}
				}
			}
		}
	}
}

// The portable path never transforms modulo the user's own number, so it is the oracle.
func TestPolyMulModuloANumberWithRootsOfUnity(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, m := range []uint64{
		998244353, 3<<30 + 1, 0x3e14180000001, // the last is the largest that may serve
		7340033 * 5767169, 1<<32 + 1, // which are not prime
		3329, 97, 1<<30 - 1<<18 + 1, // whose roots last for only a few levels, and the largest for 32 bits
		8380417,                  // whose roots end at a length of 2^13
		1<<64 - 1<<32 + 1, 65537, // the first is too large
	} {
		for _, n := range []int{1, 30, 33, 65, 129, 700, 1024, 1025, 2700, 4096, 4097, 20000} {
			a, b := make([]uint64, n), slices.Repeat([]uint64{m - 1}, n)
			for i := range a {
				a[i] = rng.Uint64N(m)
			}
			want := PolyMulWith(onPath(cpu.Portable), nil, a, b, m)
			square := PolyMulWith(onPath(cpu.Portable), nil, a, a, m)
			for _, path := range cpu.Best().Subsets() {
				th := with(with(onPath(path), "poly.ntt", 0), "poly.narrow", 0)
				if !slices.Equal(PolyMulWith(th, nil, a, b, m), want) ||
					!slices.Equal(PolyMulWith(th, nil, a, a, m), square) {
					t.Errorf("%v: %d coefficients mod %d: the product is wrong", path, n, m)
				}
			}
		}
	}
}

// A product modulo 4, which is made another way, gives the one modulo 2.
func TestPolyMulModuloTwo(t *testing.T) {
	testkit.Check(t, func(t *rapid.T, rng *rand.Rand) {
		th := drawThresholds(t, 8, "poly.binary")
		draw := func() []uint64 {
			s := make([]uint64, 1+rng.IntN(1<<rng.IntN(14)))
			fill := rng.Uint64N(2)
			for i := range s {
				s[i] = rng.Uint64() | fill
			}
			return testkit.Fenced(t, s, true)
		}
		a, b := draw(), draw()
		want := PolyMul(nil, a, b, 4)
		for i := range want {
			want[i] %= 2
		}
		room := testkit.Fenced(t, make([]uint64, len(want)), true)
		if got := PolyMulWith(th, room, a, b, 2); !slices.Equal(got, want) {
			t.Fatalf("the product of %d by %d coefficients is wrong", len(a), len(b))
		}
	})
}
