package schedule_test

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/search"
	"github.com/crossover/crossover/internal/measure/simulate"
)

func TestKnobsThatDependOnEachOtherAreRevisited(t *testing.T) {
	pair := func(best func(other int) float64) map[string]result.Cutoff {
		tr := newTrial("calm", 1, time.Minute)
		for name, other := range map[string]string{"a": "b", "b": "a"} {
			cost := func(values map[string]int) simulate.Cost { return simulate.Block(best(values[other])) }
			tr.addBlock(name, 2, cost).Beside = []string{other}
		}
		return cutoffsOf(tr.run(t))
	}
	t.Run("until none moves", func(t *testing.T) {
		for _, c := range pair(func(other int) float64 { return math.Sqrt(400 * float64(other)) }) {
			wantNear(t, c, 400)
		}
	})
	t.Run("and are not called settled if they chase each other", func(t *testing.T) {
		cutoffs := pair(func(other int) float64 { return 1.7 * float64(other) })
		if cutoffs["a"].Status != result.OutOfTime && cutoffs["b"].Status != result.OutOfTime {
			t.Errorf("got %v and %v, want one out of time", cutoffs["a"], cutoffs["b"])
		}
	})
}

func TestAKnobIsTunedAgainWhenOneBelowItMovesLate(t *testing.T) {
	tr := newTrial("calm", 1, time.Minute)
	best := 50.0
	tr.addBlock("below", 1000, func(map[string]int) simulate.Cost { return simulate.Block(best) })
	tr.addBlock("above", 1000, func(values map[string]int) simulate.Cost {
		best = 300 // the machine changes once "below" has a first answer
		return simulate.Block(float64(values["below"]))
	}).After = []string{"below"}
	cutoffs := cutoffsOf(tr.run(t))
	if cutoffs["below"].Tuned < 80 {
		t.Fatalf("got %v, want it to have moved up from 50", cutoffs["below"])
	}
	wantNear(t, cutoffs["above"], float64(cutoffs["below"].Tuned))
}

func TestAReserveGoesFirstAndSettlesInAShortRun(t *testing.T) {
	run := func(reserve time.Duration) (*trial, result.Cutoff) {
		tr := newTrial("storm", 1, 3*time.Second)
		for _, name := range strings.Fields("a b c d e f g h i j k l m n o p q r s t") {
			tr.addSwitch(name, 50, nil, always(simulate.Karatsuba(30)))
		}
		tr.addBlock("base", 8, always(simulate.Block(8)))
		task := tr.addSwitch("costly", 50, simulate.OnOrOff, always(simulate.Switch(80000)))
		task.After = []string{"base"}
		task.Reserve = reserve
		return tr, cutoffsOf(tr.run(t))["costly"]
	}
	tr, c := run(time.Minute)
	wantNear(t, c, 80000)
	if got, want := slices.Compact(tr.visits)[:2], []string{"cutoff base", "cutoff costly"}; !slices.Equal(got, want) {
		t.Errorf("the first visits are %v, want %v", got, want)
	}
	if _, c := run(0); c.Status == result.Found {
		t.Errorf("got %v with no reserve too, so the budget is not short", c)
	}
}

func TestAResumedRunKeepsWhatIsSettledAndGoesOnWithTheRest(t *testing.T) {
	tr := newTrial("storm", 1, 40*time.Millisecond)
	tr.addSwitch("k", 2000, simulate.Levels, always(simulate.Karatsuba(30)))
	tr.Earlier = tr.run(t)
	if c := cutoffsOf(tr.Earlier)["k"]; c.Status != result.OutOfTime {
		t.Fatalf("got %v, want the first run to be out of time", c)
	}
	first := tr.Earlier[0].Stages[0]

	tr.Budget = time.Minute
	tr.Earlier = tr.run(t)
	wantNear(t, cutoffsOf(tr.Earlier)["k"], 120)
	if tr.Earlier[0].Stages[0] != first {
		t.Error("the resumed run began afresh")
	}

	rounds := tr.Earlier[0].Rounds()
	if more := tr.run(t)[0].Rounds() - rounds; more > 0 {
		t.Errorf("resuming a finished run took %d more rounds", more)
	}
}

