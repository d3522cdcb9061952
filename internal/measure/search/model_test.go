package search_test

import (
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/search"
	"github.com/crossover/crossover/internal/testkit"
)

// weather is what a shared machine does to timings.
type weather struct {
	jitter float64       // relative, of each slice
	spikes float64       // the share of slices that are interrupted
	drift  bool          // the speed wanders by ±40%, and now and then halves
	tick   time.Duration // of the clock
}

var climates = map[string]weather{
	"calm":         {jitter: 0.005, tick: 30},
	"drift":        {jitter: 0.01, drift: true, tick: 30},
	"spikes":       {jitter: 0.01, spikes: 0.08, tick: 30},
	"coarse clock": {jitter: 0.005, tick: 10 * time.Microsecond},
	"storm":        {jitter: 0.02, spikes: 0.08, drift: true, tick: time.Microsecond},
}

// A model is a Bench whose calls take known times on a simulated clock.
type model struct {
	weather
	cost    func(value result.Value, size int) float64 // in nanoseconds
	wrong   result.Value                               // gives wrong answers, if positive
	rng     *rand.Rand
	elapsed float64
	checked map[[2]int]bool
	resumes bool                 // an attempt that has checked what it timed
	timed   map[result.Value]int // slices
}

func newModel(w weather, seed uint64, cost func(result.Value, int) float64) *model {
	return &model{weather: w, cost: cost, rng: testkit.Rand(seed), checked: map[[2]int]bool{}, timed: map[result.Value]int{}}
}

func (m *model) now() time.Duration { return time.Duration(m.elapsed).Truncate(m.tick) }

func (m *model) run(value result.Value, size, calls int) time.Duration {
	took := float64(calls) * m.cost(value, size) * math.Exp(m.jitter*m.rng.NormFloat64())
	if m.drift {
		took *= (1 + 0.4*math.Sin(m.elapsed/5e7)) * float64(1+int(m.elapsed/3e7)%4/3)
	}
	if m.rng.Float64() < m.spikes {
		took += 1e6 * m.rng.ExpFloat64()
	}
	start := m.now()
	m.elapsed += took
	return m.now() - start
}

var errWrong = errors.New("wrong answer")

func (m *model) Check(value result.Value, c samples.Case) (time.Duration, error) {
	if m.wrong > 0 && value == m.wrong {
		return 0, errWrong
	}
	m.checked[[2]int{int(value), c.Size}] = true
	return m.run(value, c.Size, 1), nil
}

func (m *model) Time(value result.Value, c samples.Case, calls int) (time.Duration, error) {
	if !m.checked[[2]int{int(value), c.Size}] && !m.resumes {
		return 0, errors.New("timed before it was checked")
	}
	m.timed[value]++
	return m.run(value, c.Size, calls), nil
}

func (m *model) try(t *testing.T, job search.Job, budget time.Duration) error {
	job.Bench, job.Run, m.resumes = m, &samples.Run{}, job.Prior != nil && !job.Recheck
	return search.Run(t.Context(), job, search.Env{
		Clock: search.Clock{Now: m.now, Resolution: m.tick}, Deadline: budget,
		Rand: testkit.Rand(m.rng.Uint64()), Recorder: samples.NewRecorder(io.Discard), Tick: func() {},
	})
}

// do runs the job, and holds it to its budget.
func (m *model) do(t *testing.T, job search.Job, budget time.Duration) *samples.Experiment {
	t.Helper()
	if err := m.try(t, job, budget); err != nil {
		t.Fatal(err)
	}
	if m.now() > budget+budget/10 {
		t.Errorf("took %v of a budget of %v", m.now(), budget)
	}
	return job.Experiment
}

func casesOf(sizes ...int) (cases []samples.Case) {
	for _, size := range sizes {
		cases = append(cases, samples.Case{Size: size})
	}
	return cases
}

// inEveryClimate runs test with several seeds in each kind of weather.
func inEveryClimate(t *testing.T, test func(t *testing.T, w weather, seed uint64)) {
	for name, w := range climates {
		t.Run(name, func(t *testing.T) {
			for seed := range uint64(3) {
				test(t, w, seed)
			}
		})
	}
}
