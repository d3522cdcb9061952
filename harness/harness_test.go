package harness_test

import (
	"context"
	"encoding/json"
	"errors"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/crossover/crossover/harness"
	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/search"
	"github.com/crossover/crossover/internal/testkit"
)

// These tests run real code, so they assert nothing about what is faster. Their
// budget is long so that none runs out of it: each ends by its loose precision,
// by an error or by being cancelled.

var long = harness.Options{Budget: time.Hour}

func sum(s []int) (total int) {
	for _, x := range s {
		total += x
	}
	return total
}

var numbers = harness.Workload[[]int, int]{
	Name: "random", Sizes: []int{10, 200},
	Input: func(rng *rand.Rand, n int) []int { return rng.Perm(n) },
	Check: func(s []int, got int) error {
		if got != len(s)*(len(s)-1)/2 {
			return errors.New("not the sum")
		}
		return nil
	},
}

func against(name string, f func([]int) int, w harness.Workload[[]int, int]) harness.Experiment {
	e := harness.NewComparison(name, harness.Func("sum", sum), harness.Func("other", f), w)
	e.Precision = 10
	return e
}

// fixed is a knob with one value, so tuning it ends at once.
func fixed(name string, value int, after ...string) harness.Experiment {
	e := harness.NewCutoff(harness.Knob{Name: name, Default: value, Min: value, Max: value},
		func(harness.Values) func([]int) int { return sum }, numbers)
	e.After = after
	return e
}

func TestAFailingCandidateIsNamed(t *testing.T) {
	_, err := harness.Run(t.Context(), long, against("total", func(s []int) int { return sum(s[:10]) }, numbers))
	testkit.WantError(t, err, `total: "other", on random input of size 200, gave a wrong answer: not the sum`)

	_, err = harness.Run(t.Context(), long, harness.NewCutoff(harness.Knob{Name: "skip", Default: 1, Min: 1, Max: 3},
		func(v harness.Values) func([]int) int {
			return func(s []int) int { return sum(s) + 0/(3-v["skip"]) }
		}, numbers))
	testkit.WantError(t, err, "skip: the value 3, on random input of size 10, panicked", "divide by zero")
}

func TestEveryCallGetsAFreshInput(t *testing.T) {
	w, stale := numbers, 0
	w.Refill = func(rng *rand.Rand, s []int) { copy(s, rng.Perm(len(s))) }
	destroy := func(s []int) int {
		total := sum(s)
		if total == 0 {
			stale++
		}
		clear(s)
		return total
	}
	if _, err := harness.Run(t.Context(), long, against("total", destroy, w)); err != nil || stale > 0 {
		t.Errorf("%d calls got a used input; error %v", stale, err)
	}
}

func TestTheSeedDecidesTheInputsOfEachSize(t *testing.T) {
	// draws returns the first numbers that the workload draws for each size.
	draws := func(seed uint64) (made, refilled map[int][]uint64) {
		made, refilled = map[int][]uint64{}, map[int][]uint64{}
		w := numbers
		w.Input = func(rng *rand.Rand, n int) []int {
			made[n] = append(made[n], rng.Uint64())
			return rng.Perm(n)
		}
		w.Refill = func(rng *rand.Rand, s []int) { refilled[len(s)] = append(refilled[len(s)], rng.Uint64()) }
		opts := harness.Options{Budget: time.Hour, Seed: seed}
		if _, err := harness.Run(t.Context(), opts, against("total", sum, w)); err != nil {
			t.Fatal(err)
		}
		return made, refilled
	}
	made, refilled := draws(1)
	madeAgain, refilledAgain := draws(1)
	madeOther, refilledOther := draws(2)
	for _, size := range numbers.Sizes {
		if made[size][0] != madeAgain[size][0] || made[size][0] == madeOther[size][0] {
			t.Errorf("size %d: seeds 1, 1 and 2 make %x, %x and %x",
				size, made[size][0], madeAgain[size][0], madeOther[size][0])
		}
		n := min(len(refilled[size]), len(refilledAgain[size]))
		if !slices.Equal(refilled[size][:n], refilledAgain[size][:n]) {
			t.Errorf("size %d: one seed gives two sequences of refills", size)
		}
		if refilled[size][0] == refilledOther[size][0] {
			t.Errorf("size %d: two seeds give the same refill", size)
		}
	}
}

