package search_test

import (
	"testing"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/search"
	"github.com/crossover/crossover/internal/measure/simulate"
)

func benchOn(noise string, seed uint64, cost simulate.Cost) *simulate.Bench {
	return simulate.New(simulate.Noises[noise], seed).NewBench(cost)
}

func envOf(b *simulate.Bench, share time.Duration) search.Env {
	until := race.After(b.Now, share)
	return search.Env{Bench: b, Share: until, Until: until, Resolution: b.Tick, Rand: b.Rand, Tick: func() {}}
}

// visit makes one, and holds it to its time.
func visit(t *testing.T, s *search.Search, b *simulate.Bench, share time.Duration) *samples.Experiment {
	t.Helper()
	start := b.Now()
	if err := s.Visit(t.Context(), envOf(b, share)); err != nil {
		t.Fatal(err)
	}
	if took := b.Now() - start; took > share+share/10 {
		t.Errorf("the visit took %v, want at most %v", took, share)
	}
	return s.Experiment
}

func casesOf(sizes ...int) []samples.Case {
	var cases []samples.Case
	for _, size := range sizes {
		cases = append(cases, samples.Case{Size: size})
	}
	return cases
}

var (
	sizes     = search.Grid(12, 400, 17)
	unbounded = search.Plan{Cases: casesOf(1), Unbounded: true, AnySizeFrom: 1}
)

func knobSearch(knob samples.Knob, plan search.Plan) *search.Search {
	return search.New(&samples.Experiment{Kind: samples.Cutoff, Knob: &knob, Run: &samples.Run{}}, plan)
}

// boundedSwitch has the range 4 to 200 and Never, on sizes.
func boundedSwitch(def result.Value, work func(size, value int) int) *search.Search {
	return knobSearch(
		samples.Knob{Default: def, Min: 4, Max: 200, Switch: true},
		search.Plan{Cases: casesOf(sizes...), TryNever: true, Work: work})
}

// openSwitch has no upper end, and finds its own sizes.
func openSwitch(def result.Value, work func(size, value int) int) *search.Search {
	plan := unbounded
	plan.Work = work
	return knobSearch(samples.Knob{Default: def, Min: 2, Max: search.Farthest, Unbounded: true, Switch: true}, plan)
}

// openKnob has no upper end, and is timed on some sizes.
func openKnob(def result.Value, sizes ...int) *search.Search {
	return knobSearch(samples.Knob{Default: def, Min: 1, Max: search.Farthest, Unbounded: true}, onSizes(sizes...))
}

func pairSearch(kind samples.Kind, plan search.Plan) *search.Search {
	return search.New(&samples.Experiment{Kind: kind, A: "a", B: "b", Run: &samples.Run{}}, plan)
}

func onSizes(sizes ...int) search.Plan { return search.Plan{Cases: casesOf(sizes...), AnySizeFrom: 1} }

// underEveryNoise runs test with several seeds on each kind of machine.
func underEveryNoise(t *testing.T, test func(t *testing.T, noise string, seed uint64)) {
	for noise := range simulate.Noises {
		t.Run(noise, func(t *testing.T) {
			t.Parallel()
			for seed := range uint64(2) {
				test(t, noise, seed)
			}
		})
	}
}

func wantStatus(t *testing.T, got result.Summary, want result.Status) {
	t.Helper()
	if got.Status != want {
		t.Errorf("the status is %q, want %q", got.Status, want)
	}
}

// wantLoss fails the test if a cutoff's value costs more than that over the best, on its sizes.
func wantLoss(t *testing.T, r result.Cutoff, cost simulate.Cost, most float64) {
	t.Helper()
	if len(r.Sizes) == 0 {
		t.Fatalf("%v has no sizes", r)
	}
	if loss := cost.Loss(r.Tuned, r.Sizes, 1e5); loss > most {
		t.Errorf("%v loses %.2f%%, want at most %.2f%%", r, 100*loss, 100*most)
	}
}
