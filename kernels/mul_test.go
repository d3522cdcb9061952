package kernels

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/crossover/crossover/internal/cpu"
	"github.com/crossover/crossover/internal/testkit"
)

const allOnes = ^big.Word(0)

// wordPatterns gives word i of n, for operands that provoke long carries.
var wordPatterns = []func(rng *rand.Rand, w []big.Word, i int) big.Word{
	func(rng *rand.Rand, _ []big.Word, _ int) big.Word { return big.Word(rng.Uint()) },
	func(*rand.Rand, []big.Word, int) big.Word { return allOnes },
	func(*rand.Rand, []big.Word, int) big.Word { return 0 }, // only the top word is set
	func(rng *rand.Rand, _ []big.Word, _ int) big.Word {
		return []big.Word{0, 1, allOnes, allOnes - 1, allOnes/2 + 1}[rng.IntN(5)]
	},
	func(rng *rand.Rand, w []big.Word, i int) big.Word { // equal halves
		if half := (len(w) + 1) / 2; i >= half {
			return w[i-half]
		}
		return big.Word(rng.Uint())
	},
	func(rng *rand.Rand, w []big.Word, i int) big.Word { // a zero middle
		if i > len(w)/4 && i < 3*len(w)/4 {
			return 0
		}
		return big.Word(rng.Uint())
	},
}

func patterned(rng *rand.Rand, n, pattern int) *big.Int {
	words := make([]big.Word, n)
	for i := range words {
		words[i] = wordPatterns[pattern](rng, words, i)
	}
	if n > 0 && words[n-1] == 0 {
		words[n-1] = 1
	}
	return new(big.Int).SetBits(words)
}

func drawInt(t *rapid.T, rng *rand.Rand, mostWords int) *big.Int {
	n := rapid.OneOf(rapid.IntRange(0, mostWords), rapid.IntRange(mostWords/2, mostWords)).Draw(t, "words")
	x := patterned(rng, n, rapid.IntRange(0, len(wordPatterns)-1).Draw(t, "pattern"))
	if rapid.Bool().Draw(t, "negative") {
		x.Neg(x)
	}
	return x
}

func TestMulMatchesMathBig(t *testing.T) {
	for _, words := range []int{20, 150, 700} {
		testkit.Check(t, func(t *rapid.T, rng *rand.Rand) {
			th := drawThresholds(t, words/2, "mul.", "sqr.")
			if rapid.Bool().Draw(t, "few exact words") {
				th.set.nat.Exact = 1 + words/5
			}
			ints := []*big.Int{drawInt(t, rng, words), drawInt(t, rng, words), drawInt(t, rng, 2*words)}
			pick := rapid.IntRange(0, 2)
			z, x, y := ints[pick.Draw(t, "z")], ints[pick.Draw(t, "x")], ints[pick.Draw(t, "y")]
			if rapid.Bool().Draw(t, "z has room") {
				room := new(big.Int).SetBits(append(make([]big.Word, 0, 4*words), z.Bits()...))
				*z = *room
			}
			want, oldX, oldY := new(big.Int).Mul(x, y), new(big.Int).Set(x), new(big.Int).Set(y)
			if got := MulWith(th, z, x, y); got != z || got.Cmp(want) != 0 {
				t.Fatalf("%x × %x\ngot  %x\nwant %x", oldX, oldY, got, want)
			}
			if x != z && x.Cmp(oldX) != 0 || y != z && y.Cmp(oldY) != 0 {
				t.Fatal("an operand changed")
			}
		})
	}
}

// rungs returns, for each rung of the ladder, thresholds that take it from that
// many words up and the schoolbook method below.
func rungs(base Thresholds, from int) (all []Thresholds) {
	names := []string{"karatsuba", "toom3", "ntt"}
	for _, name := range names {
		base = with(with(base, "mul."+name, Never), "sqr."+name, Never)
	}
	base = with(base, "mul.lopsided", Never)
	for _, name := range names {
		all = append(all, with(with(base, "mul."+name, from), "sqr."+name, from))
	}
	return append(all, with(base, "mul.lopsided", from), base)
}

func wantMul(t *testing.T, all []Thresholds, z, x, y *big.Int) {
	t.Helper()
	want := new(big.Int).Mul(x, y)
	for _, th := range all {
		if MulWith(th, z, x, y).Cmp(want) != 0 {
			t.Fatalf("wrong product of %d and %d words (square: %v) on %v under %v",
				len(x.Bits()), len(y.Bits()), x == y, th.set.nat.Path, th)
		}
		for i := range z.Bits() {
			z.Bits()[i] = allOnes / 3
		}
	}
}

// leaves returns, for each code path with vectors, the schoolbook method on words alone and on digits alone.
func leaves() (all []Thresholds) {
	for _, path := range []cpu.Path{cpu.Best(), cpu.Best() &^ cpu.IFMA} {
		schoolbook := rungs(onPath(path), 0)[4]
		for _, from := range []int{0, Never} {
			all = append(all, with(with(schoolbook, "mul.digits", from), "sqr.digits", from))
		}
	}
	return all
}

