package param

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
)

// steadyLayouts is a source in which the challenger's time over the incumbent's is always
// the same. A layout takes a second on its clock.
type steadyLayouts struct {
	ratio   float64
	failing *driver.Benchmark // fails on the current side, if not nil
	count   int
}

func (s *steadyLayouts) Plan(_ *samples.Stage, pass []race.Request) []race.Request { return pass }

func (s *steadyLayouts) Round(
	_ context.Context, _ *samples.Stage, r race.Request, _ race.Deadline,
) (samples.Round, error) {
	s.count++
	if s.failing != nil {
		s.failing.Fault = &driver.Fault{Side: driver.Before, Err: errors.New("fails")}
		return samples.Round{}, nil
	}
	return samples.Round{Arms: r.Arms, Ns: []float64{100, 100 * s.ratio}}, nil
}

// after returns the deadline at which that many layouts have been taken.
func (s *steadyLayouts) after(layouts int) race.Deadline {
	now := func() time.Duration { return time.Duration(s.count) * time.Second }
	return race.After(now, time.Duration(layouts)*time.Second)
}

func wantConclusion(t *testing.T, r *Result, want string) {
	t.Helper()
	if got := r.conclusion(); !strings.Contains(got, want) {
		t.Errorf("got the conclusion %q, want it to hold %q", got, want)
	}
}

func TestDuel(t *testing.T) {
	const current, leader = 4, 16
	for _, test := range []struct {
		name       string
		ratio      float64
		layouts    int
		best       int
		conclusion string
	}{
		{"a large gain on six layouts", 0.5, 6, leader, "--write"},
		{"a large gain on five layouts", 0.5, 5, current, "is not confirmed"},
		{"no time at all", 0.5, 0, current, "is not confirmed"},
		{"a sure gain of 0.7%", 0.993, 100, leader, "--write"},
		{"a sure gain of 0.3%", 0.997, 100, current, "as good as any"},
		{"a loss", 1.1, 100, current, "as good as any"},
	} {
		t.Run(test.name, func(t *testing.T) {
			source := &steadyLayouts{ratio: test.ratio}
			loss, err := duel(t.Context(), source, nil, source.after(test.layouts))
			if err != nil {
				t.Fatal(err)
			}
			r := &Result{Current: current, Best: current, Settled: true}
			r.recordDuel(leader, loss)
			if r.Best != test.best {
				t.Errorf("got the best value %d, want %d", r.Best, test.best)
			}
			wantConclusion(t, r, test.conclusion)
		})
	}
}

func TestDuelEndsAtAFault(t *testing.T) {
	source := &steadyLayouts{failing: &driver.Benchmark{}}
	benchmarks := []*driver.Benchmark{{}, source.failing}
	if _, err := duel(t.Context(), source, benchmarks, source.after(100)); err != nil {
		t.Fatal(err)
	}
	if source.count != 1 {
		t.Errorf("linked %d layouts, want 1", source.count)
	}
}

// In each race the current value leads, and a third is clearly worse.
func TestConclusionNeedsASettledRace(t *testing.T) {
	for _, test := range []struct {
		name       string
		rivalTimes []float64 // taken in turn, beside the current value's 100
		want       string
	}{
		{"a steady rival", []float64{101}, "as good as any"},
		{"a noisy rival", []float64{80, 130}, "did not settle"},
	} {
		t.Run(test.name, func(t *testing.T) {
			stage := &samples.Stage{Values: []result.Value{4, 8, 16}, Cases: make([]samples.Case, 1)}
			for i := range 12 {
				ns := []float64{100, test.rivalTimes[i%len(test.rivalTimes)], 300}
				stage.Rounds = append(stage.Rounds, samples.Round{Arms: []int{0, 1, 2}, Ns: ns})
			}
			ranking := race.Rank(stage, raceRule.Margin)
			wantConclusion(t, newResult(declaration{value: 4}, ranking, ranking), test.want)
		})
	}
}
