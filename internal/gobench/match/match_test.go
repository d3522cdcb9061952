package match_test

import (
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/testkit"
)

func count(outcomes []outcome, v verdict.Verdict) (n int) {
	for _, o := range outcomes {
		if o.Verdict == v {
			n++
		}
	}
	return n
}

var (
	unaligned = plain.with(func(m *model) { m.alignment = 0.04 })
	quiet     = plain.with(func(m *model) { m.noise = 0.01 })
	noisy     = plain.with(func(m *model) { m.noise = 0.04 })
)

func (m model) inWholeRuns(ratio float64) model { return m.with(func(m *model) { m.whole = ratio }) }
func (m model) inShortRuns(ratio float64) model { return m.with(func(m *model) { m.short = ratio }) }

// The promise is 1 error in 100 runs. A rule with 3 in 100 would have about 30 here, and at most 10 once in 50,000
// seeds.
func TestRatesOfErrors(t *testing.T) {
	testkit.Long(t)
	if testkit.Race {
		t.Skip("simulates thousands of runs, on one goroutine each")
	}
	const trials, most = 1000, 10
	for _, c := range []struct {
		name   string
		models []model
		wrong  verdict.Verdict
	}{
		{"5% slower", []model{plain.times(1.05)}, verdict.Unchanged},
		{"5% slower, with accidents of alignment", []model{unaligned.times(1.05)}, verdict.Unchanged},
		{"5% slower only in whole runs", []model{plain.inWholeRuns(1.05)}, verdict.Unchanged},
		{"the same, with accidents of alignment", []model{unaligned.inWholeRuns(1.05)}, verdict.Unchanged},
		{"the same, on a noisy machine", []model{noisy.inWholeRuns(1.05)}, verdict.Unchanged},
		{"at the tolerance", []model{plain.times(1.02)}, verdict.Regression},
		{"four at the tolerance", slices.Repeat([]model{plain.times(1.02)}, 4), verdict.Regression},
		{"at the tolerance, with accidents of alignment", []model{unaligned.times(1.02)}, verdict.Regression},
		{"at the tolerance, but +10% in short runs", []model{plain.times(1.02).inShortRuns(1.1)}, verdict.Regression},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			rng, wrong := testkit.Rand(1), 0
			for range trials {
				outcomes := simulate(t, rng, time.Minute, c.models...)
				passes := c.wrong == verdict.Unchanged && outcomes[0].NoWorse // which is as wrong
				if passes || count(outcomes, c.wrong) > 0 {
					wrong++
				}
			}
			t.Logf("%d of %d runs were called %s", wrong, trials, c.wrong)
			if wrong > most {
				t.Errorf("want at most %d", most)
			}
		})
	}
}

// A rule that decided nothing would have no errors either.
func TestMostRunsDecide(t *testing.T) {
	const trials, least = 50, 47
	threads := func(elapsed float64) model { return plain.with(func(m *model) { m.elapsed = elapsed }) }
	for _, c := range []struct {
		name  string
		model model
		want  verdict.Verdict
	}{
		{"no change", plain, verdict.Unchanged},
		{"no change, on a quiet machine", quiet, verdict.Unchanged},
		{"5% slower", plain.times(1.05), verdict.Regression},
		{"5% slower only in whole runs", plain.inWholeRuns(1.05), verdict.Regression},
		{"slower only in short runs, as when set-up is timed", plain.inShortRuns(1.3), verdict.Unchanged},
		{"faster only in whole runs", plain.inShortRuns(1.3).inWholeRuns(0.9), verdict.Improvement},
		{"threads that do not change", threads(1), verdict.Unchanged},
		{"the same work on fewer threads", threads(1.8), verdict.Regression},
		{"more work on the same threads", threads(1.06).times(1.06), verdict.Regression},
		{"less work on the same threads", threads(0.9).times(0.7), verdict.Improvement},
		{"more work on more threads", threads(0.55).times(1.06), verdict.Improvement},
		{"an op of a second", plain.times(1.2).with(func(m *model) { m.op = time.Second }), verdict.Regression},
	} {
		t.Run(c.name, func(t *testing.T) {
			rng, right := testkit.Rand(1), 0
			for range trials {
				right += count(simulate(t, rng, 2*time.Minute, c.model), c.want)
			}
			if right < least {
				t.Errorf("%d of %d runs were called %s, want at least %d", right, trials, c.want, least)
			}
		})
	}
}

func TestTheFigureIsThatOfWholeRuns(t *testing.T) {
	got := simulate(t, testkit.Rand(1), time.Minute, plain.times(1.1).inWholeRuns(2))[0]
	if got.Verdict != verdict.Regression || math.Abs(got.Ratio-2) > 0.1 {
		t.Errorf("got %s with a ratio of %.2f, want a regression of about 2", got.Verdict, got.Ratio)
	}
}

func TestNoVerdictLacksAWholeRun(t *testing.T) {
	for budget := time.Second; budget < 20*time.Second; budget += time.Second {
		for _, o := range simulate(t, testkit.Rand(1), budget, quiet, quiet.times(3), quiet.times(0.5)) {
			wholeRuns := o.record.Layouts(record.Kind{Method: record.Shared, Whole: true})
			if o.Verdict != verdict.Undecided && wholeRuns == 0 {
				t.Errorf("after %v, %s is %s with no whole run", budget, o.Name, o.Verdict)
			}
		}
	}
}

