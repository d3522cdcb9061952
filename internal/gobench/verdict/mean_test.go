package verdict

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/testkit"
)

// A world simulates some benchmarks that whole runs would show to have changed by truth.
type world struct {
	benchmarks, wholeOnly int
	truth, biasOfShort    float64
	run, layout, shared   float64 // the noise of a short run, of a benchmark's layout, and of a layout for all
}

// measure takes what the mean wants, until its interval is within 1.5%.
func (w world) measure(rng *rand.Rand) Mean {
	r := &record.Record{}
	for i := range w.benchmarks {
		r.Benchmarks = append(r.Benchmarks, &record.Benchmark{Name: fmt.Sprint(i), WholeOnly: i < w.wholeOnly})
	}
	accidents := map[[2]int]float64{}
	accident := func(benchmark, layout int, size float64) float64 {
		if _, isDrawn := accidents[[2]int{benchmark, layout}]; !isDrawn {
			accidents[[2]int{benchmark, layout}] = size * rng.NormFloat64()
		}
		return accidents[[2]int{benchmark, layout}]
	}
	findings := make([]Finding, w.benchmarks)
	for i := range findings {
		rows := []Row{{Key: format.Key{Unit: format.TimeUnit}}}
		findings[i] = Finding{Rows: rows, Traits: Traits{Method: record.Shared}}
	}
	for {
		mean := MeanOf(r, findings)
		if mean.Change.Radius <= 0.015 {
			return mean
		}
		for i, b := range r.Benchmarks {
			kind, isWanted := mean.Wants[i]
			layout, runs, bias, noise := b.Layouts(kind), ShortRuns, w.biasOfShort, w.run
			if kind.Whole {
				runs, bias, noise = 1, 0, w.run/math.Sqrt(ShortRuns)
			}
			for run := 0; run < runs && isWanted; run++ {
				change := w.truth + bias + accident(i, layout, w.layout) + accident(-1, layout, w.shared)
				o := record.Observation{Kind: kind, Layout: layout}
				for side, value := range []float64{1, math.Exp(change + noise*rng.NormFloat64())} {
					o.Runs[side].Values = map[string]float64{format.TimeUnit: value}
				}
				b.Observations = append(b.Observations, o)
			}
		}
	}
}

func TestAMeanHoldsWhatWholeRunsShow(t *testing.T) {
	const trials, mostMisses = 200, 10
	for name, w := range map[string]world{
		"no change":                 {benchmarks: 10, run: 0.03},
		"short runs that mislead":   {benchmarks: 10, truth: -0.05, biasOfShort: 0.02, run: 0.03, layout: 0.01},
		"accidents that all share":  {benchmarks: 10, truth: 0.03, run: 0.02, layout: 0.02, shared: 0.015},
		"one benchmark":             {benchmarks: 1, run: 0.015, layout: 0.005},
		"some with only whole runs": {benchmarks: 6, wholeOnly: 3, truth: 0.1, run: 0.02, layout: 0.01},
	} {
		rng, misses := testkit.Rand(1), 0
		for range trials {
			if change := w.measure(rng).Change; math.Abs(change.Estimate-w.truth) > change.Radius {
				misses++
			}
		}
		if misses > mostMisses {
			t.Errorf("%s: the interval misses in %d of %d runs; want at most %d", name, misses, trials, mostMisses)
		}
	}
}

func TestAShardKeepsTheRiskOfTheWholeSuite(t *testing.T) {
	b := &record.Benchmark{Name: "BenchmarkA"}
	for layout, change := range []float64{1.06, 1.05, 1.07, 1.06, 1.055, 1.065, 1.06, 1.06} {
		o := record.Observation{Kind: record.Kind{Method: record.Shared, Whole: true}, Layout: layout}
		for side, value := range []float64{1, change} {
			o.Runs[side].Units = []string{format.TimeUnit}
			o.Runs[side].Values = map[string]float64{format.TimeUnit: value}
		}
		b.Observations = append(b.Observations, o)
	}
	r, rules := &record.Record{Benchmarks: []*record.Benchmark{b}}, Rules{Tolerance: DefaultTolerance}
	testkit.WantEqual(t, "by itself", Rows(r, rules)[0].Verdict, Regression)
	r.Shard = &record.Shard{Index: 1, Count: 2, Elsewhere: make([]record.Name, 1000)}
	testkit.WantEqual(t, "beside a thousand others", Rows(r, rules)[0].Verdict, Undecided)
}
