package suite

import (
	"slices"
	"testing"

	"github.com/crossover/crossover/harness"
	"github.com/crossover/crossover/internal/testkit"
)

func only(name string) []Knob {
	return slices.DeleteFunc(Knobs(), func(k Knob) bool { return k.Name != name })
}

func TestEveryKernelThatAKnobCanAffectIsAudited(t *testing.T) {
	var names []string
	for _, audit := range Audits(only("sort.quick")) {
		names = append(names, audit.String())
	}
	testkit.WantEqual(t, "audits", names, []string{
		"comparison Sort", "comparison SortStableByKey", "comparison SortStrings",
		"comparison Select", "comparison ClosestPair",
	})
}

func TestTheSizesOfAnAudit(t *testing.T) {
	sizes := func(knobs []Knob, values harness.Values) []int {
		return slices.Sorted(slices.Values(Audits(knobs)[0].AuditSizes(values)))
	}
	t.Run("are the usual few while nothing has moved", func(t *testing.T) {
		testkit.WantEqual(t, "sizes", sizes(only("poly.pack"), nil), []int{30, 256})
	})
	t.Run("leave no gap once something has", func(t *testing.T) {
		got := sizes(only("poly.pack"), harness.Values{"poly.pack": 100000})
		for i := 1; i < len(got); i++ {
			if got[i] > 3*got[i-1] {
				t.Errorf("nothing lies between %d and %d", got[i-1], got[i])
			}
		}
		if got[0] > 2 || got[len(got)-1] < 20000 {
			t.Errorf("got %v, want sizes from 2 to 20000", got)
		}
	})
	t.Run("hold those between a default and a value, however near", func(t *testing.T) {
		def := defaultOf("matmul.strassen")
		got := sizes(only("matmul.strassen"), harness.Values{"matmul.strassen": def + 1})
		if !slices.Contains(got, def) {
			t.Errorf("got %v, want %d among them", got, def)
		}
	})
	t.Run("are the caller's, if there are any", func(t *testing.T) {
		knobs := only("poly.pack")
		knobs[0].Sizes = []int{5000, 9000}
		testkit.WantEqual(t, "sizes", sizes(knobs, harness.Values{"poly.pack": 100000}), []int{5000, 9000})
	})
}