func TestOnlyAWholeTraceSpares(t *testing.T) {
	reaching := func(trace string) model { return plain.times(1.5).with(func(m *model) { m.reaches = trace }) }
	got := simulate(t, testkit.Rand(1), time.Minute, reaching("short"), reaching("whole"), reaching("none"))
	for i, want := range []verdict.Verdict{verdict.Regression, verdict.Regression, verdict.Unchanged} {
		if got[i].Verdict != want || got[i].Spared != (want == verdict.Unchanged) {
			t.Errorf("benchmark %d is %s, and spared: %v; want %s", i, got[i].Verdict, got[i].Spared, want)
		}
	}
	if o := simulate(t, testkit.Rand(1), 1500*time.Millisecond, reaching("none"))[0]; o.Verdict != verdict.Undecided {
		t.Errorf("with no time for a whole trace it is %s", o.Verdict)
	}
}

func TestAFaultInAnyRunStands(t *testing.T) {
	for run := 1; run <= 20; run++ {
		got := simulate(t, testkit.Rand(1), time.Minute, plain.with(func(m *model) { m.failsAt = run }))[0]
		if got.Verdict != verdict.Undecided || got.Note != "fails in the working tree" {
			t.Errorf("after a fault in run %d it is %s (%s)", run, got.Verdict, got.Note)
		}
	}
}

func TestThreadsAreNotUnchangedWhileOtherWorkHoldsTheCores(t *testing.T) {
	got := simulate(t, testkit.Rand(1), time.Hour, plain.with(func(m *model) { m.elapsed, m.isShaded = 1, true }))[0]
	if got.Verdict != verdict.Undecided || !strings.Contains(got.Note, "other work held the cores") ||
		got.last > time.Minute {
		t.Errorf("after %v it is %s (%s)", got.last, got.Verdict, got.Note)
	}
}

func TestTheGreatestChangesOfManyComeFirst(t *testing.T) {
	models := slices.Repeat([]model{plain}, 300)
	models[150], models[200], models[250] = plain.times(0.5), plain.times(3), plain.times(1.15)
	got := simulate(t, testkit.Rand(1), time.Minute, models...)
	wants := map[int]verdict.Verdict{150: verdict.Improvement, 200: verdict.Regression, 250: verdict.Regression}
	for i, want := range wants {
		if got[i].Verdict != want || got[i].last > 40*time.Second {
			t.Errorf("benchmark %d is %s after %v, want %s within 40s", i, got[i].Verdict, got[i].last, want)
		}
	}
}

func TestASlowOpStarvesNoOther(t *testing.T) {
	slow := plain.times(1.03).with(func(m *model) { m.op = 5 * time.Second })
	got := simulate(t, testkit.Rand(1), 2*time.Minute, slow, plain.times(0.8), plain.times(1.2))
	for i, want := range map[int]verdict.Verdict{1: verdict.Improvement, 2: verdict.Regression} {
		if got[i].Verdict != want || got[i].last > 30*time.Second {
			t.Errorf("got %s after %v, want %s within 30s", got[i].Verdict, got[i].last, want)
		}
	}
	if runs := len(got[0].record.Observations); runs < verdict.MinLayouts {
		t.Errorf("the slow one has only %d runs", runs)
	}
}

func TestTheBudgetThatARowAsksForSettlesIt(t *testing.T) {
	veryNoisy := plain.with(func(m *model) { m.noise = 0.07 })
	note := regexp.MustCompile(`^out of time: (?:at most [\d.]+%|no) slower; about --budget (\w+) would settle it$`)
	rng := testkit.Rand(1)
	asked, settled := 0, 0
	for range 30 {
		m := note.FindStringSubmatch(simulate(t, rng, 20*time.Second, veryNoisy)[0].Note)
		if m == nil {
			continue
		}
		budget, err := time.ParseDuration(m[1])
		if err != nil {
			t.Fatal(err)
		}
		asked++
		settled += count(simulate(t, rng, budget, veryNoisy), verdict.Unchanged)
	}
	if asked < 15 || 2*settled < asked {
		t.Errorf("%d of 30 runs asked for a budget, and it settled %d; want most of each", asked, settled)
	}
}

func TestChangedCodeComesFirst(t *testing.T) {
	remote := plain.with(func(m *model) { m.reaches = "none" })
	models := append(slices.Repeat([]model{remote}, 300), plain.times(1.08), plain)
	got := simulate(t, testkit.Rand(1), 40*time.Second, models...)
	if got[300].Verdict != verdict.Regression || got[301].Verdict != verdict.Unchanged {
		t.Errorf("beside 300 to be spared, the two that run changed code are %s and %s",
			got[300].Verdict, got[301].Verdict)
	}
}

// A gain of just the tolerance can never be decided.
func TestARowThatRulesOutARegressionWaits(t *testing.T) {
	const trials, least = 20, 17
	rng, waited := testkit.Rand(1), 0
	for range trials {
		got := simulate(t, rng, time.Minute, quiet.times(0.9805), noisy, noisy)
		if got[0].IsOpen() {
			t.Errorf("a small gain would fail --strict: %s", got[0].Note)
		}
		if got[1].Verdict != verdict.Undecided && got[2].Verdict != verdict.Undecided {
			waited++
		}
	}
	if waited < least {
		t.Errorf("the others were decided in only %d of %d runs", waited, trials)
	}
}
