package tuner

import (
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/harness/suite"
	"github.com/crossover/crossover/internal/cpu"
	"github.com/crossover/crossover/internal/profile"
	"github.com/crossover/crossover/internal/testkit"
)

func knobNamed(name string) suite.Knob {
	knobs := suite.Knobs()
	return knobs[slices.IndexFunc(knobs, func(k suite.Knob) bool { return k.Name == name })]
}

func TestAKnobThatCanDoNothingIsNotTuned(t *testing.T) {
	for _, c := range []struct {
		name    string
		threads int
		path    cpu.Path
		want    string
	}{
		{"mul.threads", 1, cpu.AVX2, "GOMAXPROCS is 1"},
		{"mul.threads", 2, cpu.Portable, ""},
		{"sqr.digits", 2, cpu.ADX, "the code path has no AVX2"},
		{"sqr.digits", 1, cpu.AVX2, ""},
	} {
		testkit.WantEqual(t, c.name, whyIdle(knobNamed(c.name), c.threads, c.path), c.want)
	}
}

func TestSizesBeyondMemoryAreTrimmedOrRefused(t *testing.T) {
	const limit = 1 << 30
	k := knobNamed("matmul.strassen")
	k.SizeRange = [2]int{100, 1e6}
	var log strings.Builder
	fit, err := fitInMemory([]suite.Knob{k}, limit, &log)
	if err != nil {
		t.Fatal(err)
	}
	if fit[0].Bytes() > limit || slices.Max(fit[0].TimedSizes()) < 500 {
		t.Errorf("it kept %v, want sizes past 500 that fit", fit[0].TimedSizes())
	}
	if !strings.Contains(log.String(), "tuning for sizes up to") {
		t.Errorf("it said %q, want a warning", log.String())
	}
	k.Sizes = []int{1e6}
	_, err = fitInMemory([]suite.Knob{k}, limit, io.Discard)
	testkit.WantError(t, err, "matmul.strassen: size 1000000 needs", "at most 1 GiB")
}

func TestAFolderInThePlaceOfAFileIsFoundEarly(t *testing.T) {
	dir := t.TempDir()
	if err := os.Mkdir(filepath.Join(dir, "tuned.txt"), 0o777); err != nil {
		t.Fatal(err)
	}
	testkit.WantError(t, checkReplaceable(dir), "tuned.txt: it is a folder")
}

func TestOnlyFreshConclusionsReplaceStoredValues(t *testing.T) {
	run := &result.Run{Started: time.Unix(2, 0)}
	earlier := map[string]profile.Value{"untouched": 1}
	add := func(name string, started int64, status result.Status, tuned result.Value, stored bool) {
		e := result.Summary{Name: name, Started: time.Unix(started, 0), Status: status}
		run.Cutoffs = append(run.Cutoffs, result.Cutoff{Summary: e, Default: 5, Tuned: tuned})
		if stored {
			earlier[name] = 1
		}
	}
	add("settled", 2, result.Found, 5, true)
	add("hurried but better", 2, result.OutOfTime, 7, true)
	add("hurried", 2, result.OutOfTime, 5, true)
	add("hurried and new", 2, result.OutOfTime, 5, false)
	add("edited since", 1, result.Found, 7, true)
	add("of an interrupted run", 1, result.Found, 7, false)
	want := map[string]profile.Value{
		"untouched": 1, "settled": 5, "hurried but better": 7, "hurried": 1,
		"edited since": 1, "of an interrupted run": 7,
	}
	if got := updated(earlier, run, nil, io.Discard); !maps.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestVerdictOnAStoredValue(t *testing.T) {
	none := result.Ratio{Estimate: 1, Low: 1, High: 1}
	for _, test := range []struct {
		name    string
		status  result.Status
		stored  result.Value
		gain    result.Ratio
		anySize bool
		want    string
	}{
		{"the best", result.Found, 50, none, true, Fresh},
		{"loses 1.2%", result.Found, 50, result.Ratio{Estimate: 1.012, Low: 1.009, High: 1.015}, true, Fresh},
		{"loses 5%", result.OutOfTime, 50, result.Ratio{Estimate: 1.05, Low: 1.03, High: 1.07}, true, Stale},
		{"far beyond the sizes", result.Found, 100000, result.Ratio{Estimate: 1.4, Low: 1.3, High: 1.5}, true, Stale},
		{"may lose 2%", result.Found, 50, result.Ratio{Estimate: 1.015, Low: 1.005, High: 1.025}, true, Undecided},
		{"out of time", result.OutOfTime, 50, none, true, Undecided},
		{"nothing was timed", result.NoEffect, 50, none, false, Undecided},
		{"no size reached it", result.NoCrossover, 5000, none, true, Undecided},
		{"off on the sizes that the user gave", result.NoCrossover, 5000, none, false, Fresh},
	} {
		t.Run(test.name, func(t *testing.T) {
			summary := result.Summary{Status: test.status, Sizes: []int{10, 200}}
			got := verdictOn(result.Cutoff{Summary: summary, Default: test.stored, Gain: test.gain}, test.anySize)
			if got != test.want {
				t.Errorf("got %s, want %s", got, test.want)
			}
		})
	}
}
