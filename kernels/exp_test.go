package kernels

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"github.com/crossover/crossover/internal/cpu"
	"github.com/crossover/crossover/internal/testkit"
)

// bigExp is math/big's Exp on a reduced base, which avoids its wrong sign for a
// negative base to a negative power.
func bigExp(x, y, m *big.Int) *big.Int {
	if m != nil && m.Sign() != 0 {
		x = new(big.Int).Mod(x, m)
	}
	return new(big.Int).Exp(x, y, m)
}

func TestExpMatchesMathBig(t *testing.T) {
	for _, words := range []int{1, 3, 30} {
		testkit.Check(t, func(t *rapid.T, rng *rand.Rand) {
			th := drawThresholds(t, 12, "exp.")
			if rapid.Bool().Draw(t, "low rungs") {
				th = drawThresholds(t, 20, "exp.", "mul.", "sqr.")
			}
			m := drawInt(t, rng, words)
			if m.SetBit(m, 0, 1); rapid.Bool().Draw(t, "even") {
				m.Lsh(m, uint(rng.IntN(100*words)))
			}
			ints := []*big.Int{
				m,
				drawInt(t, rng, 2*words),
				drawInt(t, rng, 2),
				big.NewInt(rapid.Int64Range(-3, 300).Draw(t, "small")),
			}
			z, x := rapid.SampledFrom(ints).Draw(t, "z"), rapid.SampledFrom(ints).Draw(t, "x")
			y := rapid.SampledFrom(ints[2:]).Draw(t, "y")
			want, before := bigExp(x, y, m), make([]*big.Int, len(ints))
			for i, v := range ints {
				before[i] = new(big.Int).Set(v)
			}
			got := ExpWith(th, z, x, y, m)
			if want == nil && got != nil || want != nil && (got != z || got.Cmp(want) != 0) {
				t.Fatalf("got %v, want %v", got, want)
			}
			for i, v := range ints {
				if (v != z || got == nil) && v.Cmp(before[i]) != 0 {
					t.Fatalf("argument %d changed", i)
				}
			}
		})
	}
}

func TestExpOfEverySmallCase(t *testing.T) {
	moduli := []*big.Int{nil}
	for m := int64(-9); m <= 36; m++ {
		moduli = append(moduli, big.NewInt(m))
	}
	for _, m := range moduli {
		for x := int64(-7); x <= 40; x++ {
			for y := int64(-3); y <= 9; y++ {
				want := bigExp(big.NewInt(x), big.NewInt(y), m)
				got := Exp(big.NewInt(-99), big.NewInt(x), big.NewInt(y), m)
				if got.String() != want.String() {
					t.Fatalf("%d^%d mod %v = %v, want %v", x, y, m, got, want)
				}
			}
		}
	}
	if got := Exp(new(big.Int), big.NewInt(-2), big.NewInt(-1), big.NewInt(5)); got.Int64() != 2 {
		t.Errorf("the inverse of -2 mod 5 is %v, want 2", got)
	}
}

func TestExpOfLongOperands(t *testing.T) {
	rng := testkit.Rand(1)
	for _, path := range cpu.Best().Subsets() {
		for _, redc := range []int{2, Never} {
			th := with(onPath(path), "exp.redc", redc)
			// Each width of the assembly's strips, and a modulus that needs several calls.
			for _, n := range []int{1, 2, 3, 4, 5, 6, 7, 8, 9, 13, 16, 23, 512, 731} {
				for pattern := range 2 {
					x, y, m := patterned(rng, n+1, 0), big.NewInt(77), patterned(rng, n, pattern)
					if m.SetBit(m, 0, 1); ExpWith(th, new(big.Int), x, y, m).Cmp(bigExp(x, y, m)) != 0 {
						t.Errorf("wrong power modulo %d words on %v, exp.redc %d", n, path, redc)
					}
				}
			}
		}
	}
	for window := range 12 {
		x, y, m := patterned(rng, 3, 0), patterned(rng, 4096/64, 0), patterned(rng, 2, 1)
		if ExpWith(with(Thresholds{}, "exp.window", window), new(big.Int), x, y, m).Cmp(bigExp(x, y, m)) != 0 {
			t.Errorf("wrong power with a window of %d", window)
		}
	}
	if m := patterned(rng, 9, 0); Exp(m, m, m, m).Sign() != 0 {
		t.Errorf("m^m mod m = %v", m)
	}
	if x, y := big.NewInt(-12), big.NewInt(30001); Exp(new(big.Int), x, y, nil).Cmp(bigExp(x, y, nil)) != 0 {
		t.Error("wrong power without a modulus")
	}
	huge := patterned(rng, 3, 1)
	if got := Exp(new(big.Int), big.NewInt(-1), huge, nil); got.Int64() != -1 {
		t.Errorf("-1 to an odd power is %v", got)
	}
	testkit.WantPanic(t, "too large", func() { Exp(new(big.Int), big.NewInt(2), huge, nil) })
}