func TestKnobsAreTunedInDependencyOrder(t *testing.T) {
	var order []string
	opts := long
	opts.Progress = func(p harness.Progress) { order = append(order, p.Experiment) }
	knobs := []harness.Experiment{fixed("top", 1, "middle"), fixed("middle", 2, "base", "absent"), fixed("base", 3)}
	if _, err := harness.Run(t.Context(), opts, knobs...); err != nil {
		t.Fatal(err)
	}
	if want := []string{"cutoff base", "cutoff middle", "cutoff top"}; !slices.Equal(slices.Compact(order), want) {
		t.Errorf("order is %v", order)
	}
}

func TestMistakesAreExplained(t *testing.T) {
	unsized := numbers
	unsized.Sizes = nil
	for want, experiments := range map[string][]harness.Experiment{
		"wait for each other":       {fixed("a", 1, "b"), fixed("b", 1, "a")},
		`two experiments are named`: {fixed("a", 1), fixed("a", 2)},
		"needs Sizes":               {against("a", sum, unsized)},
		"has no Input":              {against("a", sum, harness.Workload[[]int, int]{})},
		"must come from NewCutoff":  {{}},
	} {
		_, err := harness.Run(t.Context(), long, experiments...)
		testkit.WantError(t, err, want)
	}
}

func TestAFolderKeepsEarlierAndInterruptedExperiments(t *testing.T) {
	opts := harness.Options{Budget: time.Hour, Dir: t.TempDir()}
	both := []harness.Experiment{against("first", sum, numbers), against("second", sum, numbers)}
	if _, err := harness.Run(t.Context(), opts, both...); err != nil {
		t.Fatal(err)
	}
	run, err := harness.Run(t.Context(), opts, against("second", sum, numbers))
	if err != nil {
		t.Fatal(err)
	}
	saved, err := samples.Load(opts.Dir)
	if err != nil || len(saved) != 2 || !reflect.DeepEqual(search.Results(saved), run) {
		t.Fatalf("the folder gives\n%+v, not\n%+v; error %v", search.Results(saved), run, err)
	}

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	interrupt := against("second", func(s []int) int { cancel(); return sum(s) }, numbers)
	if _, err := harness.Run(ctx, opts, against("third", sum, numbers), interrupt); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
	after, err := samples.Load(opts.Dir)
	if err != nil {
		t.Fatal(err)
	}
	current := search.Results(search.Current(after)).Comparisons
	if len(current) != 3 || !reflect.DeepEqual(current[:2], run.Comparisons) {
		t.Errorf("after an interruption the folder has %+v, want %+v and one more", current, run.Comparisons)
	}
}

func TestResultsReadTheirOwnJSON(t *testing.T) {
	run, err := harness.Run(t.Context(), long, against("same", sum, numbers), fixed("knob", result.Never))
	if err != nil {
		t.Fatal(err)
	}
	text, err := json.Marshal(run)
	var read result.Run
	if err := errors.Join(err, json.Unmarshal(text, &read)); err != nil {
		t.Fatal(err)
	}
	again, _ := json.Marshal(read)
	if string(again) != string(text) || read.Comparisons[0].Speedup != run.Comparisons[0].Speedup {
		t.Errorf("%s\nreads as\n%s", text, again)
	}
}

func TestHalvingsCountsSplits(t *testing.T) {
	var splits func(size, value int) int
	splits = func(size, value int) int {
		if size < max(value, 2) {
			return 0
		}
		return 1 + splits(size/2, value) + splits(size-size/2, value)
	}
	for size := range 150 {
		for value := range 40 {
			if got, want := harness.Halvings(size, value), splits(size, value); got != want {
				t.Fatalf("Halvings(%d, %d) = %d, want %d", size, value, got, want)
			}
		}
	}
}

func TestALoosePrecisionSettles(t *testing.T) {
	for range 10 {
		run, err := harness.Run(t.Context(), long, against("same", sum, numbers))
		if err != nil || run.Comparisons[0].Status != result.Found {
			t.Fatalf("got %+v, %v", run, err)
		}
	}
}

func TestResumeRefusesAnotherQuestion(t *testing.T) {
	opts, e := harness.Options{Budget: time.Hour, Dir: t.TempDir()}, against("same", sum, numbers)
	for _, opts.Resume = range []bool{false, true} {
		if _, err := harness.Run(t.Context(), opts, e); err != nil {
			t.Fatal(err)
		}
	}
	tighter := e
	tighter.Precision /= 2
	_, err := harness.Run(t.Context(), opts, tighter)
	testkit.WantError(t, err, "another config")

	opts.Values = harness.Values{"other": 3}
	_, err = harness.Run(t.Context(), opts, e)
	testkit.WantError(t, err, "another config")
}

