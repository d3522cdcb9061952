package match_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"golang.org/x/perf/benchfmt"

	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/match"
	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/measure/race"
)

// A model is the truth about a simulated benchmark.
type model struct {
	short, whole float64 // the ratio of after over before, in runs of each length
	elapsed      float64 // the same with all processors, if it has threads

	noise     float64 // of one short pair on a shared core; a whole pair has half of it
	alignment float64 // the share of time that half of all layouts add to a side
	stalls    float64 // the share of pairs in which the machine adds a tenth to a side

	op       time.Duration // if it is so slow that it matters
	reaches  string        // which trace is the first to see it reach the change: "short", "whole" or "none"
	failsAt  int           // the number of the run that fails after the change, if any
	isShaded bool          // other work holds the cores
}

var plain = model{short: 1, whole: 1, noise: 0.022, stalls: 0.01}

func (m model) times(ratio float64) model {
	m.short, m.whole = ratio, ratio
	return m
}

func (m model) with(change func(*model)) model {
	change(&m)
	return m
}

// A simulation is a sampler with two cores and a clock of its own.
type simulation struct {
	rng     *rand.Rand
	models  map[*driver.Benchmark]model
	now     time.Duration
	linked  int
	aligned map[*driver.Benchmark][]float64 // the accident of each layout
	runs    map[*driver.Benchmark]int
	last    map[*driver.Benchmark]time.Duration // when each was last run
}

func (s *simulation) Cores() int                         { return 2 }
func (s *simulation) LinkTime() time.Duration            { return 700 * time.Millisecond }
func (s *simulation) Declared() benchfmt.UnitMetadataMap { return nil }

func (s *simulation) Cost(r driver.Request) time.Duration {
	run := 35 * time.Millisecond
	if r.Whole {
		run = time.Second
	}
	if run = max(run, s.models[r.Benchmark].op); r.Trace {
		return run
	}
	return 2 * run
}

func (s *simulation) Sample(
	_ context.Context,
	requests []driver.Request,
	until race.Deadline,
) ([]driver.Result, error) {
	results := make([]driver.Result, len(requests))
	for i, r := range requests {
		for ; s.linked <= r.Layout; s.linked++ {
			s.now += s.LinkTime()
		}
		if until.Left() <= 0 {
			break
		}
		if r.Method == record.Shared {
			s.now += s.Cost(r) / 2
		} else {
			s.now += s.Cost(r)
		}
		s.last[r.Benchmark] = s.now
		results[i] = s.answer(r)
	}
	return results, nil
}

func (s *simulation) answer(r driver.Request) driver.Result {
	m := s.models[r.Benchmark]
	if s.runs[r.Benchmark]++; s.runs[r.Benchmark] == m.failsAt {
		return driver.Result{Fault: &driver.Fault{Side: record.After, Err: errors.New("fails:\npanic")}}
	}
	if r.Trace {
		reaches := m.reaches == "short" || m.reaches == "whole" && r.Whole
		return driver.Result{Trace: &driver.Trace{IsInDoubt: reaches, IsWhole: r.Whole}}
	}
	for len(s.aligned[r.Benchmark]) <= r.Layout {
		side := func() float64 { return 1 + m.alignment*float64(s.rng.IntN(2)) }
		s.aligned[r.Benchmark] = append(s.aligned[r.Benchmark], side()/side())
	}
	ratio, noise := m.short, m.noise
	if r.Method == record.Alone {
		noise = 0.2
	}
	if r.Whole {
		ratio, noise = m.whole, noise/2
	}
	if r.Method == record.Alone {
		ratio = m.elapsed
	}
	if s.rng.Float64() < m.stalls {
		ratio *= math.Pow(1.1, float64(2*s.rng.IntN(2)-1))
	}
	ratio *= s.aligned[r.Benchmark][r.Layout] * math.Exp(noise*s.rng.NormFloat64())
	o := &record.Observation{Kind: r.Kind, Layout: r.Layout, Crowded: m.isShaded && r.Method == record.Alone}
	for side, ns := range []float64{100, 100 * ratio} {
		o.Runs[side] = record.Run{Result: format.Timing(1, ns), Threads: m.elapsed > 0}
	}
	return driver.Result{Observation: o}
}

// An outcome is how a simulated benchmark has ended.
type outcome struct {
	verdict.Row
	last   time.Duration
	record *record.Benchmark
}

func simulate(t *testing.T, rng *rand.Rand, budget time.Duration, models ...model) (outcomes []outcome) {
	t.Helper()
	s := &simulation{
		rng: rng, models: map[*driver.Benchmark]model{}, aligned: map[*driver.Benchmark][]float64{},
		runs: map[*driver.Benchmark]int{}, last: map[*driver.Benchmark]time.Duration{},
	}
	m := &match.Match{Record: &record.Record{}, Rules: verdict.Rules{Tolerance: 0.02}, Sampler: s, Log: io.Discard}
	for i, model := range models {
		e := &match.Entry{Benchmark: &driver.Benchmark{}, Record: &record.Benchmark{Name: fmt.Sprint(i)}}
		e.MayBeSpared, e.IsRemote = model.reaches != "", model.reaches == "none"
		s.models[e.Benchmark] = model
		m.Entries, m.Record.Benchmarks = append(m.Entries, e), append(m.Record.Benchmarks, e.Record)
	}
	if err := m.Run(t.Context(), race.After(func() time.Duration { return s.now }, budget)); err != nil {
		t.Fatal(err)
	}
	for i, row := range verdict.Rows(m.Record, m.Rules) {
		outcomes = append(outcomes, outcome{row, s.last[m.Entries[i].Benchmark], m.Entries[i].Record})
	}
	return outcomes
}
