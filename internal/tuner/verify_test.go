package tuner

import (
	"testing"

	"github.com/crossover/crossover/harness/result"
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
