package tuner

import (
	"slices"
	"strings"
	"testing"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/harness/suite"
	"github.com/crossover/crossover/internal/testkit"
	"github.com/crossover/crossover/kernels"
)

func TestTheVerdictOnAStoredValue(t *testing.T) {
	none := result.Ratio{Estimate: 1, Low: 1, High: 1}
	gain := func(low, high float64) result.Ratio {
		return result.Ratio{Estimate: (low + high) / 2, Low: low, High: high}
	}
	for name, test := range map[string]struct {
		stored  result.Value
		status  result.Status
		gain    result.Ratio
		anySize bool
		want    string
	}{
		"the best":                    {100, result.Found, none, true, Fresh},
		"a small loss":                {100, result.Found, gain(1.005, 1.015), true, Fresh},
		"a loss that may be large":    {100, result.Found, gain(1.005, 1.025), true, Undecided},
		"a large loss":                {100, result.Found, gain(1.02, 1.04), true, Stale},
		"a large loss, unsettled":     {5000, result.OutOfTime, gain(1.3, 1.5), true, Stale},
		"no loss yet, unsettled":      {100, result.OutOfTime, none, true, Undecided},
		"above every size timed":      {5000, result.NoCrossover, none, true, Undecided},
		"above the sizes of the user": {5000, result.NoCrossover, none, false, Fresh},
	} {
		c := result.Cutoff{
			Summary: result.Summary{Status: test.status, Sizes: []int{30, 400}},
			Default: test.stored,
			Gain:    test.gain,
		}
		if got := verdictOn(c, test.anySize); got != test.want {
			t.Errorf("%s is %s, want %s", name, got, test.want)
		}
	}
}

func TestAStoredValueMustAlsoPassItsAudit(t *testing.T) {
	knobs := slices.DeleteFunc(suite.Knobs(), func(k suite.Knob) bool { return k.Name != "poly.pack" })
	bestInItsWindow := result.Cutoff{
		Summary: result.Summary{Name: "poly.pack", Status: result.Found, Sizes: []int{18000, 300000}},
		Default: 100000, Tuned: 100000, Gain: result.Ratio{Estimate: 1, Low: 1, High: 1},
	}
	def, _ := kernels.Thresholds{}.Get("poly.pack")
	for _, test := range []struct {
		speedup result.Ratio // over the default
		verdict string
		best    result.Value
	}{
		{result.Ratio{Estimate: 0.6, Low: 0.55, High: 0.65}, Stale, result.Value(def)},
		{result.Ratio{Estimate: 1, Low: 0.9, High: 1.1}, Undecided, 100000},
		{result.Ratio{Estimate: 1, Low: 0.99, High: 1.01}, Fresh, 100000},
	} {
		t.Run(test.verdict, func(t *testing.T) {
			slower := []result.Slowdown{{Size: 256, Unit: "coefficients", Speedup: result.Ratio{Estimate: 0.5}}}
			v := verificationOf(knobs, []result.Cutoff{bestInItsWindow}, []result.Comparison{
				{Summary: result.Summary{Name: "poly.pack"}, Speedup: test.speedup},
				{Summary: result.Summary{Name: "PolyMulPacked"}, Speedup: test.speedup, Slower: slower},
			})
			if got := v.Thresholds[0]; got.Verdict != test.verdict || got.Best != test.best {
				t.Errorf("got %+v, want %s and the best %v", got, test.verdict, test.best)
			}
			testkit.WantEqual(t, "the kernel's verdict", v.Kernels[0].Verdict, test.verdict)
			var text strings.Builder
			if err := v.Print(&text); err != nil || !strings.Contains(text.String(), "100% slower at 256") {
				t.Errorf("got the error %v, or no word of the slow size in:\n%s", err, &text)
			}
		})
	}
}