func TestResumeTakesAnyStartOfAKnobThatTheRunTunes(t *testing.T) {
	opts := harness.Options{Budget: time.Hour, Dir: t.TempDir()}
	if _, err := harness.Run(t.Context(), opts, fixed("knob", 5)); err != nil {
		t.Fatal(err)
	}
	opts.Resume = true
	opts.Values = harness.Values{"knob": 7} // as the profile of a finished run gives
	if _, err := harness.Run(t.Context(), opts, fixed("knob", 5)); err != nil {
		t.Error(err)
	}
}

func TestAPanicOfTheWorkloadIsNotBlamedOnACandidate(t *testing.T) {
	for name, spoil := range map[string]func(*harness.Workload[[]int, int]){
		"Input":  func(w *harness.Workload[[]int, int]) { w.Input = func(*rand.Rand, int) []int { panic("oops") } },
		"Refill": func(w *harness.Workload[[]int, int]) { w.Refill = func(*rand.Rand, []int) { panic("oops") } },
		"Check":  func(w *harness.Workload[[]int, int]) { w.Check = func([]int, int) error { panic("oops") } },
	} {
		t.Run(name, func(t *testing.T) {
			w := numbers
			spoil(&w)
			_, err := harness.Run(t.Context(), long, against("total", sum, w))
			testkit.WantError(t, err, "the workload, on random input of size 10, panicked: oops", "harness_test.go")
		})
	}
}

func TestSizesWithNoUpperEndStayWithinMemory(t *testing.T) {
	const largest = 100
	w := numbers
	w.Sizes = nil
	w.Min = 10
	w.Bytes = func(size int) float64 {
		if size > largest {
			return 1e18
		}
		return 8 * float64(size)
	}
	run, err := harness.Run(t.Context(), long, against("total", sum, w))
	if err != nil {
		t.Fatal(err)
	}
	r := run.Comparisons[0]
	if want := []int{10, 15, 23, 35, 53, 80}; !slices.Equal(r.Sizes, want) || !slices.Equal(r.Skipped, []int{120}) {
		t.Errorf("it timed %v and skipped %v, want %v and 120", r.Sizes, r.Skipped, want)
	}

	t.Run("beside a workload that has one", func(t *testing.T) {
		bounded := w
		bounded.Name = "bounded"
		bounded.Max = 20
		both := harness.NewComparison("total", harness.Func("a", sum), harness.Func("b", sum), w, bounded)
		both.Precision = 10
		run, err := harness.Run(t.Context(), long, both)
		if err != nil {
			t.Fatal(err)
		}
		if r := run.Comparisons[0]; slices.Max(r.Sizes) > largest || len(r.Skipped) == 0 {
			t.Errorf("it timed %v and skipped %v, want none above %d timed", r.Sizes, r.Skipped, largest)
		}
	})
}

// A few used inputs serve to warm up.
func TestWithoutARefillMostCallsGetANewInput(t *testing.T) {
	w := harness.Workload[*bool, int]{Sizes: []int{1}, Input: func(*rand.Rand, int) *bool { return new(bool) }}
	var calls, stale int
	use := harness.Func("use", func(isUsed *bool) int {
		calls++
		if *isUsed {
			stale++
		}
		*isUsed = true
		return calls
	})
	e := harness.NewComparison("uses", use, use, w)
	e.Precision = 1
	if _, err := harness.Run(t.Context(), long, e); err != nil {
		t.Fatal(err)
	}
	if calls == 0 || stale > calls/2 {
		t.Errorf("%d of %d calls got a used input", stale, calls)
	}
}

func TestWorkloadsInOneFolderKeepTheirOwnResults(t *testing.T) {
	opts := harness.Options{Budget: 1, Dir: t.TempDir()}
	f := harness.Func("sum", sum)
	for _, name := range []string{"short", "long", "short", ""} {
		w := numbers
		w.Name = name
		comparison, err1 := harness.Compare(t.Context(), opts, f, f, w)
		crossover, err2 := harness.Crossover(t.Context(), opts, f, f, w)
		cutoff, err3 := harness.Cutoff(t.Context(), opts, harness.Knob{Default: 1, Min: 1, Max: 2},
			func(s []int, _ int) int { return sum(s) }, w)
		if err := errors.Join(err1, err2, err3); err != nil {
			t.Fatal(err)
		}
		for _, inputs := range [][]string{comparison.Inputs, crossover.Inputs, cutoff.Inputs} {
			testkit.WantEqual(t, "the workload of the result", strings.Join(inputs, ","), name)
		}
	}
	run, err := harness.Run(t.Context(), opts)
	if err != nil {
		t.Fatal(err)
	}
	testkit.WantEqual(t, "the results of each kind",
		[]int{len(run.Comparisons), len(run.Crossovers), len(run.Cutoffs)}, []int{3, 3, 3})
}
