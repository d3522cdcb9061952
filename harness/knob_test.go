package harness

import (
	"testing"

	"github.com/crossover/crossover/harness/result"
)

func TestAKnobWithNoMaxHasNoUpperEnd(t *testing.T) {
	for _, test := range []struct {
		knob      Knob
		least     result.Value
		unbounded bool
	}{
		{Knob{Default: 12}, 1, true},
		{Knob{Default: 12, Min: 4}, 4, true},
		{Knob{Default: 12, Max: result.Never}, 0, true},
		{Knob{Default: 12, Max: 50}, 0, false},
		{Knob{}, 0, false},
	} {
		if got := test.knob.record(); got.Min != test.least || got.Unbounded != test.unbounded {
			t.Errorf("%+v becomes %+v", test.knob, got)
		}
	}
}
