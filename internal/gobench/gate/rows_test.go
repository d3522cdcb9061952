package gate

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/testkit"
)

// A simulation is a source of rounds on a machine with jitter and spikes. Each pass takes a
// second on its clock.
type simulation struct {
	rng       *rand.Rand
	change    float64 // the true ratio of after over before
	alignment float64 // the share of time that half of all layouts add

	gate *gate
	now  time.Duration
}

func (s *simulation) Plan(_ *samples.Stage, pass []race.Request) []race.Request {
	s.now += time.Second
	return pass
}

func (s *simulation) Round(
	_ context.Context, _ *samples.Stage, r race.Request, _ race.Deadline,
) (samples.Round, error) {
	aligned := func() float64 { return 1 + s.alignment*float64(s.rng.IntN(2)) }
	times := [2]float64{aligned(), s.change * aligned()}
	pairs := make([]driver.Pair, 8)
	for i := range pairs {
		for side, ns := range times {
			hasSpike := float64(s.rng.IntN(12) / 11) // 1 in one run of twelve
			spike := 1 + hasSpike*s.rng.Float64()
			jitter := math.Exp(0.02 * s.rng.NormFloat64())
			pairs[i][side] = format.Timing(1, ns*spike*jitter)
		}
	}
	b := s.gate.benchmarks[r.Case]
	b.AddLayout(pairs)
	return samples.Round{}, nil
}

// regressions gates some benchmarks for up to 100 layouts, and counts those that fail.
func (s simulation) regressions(ctx context.Context, benchmarks int) int {
	s.gate = &gate{Options: Options{Rules: verdict.Rules{Tolerance: 0.02}}}
	for range benchmarks {
		s.gate.benchmarks = append(s.gate.benchmarks, &benchmark{Benchmark: driver.Benchmark{
			Packages: driver.Packages{driver.After: &build.Package{}},
		}})
	}
	until := race.After(func() time.Duration { return s.now }, 101*time.Second)
	_ = race.Run(ctx, driver.NewStage(benchmarks), &s, s.gate.rule(nil), until) // at worst out of time
	return verdict.Count(s.gate.rows(), verdict.Regression)
}

func TestRuleUnderAccidentsOfAlignment(t *testing.T) {
	const trials = 100
	rng := testkit.Rand(1)
	for _, alignment := range []float64{0, 0.1} {
		t.Run(fmt.Sprint("alignment worth ", alignment), func(t *testing.T) {
			same := simulation{rng: rng, change: 1, alignment: alignment}
			slower := simulation{rng: rng, change: 1.05, alignment: alignment}
			alarms, caught := 0, 0
			for range trials {
				alarms += min(same.regressions(t.Context(), 2), 1)
				caught += slower.regressions(t.Context(), 1)
			}
			if alarms > 1 {
				t.Errorf("got %d false alarms in %d trials, want at most 1", alarms, trials)
			}
			if caught < 95 {
				t.Errorf("caught %d regressions in %d trials, want at least 95", caught, trials)
			}
		})
	}
}
