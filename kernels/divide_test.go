package kernels

import (
	"fmt"
	"math/big"
	"math/bits"
	"math/rand/v2"
	"runtime"
	"testing"

	"pgregory.net/rapid"

	"github.com/crossover/crossover/internal/cpu"
	"github.com/crossover/crossover/internal/testkit"
)

// edgyInt returns n words in runs of zeros, ones and random bits, with which estimates of a quotient go wrong.
func edgyInt(rng *rand.Rand, n int) *big.Int {
	words := make([]big.Word, n)
	edges := []big.Word{0, 0, 1, ^big.Word(0), ^big.Word(0), ^big.Word(1), ^big.Word(0) >> 1, ^(^big.Word(0) >> 1)}
	for at := 0; at < n; {
		kind := rng.IntN(len(edges) + 4)
		for end := min(at+1+rng.IntN(1+rng.IntN(n)), n); at < end; at++ {
			if words[at] = big.Word(rng.Uint()); kind < len(edges) {
				words[at] = edges[kind]
			}
		}
	}
	if n > 0 && words[n-1] == 0 {
		words[n-1] = 1 << rng.IntN(32)
	}
	return new(big.Int).SetBits(words)
}

// division returns a dividend and a divisor whose quotient has about k words, and whose remainder is often an extreme.
func division(rng *rand.Rand, k, n int) (x, y *big.Int) {
	y = edgyInt(rng, n)
	x = new(big.Int).Mul(edgyInt(rng, k), y)
	switch rng.IntN(4) {
	case 0:
		x.Sub(x, big.NewInt(1))
	case 1:
		x.Add(x, edgyInt(rng, n))
	case 2:
		x = edgyInt(rng, k+n-1)
	}
	for _, z := range []*big.Int{x, y} {
		if rng.IntN(2) == 0 {
			z.Neg(z)
		}
	}
	return x, y
}

func checkQuoRem(t rapid.TB, th Thresholds, z, x, y, r *big.Int) {
	t.Helper()
	wantQ, wantR := new(big.Int).QuoRem(x, y, new(big.Int))
	sizes := fmt.Sprint(len(x.Bits()), " words by ", len(y.Bits()))
	if gotQ, gotR := QuoRemWith(th, z, x, y, r); gotQ != z || gotR != r || z.Cmp(wantQ) != 0 || r.Cmp(wantR) != 0 {
		t.Fatalf("%s: the answer differs from math/big's", sizes)
	}
}

func TestQuoRemUnderAnyThresholds(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		th := drawThresholds(t, 60, "quorem.", "mul.", "sqr.")
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		for _, most := range []int{2, 3, 5, 9, 20, 40, 80, 200, 700} {
			x, y := division(rng, rng.IntN(2*most), 1+rng.IntN(most))
			places := []*big.Int{x, y, new(big.Int), edgyInt(rng, 2*most)}
			rng.Shuffle(len(places), func(i, j int) { places[i], places[j] = places[j], places[i] })
			checkQuoRem(t, th, places[0], x, y, places[1])
		}
	})
}

// The remainder's product wraps round at these lengths, and 11/8 of them.
// The schoolbook method finds each word of a quotient ahead, from top words that may still change by 2. Words of the
// quotient at either extreme leave remainders so near 0, or the divisor, that this matters.
func TestQuoRemWhereAWordFoundAheadIsWrong(t *testing.T) {
	rng, th := testkit.Rand(1), with(with(Thresholds{}, "quorem.recursive", Never), "quorem.newton", Never)
	extreme := func(n int) *big.Int {
		words := make([]big.Word, n)
		for i := range words {
			near := []big.Word{0, 0, allOnes/2 + 1, big.Word(rng.Uint())}[rng.IntN(4)]
			words[i] = near + big.Word(rng.IntN(7)-3)
		}
		words[n-1] = max(words[n-1], 1)
		return new(big.Int).SetBits(words)
	}
	q, r := new(big.Int), new(big.Int)
	for _, n := range []int{2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 18, 19, 127, 128, 129} {
		for range 20000 / n {
			y, wantQ, wantR := extreme(n), extreme(1+rng.IntN(12)), extreme(n)
			x := new(big.Int).Mul(y, wantQ)
			x.Add(x, wantR.Mod(wantR, y))
			if QuoRemWith(th, q, x, y, r); q.Cmp(wantQ) != 0 || r.Cmp(wantR) != 0 {
				t.Fatalf("%x / %x gives %x, remainder %x", x, y, q, r)
			}
		}
	}
	// A quotient so long that it takes several calls of the assembly.
	y, wantQ := patterned(rng, 3, 0), patterned(rng, 10000, 0)
	if QuoRemWith(th, q, new(big.Int).Mul(y, wantQ), y, r); q.Cmp(wantQ) != 0 || r.Sign() != 0 {
		t.Error("a long quotient is wrong")
	}
}

