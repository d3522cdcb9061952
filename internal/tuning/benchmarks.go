package tuning

import (
	"fmt"
	"io"
	"runtime"
	"slices"

	"golang.org/x/perf/benchfmt"
	"golang.org/x/perf/benchmath"

	"github.com/crossover/crossover/internal/benchstat"
	"github.com/crossover/crossover/internal/profile"
	"github.com/crossover/crossover/internal/samples"
)

// The arms of the suite's comparisons.
const (
	defaultArm = 0
	tunedArm   = 1
)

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
					all = append(all, benchmark{fmt.Sprintf("%s/input=%s/size=%d", e.Name, c.Input, c.Size), rounds})
				}
			}
		}
	}
	return all
}

// write prints one arm in Go's benchmark format, a line for each slice.
func (all benchmarks) write(w io.Writer, arm int) error {
	out := benchfmt.NewWriter(w)
	var line benchfmt.Result
	for _, kv := range [][2]string{
		{"goos", runtime.GOOS}, {"goarch", runtime.GOARCH},
		{"pkg", "github.com/crossover/crossover/kernels"}, {"cpu", profile.Host().CPU},
	} {
		line.Config = append(line.Config, benchfmt.Config{Key: kv[0], Value: []byte(kv[1]), File: true})
	}
	for _, b := range all {
		for _, r := range b.rounds {
			i := slices.Index(r.Arms, arm)
			line.Name, line.Iters = benchfmt.Name(b.name), r.Calls[i]
			line.Values = []benchfmt.Value{{Value: r.Ns[i], Unit: "ns/op"}}
			if err := out.Write(&line); err != nil {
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
