package driver

import (
	"context"
	"math"
	"time"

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

// Plan keeps the pass as it is.
func (j Joint) Plan(_ *samples.Stage, pass []race.Request) []race.Request { return pass }

// Round times each benchmark. They share the layout's accidents, so they make one observation: their
// geometric mean.
func (j Joint) Round(
	ctx context.Context, stage *samples.Stage, r race.Request, until race.Deadline,
) (samples.Round, error) {
	index := len(stage.Rounds)
	var logTime, change float64
	for _, b := range j.Benchmarks {
		if err := j.fill(ctx, b, index, until); err != nil || b.Fault != nil {
			return samples.Round{}, err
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
		Case:  r.Case,
		Calls: []int{1, 1},
		Arms:  []int{Before, After},
		Ns:    []float64{ns, ns * math.Exp(change/count)},
	}, nil
}

// fill visits a benchmark on a layout for about its share of the time that the link took. If a visit drops its
// earlier pairs, it makes them again.
func (j Joint) fill(ctx context.Context, b *Benchmark, index int, until race.Deadline) error {
	// Many benchmarks average out the noise within a layout, so each needs few pairs.
	wanted := max(pairsPerLayout/len(j.Benchmarks), minTurns)
	start := j.Measured
	hasHadShare := func() bool { return j.Measured-start >= b.LinkTime/time.Duration(len(j.Benchmarks)) }
	for b.Fault == nil && (len(b.Layouts) <= index || !b.Apart && !hasHadShare()) {
		if err := j.visit(ctx, b, min(index, len(b.Layouts)), wanted, until); err != nil {
			return err
		}
	}
	return nil
}
