package schedule_test

import (
	"testing"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/schedule"
	"github.com/crossover/crossover/internal/measure/search"
	"github.com/crossover/crossover/internal/measure/simulate"
)

// A trial is a run on a simulated machine.
type trial struct {
	*simulate.Machine
	schedule.Options
	tasks       []schedule.Task
	largestSize int      // that fits in memory, if positive
	visits      []string // the experiments, as they reported progress
}

func newTrial(noise string, seed uint64, budget time.Duration) *trial {
	tr := &trial{Machine: simulate.New(simulate.Noises[noise], seed)}
	tr.Options = schedule.Options{
		Host: schedule.Host{
			Now:        tr.Now,
			Resolution: tr.Tick,
			Sleep:      func(d time.Duration) { tr.Spend(float64(max(d, tr.Tick))) },
			Pin:        func() func() { return func() {} },
			Contended:  func() bool { return false },
		},
		Info:     &samples.Run{Version: samples.Version, Seed: seed},
		Budget:   budget,
		Save:     func(*samples.Experiment) error { return nil },
		Progress: func(name string, _, _ int) { tr.visits = append(tr.visits, name) },
	}
	return tr
}

// A costUnder gives the cost of a call under the values of the knobs.
type costUnder func(values map[string]int) simulate.Cost

func always(cost simulate.Cost) costUnder { return func(map[string]int) simulate.Cost { return cost } }

var (
	anySize = search.Plan{Cases: []samples.Case{{Size: 1}}, Unbounded: true, AnySizeFrom: 1}
	oneSize = search.Plan{Cases: []samples.Case{{Size: 1000}}}
)

func (tr *trial) add(record samples.Experiment, plan search.Plan, cost costUnder) *schedule.Task {
	tr.tasks = append(tr.tasks, schedule.Task{
		Record: record,
		Plan:   plan,
		Bench: func(values map[string]int, _ uint64) search.Bench {
			bench := tr.NewBench(cost(values))
			bench.LargestSize = tr.largestSize
			return bench
		},
		Weight: 1,
	})
	return &tr.tasks[len(tr.tasks)-1]
}

func (tr *trial) addSwitch(name string, def int, work func(size, value int) int, cost costUnder) *schedule.Task {
	knob := &samples.Knob{Default: result.Value(def), Min: 2, Max: search.Farthest, Unbounded: true, Switch: true}
	plan := anySize
	plan.Work = work
	return tr.add(samples.Experiment{Kind: samples.Cutoff, Name: name, Knob: knob}, plan, cost)
}

func (tr *trial) addBlock(name string, def int, cost costUnder) *schedule.Task {
	knob := &samples.Knob{Default: result.Value(def), Min: 1, Max: search.Farthest, Unbounded: true}
	return tr.add(samples.Experiment{Kind: samples.Cutoff, Name: name, Knob: knob}, oneSize, cost)
}

// addPair adds a crossover or a comparison of a knob's cost at two values.
func (tr *trial) addPair(
	kind samples.Kind, knob string, plan search.Plan, cost costUnder, values func(tuned, size int) [2]int,
) *schedule.Task {
	record := samples.Experiment{Kind: kind, Name: knob, A: "a", B: "b"}
	task := tr.add(record, plan, func(knobs map[string]int) simulate.Cost {
		return func(arm result.Value, size int) float64 {
			return cost(knobs)(result.Value(values(knobs[knob], size)[arm]), size)
		}
	})
	task.After = []string{knob}
	return task
}

// run returns the records that stand, and holds the run to its budget.
func (tr *trial) run(t *testing.T) []*samples.Experiment {
	t.Helper()
	tasks, err := schedule.Order(tr.tasks)
	if err != nil {
		t.Fatal(err)
	}
	start := tr.Now()
	records, err := schedule.New(tasks, tr.Options).Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if took := tr.Now() - start; took > tr.Budget+tr.Budget/20+10*time.Millisecond {
		t.Errorf("the run took %v of a budget of %v", took, tr.Budget)
	}
	return records
}

func cutoffsOf(records []*samples.Experiment) map[string]result.Cutoff {
	cutoffs := map[string]result.Cutoff{}
	for _, c := range search.Results(records).Cutoffs {
		cutoffs[c.Name] = c
	}
	return cutoffs
}

func wantNear(t *testing.T, c result.Cutoff, want float64) {
	t.Helper()
	if ratio := float64(c.Tuned) / want; c.Status != result.Found || ratio < 0.75 || ratio > 1.33 {
		t.Errorf("got %v, want it found near %v", c, want)
	}
}
