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
	"github.com/crossover/crossover/internal/profile"
	"github.com/crossover/crossover/internal/testkit"
)

func knobNamed(name string) suite.Knob {
	knobs := suite.Knobs()
	return knobs[slices.IndexFunc(knobs, func(k suite.Knob) bool { return k.Name == name })]
}

func TestSizesBeyondMemoryAreTrimmedOrRefused(t *testing.T) {
	const limit = 1 << 30
	k := knobNamed("matmul.strassen")
	k.SizeRange = [2]int{100, 1e6}
	var log strings.Builder
	fit, err := fitInMemory([]suite.Knob{k}, limit, &log)
	if err != nil || fit[0].Bytes() > limit || slices.Max(fit[0].TimedSizes()) < 500 || !strings.Contains(log.String(), "tuning for sizes up to") {
		t.Errorf("kept %v, said %q, error %v", fit[0].TimedSizes(), log.String(), err)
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
	want := map[string]profile.Value{"untouched": 1, "settled": 5, "hurried but better": 7, "hurried": 1, "edited since": 1, "of an interrupted run": 7}
	if got := updated(earlier, run, nil, io.Discard); !maps.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestAStoredValueIsStaleOnlyIfClearlyBeaten(t *testing.T) {
	for want, k := range map[string]result.Cutoff{
		Stale:     {Gain: result.Ratio{Estimate: 1.05, Low: 1.03}},
		Fresh:     {Gain: result.Ratio{Estimate: 1.012, Low: 1.011}},
		Undecided: {Summary: result.Summary{Status: result.OutOfTime}, Gain: result.Ratio{Estimate: 1.05, Low: 1.001}},
	} {
		if got := check(k).Verdict; got != want {
			t.Errorf("%+v is %s, want %s", k.Gain, got, want)
		}
	}
}