func TestQuoRemAroundTheLengthsOfTransforms(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, path := range cpu.Best().Subsets() {
		th := with(with(onPath(path), "quorem.newton", 100), "mul.ntt", 100)
		for _, length := range []int{256, 352, 512, 704, 2048} {
			for _, over := range []int{-3, -2, -1, 0, 1, 2, 30, length / 6} {
				x, y := division(rng, length/2+rng.IntN(2*length), length+over)
				checkQuoRem(t, th, new(big.Int), x, y, new(big.Int))
			}
		}
	}
}

func TestQuoRemOfWordsAndOfItself(t *testing.T) {
	for _, pair := range [][2]int64{{7, 2}, {-7, 2}, {7, -2}, {-7, -2}, {-6, 2}, {1, -5}, {0, 3}} {
		x, y := big.NewInt(pair[0]), big.NewInt(pair[1])
		QuoRem(y, x, y, x)
		want := [2]int64{pair[0] / pair[1], pair[0] % pair[1]}
		testkit.WantEqual(t, fmt.Sprint(pair), [2]int64{y.Int64(), x.Int64()}, want)
	}
	x := edgyInt(rand.New(rand.NewPCG(1, 2)), 100)
	checkQuoRem(t, Thresholds{}, x, x, x, new(big.Int))
	testkit.WantPanic(t, "division by zero", func() { QuoRem(new(big.Int), x, new(big.Int), new(big.Int)) })
}

func TestQuoRemDoesNotAllocate(t *testing.T) {
	th := with(with(Thresholds{}, "mul.threads", Never), "quorem.newton", 500)
	for _, n := range []int{1, 3, 60, 1000} {
		x, y := division(rand.New(rand.NewPCG(1, 2)), n, n)
		z, r := new(big.Int), new(big.Int)
		testkit.WantNoAllocs(t, fmt.Sprint(n, " words"), func() { QuoRemWith(th, z, x, y, r) })
	}
}

func TestScratchIsWithinTwelveTimesTheOperands(t *testing.T) {
	const n = 50000
	mostFactor := 12.0
	if bits.UintSize == 32 {
		mostFactor += 2 // the transform copies its operands and its product to words of 64 bits
	}
	th := with(Thresholds{}, "mul.threads", Never)
	rng := testkit.Rand(1)
	x, y, z, r := patterned(rng, 2*n, 0), patterned(rng, n, 0), patterned(rng, 2*n, 0), patterned(rng, n, 0)
	text := TextWith(th, x, 10)
	const wordBytes = bits.UintSize / 8
	for name, c := range map[string]struct {
		call            func()
		operand, result int // bytes
	}{
		"QuoRem":    {func() { QuoRemWith(th, z, x, y, r) }, 3 * n * wordBytes, 0},
		"Text":      {func() { TextWith(th, x, 10) }, 2 * n * wordBytes, len(text)},
		"SetString": {func() { SetStringWith(th, z, text, 10) }, 2 * n * wordBytes, 2 * n * wordBytes},
	} {
		runtime.GC()
		runtime.GC() // which empties the pool
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		c.call()
		runtime.ReadMemStats(&after)
		factor := float64(int(after.TotalAlloc-before.TotalAlloc)-c.result) / float64(c.operand)
		t.Logf("%s takes %.1f times its operands", name, factor)
		if factor > mostFactor {
			t.Errorf("%s takes %.1f times its operands, want at most %v", name, factor, mostFactor)
		}
	}
}
