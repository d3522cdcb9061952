package suite

import (
	"maps"
	"math/big"
	"slices"
	"testing"

	"github.com/crossover/crossover/internal/testkit"
	"github.com/crossover/crossover/kernels"
)

func TestEveryThresholdHasARow(t *testing.T) {
	want := kernels.Thresholds{}.Names()
	var names []string
	for _, k := range Knobs() {
		for _, other := range slices.AppendSeq(slices.Clone(k.dependencies), maps.Keys(k.meanwhile)) {
			if !slices.Contains(want, other) {
				t.Errorf("the row of %s names %s, which is no threshold", k.Name, other)
			}
		}
		names = append(names, k.Name)
	}
	if !slices.Equal(names, want) {
		t.Errorf("rows are %v, want %v", names, want)
	}
}

func TestOnlyTheCallerBoundsASearch(t *testing.T) {
	for name, test := range map[string]struct {
		change     func(*Knob)
		bounded    bool
		findsSizes bool
	}{
		"unchanged":           {func(*Knob) {}, false, true},
		"a changed range":     {func(k *Knob) { k.Range[1]++ }, true, true},
		"a fixed range":       {func(k *Knob) { k.FixedRange = true }, true, true},
		"changed sizes":       {func(k *Knob) { k.SizeRange[1]++ }, false, false},
		"fixed sizes":         {func(k *Knob) { k.FixedSizes = true }, false, false},
		"sizes that it lists": {func(k *Knob) { k.Sizes = []int{50} }, false, false},
	} {
		t.Run(name, func(t *testing.T) {
			k := Knobs()[0]
			test.change(&k)
			want := [2]int{2, kernels.Never}
			if test.bounded {
				want = k.Range
			}
			if knob := k.forHarness(10); [2]int{knob.Min, knob.Max} != want {
				t.Errorf("the range is %d to %d, want %v", knob.Min, knob.Max, want)
			}
			if k.FindsSizes() != test.findsSizes {
				t.Errorf("FindsSizes is %v, want %v", k.FindsSizes(), test.findsSizes)
			}
		})
	}
}

// The zero Thresholds is the defaults too, but a kernel may reach them by another route.
func TestBothSidesOfAComparisonHaveSetThresholds(t *testing.T) {
	defaults := thresholds(nil)
	if defaults == (kernels.Thresholds{}) {
		t.Error("the default side has the zero Thresholds")
	}
	if got, want := defaults.String(), (kernels.Thresholds{}).String(); got != want {
		t.Errorf("the default side has %s, want %s", got, want)
	}
}

func TestABenchmarkComesAfterTheKnobsOfTheKernelsThatItCalls(t *testing.T) {
	knobs := slices.DeleteFunc(Knobs(), func(k Knob) bool { return k.Name != "inverse.schur" })
	want := []string{"matmul.cols", "matmul.pack", "matmul.threads", "matmul.strassen", "inverse.schur"}
	if e := Benchmarks(knobs)[0]; !slices.Equal(e.After, want) || !e.Threads {
		t.Errorf("Inverse comes after %v, with threads %v; want %v, with threads", e.After, e.Threads, want)
	}
}

// testOracle shows that the oracle takes the kernel's answer, and not that
// answer once spoil has changed it.
func testOracle[In, Out any](t *testing.T, k kernel[In, Out], spoil func(Out)) {
	t.Helper()
	for _, in := range k.inputs {
		fresh := func() In { return in.make(testkit.Rand(1), 70) }
		out := k.call(thresholds(nil))(fresh())
		if err := k.check(fresh(), out); err != nil {
			t.Errorf("%s on %s input: %v", k.name, in.name, err)
		}
		spoil(out)
		if k.check(fresh(), out) == nil {
			t.Errorf("%s on %s input: a wrong answer passes", k.name, in.name)
		}
	}
}

func TestOraclesCatchWrongAnswers(t *testing.T) {
	flip := func(z *big.Int) { z.Bits()[33] ^= 1 }
	testOracle(t, mul, flip)
	testOracle(t, mulLopsided, flip)
	testOracle(t, sqr, flip)
	testOracle(t, exp, flip)
	testOracle(t, expShort, flip)
	testOracle(t, polyMul, func(z []uint64) { z[33] ^= 1 })
	testOracle(t, matMul64, func(c kernels.Matrix[float64]) { c.Data[333]++ })
	testOracle(t, matMul32, func(c kernels.Matrix[float32]) { c.Data[333]++ })
	testOracle(t, matMulInt, func(c kernels.Matrix[int64]) { c.Data[333]++ })
	testOracle(t, matMulComplex, func(c kernels.Matrix[complex128]) { c.Data[333] += 1i })
	testOracle(t, inverse, func(c kernels.Matrix[float64]) { c.Data[333] += 0.01 })
	testOracle(t, sqrt, func(z *big.Int) { z.Add(z, big.NewInt(1)) })
	testOracle(t, solveLower, func(c kernels.Matrix[float64]) { c.Data[333]++ })
	testOracle(t, gram, func(c kernels.Matrix[float64]) { c.Data[333]++ })
	testOracle(t, sortStrings, func(s []string) { s[0] = s[len(s)-1] })
	testOracle(t, sortInts, func(s []int64) { s[0] = s[len(s)-1] })
	testOracle(t, selectInts, func(median *int64) { *median++ })
	testOracle(t, searchInts, func(places []int) { places[9]++ })
	points := []kernels.Point{{X: 9}, {}, {X: 3, Y: 4}}
	if checkClosestPair(points, 5) != nil || checkClosestPair(points, 9) == nil {
		t.Error("the oracle of ClosestPair is wrong")
	}
	testOracle(t, sortRecords, func(s []record) { s[3], s[4] = s[4], s[3] })
}

// Text divides, and division multiplies, so a switch to threads in Mul decides how Text must be timed.
func TestAComparisonFollowsIndirectDependencies(t *testing.T) {
	knobs := slices.DeleteFunc(Knobs(), func(k Knob) bool { return k.Name != "text.split" })
	comparison := Benchmarks(knobs)[0]
	if !slices.Contains(comparison.After, "mul.threads") || !comparison.Threads {
		t.Errorf("it comes after %v, with threads %v; want mul.threads, and true", comparison.After, comparison.Threads)
	}
}
