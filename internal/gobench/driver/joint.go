package driver

import (
	"context"
	"math"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/stats"
)

// Joint is the race.Source whose one case is several benchmarks. Each round is on a new layout.
type Joint struct {
	*Layouts
	Benchmarks []*Benchmark
}

// NewStage returns an empty stage whose arms are the two sides.
func NewStage(cases int) *samples.Stage {
	return &samples.Stage{Values: []result.Value{Before, After}, Cases: make([]samples.Case, cases)}
}

// Plan removes the layout of the last round.
func (j Joint) Plan(_ *samples.Stage, pass []race.Request) []race.Request {
	j.Close()
	return pass
}

// Round times each benchmark. They share the layout's accidents, so they make one observation: their
// geometric mean.
func (j Joint) Round(ctx context.Context, _ *samples.Stage, r race.Request, until race.Deadline) (samples.Round, error) {
	// Many benchmarks average out the noise within a layout, so each needs few pairs.
	wanted := max(pairsPerLayout/len(j.Benchmarks), minTurns)
	var logTime, change float64
	for _, b := range j.Benchmarks {
		index := len(b.Layouts)
		if err := j.visit(ctx, b, index, wanted, until); err != nil {
			return samples.Round{}, err
		}
		if b.Fault != nil || len(b.Layouts) <= index {
			return samples.Round{}, nil
		}
		own, timed := b.change(b.Layouts[index], format.TimeUnit)
		if !timed {
			return samples.Round{}, nil
		}
		logTime += math.Log(stats.Median(values(b.Layouts[index], Before, format.TimeUnit)))
		change += own
	}

	// The second time follows from the first, so that their ratio is the paired one.
	count := float64(len(j.Benchmarks))
	ns := 1e9 * math.Exp(logTime/count)
	return samples.Round{
		Case: r.Case,
		Arms: []int{Before, After},
		Ns:   []float64{ns, ns * math.Exp(change/count)},
	}, nil
}
