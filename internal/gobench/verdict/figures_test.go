package verdict_test

import (
	"math"
	"strings"
	"testing"

	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/testkit"
)

// judged returns the row of some whole pairs of runs, each on a layout of its own.
func judged(unit string, pairs ...[2]float64) verdict.Row {
	b := &record.Benchmark{Name: "Benchmark", WholeOnly: true}
	for layout, pair := range pairs {
		o := record.Observation{Kind: record.Kind{Method: record.Shared, Whole: true}, Layout: layout}
		for side, value := range pair {
			values := map[string]float64{unit: value}
			o.Runs[side].Result = format.Result{Iterations: 1, Units: []string{unit}, Values: values}
		}
		b.Observations = append(b.Observations, o)
	}
	r := &record.Record{Header: record.Header{EmptyLoop: 3e-10}, Benchmarks: []*record.Benchmark{b}}
	return verdict.Rows(r, verdict.Rules{Tolerance: 0.02})[0]
}

func TestAChangeFromNothingHasNoPercentage(t *testing.T) {
	for _, unit := range []string{format.BytesUnit, "misses/op"} {
		got := judged(unit, [][2]float64{{0, 48}, {0.01, 48}, {0, 48}, {0.02, 48}, {0, 48}, {0, 48}, {0, 48}}...)
		testkit.WantEqual(t, "the change in "+unit, verdict.Percent(got.Ratio), "+∞")
	}
}

func TestOneSampleGivesNoChange(t *testing.T) {
	if got := judged(format.TimeUnit, [2]float64{1, 1.5}); !math.IsNaN(got.Ratio) || !got.IsOpen() {
		t.Errorf("got %s with a ratio of %v", got.Verdict, got.Ratio)
	}
}

func TestDoubts(t *testing.T) {
	steady := [][2]float64{{1, 1.02}, {1.5, 1.47}, {1, 1}, {1.4, 1.45}, {1, 0.97}, {1.1, 1.1}}
	for _, c := range []struct {
		name, want string
		pairs      [][2]float64
	}{
		{"a machine whose speed changes", "", steady},
		{"random input", "fixed seed", [][2]float64{{1, 2}, {2, 1.5}, {1, 1.2}, {3, 1}, {1, 1.4}, {2, 2}}},
		{"deleted work", "empty loop", [][2]float64{{3e-9, 3e-10}, {3e-9, 4e-10}}},
		{"little work", "", [][2]float64{{3e-9, 1e-9}, {3e-9, 1e-9}}},
	} {
		got := strings.Join(judged(format.TimeUnit, c.pairs...).Doubts, "")
		if !strings.Contains(got, c.want) || c.want == "" && got != "" {
			t.Errorf("%s: got the doubt %q, want %q", c.name, got, c.want)
		}
	}
}