// Every pair of short lengths, against unmapped pages, covers each strip width of
// the assembly and each way that the pieces of a split can fall short.
func TestMulOfEveryShortLength(t *testing.T) {
	rng := testkit.Rand(1)
	native := slices.Concat(leaves(), rungs(Thresholds{}, 0), rungs(onPath(cpu.Best()&^cpu.IFMA), 0))
	all := slices.Concat(native, rungs(onPath(cpu.Portable), 0))
	for nx := 1; nx <= 34; nx++ {
		for ny := 1; ny <= nx; ny++ {
			atEnd := rng.IntN(2) == 0
			fenced := func(n int) *big.Int {
				words := patterned(rng, n, rng.IntN(len(wordPatterns))).Bits()
				return new(big.Int).SetBits(testkit.Fenced(t, words, atEnd))
			}
			x := fenced(nx)
			wantMul(t, all, fenced(nx+ny), x, fenced(ny))
			wantMul(t, native, fenced(2*nx), x, x)
		}
	}
}

// Digits of 52 bits fill whole vectors at 13 words, those of 48 bits whole runs at 24, and both their room at 512. All
// ones make the largest columns, and the longest chains of carries.
func TestSchoolbookOfEveryPatternOnLongerOperands(t *testing.T) {
	rng, schoolbook := testkit.Rand(1), leaves()
	for pattern := range wordPatterns {
		for _, n := range []int{38, 39, 40, 48, 49, 104, 105, 506, 507, 508, 511, 512, 513, 1025} {
			fenced := func(n int) *big.Int {
				return new(big.Int).SetBits(testkit.Fenced(t, patterned(rng, n, pattern).Bits(), true))
			}
			x := fenced(n)
			wantMul(t, schoolbook, fenced(2*n), x, x)
			for _, short := range []int{3, 4, 13, n - 1, n} {
				wantMul(t, schoolbook, fenced(n+short), x, fenced(short))
			}
		}
	}
}

// A product of 48-bit digits is rounded to a multiple of 2^48, and what is rounded off must add up exactly. These
// digits make it as large as can be, upwards or downwards, in every product of a column.
func TestSchoolbookOfDigitsThatRoundTheMost(t *testing.T) {
	repeated := func(digit int64) *big.Int {
		x := new(big.Int)
		for range 200 {
			x.Lsh(x, 48).Or(x, big.NewInt(digit))
		}
		return x
	}
	digits := []int64{1, 3, 1<<47 - 1, 1 << 47, 1<<47 + 1, 1<<48 - 1, 1<<48 - 1<<24, 0xb504f3}
	for _, a := range digits {
		x := repeated(a)
		wantMul(t, leaves(), new(big.Int), x, x)
		for _, b := range digits {
			wantMul(t, leaves(), new(big.Int), x, repeated(b))
		}
	}
}

func TestMulOfEveryPatternRoundEachThreshold(t *testing.T) {
	rng := testkit.Rand(1)
	for _, path := range cpu.Best().Subsets() {
		th := onPath(path)
		for _, name := range []string{
			"mul.digits", "mul.karatsuba", "mul.toom3", "mul.ntt",
			"sqr.digits", "sqr.karatsuba", "sqr.toom3", "sqr.ntt",
		} {
			at, _ := th.Get(name)
			for pattern := range wordPatterns {
				for n := at - 1; n <= at+1; n++ {
					x := patterned(rng, n, pattern)
					wantMul(t, []Thresholds{th}, new(big.Int), x, patterned(rng, n, pattern))
					wantMul(t, []Thresholds{th}, new(big.Int), x, x)
				}
			}
		}
	}
}

// Just past a power of two of either format, the transform lets its top wrap round.
// Just past other sizes, the top is peeled off.
func TestMulOfEveryPatternRoundEachTransformSize(t *testing.T) {
	rng, all := testkit.Rand(1), []Thresholds{rungs(Thresholds{}, 8)[2], rungs(onPath(cpu.Portable), 8)[2]}
	for _, size := range []int{64, 88, 128, 176, 384, 512, 704, 1536, 2048, 2816} {
		for pattern := range wordPatterns {
			for _, over := range []int{-1, 0, 1, 2, size / 16, size / 5} {
				x := patterned(rng, (size+over+1)/2, pattern)
				wantMul(t, all, new(big.Int), x, patterned(rng, (size+over)/2, pattern))
				wantMul(t, all, new(big.Int), x, x)
			}
		}
		// A multiple of B^size - 1.
		wantMul(t, all, new(big.Int),
			patterned(rng, size/2, 1), new(big.Int).Add(patterned(rng, size/2+1, 2), big.NewInt(1)))
	}
}

func TestMulOfLongOperands(t *testing.T) {
	rng := testkit.Rand(1)
	for _, base := range []Thresholds{{}, onPath(cpu.Portable)} {
		for _, n := range [][2]int{{50000, 40}, {1500, 1400}} {
			x := patterned(rng, n[0], 1)
			wantMul(t, rungs(base, 12), new(big.Int), x, patterned(rng, n[1], 0))
		}
		x := patterned(rng, 800, 1)
		wantMul(t, rungs(base, 12), new(big.Int), x, x)
		wantMul(t, []Thresholds{with(base, "mul.threads", Never)},
			new(big.Int), patterned(rng, 1100000, 0), big.NewInt(-3))
		wantMul(t, []Thresholds{with(base, "mul.threads", 0)},
			new(big.Int), patterned(rng, 61000, 0), patterned(rng, 9000, 0))
	}
}

func TestMulDoesNotAllocate(t *testing.T) {
	rng := testkit.Rand(1)
	for _, n := range []int{1, 20, 150, 1000, 40000} {
		x, y, z := patterned(rng, n, 0), patterned(rng, n, 0), patterned(rng, 2*n, 0)
		testkit.WantNoAllocs(t, "z = x·y", func() { Mul(z, x, y) })
		testkit.WantNoAllocs(t, "z = z·y", func() { Mul(z, z.Set(x), y) })
	}
}
