package suite

import (
	"math/big"
	"slices"
	"testing"

	"github.com/crossover/crossover/internal/testkit"
	"github.com/crossover/crossover/kernels"
)

func TestEveryThresholdHasARow(t *testing.T) {
	var names []string
	for _, k := range Knobs() {
		for _, before := range k.after {
			if !slices.Contains(names, before) {
				t.Errorf("%s comes after %s, which is not above it", k.Name, before)
			}
		}
		names = append(names, k.Name)
	}
	if want := (kernels.Thresholds{}).Names(); !slices.Equal(names, want) {
		t.Errorf("rows are %v, want %v", names, want)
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
		out := k.bind(nil)(fresh())
		if err := k.check(fresh(), out); err != nil {
			t.Errorf("%s on %s input: %v", k.name, in.name, err)
		}
		if spoil(out); k.check(fresh(), out) == nil {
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
	testOracle(t, sortInts, func(s []int64) { s[0] = s[len(s)-1] })
	testOracle(t, selectInts, func(median *int64) { *median++ })
	testOracle(t, searchInts, func(places []int) { places[9]++ })
	if points := []kernels.Point{{X: 9}, {}, {X: 3, Y: 4}}; checkClosestPair(points, 5) != nil || checkClosestPair(points, 9) == nil {
		t.Error("the oracle of ClosestPair is wrong")
	}
	testOracle(t, sortRecords, func(s []record) { s[3], s[4] = s[4], s[3] })
}
