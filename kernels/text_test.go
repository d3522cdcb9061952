package kernels

import (
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/crossover/crossover/internal/testkit"
)

func checkText(t rapid.TB, th Thresholds, x *big.Int, base int) {
	t.Helper()
	want := x.Text(base)
	if got := TextWith(th, x, base); got != want {
		t.Fatalf("base %d: got %.50s… of %d digits, want %.50s… of %d", base, got, len(got), want, len(want))
	}
	if got, ok := SetStringWith(th, big.NewInt(-5), want, base); !ok || got.Cmp(x) != 0 {
		t.Fatalf("base %d: %.50s… of %d digits is read wrongly", base, want, len(want))
	}
}

func TestTextUnderAnyThresholds(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		th := drawThresholds(t, 40, "text.", "setstring.", "quorem.", "mul.", "sqr.")
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		for _, base := range []int{10, 2 + rng.IntN(61)} {
			for _, most := range []int{3, 20, 100, 700} {
				x := edgyInt(rng, rng.IntN(most))
				checkText(t, th, x.Neg(x), base)

				// Long runs of the least and of the greatest digit.
				power := func() *big.Int {
					return new(big.Int).Exp(big.NewInt(int64(base)), big.NewInt(rng.Int64N(int64(10*most))), nil)
				}
				checkText(t, th, power(), base)
				checkText(t, th, x.Sub(power(), power()), base)
			}
		}
	})
}

func TestEveryBaseAtEveryShortLength(t *testing.T) {
	th := with(with(Thresholds{}, "text.split", 0), "setstring.split", 0)
	for base := 2; base <= 62; base++ {
		for x := big.NewInt(1); x.BitLen() < 1100; x.Mul(x, big.NewInt(int64(base))) {
			checkText(t, th, x, base)
			checkText(t, th, new(big.Int).Sub(x, big.NewInt(1)), base)
		}
	}
}

func checkSetString(t *testing.T, s string, base int) {
	t.Helper()
	want, wantOK := new(big.Int).SetString(s, base)
	got, ok := SetString(new(big.Int), s, base)
	if ok != wantOK || got.String() != want.String() {
		t.Fatalf("%q in base %d: got %v, %t, want %v, %t", s, base, got, ok, want, wantOK)
	}
}

func TestEveryShortString(t *testing.T) {
	var extend func(s string)
	extend = func(s string) {
		for _, base := range []int{0, 2, 10, 16, 36, 37} {
			checkSetString(t, s, base)
		}
		for i := 0; len(s) < 4 && i < 13; i++ {
			extend(s + "018_-+xBoZA. "[i:i+1])
		}
	}
	extend("")
	for _, s := range []string{"-0x_1_f", "0_7_7", "0b1__0", "1_000_", "0X0_0", "+0O17", "-0_0", "1e100"} {
		checkSetString(t, s, 0)
	}
}

func TestEveryByteInALongNumber(t *testing.T) {
	for c := range 256 {
		for at := range 20 {
			checkSetString(t, strings.Repeat("9", at)+string([]byte{byte(c)})+strings.Repeat("0", 19-at), 10)
		}
	}
}

func TestTextOfNilAndBadBases(t *testing.T) {
	testkit.WantEqual(t, "nil", Text(nil, 10), "<nil>")
	for _, base := range []int{-1, 1, 63} {
		testkit.WantPanic(t, "invalid base", func() { Text(big.NewInt(5), base) })
		testkit.WantPanic(t, "invalid number base", func() { SetString(new(big.Int), "5", base) })
	}
}
