package harness

import (
	"math/rand/v2"
	"testing"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/search"
)

// A model stands in for timing: it gives the cost of a call, in microseconds.
type model func(value result.Value) float64

func (m model) Check(value result.Value, c samples.Case) (time.Duration, error) {
	return m.Time(value, c, 1)
}

func (m model) Time(value result.Value, _ samples.Case, calls int) (time.Duration, error) {
	return time.Duration(m(value) * float64(calls) * float64(time.Microsecond)), nil
}

func (m model) drive(e Experiment, valueOf func(Values, result.Value) result.Value) Experiment {
	e.bench = func(values Values, _ *rand.Rand, _ *collector) search.Bench {
		return model(func(value result.Value) float64 { return m(valueOf(values, value)) })
	}
	return e
}

func TestAWinnerIsWithdrawnIfItLosesTheFinalComparison(t *testing.T) {
	const def, winner = 1, 3
	for name, test := range map[string]struct {
		laterCost float64 // of the winner, once the comparison has begun
		want      result.Value
		speedup   float64
	}{
		"the machine stays as it was": {80, winner, 1.25},
		"the machine changes":         {120, def, 1},
	} {
		costs := map[result.Value]float64{def: 100, 2: 100, winner: 80, 4: 100}
		cost := model(func(value result.Value) float64 { return costs[value] })
		w := Workload[int, int]{Sizes: []int{10}, Input: func(*rand.Rand, int) int { return 0 }}
		same := func(n int) int { return n }
		knob := NewCutoff(Knob{Name: "k", Default: def, Min: 1, Max: 4}, func(Values) func(int) int { return same }, w)
		comparison := NewComparison("tuned", Func("default", same), Func("tuned", same), w)
		comparison.After = []string{"k"}

		run, err := Run(t.Context(), Options{Budget: time.Minute},
			cost.drive(knob, func(_ Values, value result.Value) result.Value { return value }),
			cost.drive(comparison, func(values Values, arm result.Value) result.Value {
				costs[winner] = test.laterCost
				return []result.Value{def, result.Value(values["k"])}[arm]
			}))
		if err != nil {
			t.Fatal(err)
		}
		if got := run.Comparisons[0].Speedup.Estimate; run.Cutoffs[0].Tuned != test.want || got < test.speedup-0.001 || got > test.speedup+0.001 {
			t.Errorf("%s: got %v, and a speed-up of %v", name, run.Cutoffs[0], got)
		}
	}
}
