package param

import (
	"context"
	"math"
	"slices"

	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/stats"
)

// realBuilds is the race.Source of a trial. Each round is on a new layout, and has every benchmark that counts.
type realBuilds struct {
	driver     *driver.Driver
	benchmarks []*driver.Benchmark
	records    []*record.Benchmark // of each

	fault  *driver.Fault // that has ended the trial, if any
	faulty string        // its benchmark
}

func (s *realBuilds) add(b *driver.Benchmark) {
	s.benchmarks = append(s.benchmarks, b)
	s.records = append(s.records, &record.Benchmark{Name: b.Name})
}

// Plan keeps the pass as it is.
func (s *realBuilds) Plan(_ *samples.Stage, pass []race.Request) []race.Request { return pass }

// kindOf returns the runs that show what a benchmark takes. A value may well decide what threads gain, so the work on
// one core will not do for a benchmark that has any.
func (s *realBuilds) kindOf(i int) record.Kind {
	if t := verdict.TraitsOf(s.records[i]); t.HasElapsed() || t.Method == record.Alone ||
		s.benchmarks[i].IsAloneOnly() {
		return record.Kind{Method: record.Alone}
	}
	return record.Kind{Method: record.Shared}
}

// Round times each benchmark. They share the layout's accidents, so they make one observation: their geometric mean. It
// records nothing if a benchmark has failed, or has turned out to need another method.
func (s *realBuilds) Round(
	ctx context.Context, stage *samples.Stage, r race.Request, until race.Deadline,
) (samples.Round, error) {
	// So many runs take about as long as their link. Many benchmarks average out the noise, so each needs few.
	const runsInAll = 12
	runs := max(runsInAll/len(s.benchmarks), 1)
	var requests []driver.Request
	for i, b := range s.benchmarks {
		request := driver.Request{Benchmark: b, Kind: s.kindOf(i), Layout: len(stage.Rounds)}
		requests = append(requests, slices.Repeat([]driver.Request{request}, runs)...)
	}
	results, err := s.driver.Sample(ctx, requests, until)
	if err != nil {
		return samples.Round{}, err
	}
	var logs [2][]float64
	for at, result := range results {
		i, o := at/runs, result.Observation
		if result.Fault != nil && (s.fault == nil || result.Fault.Side == record.After) {
			s.fault, s.faulty = result.Fault, s.benchmarks[i].Name
		}
		if o == nil {
			continue
		}
		s.records[i].Observations = append(s.records[i].Observations, *o)
		before, after := o.Runs[record.Before].Values[format.TimeUnit], o.Runs[record.After].Values[format.TimeUnit]
		if o.Method == s.kindOf(i).Method && before > 0 && after > 0 {
			logs[record.Before] = append(logs[record.Before], math.Log(o.Runs[record.Before].Nanoseconds()))
			logs[record.After] = append(logs[record.After], math.Log(o.Runs[record.After].Nanoseconds()))
		}
	}
	if len(logs[record.Before]) < len(requests) {
		return samples.Round{}, nil
	}
	ns := []float64{math.Exp(stats.Mean(logs[record.Before]).Mean), math.Exp(stats.Mean(logs[record.After]).Mean)}
	return samples.Round{Case: r.Case, Calls: []int{1, 1}, Arms: []int{race.Incumbent, race.Challenger}, Ns: ns}, nil
}