func TestASwitchToThreadsWaitsForFreeCores(t *testing.T) {
	for name, test := range map[string]struct {
		contended func(probe int) bool
		status    result.Status
	}{
		"that are always free": {func(int) bool { return false }, result.Found},
		"that are never free":  {func(int) bool { return true }, result.Crowded},
		"that come free":       {func(probe int) bool { return probe == 1 }, result.Found},
		"that are taken later": {func(probe int) bool { return probe > 1 }, result.Found},
	} {
		t.Run(name, func(t *testing.T) {
			tr := newTrial("calm", 1, time.Minute)
			probes := 0
			tr.Contended = func() bool {
				probes++
				return test.contended(probes)
			}
			tr.addSwitch("k", 500, simulate.OnOrOff, func(map[string]int) simulate.Cost {
				tr.Spend(4e9) // so that each visit probes anew
				return simulate.Switch(4000)
			}).Record.Knob.Threads = true
			tr.tasks[0].Threads = true
			c := cutoffsOf(tr.run(t))["k"]
			if c.Status != test.status || (c.Tuned > c.Default) != (test.status == result.Found) {
				t.Errorf("got %v, want it %s", c, test.status)
			}
		})
	}
}

func TestAComparisonSaysThatItsKnobHasMovedSince(t *testing.T) {
	tr := newTrial("calm", 1, time.Minute)
	cost := always(simulate.Block(100))
	tr.addBlock("k", 1000, cost)
	tr.addPair(samples.Comparison, "k", oneSize, cost, func(tuned, _ int) [2]int { return [2]int{1000, tuned} })
	records := tr.run(t)
	if note := search.Results(records).Comparisons[0].Note; note != "" {
		t.Errorf("the note is %q, want none", note)
	}
	records[1].Given["k"] = 1000
	if got, want := search.Results(records).Comparisons[0].Note, "it was timed before k moved"; got != want {
		t.Errorf("the note is %q, want %q", got, want)
	}
}

func TestAComparisonSaysThatItsValueWasWithdrawn(t *testing.T) {
	tr := newTrial("calm", 1, time.Minute)
	cost := always(simulate.Block(100))
	tr.addBlock("k", 1000, cost)
	tr.addPair(samples.Comparison, "k", oneSize, cost, func(tuned, _ int) [2]int { return [2]int{1000, tuned} })
	records := tr.run(t)
	for _, stage := range records[0].Named("confirm") {
		stage.Rounds = nil // which leaves the default, and nothing settled
	}
	run := search.Results(records)
	if run.Cutoffs[0].Conclusive() {
		t.Fatalf("the cutoff is %v, want no conclusion", run.Cutoffs[0])
	}
	if got, want := run.Comparisons[0].Note, "it was timed before k moved"; got != want {
		t.Errorf("the note is %q, want %q", got, want)
	}
}

func TestARunWithNoTimeRecordsEveryExperiment(t *testing.T) {
	tr := newTrial("calm", 1, 1)
	cost := always(simulate.Switch(100))
	tr.addSwitch("k", 50, simulate.OnOrOff, cost)
	tr.addPair(samples.Crossover, "k", anySize, cost, offAndOn)
	tr.addPair(samples.Comparison, "k", oneSize, cost, func(tuned, _ int) [2]int { return [2]int{50, tuned} })
	summaries := search.Results(tr.run(t)).Summaries()
	if len(summaries) != 3 {
		t.Fatalf("got %d results, want 3", len(summaries))
	}
	for _, s := range summaries {
		if s.Status != result.OutOfTime {
			t.Errorf("got %q, want %q", s.Status, result.OutOfTime)
		}
	}
}

func TestCheapKnobsAreRepeatedBesideOneThatTakesAllTheTime(t *testing.T) {
	tr := newTrial("storm", 1, time.Minute)
	cheap := strings.Fields("a b c d e")
	for _, name := range cheap {
		tr.addBlock(name, 8, always(simulate.Block(8)))
	}
	slow := func(value result.Value, size int) float64 { return 3e4 * simulate.Block(1e3)(value, size) }
	tr.addBlock("costly", 8, always(slow)).Weight = 500
	for _, e := range tr.run(t) {
		if slices.Contains(cheap, e.Name) && len(e.Named("repeat")) == 0 {
			t.Errorf("%s was raced at one moment only", e.Name)
		}
	}
}
