package tuner

import (
	"fmt"
	"io"
	"slices"

	"golang.org/x/perf/benchmath"

	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/measure/samples"
)

// The arms of the suite's comparisons.
const (
	defaultArm = 0
	tunedArm   = 1
)

const kernelsPackage = "github.com/crossover/crossover/kernels"

func benchmarkName(kernel string, c samples.Case) string {
	return fmt.Sprintf("%s/input=%s/size=%d", kernel, c.Input, c.Size)
}

// A benchmark is the rounds of a comparison on one case.
type benchmark struct {
	name   string
	rounds []samples.Round
}

type benchmarks []benchmark

// benchmarksOf returns a benchmark for each case of a comparison that has any rounds.
func benchmarksOf(experiments []*samples.Experiment) benchmarks {
	var all benchmarks
	for _, e := range experiments {
		if e.Kind != samples.Comparison {
			continue
		}
		for _, stage := range e.Stages {
			for i, c := range stage.Cases {
				if rounds := pairedRounds(stage, i); len(rounds) > 0 {
					all = append(all, benchmark{benchmarkName(e.Name, c), rounds})
				}
			}
		}
	}
	return all
}

// pairedRounds returns the rounds of case c that have both arms.
func pairedRounds(stage *samples.Stage, c int) []samples.Round {
	var rounds []samples.Round
	for _, r := range stage.Rounds {
		if r.Case == c && slices.Contains(r.Arms, defaultArm) && slices.Contains(r.Arms, tunedArm) {
			rounds = append(rounds, r)
		}
	}
	return rounds
}

// results returns the timing of one arm in each round.
func (b benchmark) results(arm int) []format.Result {
	results := make([]format.Result, len(b.rounds))
	for i, r := range b.rounds {
		at := slices.Index(r.Arms, arm)
		results[i] = format.Timing(r.Calls[at], r.Ns[at])
	}
	return results
}

func (b benchmark) seconds(arm int) []float64 {
	var times []float64
	for _, r := range b.rounds {
		ns, _ := r.Time(arm)
		times = append(times, ns*1e-9)
	}
	return times
}

// write prints one arm in Go's benchmark format, a line for each round.
func (all benchmarks) write(w io.Writer, arm int) error {
	out := format.NewWriter(w)
	for _, b := range all {
		for _, result := range b.results(arm) {
			if err := out.Write(kernelsPackage, b.name, result); err != nil {
				return err
			}
		}
	}
	return nil
}

// compare prints what benchstat makes of the two arms.
func (all benchmarks) compare(w io.Writer) error {
	var comparisons []format.Comparison
	for _, b := range all {
		before, after := b.seconds(defaultArm), b.seconds(tunedArm)
		comparisons = append(comparisons, format.Compare(b.name, before, after, benchmath.AssumeNothing))
	}
	return format.WriteComparisons(w, "default.txt", "tuned.txt", format.TimeUnit, comparisons)
}
