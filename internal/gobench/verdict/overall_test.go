package verdict

import (
	"math"
	"testing"

	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/testkit"
)

func TestAClaimIsOfTheGeometricMean(t *testing.T) {
	taking := func(short, whole float64) *record.Benchmark {
		return steady(format.TimeUnit, [2]float64{1, short}, [2]float64{1, whole})
	}
	for _, c := range []struct {
		name               string
		weight             float64
		benchmarks         []*record.Benchmark
		isGain, isRuledOut bool
		speedup            float64
	}{
		{"a gain", 1, []*record.Benchmark{taking(0.5, 0.5)}, true, false, 2},
		{"a gain on one of two", 1, []*record.Benchmark{taking(0.25, 0.25), taking(1, 1)}, true, false, 2},
		{"on one that stands for half", 0.5, []*record.Benchmark{taking(0.25, 0.25)}, true, false, 2},
		{"a gain and as great a loss", 1, []*record.Benchmark{taking(0.5, 0.5), taking(2, 2)}, false, true, 1},
		{"too little to be worth an edit", 1, []*record.Benchmark{taking(0.998, 0.998)}, false, true, 1.002},
		{"a loss", 1, []*record.Benchmark{taking(2, 2)}, false, true, 0.5},
	} {
		t.Run(c.name, func(t *testing.T) {
			got := timeClaim(c.weight).Judge(c.benchmarks)
			testkit.WantEqual(t, "a gain", got.IsGain, c.isGain)
			testkit.WantEqual(t, "ruled out", got.IsRuledOut, c.isRuledOut)
			testkit.WantEqual(t, "speedup", math.Round(1000*got.Gain.Ratio().Estimate)/1000, c.speedup)
		})
	}
}

func timeClaim(weight float64) Claim {
	return Claim{Unit: format.TimeUnit, Worse: 1, Weight: weight, Least: 0.005, Most: 0.02, Risk: 0.05}
}

func TestAGainInShortRunsAloneIsNone(t *testing.T) {
	b := steady(format.TimeUnit, [2]float64{1, 0.5}, [2]float64{1, 1})
	got := timeClaim(1).Judge([]*record.Benchmark{b})
	testkit.WantEqual(t, "a gain", got.IsGain, false)
	testkit.WantEqual(t, "it is ruled out, or wants whole runs", got.IsRuledOut || got.WantsWhole, true)
}
