package schedule_test

import (
	"bytes"
	"math"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/search"
	"github.com/crossover/crossover/internal/measure/simulate"
)

const blockDefault, blockBest = 1000, 100

// addBlocks adds knobs that each gain from moving, as far as their own races show.
func (tr *trial) addBlocks(names ...string) {
	for _, name := range names {
		tr.addBlock(name, blockDefault, always(simulate.Block(blockBest)))
	}
}

// addAudit adds the joint audit of a kernel, whose time is multiplied by a factor for each knob that has moved.
func (tr *trial) addAudit(kernel string, factors map[string]func(size int) float64) {
	record := samples.Experiment{Kind: samples.Comparison, Name: kernel, A: "default", B: "tuned", Audit: true}
	plan := search.Plan{Cases: []samples.Case{{Size: 10}, {Size: 100}, {Size: 1000}, {Size: 10000}}}
	task := tr.add(record, plan, func(values map[string]int) simulate.Cost {
		return func(arm result.Value, size int) float64 {
			ns := 10 * float64(size)
			for name, factor := range factors {
				if arm == 1 && values[name] != blockDefault {
					ns *= factor(size)
				}
			}
			return ns
		}
	})
	for name := range factors {
		task.After = append(task.After, name)
	}
}

func by(factor float64) func(int) float64 { return func(int) float64 { return factor } }

func TestTheValueToBlameForAKernelsLossIsWithdrawn(t *testing.T) {
	for noise := range simulate.Noises {
		t.Run(noise, func(t *testing.T) {
			t.Parallel()
			tr := newTrial(noise, 1, time.Minute)
			var file bytes.Buffer
			tr.Save = samples.NewWriter(&file).Save
			tr.addBlocks("a", "bad", "c")
			tr.addAudit("First", map[string]func(int) float64{"a": by(0.9), "bad": by(0.9)})
			tr.addAudit("Second", map[string]func(int) float64{"a": by(0.97), "bad": by(1.2), "c": by(0.98)})
			records := tr.run(t)

			cutoffs := cutoffsOf(records)
			wantNear(t, cutoffs["a"], blockBest)
			wantNear(t, cutoffs["c"], blockBest)
			bad := cutoffs["bad"]
			if bad.Tuned != blockDefault || bad.Status != result.Withdrawn || !bad.Conclusive() {
				t.Errorf("got %v, want the default, for good", bad)
			}
			if len(bad.Withdrawn) != 1 || bad.Withdrawn[0].Kernel != "Second" {
				t.Errorf("it withdrew %+v, want one value for the sake of Second", bad.Withdrawn)
			}
			run := search.Results(records)
			for i, want := range []float64{1 / 0.9, 1 / (0.97 * 0.98)} {
				if got := run.Comparisons[i]; math.Abs(got.Speedup.Estimate-want) > 0.03 || got.Note != "" {
					t.Errorf("got %v, want %.2f× under the values that remain", got, want)
				}
			}
			saved, err := samples.Read("the log", &file)
			if err != nil {
				t.Fatal(err)
			}
			if !reflect.DeepEqual(search.Results(search.Current(saved)), run) {
				t.Error("the saved samples give other results")
			}
		})
	}
}

func TestValuesAreWithheldUnlessAllTheirAuditsClearThem(t *testing.T) {
	tr := newTrial("calm", 1, 5*time.Second)
	tr.addBlocks("unaudited", "beside", "apart")
	tr.addAudit("TooSlow", map[string]func(int) float64{"unaudited": by(1e7)})
	tr.addAudit("Shared", map[string]func(int) float64{"unaudited": by(0.9), "beside": by(0.9)})
	tr.addAudit("Apart", map[string]func(int) float64{"apart": by(0.9)})
	cutoffs := cutoffsOf(tr.run(t))
	wantNear(t, cutoffs["apart"], blockBest)
	for _, name := range []string{"unaudited", "beside"} {
		if c := cutoffs[name]; c.Tuned != blockDefault || c.Conclusive() || !strings.Contains(c.Note, "is not used") {
			t.Errorf("got %v, want the default, and why", c)
		}
	}
}

// The loss comes from a value that the run was given, which it cannot withdraw.
func TestAnInnocentValueIsNotBlamed(t *testing.T) {
	tr := newTrial("calm", 1, time.Minute)
	tr.Values = map[string]int{"given": 7}
	tr.addBlocks("k")
	tr.addAudit("Kernel", map[string]func(int) float64{"k": by(0.95), "given": by(1.5)})
	run := search.Results(tr.run(t))
	if c := run.Cutoffs[0]; len(c.Withdrawn) > 0 || c.Conclusive() {
		t.Errorf("got %v, want it neither withdrawn nor used", c)
	}
}

func TestAKernelsSlowSizeIsNamedBesideTheValuesThatMoved(t *testing.T) {
	tr := newTrial("spikes", 1, time.Minute)
	tr.addBlocks("k")
	tr.addAudit("Kernel", map[string]func(int) float64{"k": func(size int) float64 {
		if size == 100 {
			return 1.2
		}
		return 0.8
	}})
	run := search.Results(tr.run(t))
	wantNear(t, run.Cutoffs[0], blockBest)
	for _, slower := range [][]result.Slowdown{run.Cutoffs[0].Slower, run.Comparisons[0].Slower} {
		if len(slower) != 1 || slower[0].Size != 100 || slower[0].Kernel != "Kernel" {
			t.Errorf("the slower sizes are %+v, want 100 in Kernel", slower)
		}
	}
}

func TestAKnobThatCouldTakeAllTheTimeLeavesSomeForItsAudit(t *testing.T) {
	for seed := range uint64(4) {
		tr := newTrial("calm", seed, 3*time.Second)
		tr.Jitter = 0.3 // so that no race ever settles
		tr.addBlocks("k")
		tr.tasks[0].Weight = 1000
		tr.tasks[0].Cases = []samples.Case{{Size: 50000}}
		tr.addAudit("Kernel", map[string]func(int) float64{"k": by(0.8)})
		if c := cutoffsOf(tr.run(t))["k"]; c.Tuned == blockDefault {
			t.Errorf("seed %d: got %v, want a value that has moved", seed, c)
		}
	}
}

func TestAWithheldValueDisplacesNoEarlierResult(t *testing.T) {
	first := newTrial("calm", 1, time.Minute)
	first.addBlocks("k")
	first.addAudit("Kernel", map[string]func(int) float64{"k": by(0.9)})
	second := newTrial("calm", 2, 5*time.Second)
	second.Earlier = first.run(t)
	second.Info.Started = time.Unix(1, 0)
	second.addBlocks("k")
	second.addAudit("Kernel", map[string]func(int) float64{"k": by(1e7)})
	wantNear(t, cutoffsOf(second.run(t))["k"], blockBest)
}
