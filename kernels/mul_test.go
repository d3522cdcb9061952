package kernels

import (
	"math/big"
	"math/rand/v2"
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

// Every pair of short lengths, against unmapped pages, covers each strip width
// of the assembly.
func TestMulStaysWithinItsOperands(t *testing.T) {
	rng := testkit.Rand(1)
	fenced := func(x *big.Int, atEnd bool) *big.Int { return new(big.Int).SetBits(testkit.Fenced(t, x.Bits(), atEnd)) }
	for _, karatsuba := range []int{0, Never} {
		th := with(Thresholds{}, "mul.karatsuba", karatsuba)
		for nx := 1; nx <= 26; nx++ {
			for ny := 1; ny <= nx; ny++ {
				atEnd, pattern := rng.IntN(2) == 0, rng.IntN(2)
				x, y := fenced(patterned(rng, nx, pattern), atEnd), fenced(patterned(rng, ny, pattern), atEnd)
				z := fenced(patterned(rng, nx+ny, 0), atEnd)
				if MulWith(th, z, x, y).Cmp(new(big.Int).Mul(x, y)) != 0 {
					t.Fatalf("wrong product of %d and %d words under %v", nx, ny, th)
				}
			}
		}
	}
}

func TestMulOfLongOperands(t *testing.T) {
	rng := testkit.Rand(1)
	for _, path := range cpu.Best().Subsets() {
		for _, karatsuba := range []int{8, Never} {
			for _, n := range [][2]int{{50000, 40}, {1500, 1400}, {600000, 1}} {
				x, y := patterned(rng, n[0], 1), patterned(rng, n[1], 0)
				got := MulWith(with(onPath(path), "mul.karatsuba", karatsuba), new(big.Int), x, y)
				if got.Cmp(new(big.Int).Mul(x, y)) != 0 {
					t.Errorf("wrong product of %v words on %v, Karatsuba from %d", n, path, karatsuba)
				}
			}
		}
	}
}

func TestMulDoesNotAllocate(t *testing.T) {
	rng := testkit.Rand(1)
	for _, n := range []int{1, 20, 1000} {
		x, y, z := patterned(rng, n, 0), patterned(rng, n, 0), patterned(rng, 2*n, 0)
		testkit.WantNoAllocs(t, "z = x·y", func() { Mul(z, x, y) })
		testkit.WantNoAllocs(t, "z = z·y", func() { Mul(z, z.Set(x), y) })
	}
}
