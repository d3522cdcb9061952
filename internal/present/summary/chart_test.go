package summary_test

import (
	"fmt"
	"testing"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/present/summary"
	"github.com/crossover/crossover/internal/testkit"
)

// mulRun returns a run with these values for Karatsuba, Toom-3, the transform and threads.
func mulRun(values ...result.Value) *result.Run {
	chain := []result.Crossover{
		crossover("mul.karatsuba", "schoolbook", "Karatsuba", 1),
		crossover("mul.toom3", "Karatsuba", "Toom-3", 1),
		crossover("mul.ntt", "Toom-3", "transform", 1),
		crossover("mul.threads", "one thread", "all threads", 1),
	}
	chain[0].Leaves = map[string]int{"L2": 30000, "L1": 1500}
	run := &result.Run{Crossovers: chain[:len(values)]}
	for i, value := range values {
		run.Cutoffs = append(run.Cutoffs, cutoff(chain[i].Name, 1, value, result.Found))
	}
	return run
}

func chartOf(t *testing.T, runs ...*result.Run) *summary.Chart {
	t.Helper()
	kernels := summary.Kernels(runs)
	testkit.WantEqual(t, "kernels", len(kernels), 1)
	return kernels[0].Chart()
}

func TestChartGivesEachSizeToTheLastAlgorithmThatItReaches(t *testing.T) {
	for _, test := range []struct {
		values []result.Value
		want   []string
	}{
		{[]result.Value{30, 200, 900}, []string{
			"schoolbook 1 30", "Karatsuba 30 200", "Toom-3 200 900", "transform 900 never",
		}},
		{[]result.Value{30, 900, 200}, []string{"schoolbook 1 30", "Karatsuba 30 200", "transform 200 never"}},
		{[]result.Value{0, result.Never, result.Never}, []string{"Karatsuba 1 never"}},
	} {
		t.Run(fmt.Sprint(test.values), func(t *testing.T) {
			var got []string
			for _, span := range chartOf(t, mulRun(test.values...)).Lanes[0].Spans {
				got = append(got, fmt.Sprint(span.Algorithm, " ", span.From, " ", result.Value(span.To)))
			}
			wantLines(t, got, test.want...)
		})
	}
}

func TestChartHasALaneForEachMachine(t *testing.T) {
	chart := chartOf(t, mulRun(30, 900, 200, 2500), &result.Run{CPU: "no Mul"}, mulRun(30, 200, 900))
	testkit.WantEqual(t, "lanes", len(chart.Lanes), 2)
	first, second := chart.Lanes[0], chart.Lanes[1]
	testkit.WantEqual(t, "threads from", first.Threads.From, 2500)
	testkit.WantEqual(t, "the transform's colour", second.Spans[3].Rank, first.Spans[2].Rank)
	testkit.WantEqual(t, "edges", fmt.Sprint(first.Edges), "[{L1 1500} {L2 30000}]")
	testkit.WantEqual(t, "missing", fmt.Sprint(first.Missing, second.Missing), "[] [mul.threads]")
	testkit.WantEqual(t, "decades", chart.Decades, 5)
	testkit.WantEqual(t, "the position of 100", chart.Position(100), 0.4)
}

func TestThreadsStartNoSoonerThanTheTransformThatUsesThem(t *testing.T) {
	testkit.WantEqual(t, "from", chartOf(t, mulRun(30, 200, 900, 100)).Lanes[0].Threads.From, 900)
	testkit.WantEqual(t, "with no transform", chartOf(t, mulRun(30, 200, result.Never, 100)).Lanes[0].Threads, nil)
}

func TestABlockSizeHasNoChart(t *testing.T) {
	run := &result.Run{Cutoffs: []result.Cutoff{cutoff("exp.window", 5, 6, result.Found)}}
	testkit.WantEqual(t, "chart", chartOf(t, run), nil)
}

func TestVectorsLieBetweenTheSchoolbookMethodAndKaratsuba(t *testing.T) {
	run := mulRun(80)
	run.Crossovers = append(run.Crossovers, crossover("mul.digits", "schoolbook", "vectors", 1))
	run.Cutoffs = append(run.Cutoffs, cutoff("mul.digits", 1, 20, result.Found))
	var got []string
	for _, span := range chartOf(t, run).Lanes[0].Spans {
		got = append(got, fmt.Sprint(span.Algorithm, " ", span.From))
	}
	wantLines(t, got, "schoolbook 1", "vectors 20", "Karatsuba 80")
}
