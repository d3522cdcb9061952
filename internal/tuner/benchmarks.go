package tuner

import (
	"fmt"
	"io"
	"slices"

	"golang.org/x/perf/benchfmt"
	"golang.org/x/perf/benchmath"

	"github.com/crossover/crossover/internal/gobench/benchstat"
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

func benchmarksOf(experiments []*samples.Experiment) (all benchmarks) {
	for _, e := range experiments {
		if e.Kind != samples.Comparison {
			continue
		}
		for _, stage := range e.Stages {
			for i, c := range stage.Cases {
				rounds := slices.DeleteFunc(slices.Clone(stage.Rounds), func(r samples.Round) bool {
					return r.Case != i || !slices.Contains(r.Arms, defaultArm) || !slices.Contains(r.Arms, tunedArm)
				})
				if len(rounds) > 0 {
					all = append(all, benchmark{benchmarkName(e.Name, c), rounds})
				}
			}
		}
	}
	return all
}

// write prints one arm in Go's benchmark format, a line for each slice.
func (all benchmarks) write(w io.Writer, arm int) error {
	out := benchfmt.NewWriter(w)
	for _, b := range all {
		for _, r := range b.rounds {
			i := slices.Index(r.Arms, arm)
			line := benchstat.Line(kernelsPackage, b.name, r.Calls[i])
			line.Values = append(line.Values, benchstat.Nanoseconds(r.Ns[i]))
			if err := out.Write(line); err != nil {
				return err
			}
		}
	}
	return nil
}

// compare prints what benchstat makes of the two arms.
func (all benchmarks) compare(w io.Writer) error {
	var rows []benchstat.Row
	for _, b := range all {
		seconds := func(arm int) (times []float64) {
			for _, r := range b.rounds {
				ns, _ := r.Time(arm)
				times = append(times, ns*1e-9)
			}
			return times
		}
		rows = append(rows, benchstat.Compare(b.name, seconds(defaultArm), seconds(tunedArm), benchmath.AssumeNothing))
	}
	return benchstat.Write(w, "default.txt", "tuned.txt", "sec/op", rows)
}
